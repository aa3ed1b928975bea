//! Blocks that hold some of the orbits, and changes to them that can be undone.
//!
//! No block is left overloaded and no orbit is held twice. The energy is the cost of the seats, plus
//! a price for each orbit that is *open*.

use std::cmp::Ordering;

use fastrand::Rng;
use itertools::Itertools;

use super::block::{Block, SEATS, members};
use super::ground::{Blocks, Ground, Points};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Holder {
    block: u16,
    seats: [u8; 2],
}

impl Holder {
    pub fn block(self) -> usize {
        self.block.into()
    }

    pub fn seats(self) -> [usize; 2] {
        self.seats.map(|seat| usize::from(seat) % SEATS)
    }
}

#[derive(Clone)]
pub(super) struct Layout<'a> {
    pub ground: &'a Ground,
    pub blocks: Vec<Block>,
    pub holders: Vec<Option<Holder>>,
    /// The open orbits at the last commit, and the place of each in that list.
    pub open: Vec<u16>,
    places: Vec<Option<u16>>,
    pub prices: Vec<f32>,
    /// A block keeps this many seats even if they are idle, since an empty one would never fill again.
    pub least_seats: u32,
    /// The energy added since the last commit, and the holders before it.
    pub rise: f32,
    trail: Vec<(u16, Option<Holder>)>,
    pub rng: Rng,
}

impl<'a> Layout<'a> {
    fn empty(ground: &'a Ground, blocks: usize, rng: &mut Rng) -> Self {
        let orbits = 0..ground.orbits.len() as u16;
        Self {
            ground,
            blocks: vec![Block::default(); blocks],
            holders: vec![None; orbits.len()],
            open: orbits.clone().collect(),
            places: orbits.clone().map(Some).collect(),
            prices: vec![1.0; orbits.len()],
            least_seats: 0,
            rise: 0.0,
            trail: Vec::new(),
            rng: rng.fork(),
        }
    }

    /// So many blocks, each with its seats spread over the points.
    pub fn random(ground: &'a Ground, blocks: usize, seats: usize, rng: &mut Rng) -> Self {
        let (mut this, seats) = (Self::empty(ground, blocks, rng), seats.min(ground.points));
        for block in 0..blocks {
            let border = |seat: usize| seat * ground.points / seats;
            for seat in 0..seats.min(SEATS) {
                this.admit(block, rng.usize(border(seat)..border(seat + 1)) as u8);
            }
            this.fill(block);
        }
        this.commit();
        this
    }

    /// As much of these blocks as is wanted, new and fits.
    pub fn copying(ground: &'a Ground, blocks: &Blocks, rng: &mut Rng) -> Self {
        let mut this = Self::empty(ground, blocks.len(), rng);
        for (block, pairs) in blocks.iter().enumerate() {
            pairs.iter().for_each(|&pair| _ = this.place(block, pair));
        }
        this
    }

    /// Seats the pair's ends and takes it, if it is open and fits. A diameter starts at its first end.
    fn place(&mut self, block: usize, [u, v]: [u8; 2]) -> bool {
        let (Some(orbit), mut trial) = (self.open_orbit(u, v), self.blocks[block]) else {
            return false;
        };
        let mut seat = |point: u8| match trial.seat_of(point) {
            None if !trial.is_full() => Some(trial.admit(self.ground, point)),
            seat => seat,
        };
        let ends = if self.ground.way(u, v).is_gt() { [v, u] } else { [u, v] };
        let [Some(from), Some(to)] = ends.map(&mut seat) else { return false };
        let fits = trial.fits(self.ground, [from, to]);
        if fits {
            self.blocks[block] = trial;
            self.take(block, [from, to], orbit);
            self.commit();
        }
        fits
    }

    /// Puts each open orbit where it needs the fewest new seats, if need be on a new block.
    pub fn complete(&mut self) {
        while let Some(&orbit) = self.open.last() {
            let pair = self.ground.orbits[usize::from(orbit)];
            let missing = |&block: &usize| {
                pair.iter().filter(|&&point| self.blocks[block].seat_of(point).is_none()).count()
            };
            let mut homes = (0..self.blocks.len()).sorted_by_cached_key(missing);
            match homes.find(|&block| self.place(block, pair)) {
                Some(block) => self.fill(block),
                None => self.blocks.push(Block::default()),
            }
            self.commit();
        }
    }

    pub fn cost(&self) -> f32 {
        self.blocks.iter().map(|block| block.cost(self.ground)).sum()
    }

    pub fn pairs(&self) -> Blocks {
        let pairs = |it: &Block| it.requests().map(|seats| seats.map(|at| it.points[at])).collect();
        self.blocks.iter().map(pairs).filter(|pairs: &Vec<_>| !pairs.is_empty()).collect()
    }

    #[inline]
    pub fn open_orbit(&self, u: u8, v: u8) -> Option<u16> {
        self.ground.orbit_of(u, v).filter(|&orbit| self.holders[usize::from(orbit)].is_none())
    }

    /// The two seats, with that first from which their request starts.
    #[inline]
    pub fn oriented(&mut self, block: usize, [one, other]: [usize; 2]) -> [usize; 2] {
        let points = &self.blocks[block].points;
        match self.ground.way(points[one], points[other]) {
            Ordering::Less => [one, other],
            Ordering::Equal if self.rng.bool() => [one, other],
            _ => [other, one],
        }
    }

    #[inline]
    pub fn admit(&mut self, block: usize, point: u8) -> usize {
        self.rise += self.ground.cost(point);
        self.blocks[block].admit(self.ground, point)
    }

    /// Gives up the seat and its requests.
    #[inline]
    pub fn dismiss(&mut self, block: usize, seat: usize) {
        let Block { points, partners, .. } = self.blocks[block];
        let ground = self.ground;
        let orbits =
            members(partners[seat]).flat_map(|at| ground.orbit_of(points[seat], points[at]));
        orbits.for_each(|orbit| self.release(orbit));
        self.blocks[block].taken &= !(1 << seat);
        self.rise -= ground.cost(points[seat]);
    }

    #[inline]
    pub fn take(&mut self, block: usize, seats: [usize; 2], orbit: u16) {
        self.blocks[block].toggle(self.ground, seats);
        let holder = Holder { block: block as u16, seats: seats.map(|seat| seat as u8) };
        self.trail.push((orbit, self.holders[usize::from(orbit)].replace(holder)));
        self.rise -= self.prices[usize::from(orbit)];
    }

    #[inline]
    pub fn release(&mut self, orbit: u16) {
        if let Some(holder) = self.holders[usize::from(orbit)].take() {
            self.blocks[holder.block()].toggle(self.ground, holder.seats());
            self.trail.push((orbit, Some(holder)));
            self.rise += self.prices[usize::from(orbit)];
        }
    }

    /// Takes the open orbits that fit, lightest first, and gives up the idle seats.
    pub fn fill(&mut self, block: usize) {
        let (ground, it) = (self.ground, self.blocks[block]);
        let (mut choices, mut count) = ([0u32; SEATS * SEATS / 2], 0);
        for one in members(it.taken) {
            for other in members(it.taken & !it.partners[one] & ((1 << one) - 1)) {
                let Some(orbit) = self.open_orbit(it.points[one], it.points[other]) else {
                    continue;
                };
                let [from, to] = self.oriented(block, [one, other]);
                if it.fits(ground, [from, to]) {
                    let span = it.span(ground, [from, to]);
                    let is_ring = ground.kind == Points::Nodes;
                    let steps = members(it.taken).filter(|&at| is_ring && span[at] > 0).count();
                    let rank = 8 * steps + self.rng.usize(..8);
                    choices[count] = (rank << 24 | from << 20 | to << 16) as u32 | u32::from(orbit);
                    count += 1;
                }
            }
        }
        choices[..count].sort_unstable();
        for &choice in &choices[..count] {
            let (seats, orbit) =
                ([20, 16].map(|at| (choice >> at) as usize % SEATS), choice as u16);
            if self.holders[usize::from(orbit)].is_none() && self.blocks[block].fits(ground, seats)
            {
                self.take(block, seats, orbit);
            }
        }
        for seat in members(it.taken) {
            let now = &self.blocks[block];
            if now.partners[seat] == 0 && now.taken.count_ones() > self.least_seats {
                self.dismiss(block, seat);
            }
        }
    }

    pub fn commit(&mut self) {
        for (orbit, _) in self.trail.drain(..) {
            let place = &mut self.places[usize::from(orbit)];
            match (self.holders[usize::from(orbit)], *place) {
                (None, None) => {
                    *place = Some(self.open.len() as u16);
                    self.open.push(orbit);
                }
                (Some(_), Some(at)) => {
                    *place = None;
                    self.open.swap_remove(at.into());
                    if let Some(&moved) = self.open.get(usize::from(at)) {
                        self.places[usize::from(moved)] = Some(at);
                    }
                }
                _ => {}
            }
        }
        self.rise = 0.0;
    }

    /// Restores the holders. The caller restores the blocks that it changed.
    pub fn undo(&mut self) {
        while let Some((orbit, holder)) = self.trail.pop() {
            self.holders[usize::from(orbit)] = holder;
        }
        self.rise = 0.0;
    }
}
