//! One base block of the annealer: its nodes, its loads, and what a change to them would cost.
//!
//! Loads are whole numbers held as `f32`, which is exact at their size and vectorises everywhere.

use super::schedule::Schedule;
use crate::find::orbits::{BlockKind, LANES, Lanes, Orbits, Position};

/// From this many requests on, a node costs a full ADM.
const FULL_DEGREE: usize = 15;
/// Each further request at a node leaves this share of its discount.
const FADING: f32 = 0.6;

/// Some units of an orbit of requests, and where they are.
#[derive(Clone, Copy)]
pub(super) struct OrbitPiece<'a> {
    pub orbit: usize,
    pub base: usize,
    pub units: f32,
    pub position: &'a Position,
}

#[derive(Clone, Copy, Default)]
struct NodeClass {
    degree: usize,
    /// The energy of one more request here, and of the last one.
    gain: f32,
    loss: f32,
}

pub(super) struct LoadedBlock<'a> {
    pub kind: &'a BlockKind,
    classes: Vec<NodeClass>,
    /// The energy of a node's next request, by how many it has.
    steps: [f32; FULL_DEGREE + 1],
    adms: usize,
    max_adms: Option<usize>,
    /// Load less capacity.
    excess: Vec<Lanes>,
    /// Units above capacity, where each ADM above the cap counts as `oversize` units.
    overload: f32,
    oversize: f32,
    overload_energy: f32,
}

impl<'a> LoadedBlock<'a> {
    pub fn new(
        orbits: &Orbits<'_>,
        kind: &'a BlockKind,
        schedule: &Schedule,
        mean_units: f32,
    ) -> Self {
        let (instance, scale) = (&orbits.problem.instance, orbits.order as f32);
        let cost = |degree: usize| match degree {
            0 => 0.0,
            FULL_DEGREE.. => 1.0,
            _ => 1.0 - schedule.discount * FADING.powi(degree as i32 - 1),
        };
        let steps = std::array::from_fn(|degree| (cost(degree + 1) - cost(degree)) / scale);
        let unused =
            |&adms: &usize| NodeClass { gain: steps[0] * adms as f32, ..NodeClass::default() };
        Self {
            kind,
            classes: kind.class_adms.iter().map(unused).collect(),
            steps,
            adms: 0,
            max_adms: instance
                .max_adms_per_wavelength()
                .map(|_| instance.largest_block() * kind.orbit),
            excess: vec![[-(instance.capacity() as f32); LANES]; kind.links.div_ceil(LANES)],
            overload: 0.0,
            oversize: 2.0 * mean_units,
            overload_energy: schedule.penalty * kind.link_weight as f32 / scale / mean_units,
        }
    }

    pub fn adms(&self) -> usize {
        self.adms
    }

    pub fn raise_penalty(&mut self, factor: f32) {
        self.overload_energy *= factor;
    }

    pub fn is_overloaded(&self) -> bool {
        self.overload > 0.0
    }

    #[inline]
    pub fn penalty(&self) -> f32 {
        self.overload * self.overload_energy
    }

    /// Sums `of` over the ends of one piece that the other does not share.
    #[inline]
    fn own_ends(
        piece: Option<OrbitPiece<'_>>,
        other: Option<OrbitPiece<'_>>,
        of: impl Fn(usize) -> f32,
    ) -> f32 {
        let is_shared = |end| other.is_some_and(|other| other.position.ends.contains(&end));
        let term = |end| if is_shared(end) { 0.0 } else { of(end) };
        piece.map_or(0.0, |piece| term(piece.position.ends[0]) + term(piece.position.ends[1]))
    }

    #[inline]
    pub fn adm_change(&self, out: Option<OrbitPiece<'_>>, into: Option<OrbitPiece<'_>>) -> f32 {
        Self::own_ends(into, out, |end| self.classes[end].gain)
            - Self::own_ends(out, into, |end| self.classes[end].loss)
    }

    #[inline]
    pub fn penalty_change(&self, out: Option<OrbitPiece<'_>>, into: Option<OrbitPiece<'_>>) -> f32 {
        self.overload_after(out, into) * self.overload_energy - self.penalty()
    }

    #[inline]
    fn overload_after(&self, out: Option<OrbitPiece<'_>>, into: Option<OrbitPiece<'_>>) -> f32 {
        let loads = |piece: Option<OrbitPiece<'_>>, chunk: usize| {
            piece.map_or([0.0; LANES], |piece| {
                piece.position.loads[chunk].map(|load| load * piece.units)
            })
        };
        let mut sums = [0.0; LANES];
        for (chunk, excess) in self.excess.iter().enumerate() {
            let (less, more) = (loads(out, chunk), loads(into, chunk));
            for lane in 0..LANES {
                let after = excess[lane] - less[lane] + more[lane];
                sums[lane] += if after > 0.0 { after } else { 0.0 };
            }
        }
        let extra_adms = self.max_adms.map_or(0.0, |cap| {
            let at_degree = |degree| {
                move |end: usize| {
                    if self.classes[end].degree == degree {
                        self.kind.class_adms[end] as f32
                    } else {
                        0.0
                    }
                }
            };
            let change =
                Self::own_ends(into, out, at_degree(0)) - Self::own_ends(out, into, at_degree(1));
            (self.adms as f32 + change - cap as f32).max(0.0)
        });
        (sums[0] + sums[1]) + (sums[2] + sums[3]) + extra_adms * self.oversize
    }

    pub fn shift(&mut self, piece: OrbitPiece<'_>, add: bool) {
        for end in piece.position.ends {
            let (class, adms) = (&mut self.classes[end], self.kind.class_adms[end]);
            self.adms -= adms * usize::from(class.degree > 0);
            class.degree = if add { class.degree + 1 } else { class.degree - 1 };
            self.adms += adms * usize::from(class.degree > 0);
            class.gain = self.steps[class.degree.min(FULL_DEGREE)] * adms as f32;
            class.loss = self.steps[class.degree.saturating_sub(1).min(FULL_DEGREE)] * adms as f32;
        }
        let units = if add { piece.units } else { -piece.units };
        for (excess, loads) in self.excess.iter_mut().zip(&piece.position.loads) {
            *excess = std::array::from_fn(|lane| excess[lane] + loads[lane] * units);
        }
        self.overload = self.overload_after(None, None);
    }
}
