//! Simulated annealing over base blocks.
//!
//! The energy is the number of ADMs plus a penalty for overload. A node that a block barely uses
//! counts a little less than a full ADM, which gives the search a slope towards dropping it.

use fastrand::Rng;

use super::orbits::{Kind, Orbits, Position};
use crate::model::Design;
use crate::pace::{Halt, Pace};

/// Heat is lowered in this many steps.
const STAGES: usize = 64;

/// The settings of one run. Energies are in ADMs for each block of a full orbit.
#[derive(Clone, Debug)]
pub(super) struct Recipe {
    /// The kind of each base block.
    pub bases: Vec<usize>,
    pub moves_per_piece: usize,
    pub heat: (f32, f32),
    pub penalty: f32,
    /// How much less a node with one request costs, and how fast that fades with more.
    pub discount: (f32, f32),
}

#[derive(Clone, Copy)]
struct Piece<'a> {
    orbit: usize,
    units: i32,
    base: usize,
    position: &'a Position,
}

struct Base<'a> {
    kind: &'a Kind,
    degrees: Vec<usize>,
    /// Load less capacity.
    excess: Vec<i32>,
    /// Units above capacity, where each ADM above the cap counts as `oversize` units.
    overload: i64,
    adms: usize,
    max_adms: Option<usize>,
    oversize: i64,
    /// What a node of each class, and a unit of overload, add to the energy.
    node_energy: Vec<f32>,
    overload_energy: f32,
}

struct Annealer<'a> {
    pieces: Vec<Piece<'a>>,
    bases: Vec<Base<'a>>,
    /// The cost of a node's next request, by how many it has.
    increments: Vec<f32>,
    adms: usize,
    /// Bases that are overloaded.
    faulty: usize,
}

/// One run. It returns its cheapest valid design, if that costs less than `ceiling`; also when it
/// is stopped.
pub(super) fn run(
    orbits: &Orbits<'_>,
    recipe: &Recipe,
    ceiling: usize,
    rng: &mut Rng,
    pace: &Pace,
) -> (Option<Design>, Result<(), Halt>) {
    let Some(mut state) = Annealer::new(orbits, recipe, rng) else {
        return (None, pace.spend(10_000));
    };
    let (mut ceiling, mut best) = (ceiling, None);
    let count = state.pieces.len();
    let thresholds: Vec<f32> = (0..256).map(|i| -((i as f32 + 0.5) / 256.0).ln()).collect();
    let (hot, cold) = recipe.heat;
    let outcome = (0..STAGES * recipe.moves_per_piece.div_ceil(STAGES)).try_for_each(|sweep| {
        let progress = (sweep / recipe.moves_per_piece.div_ceil(STAGES)) as f32 / STAGES as f32;
        let heat = hot + (cold - hot) * progress;
        for piece in 0..count {
            let random = rng.u64(..);
            let mut threshold = thresholds[(random & 255) as usize];
            if random & 255 == 0 {
                threshold += thresholds[rng.usize(..256)];
            }
            if state.try_move(piece, random >> 8, heat * threshold)
                && state.faulty == 0
                && state.adms < ceiling
            {
                ceiling = state.adms;
                best = Some(state.pieces.clone());
            }
        }
        pace.spend(count * (25 + orbits.problem.nodes / 4))
    });
    let unfold = |pieces: Vec<Piece<'_>>| {
        let placed = pieces.iter().map(|piece| {
            (piece.base, state.bases[piece.base].kind, piece.position.routed, piece.units as usize)
        });
        orbits.design(placed)
    };
    (best.map(unfold), outcome)
}

/// A number below `count` from the low 14 bits.
fn pick(random: u64, count: usize) -> usize {
    ((random & 0x3fff) as usize * count) >> 14
}

impl<'a> Annealer<'a> {
    /// A random start, or `None` if some request has no place in these bases.
    fn new(orbits: &'a Orbits<'_>, recipe: &Recipe, rng: &mut Rng) -> Option<Self> {
        let problem = orbits.problem;
        let mut amounts = Vec::new();
        for (orbit, &request) in orbits.requests.iter().enumerate() {
            let request = &problem.requests[request];
            // Moving a demand unit by unit would never free an ADM, so it is cut only coarsely.
            let mut left = request.units();
            while left > 0 {
                let most = if request.copies == 1 { left } else { left.min(problem.capacity) };
                let is_cut = request.copies > 1 && rng.u8(..4) == 0;
                let units = if is_cut { rng.usize(1..=most) } else { most };
                amounts.push((orbit, units as i32));
                left -= units;
            }
        }
        let mean_units = amounts.iter().map(|a| a.1 as f32).sum::<f32>() / amounts.len() as f32;
        let scale = orbits.order as f32;
        let base = |&kind: &usize| {
            let kind = &orbits.kinds[kind];
            Base {
                kind,
                degrees: vec![0; kind.links],
                excess: vec![-(problem.capacity as i32); kind.links],
                overload: 0,
                adms: 0,
                max_adms: problem
                    .instance
                    .max_block_adms()
                    .map(|_| problem.instance.largest_block() * kind.orbit),
                oversize: (2.0 * mean_units) as i64,
                node_energy: kind.class_adms.iter().map(|&adms| adms as f32 / scale).collect(),
                overload_energy: recipe.penalty * kind.link_weight as f32 / scale / mean_units,
            }
        };
        let (discount, fade) = recipe.discount;
        let cost = |degree: usize| {
            if degree == 0 { 0.0 } else { 1.0 - discount * fade.powi(degree as i32 - 1) }
        };
        let mut this = Self {
            pieces: Vec::new(),
            bases: recipe.bases.iter().map(base).collect(),
            increments: (0..2 * amounts.len() + 2).map(|d| cost(d + 1) - cost(d)).collect(),
            adms: 0,
            faulty: 0,
        };
        for (orbit, units) in amounts {
            let (count, start) = (this.bases.len(), rng.usize(..this.bases.len().max(1)));
            let has_place = |&base: &usize| !this.bases[base].kind.positions[orbit].is_empty();
            let base = (0..count).map(|step| (start + step) % count).find(has_place)?;
            let position = rng.choice(&this.bases[base].kind.positions[orbit])?;
            let piece = Piece { orbit, units, base, position };
            this.pieces.push(piece);
            this.shift_ends(piece, true);
            this.shift_load(piece, 1);
        }
        this.settle(0..this.bases.len());
        Some(this)
    }

    fn moved(&self, piece: Piece<'a>, base: usize, random: u64) -> Option<Piece<'a>> {
        let positions = &self.bases[base].kind.positions[piece.orbit];
        Some(Piece { base, position: positions.get(pick(random, positions.len()))?, ..piece })
    }

    /// Moves a piece to another place, or swaps the bases of two. Keeps the change if it adds at
    /// most `allowance` to the energy.
    fn try_move(&mut self, first: usize, random: u64, allowance: f32) -> bool {
        let old = self.pieces[first];
        if random & 1 == 0 {
            let base = pick(random >> 1, self.bases.len());
            let Some(new) = self.moved(old, base, random >> 15) else { return false };
            return self.try_change([(first, new)], allowance);
        }
        let second = ((random >> 29 & 0xff_ffff) as usize * self.pieces.len()) >> 24;
        let other = self.pieces[second];
        match (self.moved(old, other.base, random >> 1), self.moved(other, old.base, random >> 15))
        {
            (Some(a), Some(b)) if first != second => {
                self.try_change([(first, a), (second, b)], allowance)
            }
            _ => false,
        }
    }

    fn try_change<const N: usize>(
        &mut self,
        changes: [(usize, Piece<'a>); N],
        allowance: f32,
    ) -> bool {
        let olds = changes.map(|(index, _)| self.pieces[index]);
        let touched = [olds[0].base, changes[0].1.base];
        let touched = &touched[..if touched[0] == touched[1] { 1 } else { 2 }];
        let mut energy = 0.0;
        for (&old, &(_, new)) in olds.iter().zip(&changes) {
            energy += self.shift_ends(old, false) + self.shift_ends(new, true);
        }
        let penalty = |base: &Base<'_>, overload: i64| overload as f32 * base.overload_energy;
        energy -=
            touched.iter().map(|&b| penalty(&self.bases[b], self.bases[b].overload)).sum::<f32>();
        // Most moves cost too many ADMs even if they cure all overload, and never touch the loads.
        if energy <= allowance {
            for (&old, &(_, new)) in olds.iter().zip(&changes) {
                self.shift_load(old, -1);
                self.shift_load(new, 1);
            }
            energy += touched
                .iter()
                .map(|&b| penalty(&self.bases[b], self.bases[b].count_overload()))
                .sum::<f32>();
            if energy <= allowance {
                changes.iter().for_each(|&(index, new)| self.pieces[index] = new);
                self.settle(touched.iter().copied());
                return true;
            }
            for (&old, &(_, new)) in olds.iter().zip(&changes) {
                self.shift_load(new, -1);
                self.shift_load(old, 1);
            }
        }
        for (&old, &(_, new)) in olds.iter().zip(&changes).rev() {
            self.shift_ends(new, false);
            self.shift_ends(old, true);
        }
        false
    }

    /// Adds or removes the piece's ends, and returns the change in energy.
    #[inline]
    fn shift_ends(&mut self, piece: Piece<'_>, add: bool) -> f32 {
        let base = &mut self.bases[piece.base];
        let mut energy = 0.0;
        for end in piece.position.ends {
            let degree = &mut base.degrees[end];
            *degree = if add { degree.wrapping_add(1) } else { degree.wrapping_sub(1) };
            energy +=
                base.node_energy[end] * self.increments[degree.wrapping_sub(usize::from(add))];
        }
        if add { energy } else { -energy }
    }

    // Loads are far below the range of i32, and checked arithmetic would not vectorise.
    #[inline]
    fn shift_load(&mut self, piece: Piece<'_>, sign: i32) {
        let units = sign * piece.units;
        for (excess, load) in self.bases[piece.base].excess.iter_mut().zip(&piece.position.loads) {
            *excess = excess.wrapping_add(load.wrapping_mul(units));
        }
    }

    fn settle(&mut self, touched: impl Iterator<Item = usize>) {
        for base in touched {
            let base = &mut self.bases[base];
            self.faulty -= usize::from(base.overload > 0);
            self.adms -= base.adms;
            base.adms = base.count_adms();
            base.overload = base.count_overload();
            self.adms += base.adms;
            self.faulty += usize::from(base.overload > 0);
        }
    }
}

impl Base<'_> {
    fn count_adms(&self) -> usize {
        let classes = self.degrees.iter().zip(&self.kind.class_adms);
        classes.fold(0, |sum, (&degree, &adms)| sum.wrapping_add(if degree > 0 { adms } else { 0 }))
    }

    fn count_overload(&self) -> i64 {
        let extra_adms = self.max_adms.map_or(0, |cap| self.count_adms().saturating_sub(cap));
        let units = self.excess.iter().fold(0, |sum: i64, &e| sum.wrapping_add(e.max(0).into()));
        units + extra_adms as i64 * self.oversize
    }
}
