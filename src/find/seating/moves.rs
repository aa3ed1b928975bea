//! Annealing of a layout. A move forces an orbit into a block, or gives up a seat.

use super::block::{Block, SEATS, SeatSet, members};
use super::layout::Layout;
use crate::find::chance::exponentials;
use crate::run::{Halt, WorkMeter};

pub(super) const WORK_PER_MOVE: u64 = 110;
/// Of 256 moves: those that give up a seat, and of the others those that take an open orbit.
const DISMISSALS: u8 = 32;
const FOR_OPEN_ORBITS: u8 = 110;
/// Of 256 newcomers to a block, this many get a new seat. The others take over an old one.
const NEW_SEATS: u8 = 90;
/// How many blocks are looked at, for one that has an end of the orbit.
const BLOCKS_TRIED: usize = 60;
/// After each sweep a weight loses this share of what it has above 1.
const FADING: f32 = 0.015;

/// One run, in units of one seat. Each pair goes from its first value to its second.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub moves: u64,
    pub heat: (f32, f32),
    /// Of an open orbit. While it is near the mean cost of a pair, poor seats are not worth keeping.
    pub price: (f32, f32),
    /// The weight that an orbit gains in each sweep that leaves it open.
    pub pressure: f32,
}

impl Layout<'_> {
    /// Anneals, and returns the cheapest layout that it met with no orbit open.
    pub fn anneal(&mut self, cooling: Cooling, meter: &WorkMeter) -> Result<Option<Self>, Halt> {
        let exponentials = exponentials::<4096>();
        let (orbits, mut best) = (self.holders.len(), None::<(f32, Self)>);
        let (sweep, mut weights) = (2 * orbits.max(100), vec![1.0; orbits]);
        let sweeps = cooling.moves.div_ceil(sweep as u64);
        for progress in (0..sweeps).map(|done| done as f32 / sweeps as f32) {
            let between = |(first, last): (f32, f32), share: f32| first + (last - first) * share;
            let (heat, price) =
                (between(cooling.heat, progress), between(cooling.price, progress.powi(3)));
            self.open.iter().for_each(|&orbit| weights[usize::from(orbit)] += cooling.pressure);
            for (weight, own_price) in weights.iter_mut().zip(&mut self.prices) {
                *weight -= FADING * (*weight - 1.0);
                *own_price = price * *weight;
            }
            for _ in 0..sweep {
                let [low, high, kind, source] = self.rng.u32(..).to_le_bytes();
                let luck = usize::from(u16::from_le_bytes([low, high])) % exponentials.len();
                let allowance = heat * exponentials[luck];
                if kind < DISMISSALS {
                    self.try_dismissal(allowance, price);
                } else if source < FOR_OPEN_ORBITS && !self.open.is_empty() {
                    let orbit = self.open[self.rng.usize(..self.open.len())];
                    self.try_forcing(orbit, allowance);
                } else {
                    let orbit = self.rng.u16(..orbits as u16);
                    self.try_forcing(orbit, allowance);
                }
            }
            if self.open.is_empty() && best.as_ref().is_none_or(|(cost, _)| self.cost() < *cost) {
                best = Some((self.cost(), self.clone()));
            }
            meter.spend(sweep * WORK_PER_MOVE as usize)?;
        }
        Ok(best.map(|(_, layout)| layout))
    }

    #[inline]
    fn any_of(&mut self, seats: SeatSet) -> Option<usize> {
        members(seats).nth(self.rng.usize(..(seats.count_ones() as usize).max(1)))
    }

    fn try_dismissal(&mut self, allowance: f32, price: f32) {
        let block = self.rng.usize(..self.blocks.len());
        let before = self.blocks[block];
        let has_spare = before.taken.count_ones() > self.least_seats;
        let Some(seat) = self.any_of(before.taken).filter(|_| has_spare) else { return };
        // The room that it leaves seldom makes up for more than a third of its requests.
        if 0.7 * price * (before.partners[seat].count_ones() as f32 - 1.0) - 1.0 <= allowance {
            self.dismiss(block, seat);
            self.fill(block);
            self.settle(allowance, [(block, before)]);
        }
    }

    /// Gives the orbit to a block that has one of its ends, and drops what must give way.
    fn try_forcing(&mut self, orbit: u16, allowance: f32) {
        let Some((block, seat, partner)) = self.find_host(orbit) else { return };
        let before = self.blocks[block];
        let other = match before.seat_of(partner) {
            Some(other) => other,
            None if self.make_room(block, seat, (partner, orbit), allowance) => {
                self.admit(block, partner)
            }
            None => return,
        };
        let seats = self.oriented(block, [seat, other]);
        if before.targets[seats[0]] >> seats[1] & 1 == 1 && before.points[other] == partner {
            // The block has this very request, and nothing has changed.
            return;
        }
        let robbed = self.holders[usize::from(orbit)].map_or(block, |holder| holder.block());
        let touched = [(robbed, self.blocks[robbed]), (block, before)];
        self.release(orbit);
        self.take(block, seats, orbit);
        while let Some(victim) = self.victim(block, seats) {
            self.release(victim);
        }
        self.fill(block);
        if robbed != block {
            self.fill(robbed);
        }
        self.settle(allowance, touched);
    }

    /// A block and its seat at one end of a pair of the orbit, and the other end.
    #[inline]
    fn find_host(&mut self, orbit: u16) -> Option<(usize, usize, u8)> {
        let [u, v] = self.ground.orbits[usize::from(orbit)];
        let [luck, side] = self.rng.u16(..).to_le_bytes();
        let pair = if side < 128 { [u, v] } else { [v, u] };
        let class = self.ground.class(pair[0]);
        let (block, seats) = (0..BLOCKS_TRIED).find_map(|_| {
            let block = self.rng.usize(..self.blocks.len());
            Some((block, self.blocks[block].seats_in(class))).filter(|&(_, seats)| seats != 0)
        })?;
        let seat = self.any_of(seats)?;
        Some((block, seat, self.ground.partner(pair, self.blocks[block].points[seat], luck)))
    }

    /// Frees a seat other than `kept` for the newcomer, or takes one that is free. False, with
    /// nothing changed, if the open orbits that the newcomer could bring would not pay for it.
    #[inline]
    fn make_room(
        &mut self,
        block: usize,
        kept: usize,
        (newcomer, orbit): (u8, u16),
        allowance: f32,
    ) -> bool {
        let (ground, it) = (self.ground, &self.blocks[block]);
        let price = |orbit: Option<u16>| orbit.map_or(0.0, |it| self.prices[usize::from(it)]);
        let mut gains = [0.0; SEATS];
        let mut budget = allowance - ground.cost(newcomer);
        for seat in members(it.taken) {
            gains[seat] = price(self.open_orbit(it.points[seat], newcomer));
            budget += gains[seat];
        }
        let (others, luck) = (it.taken & !(1 << kept), self.rng.u64(..));
        if others == 0 || !it.is_full() && self.rng.u8(..) < NEW_SEATS {
            let frees_a_seat = self.holders[usize::from(orbit)].is_some_and(|holder| {
                let partners = &self.blocks[holder.block()].partners;
                holder.seats().iter().any(|&seat| partners[seat].is_power_of_two())
            });
            return budget + f32::from(frees_a_seat) >= 0.0;
        }
        let worth = |seat: usize| {
            let requests = it.partners[seat].count_ones() + u32::from(gains[seat] > 0.0);
            10 * requests + (luck >> (4 * seat)) as u32 % 16
        };
        let Some(poorest) = members(others).min_by_key(|&seat| worth(seat)) else { return false };
        let held = |other: usize| price(ground.orbit_of(it.points[poorest], it.points[other]));
        let loss = members(it.partners[poorest]).map(held).sum::<f32>() + gains[poorest];
        // Under a large group, the newcomer often takes back an orbit that the other leaves.
        let taken_back = if ground.group.order > 4 { price(Some(orbit)) } else { 0.0 };
        let pays = loss - ground.cost(it.points[poorest]) - taken_back <= budget;
        if pays {
            self.dismiss(block, poorest);
        }
        pays
    }

    /// A request, other than `kept`, that crosses the most overloaded lanes, if there are any.
    #[inline]
    fn victim(&mut self, block: usize, kept: [usize; 2]) -> Option<u16> {
        let (ground, it) = (self.ground, &self.blocks[block]);
        let excess = Some(it.excess(ground, [0; SEATS])).filter(|&excess| excess != 0)?;
        let (mut best, mut victim) = (0, kept);
        for from in members(it.taken) {
            for seats in members(it.targets[from]).map(|to| [from, to]) {
                let crossed = u128::from_le_bytes(it.span(ground, seats)) & excess;
                if crossed != 0 && seats != kept {
                    let score = crossed.count_ones() << 8 | u32::from(self.rng.u8(..));
                    (best, victim) = (best, victim).max((score, seats));
                }
            }
        }
        ground.orbit_of(it.points[victim[0]], it.points[victim[1]])
    }

    /// Keeps the change if it adds at most `allowance`, or else puts these blocks back.
    #[inline]
    fn settle<const N: usize>(&mut self, allowance: f32, before: [(usize, Block); N]) {
        if self.rise <= allowance {
            return self.commit();
        }
        self.undo();
        before.into_iter().for_each(|(block, as_it_was)| self.blocks[block] = as_it_was);
    }
}
