//! Ruin and recreate, for listed traffic: each move takes the pieces at a few ADMs out, and packs them
//! in again. It cuts a demand wherever a wavelength is full, so the size of the units does not matter.

mod packing;

use std::cmp::Reverse;

use fastrand::Rng;
use itertools::Itertools;
use packing::{Packing, Piece, SURPLUS_ENERGY};

use super::Workspace;
use super::finder::Finder;
use crate::model::{Design, Problem, Routed};
use crate::run::{Halt, WorkMeter};

/// Each piece is offered to every wavelength.
const MAX_WAVELENGTHS: usize = 4000;
/// Of the first run. Each later one is half as long again.
const FIRST_MOVES: usize = 200;
/// In ADMs. The heat falls geometrically from the one to the other.
const FIRST_HEAT: f64 = 0.2;
const LAST_HEAT: f64 = 0.03;
/// A move takes pieces from up to this many wavelengths.
const MAX_RUINED: usize = 4;
/// It empties one of them with this chance. Otherwise it takes the pieces at one ADM, and up to this share of the others.
const EMPTYING_CHANCE: f32 = 0.15;
const MAX_TAKEN_SHARE: f32 = 0.3;
/// A piece may go to a wavelength that is dearer by up to so many ADMs.
const PRICE_NOISE: f32 = 0.6;
/// The chance that a piece overlooks a wavelength, which varies the packing.
const BLINK: f32 = 0.03;

pub(super) struct Repack<'a> {
    workspace: &'a Workspace<'a>,
    moves: usize,
}

impl<'a> Repack<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        Self { workspace, moves: FIRST_MOVES }
    }
}

impl Finder for Repack<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let Workspace { context, best_so_far, .. } = self.workspace;
        let problem = &context.problem;
        let all_fit = problem.requests.iter().all(|request| request.size <= problem.capacity);
        if !all_fit || context.counts.units / problem.capacity > MAX_WAVELENGTHS {
            return Ok(false);
        }
        let (found, outcome) = anneal(problem, self.moves, best_so_far.ceiling(), rng, meter);
        self.moves = self.moves.saturating_add(self.moves / 2);
        found.map(|design| best_so_far.offer(design)).transpose()?;
        outcome.map(|()| true)
    }
}

/// One run. It returns its cheapest design, if that costs less than `ceiling`; also when it is stopped.
fn anneal(
    problem: &Problem,
    moves: usize,
    mut ceiling: usize,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> (Option<Design>, Result<(), Halt>) {
    let (mut run, mut best) = (RuinAndRecreate::new(problem, rng, meter), None);
    let mut loose = problem.requests.iter().map(|it| it.units()).enumerate().collect_vec();
    let outcome = (0..=moves).try_for_each(|done| {
        run.pack_all(&mut loose)?;
        let packing = &mut run.packing;
        if packing.adms < ceiling && packing.surplus(0) == 0 {
            (ceiling, best) = (packing.adms, Some(packing.design()));
        }
        let heat = FIRST_HEAT * (LAST_HEAT / FIRST_HEAT).powf(done as f64 / moves as f64);
        match done == 0 || packing.energy <= -heat * run.rng.f64().ln() {
            true => packing.keep(),
            false => packing.take_back(),
        }
        run.ruin(&mut loose);
        Ok(())
    });
    (best, outcome)
}

/// Where some of a demand could go.
#[derive(Clone, Copy)]
struct Offer {
    wavelength: usize,
    routed: Routed,
    new_adms: usize,
    room: usize,
}

struct RuinAndRecreate<'a> {
    packing: Packing<'a>,
    offers: Vec<Offer>,
    rng: &'a mut Rng,
    meter: &'a WorkMeter,
}

impl<'a> RuinAndRecreate<'a> {
    fn new(problem: &'a Problem, rng: &'a mut Rng, meter: &'a WorkMeter) -> Self {
        Self { packing: Packing::new(problem), offers: Vec::new(), rng, meter }
    }

    /// Frees ADMs at the ends of one demand, and takes out a few other pieces of their wavelengths.
    fn ruin(&mut self, loose: &mut Vec<(usize, usize)>) {
        let Self { packing, rng, .. } = self;
        let requests = &packing.problem.requests;
        let mut ends = requests[rng.usize(..requests.len())].ends;
        let mut near = packing
            .wavelengths
            .iter()
            .positions(|it| ends.iter().any(|&end| it.traffic[end] > 0))
            .collect_vec();
        for _ in 0..rng.usize(1..=MAX_RUINED).min(near.len()) {
            let index = near.swap_remove(rng.usize(..near.len()));
            rng.shuffle(&mut ends);
            let node = ends[usize::from(packing.wavelengths[index].traffic[ends[0]] == 0)];
            let chance =
                if rng.f32() < EMPTYING_CHANCE { 1.0 } else { MAX_TAKEN_SHARE * rng.f32() };
            // From the back, since removing a piece moves the last one.
            for at in (0..packing.wavelengths[index].pieces.len()).rev() {
                let piece = packing.wavelengths[index].pieces[at];
                let request = piece.routed.request;
                if requests[request].ends.contains(&node) || rng.f32() < chance {
                    packing.change(index, piece, false);
                    match loose.iter_mut().find(|it| it.0 == request) {
                        Some((_, units)) => *units += piece.units,
                        None => loose.push((request, piece.units)),
                    }
                }
            }
        }
    }

    fn pack_all(&mut self, loose: &mut Vec<(usize, usize)>) -> Result<(), Halt> {
        let requests = &self.packing.problem.requests;
        self.rng.shuffle(loose);
        match self.rng.u8(..3) {
            0 => loose.sort_by_key(|&(it, units)| Reverse(units * requests[it].routes[0].length)),
            1 => loose.sort_by_key(|&(_, units)| Reverse(units)),
            _ => {}
        }
        for (request, mut left) in loose.drain(..) {
            while left > 0 {
                self.gather_offers(request)?;
                let Offer { wavelength, routed, room, .. } = self.best_offer(left);
                self.packing.change(wavelength, Piece { routed, units: room.min(left) }, true);
                left -= room.min(left);
            }
        }
        Ok(())
    }

    /// There is always one, of a spare wavelength.
    fn gather_offers(&mut self, index: usize) -> Result<(), Halt> {
        let Self { packing, offers, rng, .. } = self;
        let (spare, problem) = (packing.spare(), packing.problem);
        let (request, largest) = (&problem.requests[index], problem.instance.largest_block());
        offers.clear();
        for (wavelength, it) in packing.wavelengths.iter().enumerate() {
            let new_adms = request.ends.iter().filter(|&&end| it.traffic[end] == 0).count();
            let is_seen = it.adms > 0 && it.adms + new_adms <= largest && rng.f32() >= BLINK;
            for (route, way) in request.routes.iter().enumerate() {
                if wavelength == spare || (is_seen && way.direction == it.direction) {
                    let routed = Routed { request: index, route };
                    let room = packing.room(wavelength, routed);
                    if room >= request.size {
                        offers.push(Offer { wavelength, routed, new_adms, room });
                    }
                }
            }
        }
        self.meter.spend(200 + packing.wavelengths.len() * (16 + problem.nodes / 4))
    }

    /// Room that needs no new ADM is used if it is enough, and otherwise half the time. A new ADM
    /// should make room for all the rest.
    fn best_offer(&mut self, left: usize) -> Offer {
        let Self { packing, offers, rng, .. } = self;
        let free: usize = offers.iter().filter(|it| it.new_adms == 0).map(|it| it.room).sum();
        let takes_free = free >= left || (free > 0 && rng.bool());
        let needed = if takes_free { left } else { left - free };
        let mut best = (f32::INFINITY, offers[0]);
        for &offer in offers.iter().filter(|it| takes_free == (it.new_adms == 0)) {
            let is_surplus =
                packing.wavelengths[offer.wavelength].adms == 0 && packing.surplus(1) > 0;
            let shortfall =
                if offer.room < needed { 2.0 - offer.room as f32 / needed as f32 } else { 0.0 };
            let surplus = if is_surplus { SURPLUS_ENERGY as f32 } else { 0.0 };
            let price = offer.new_adms as f32 + shortfall + surplus + PRICE_NOISE * rng.f32();
            if price < best.0 {
                best = (price, offer);
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::brute_force::brute_force;
    use crate::model::random_instances::seeded_instances;
    use crate::model::{Demand, Instance, Routing, check};
    use crate::run::Stop;

    /// The checked cost of a run, and its work.
    fn run(instance: &Instance, moves: usize) -> (Option<usize>, u64) {
        let (problem, meter) = (Problem::new(instance), WorkMeter::new(Stop::new()));
        let (design, _) = anneal(&problem, moves, usize::MAX, &mut Rng::with_seed(1), &meter);
        (design.map(|design| check(instance, design).unwrap().adms()), meter.spent())
    }

    #[test]
    fn it_reaches_the_optimum_of_tiny_instances_under_every_rule() {
        let fits =
            |it: &Instance| !it.whole_demands() || it.demands().all(|d| d.units <= it.capacity());
        for instance in seeded_instances(9, 300).filter(fits) {
            assert_eq!(run(&instance, 1000).0, brute_force(&instance), "{instance:?}");
        }
    }

    #[test]
    fn the_size_of_the_units_changes_neither_the_cost_nor_the_work() {
        let scaled = |scale: usize| {
            let pairs = (0..8).tuple_combinations();
            let demands = pairs.map(|(u, v)| Demand::new(u, v, scale * (3 + (5 * u + v) % 9)));
            run(&Instance::from_demands(8, 8 * scale, Routing::default(), demands).unwrap(), 500)
        };
        assert_eq!(scaled(1), scaled(1 << 16));
    }
}
