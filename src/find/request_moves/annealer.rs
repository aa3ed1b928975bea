//! Simulated annealing over base blocks.
//!
//! The energy is the number of ADMs plus a penalty for overload. A node that a block barely uses
//! counts a little less than a full ADM, which gives the search a slope towards dropping it.

use fastrand::Rng;

use super::base_block::{LoadedBlock, OrbitPiece};
use super::schedule::Schedule;
use crate::find::annealing::Metropolis;
use crate::find::orbits::Orbits;
use crate::model::Design;
use crate::run::{Halt, WorkMeter};

/// A low penalty searches well but leaves overload, so it grows from this share of the run on.
const REPAIR_FROM: f32 = 0.85;
/// By the end it has grown by this factor.
const REPAIR_FACTOR: f32 = 12.0;
/// How many pieces of a block are tried in exchange for one that does not fit.
const PARTNERS: usize = 4;

struct Annealer<'a> {
    pieces: Vec<OrbitPiece<'a>>,
    bases: Vec<LoadedBlock<'a>>,
    /// The pieces of each base block.
    members: Vec<Vec<usize>>,
    adms: usize,
    overloaded: usize,
    work: usize,
}

/// One run. It returns its cheapest valid design, if that costs less than `ceiling`; also when it
/// is stopped.
pub(super) fn run(
    orbits: &Orbits<'_>,
    schedule: &Schedule,
    mut ceiling: usize,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> (Option<Design>, Result<(), Halt>) {
    let Some(mut state) = Annealer::new(orbits, schedule, rng) else {
        return (None, meter.spend(10_000));
    };
    let mut best = None;
    let metropolis = Metropolis::shared();
    let outcome = (0..schedule.moves_per_piece).try_for_each(|sweep| {
        let progress = sweep as f32 / schedule.moves_per_piece as f32;
        let heat = schedule.heat.at(progress);
        if progress > REPAIR_FROM {
            let growth =
                REPAIR_FACTOR.powf(1.0 / ((1.0 - REPAIR_FROM) * schedule.moves_per_piece as f32));
            state.bases.iter_mut().for_each(|base| base.raise_penalty(growth));
        }
        for piece in 0..state.pieces.len() {
            let random = rng.u64(..);
            let allowance = metropolis.allowance(heat, random);
            if state.try_move(piece, random >> 16, allowance, rng)
                && state.overloaded == 0
                && state.adms < ceiling
            {
                ceiling = state.adms;
                best = Some(state.pieces.clone());
            }
        }
        let on_loads = std::mem::take(&mut state.work) * (15 + orbits.problem.nodes / 2);
        meter.spend(12 * state.pieces.len() + on_loads)
    });
    let unfold = |pieces: Vec<OrbitPiece<'_>>| {
        orbits.design(pieces.iter().map(|piece| {
            (piece.base, state.bases[piece.base].kind, piece.position.routed, piece.units as usize)
        }))
    };
    (best.map(unfold), outcome)
}

/// A number below `count` from the low 16 bits.
fn pick(random: u64, count: usize) -> usize {
    ((random & 0xffff) as usize).wrapping_mul(count) >> 16
}

/// The orbit and the units of each piece. Moving a demand unit by unit would never free an ADM,
/// so it is cut only coarsely, and differently in each run.
fn cut_demands(orbits: &Orbits<'_>, rng: &mut Rng) -> Vec<(usize, f32)> {
    let (mut amounts, chance) = (Vec::new(), rng.f32().powi(2));
    for (orbit, &request) in orbits.requests.iter().enumerate() {
        let request = &orbits.problem.requests[request];
        let (mut left, mut is_cut) = (request.units(), request.copies > 1 && rng.f32() < chance);
        while left > 0 {
            let most = if request.copies == 1 { left } else { left.min(orbits.problem.capacity) };
            let units = if std::mem::take(&mut is_cut) { rng.usize(1..=most) } else { most };
            amounts.push((orbit, units as f32));
            left -= units;
        }
    }
    amounts
}

impl<'a> Annealer<'a> {
    /// A random start, or `None` if some request has no place in these bases.
    fn new(orbits: &'a Orbits<'_>, schedule: &Schedule, rng: &mut Rng) -> Option<Self> {
        let amounts = cut_demands(orbits, rng);
        let mean_units = amounts.iter().map(|amount| amount.1).sum::<f32>() / amounts.len() as f32;
        let base =
            |&kind: &usize| LoadedBlock::new(orbits, &orbits.kinds[kind], schedule, mean_units);
        let bases: Vec<_> = schedule.bases.iter().map(base).collect();
        let count = bases.len();
        let members = vec![Vec::new(); count];
        let mut this = Self { pieces: vec![], bases, members, adms: 0, overloaded: 0, work: 0 };
        for (orbit, units) in amounts {
            let start = rng.usize(..count.max(1));
            let has_place = |&base: &usize| !this.bases[base].kind.positions[orbit].is_empty();
            let base = (0..count).map(|step| (start + step) % count).find(has_place)?;
            let position = rng.choice(&this.bases[base].kind.positions[orbit])?;
            let piece = OrbitPiece { orbit, units, base, position };
            this.members[base].push(this.pieces.len());
            this.pieces.push(piece);
            this.shift(piece, true);
        }
        Some(this)
    }

    #[inline]
    fn moved(&self, piece: OrbitPiece<'a>, base: usize, random: u64) -> Option<OrbitPiece<'a>> {
        let positions = &self.bases[base].kind.positions[piece.orbit];
        Some(OrbitPiece { base, position: positions.get(pick(random, positions.len()))?, ..piece })
    }

    /// Moves the piece to another place, if need be in exchange for one that is there, as long as
    /// that adds at most `allowance` to the energy.
    #[inline]
    fn try_move(&mut self, index: usize, random: u64, allowance: f32, rng: &mut Rng) -> bool {
        let old = self.pieces[index];
        let Some(new) = self.moved(old, pick(random, self.bases.len()), random >> 16) else {
            return false;
        };
        let (source, target) = (&self.bases[old.base], &self.bases[new.base]);
        if old.base == new.base {
            let allowance = allowance - source.adm_change(Some(old), Some(new));
            let is_kept = !std::ptr::eq(old.position, new.position)
                && -source.penalty() <= allowance
                && source.penalty_change(Some(old), Some(new)) <= allowance;
            return is_kept && self.apply(&[(index, new)]);
        }
        // Most moves cost too many ADMs even if they cure all overload, and never read the loads.
        let adms = source.adm_change(Some(old), None) + target.adm_change(None, Some(new));
        if adms - source.penalty() > allowance {
            return false;
        }
        self.work += 1;
        let loads = source.penalty_change(Some(old), None) + target.penalty_change(None, Some(new));
        if adms + loads <= allowance {
            return self.apply(&[(index, new)]);
        }
        let partners = &self.members[new.base];
        for _ in 0..PARTNERS.min(partners.len()) {
            let random = rng.u64(..);
            let partner = partners[pick(random, partners.len())];
            let leaving = self.pieces[partner];
            let Some(coming) = self.moved(leaving, old.base, random >> 16) else { continue };
            let adms = source.adm_change(Some(old), Some(coming))
                + target.adm_change(Some(leaving), Some(new));
            self.work += 1;
            if adms - source.penalty() - target.penalty() <= allowance {
                self.work += 1;
                let loads = source.penalty_change(Some(old), Some(coming))
                    + target.penalty_change(Some(leaving), Some(new));
                if adms + loads <= allowance {
                    return self.apply(&[(index, new), (partner, coming)]);
                }
            }
        }
        false
    }

    fn apply(&mut self, changes: &[(usize, OrbitPiece<'a>)]) -> bool {
        for &(index, new) in changes {
            let old = std::mem::replace(&mut self.pieces[index], new);
            self.members[old.base].retain(|&member| member != index);
            self.members[new.base].push(index);
            self.shift(old, false);
            self.shift(new, true);
            self.work += 4;
        }
        true
    }

    fn shift(&mut self, piece: OrbitPiece<'_>, add: bool) {
        let base = &mut self.bases[piece.base];
        self.overloaded -= usize::from(base.is_overloaded());
        self.adms -= base.adms();
        base.shift(piece, add);
        self.adms += base.adms();
        self.overloaded += usize::from(base.is_overloaded());
    }
}
