//! Demands in pieces on wavelengths, with no link overloaded, and changes that can be taken back.

use crate::model::{Design, Direction, Problem, Routed, assemble};

/// The share of an ADM's energy that grows with its traffic, and ever more slowly. So gathering a
/// node's traffic pays before it frees an ADM.
const SOFT_SHARE: f64 = 0.35;
/// Of two packings with the same ADMs, the one with fewer pieces is easier to change, and to build.
const PIECE_ENERGY: f64 = 0.04;
/// For each wavelength beyond the cap.
pub(super) const SURPLUS_ENERGY: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub routed: Routed,
    pub units: usize,
}

pub(super) struct Wavelength {
    pub pieces: Vec<Piece>,
    /// The units that start or end at each node.
    pub traffic: Vec<usize>,
    pub adms: usize,
    /// That of its pieces, while it has any.
    pub direction: Direction,
    loads: Vec<u32>,
}

pub(super) struct Packing<'a> {
    pub problem: &'a Problem,
    pub wavelengths: Vec<Wavelength>,
    pub adms: usize,
    used: usize,
    /// The traffic at which an ADM has half of its soft energy.
    usual_units: f64,
    /// The energy gained, and the pieces added or removed, since the last [`Self::keep`].
    pub energy: f64,
    changes: Vec<(usize, Piece, bool)>,
}

impl<'a> Packing<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let units: usize = problem.requests.iter().map(|it| it.units().min(problem.capacity)).sum();
        let usual_units = units as f64 / problem.requests.len() as f64;
        let (wavelengths, changes) = (Vec::new(), Vec::new());
        Self { problem, wavelengths, adms: 0, used: 0, usual_units, energy: 0.0, changes }
    }

    /// A wavelength with nothing on it.
    pub fn spare(&mut self) -> usize {
        self.wavelengths.iter().position(|it| it.adms == 0).unwrap_or_else(|| {
            let (traffic, loads) = (vec![0; self.problem.nodes], vec![0; self.problem.nodes]);
            let (pieces, direction) = (Vec::new(), Direction::Clockwise);
            self.wavelengths.push(Wavelength { pieces, traffic, adms: 0, direction, loads });
            self.wavelengths.len() - 1
        })
    }

    /// How far the wavelengths in use and `more` are beyond the cap.
    pub fn surplus(&self, more: usize) -> usize {
        (self.used + more)
            .saturating_sub(self.problem.instance.max_wavelengths().unwrap_or(usize::MAX))
    }

    /// The units that still fit along the route.
    pub fn room(&self, wavelength: usize, routed: Routed) -> usize {
        let loads = &self.wavelengths[wavelength].loads;
        let links = self.problem.route(routed).link_ranges(self.problem.nodes);
        let [one, other] = links.map(|links| loads[links].iter().fold(0, |a, &b| b.max(a)));
        self.problem.capacity - one.max(other) as usize
    }

    pub fn change(&mut self, wavelength: usize, piece: Piece, is_added: bool) {
        self.shift(wavelength, piece, is_added);
        self.changes.push((wavelength, piece, is_added));
    }

    pub fn keep(&mut self) {
        self.changes.clear();
        self.energy = 0.0;
    }

    pub fn take_back(&mut self) {
        while let Some((wavelength, piece, was_added)) = self.changes.pop() {
            self.shift(wavelength, piece, !was_added);
        }
        self.energy = 0.0;
    }

    fn shift(&mut self, index: usize, piece: Piece, is_added: bool) {
        let route = self.problem.route(piece.routed);
        let shifted =
            |units: usize| if is_added { units + piece.units } else { units - piece.units };
        let (usual, surplus) = (self.usual_units, self.surplus(0));
        let energy_of = |traffic: usize| match traffic {
            0 => 0.0,
            _ => 1.0 - SOFT_SHARE * usual / (traffic as f64 + usual),
        };
        let wavelength = &mut self.wavelengths[index];
        let (adms, pieces) = (wavelength.adms, wavelength.pieces.len());
        // No load is above C, which fits.
        let step = if is_added { piece.units as u32 } else { (piece.units as u32).wrapping_neg() };
        for links in route.link_ranges(self.problem.nodes) {
            wavelength.loads[links].iter_mut().for_each(|load| *load = load.wrapping_add(step));
        }
        for node in [route.from, route.to] {
            let before = wavelength.traffic[node];
            let after = shifted(before);
            wavelength.traffic[node] = after;
            wavelength.adms = wavelength.adms + usize::from(after > 0) - usize::from(before > 0);
            self.energy += energy_of(after) - energy_of(before);
        }
        match wavelength.pieces.iter().position(|it| it.routed == piece.routed) {
            Some(at) if shifted(wavelength.pieces[at].units) == 0 => {
                _ = wavelength.pieces.swap_remove(at)
            }
            Some(at) => wavelength.pieces[at].units = shifted(wavelength.pieces[at].units),
            None => wavelength.pieces.push(piece),
        }
        wavelength.direction = route.direction;
        self.adms = self.adms + wavelength.adms - adms;
        self.used = self.used + usize::from(wavelength.adms > 0) - usize::from(adms > 0);
        self.energy += PIECE_ENERGY * (wavelength.pieces.len() as f64 - pieces as f64);
        self.energy += SURPLUS_ENERGY * (self.surplus(0) as f64 - surplus as f64);
    }

    pub fn design(&self) -> Design {
        assemble(self.wavelengths.iter().enumerate().flat_map(|(index, wavelength)| {
            wavelength.pieces.iter().map(move |it| (index, self.problem.route(it.routed), it.units))
        }))
    }
}
