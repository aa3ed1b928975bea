//! Annealing that moves a node of a base block together with its requests.
//!
//! No link is ever overloaded and no orbit is held twice, so the energy is just the weight of the
//! orbits that are open. A node that moves drops its requests and takes the open ones that fit at
//! its new place. All places are scored at once, and only those that could pay are tried.

use fastrand::Rng;
use itertools::Itertools;

use super::holdings::{Holder, Holdings, LANES, UNIT};
use super::seats::Seats;
use crate::bounds::BaseProfile;
use crate::bounds::closed_forms::triangular_split;
use crate::find::chance::exponentials;
use crate::model::{BaseBlock, Folding, MAX_FOLDED_NODES};
use crate::run::{Halt, WorkMeter};

/// Of 256 moves, this many force a request into a block, which is what changes its skeleton.
const REQUEST_MOVES: u8 = 140;
/// How many of the promising places one move tries.
const PLACES_TRIED: usize = 4;
/// The moves between two changes of the weights, and of the heat.
const SWEEP: usize = 100;

/// One run, with heats in units of one orbit.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub heat: (f32, f32),
    pub work: u64,
}

pub(super) struct Annealer<'a> {
    holdings: Holdings<'a>,
    blocks: Vec<Seats>,
    /// The block and the number of each seat.
    seats: Vec<(usize, usize)>,
    /// The most steps that a request is given.
    reach: usize,
    /// The fewest orbits that were ever open.
    pub fewest_open: usize,
    work: usize,
}

impl<'a> Annealer<'a> {
    /// Starts with the seats of each block spread round the ring.
    pub fn new(
        folding: &'a Folding,
        capacity: usize,
        profile: &BaseProfile,
        rng: &mut Rng,
    ) -> Self {
        let mut blocks = Vec::new();
        for &size in profile.sizes() {
            let period = folding.nodes / size.fixed_by;
            let border = |seat: usize| seat * period / size.seats;
            let nodes = (0..size.seats).map(|seat| rng.usize(border(seat)..border(seat + 1)));
            blocks.push(Seats::new(size, period, capacity, &nodes.collect_vec()));
        }
        let sizes = profile.sizes().iter().enumerate();
        let seats = sizes.flat_map(|(block, size)| (0..size.seats).map(move |seat| (block, seat)));
        // A full block has requests of up to k + 1 steps, and more where many pairs have none.
        let all_pairs = folding.step * (folding.nodes / 2);
        let reach = (triangular_split(capacity).0 + 2) * all_pairs / folding.orbits.len();
        let mut this = Self {
            holdings: Holdings::new(folding),
            blocks,
            seats: seats.collect(),
            reach,
            fewest_open: usize::MAX,
            work: 5000,
        };
        (0..this.blocks.len()).for_each(|block| this.fill(block, 0));
        this
    }

    /// Base blocks that hold every orbit, if the run meets them.
    pub fn run(
        &mut self,
        cooling: Cooling,
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<Option<Vec<BaseBlock>>, Halt> {
        let exponentials = exponentials::<256>();
        let (began, (hot, cold)) = (meter.spent(), cooling.heat);
        while meter.spent() - began < cooling.work {
            let progress = (meter.spent() - began) as f32 / cooling.work as f32;
            let heat = UNIT as f32 * (hot + (cold - hot) * progress);
            for _ in 0..SWEEP {
                self.fewest_open = self.fewest_open.min(self.holdings.open);
                if self.holdings.open == 0 {
                    let fixed_by = self.blocks.iter().map(|block| block.size.fixed_by);
                    return Ok(Some(self.holdings.base_blocks(fixed_by)));
                }
                self.holdings.commit();
                let [luck, kind, ..] = rng.u32(..).to_le_bytes();
                let limit =
                    self.holdings.open_weight + (heat * exponentials[usize::from(luck)]) as i32;
                let (block, seat) = self.seats[rng.usize(..self.seats.len())];
                match kind < REQUEST_MOVES {
                    true => self.force_request(block, seat, limit, rng),
                    false => self.move_node(block, seat, limit, rng),
                }
            }
            self.holdings.reweigh();
            meter.spend(
                3 * std::mem::take(&mut self.work) / 2 + 3 * self.holdings.folding.orbits.len(),
            )?;
        }
        Ok(None)
    }

    #[inline]
    fn reach_in(&self, block: usize) -> usize {
        self.reach.min(self.blocks[block].size.nodes() - 1)
    }

    /// The orbit of this request, and the block as its holder.
    #[inline]
    fn request(&self, block: usize, from: usize, steps: usize) -> Option<(usize, Holder)> {
        let seats = &self.blocks[block];
        let start = seats.node(from);
        let orbit = self.holdings.orbit_of(start, seats.node(from + steps) - start)?;
        Some((orbit, Holder { block: block as u16, start: start as u16 }))
    }

    /// Takes the request if its orbit is open and it fits.
    #[inline]
    fn take(&mut self, block: usize, from: usize, steps: usize) {
        let Some((orbit, holder)) = self.request(block, from, steps) else { return };
        let seats = &mut self.blocks[block];
        let loads = seats.loads + seats.span(from, steps);
        if self.holdings.holder(orbit).is_none() & (Seats::overload(loads) == 0) {
            seats.loads = loads;
            self.holdings.hand_over(orbit, Some(holder));
        }
    }

    /// The orbit of the request, if the block holds it there.
    #[inline]
    fn held(&self, block: usize, from: usize, steps: usize) -> Option<usize> {
        let (orbit, holder) = self.request(block, from, steps)?;
        (self.holdings.holder(orbit) == Some(holder)).then_some(orbit)
    }

    #[inline]
    fn release(&mut self, block: usize, from: usize, steps: usize) {
        if let Some(orbit) = self.held(block, from, steps) {
            let seats = &mut self.blocks[block];
            seats.loads -= seats.span(from, steps);
            self.holdings.hand_over(orbit, None);
        }
    }

    /// Takes what fits, shortest first.
    fn fill(&mut self, block: usize, mut from: usize) {
        let (seats, reach) = (self.blocks[block].size.seats, self.reach_in(block));
        self.work += 3 * seats * reach;
        for steps in 1..=reach {
            for _ in 0..seats {
                self.take(block, from, steps);
                from = self.blocks[block].before(from);
            }
        }
    }

    /// Calls `each` with the requests that leave or reach the seat, shortest first.
    #[inline]
    fn at_seat(
        &mut self,
        (block, seat): (usize, usize),
        reach: usize,
        each: impl Fn(&mut Self, usize, usize, usize),
    ) {
        let mut from = seat;
        self.work += 12 * reach;
        for steps in 1..=reach {
            from = self.blocks[block].before(from);
            each(self, block, seat, steps);
            each(self, block, from, steps);
        }
    }

    fn move_node(&mut self, block: usize, seat: usize, limit: i32, rng: &mut Rng) {
        let before = self.blocks[block];
        // A request may have more steps than it was given, as other nodes have moved in under it.
        self.at_seat((block, seat), before.size.nodes() - 1, Self::release);
        let (emptied, mark) = (self.blocks[block], self.holdings.mark());
        let mut places = [0; MAX_FOLDED_NODES];
        let mut count =
            self.places_worth(self.holdings.open_weight - limit, block, seat, &mut places);
        for _ in 0..PLACES_TRIED.min(count) {
            let pick = rng.usize(..count);
            count -= 1;
            places.swap(pick, count);
            let (moved, seat) = emptied.with_seat_moved(seat, places[count].into());
            self.blocks[block] = moved;
            self.at_seat((block, seat), self.reach_in(block), Self::take);
            if self.holdings.open_weight <= limit {
                return self.fill(block, seat);
            }
            self.holdings.undo_to(mark);
        }
        self.holdings.undo_to(0);
        self.blocks[block] = before;
    }

    /// Lists the free nodes whose open requests with the block's other nodes weigh at least
    /// `needed`, and returns their number.
    fn places_worth(
        &mut self,
        needed: i32,
        block: usize,
        seat: usize,
        places: &mut [u8; MAX_FOLDED_NODES],
    ) -> usize {
        let (seats, n) = (&self.blocks[block], self.holdings.folding.nodes);
        let (period, width) = (seats.period, seats.period.next_multiple_of(LANES));
        let mut scores = [0i16; MAX_FOLDED_NODES];
        for other in (0..seats.size.seats).filter(|&other| other != seat) {
            let worth = self.holdings.worth_from(seats.node(other));
            for lap in 0..seats.size.fixed_by {
                let ahead = &worth[n - seats.node(other) + lap * period..][..width];
                scores
                    .iter_mut()
                    .zip(ahead)
                    .for_each(|(score, &worth)| *score = score.saturating_add(worth));
            }
        }
        for lap in 1..=seats.size.fixed_by / 2 {
            for (node, score) in scores[..period].iter_mut().enumerate() {
                *score = score.saturating_add(self.holdings.worth_from(node)[lap * period]);
            }
        }
        (0..seats.size.seats).for_each(|taken| scores[seats.node(taken)] = -1);
        self.work += 40 + width * seats.size.nodes() / 8;
        let (needed, mut count) = (needed.clamp(0, i16::MAX.into()) as i16, 0);
        for (first, chunk) in (0..).step_by(LANES).zip(scores[..width].as_chunks::<LANES>().0) {
            if chunk.iter().fold(false, |any, &score| any | (score >= needed)) {
                for (node, &score) in (first..period).zip(chunk) {
                    places[count % MAX_FOLDED_NODES] = node as u8;
                    count += usize::from(score >= needed);
                }
            }
        }
        count
    }

    /// Gives the block a request from this seat, wherever its orbit was, and drops what it must.
    fn force_request(&mut self, block: usize, from: usize, limit: i32, rng: &mut Rng) {
        let steps = rng.usize(1..=self.reach_in(block));
        self.work += 30;
        let Some((orbit, holder)) = self.request(block, from, steps) else { return };
        let robbed = match self.holdings.holder(orbit) {
            Some(old) if old == holder => return,
            old => old.map(|old| (usize::from(old.block), usize::from(old.start))),
        };
        let touched = [block, robbed.map_or(block, |(other, _)| other)];
        let loads_before = touched.map(|block| self.blocks[block].loads);
        if let Some((other, start)) = robbed {
            let length = self.holdings.folding.orbits[orbit].length;
            let (from, steps) = self.blocks[other].locate(start, length);
            self.release(other, from, steps);
        }
        let seats = &mut self.blocks[block];
        seats.loads += seats.span(from, steps);
        self.holdings.hand_over(orbit, Some(holder));
        while let Some((from, steps)) = self.victim(block, orbit, rng) {
            self.release(block, from, steps);
        }
        let is_relieved = Seats::overload(self.blocks[block].loads) == 0;
        if is_relieved {
            touched.iter().dedup().for_each(|&block| self.fill(block, 0));
        }
        if !is_relieved || self.holdings.open_weight > limit {
            self.holdings.undo_to(0);
            touched
                .into_iter()
                .zip(loads_before)
                .for_each(|(block, loads)| self.blocks[block].loads = loads);
        }
    }

    /// A request, other than `kept`, that crosses the most overloaded stretches, if any does.
    fn victim(&mut self, block: usize, kept: usize, rng: &mut Rng) -> Option<(usize, usize)> {
        let seats = &self.blocks[block];
        let overload = Some(Seats::overload(seats.loads)).filter(|&overload| overload != 0)?;
        let (mut best, mut victim) = (0xff, None);
        for from in 0..seats.size.seats {
            for steps in 1..=self.reach_in(block) {
                let crossed = seats.span(from, steps) & overload;
                if crossed != 0 && self.held(block, from, steps).is_some_and(|orbit| orbit != kept)
                {
                    let score = crossed.count_ones() << 8 | u32::from(rng.u8(..));
                    if score > best {
                        (best, victim) = (score, Some((from, steps)));
                    }
                }
            }
        }
        self.work += 6 * seats.size.seats * self.reach_in(block);
        victim
    }
}
