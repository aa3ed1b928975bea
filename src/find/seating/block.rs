//! One block: its seats, the pairs of seats that it holds, and its loads.
//!
//! Seats are in no order, so a seat keeps its number. Each has a lane of a byte vector, which lets
//! a test of the loads take a few instructions.

use std::array::from_fn;

use super::ground::{Ground, Points};

pub(super) const SEATS: usize = 16;
pub(super) type Lanes = [u8; SEATS];
/// A bit for each seat.
pub(super) type SeatSet = u16;

#[inline]
pub(super) fn members(mut set: SeatSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let seat = (set != 0).then_some(set.trailing_zeros() as usize % SEATS)?;
        set &= set - 1;
        Some(seat)
    })
}

#[inline]
fn lanes_with(lanes: &Lanes, value: u8) -> SeatSet {
    (0..SEATS).fold(0, |set, seat| set | SeatSet::from(lanes[seat] == value) << seat)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub taken: SeatSet,
    pub points: Lanes,
    classes: Lanes,
    /// On nodes: the load of the link that leaves each seat's node, also after the seat is given
    /// up. On axes: the turns of the ring in lane 0, and the bare diameters in lane 1.
    loads: Lanes,
    /// The seats that each sends to, and those that it sends to or receives from.
    pub targets: [SeatSet; SEATS],
    pub partners: [SeatSet; SEATS],
}

impl Block {
    #[inline]
    pub fn seat_of(&self, point: u8) -> Option<usize> {
        members(lanes_with(&self.points, point) & self.taken).next()
    }

    #[inline]
    pub fn seats_in(&self, class: u8) -> SeatSet {
        lanes_with(&self.classes, class) & self.taken
    }

    pub fn is_full(&self) -> bool {
        self.taken == SeatSet::MAX
    }

    /// Gives the point a seat, of which one must be free.
    #[inline]
    pub fn admit(&mut self, ground: &Ground, point: u8) -> usize {
        let seat = self.taken.trailing_ones() as usize;
        if ground.kind == Points::Nodes {
            // Every request ends at a seat, so the load is that of the nearest lane behind.
            let behind = |at: usize| {
                u16::from_be_bytes([point.wrapping_sub(self.points[at]), self.loads[at]])
            };
            self.loads[seat] = (0..SEATS).map(behind).fold(u16::MAX, u16::min) as u8;
        }
        (self.points[seat], self.classes[seat]) = (point, ground.class(point));
        self.taken |= 1 << seat;
        seat
    }

    /// The load that a request from one seat to another adds.
    #[inline]
    pub fn span(&self, ground: &Ground, [from, to]: [usize; 2]) -> Lanes {
        let (start, end) = (self.points[from], self.points[to]);
        let Points::Axes { nodes } = ground.kind else {
            // Bytes wrap at 256, not at N, but that keeps the order round the ring.
            return self
                .points
                .map(|at| u8::from(at.wrapping_sub(start) < end.wrapping_sub(start)));
        };
        let is_bare = nodes % 2 == 0 && ground.hub == Some(start.max(end));
        (1u128 << (8 * u8::from(is_bare))).to_le_bytes()
    }

    /// The lanes in which a request must give way, before `more` is added.
    #[inline]
    pub fn excess(&self, ground: &Ground, more: Lanes) -> u128 {
        let loads: Lanes = from_fn(|lane| self.loads[lane].wrapping_add(more[lane]));
        if ground.kind == Points::Nodes {
            return u128::from_le_bytes(loads.map(|load| u8::from(load > ground.capacity)));
        }
        // Neighbouring diameters go round opposite halves.
        let diameters = if loads[1] == 0 { 0 } else { loads[1] / 2 + 1 };
        if loads[0] + diameters > ground.capacity { 0x0101 } else { 0 }
    }

    #[inline]
    pub fn fits(&self, ground: &Ground, seats: [usize; 2]) -> bool {
        self.excess(ground, self.span(ground, seats)) == 0
    }

    /// Adds the request, or removes it if the block has it.
    #[inline]
    pub fn toggle(&mut self, ground: &Ground, [from, to]: [usize; 2]) {
        let (span, loads) = (self.span(ground, [from, to]), self.loads);
        self.loads = match self.targets[from] >> to & 1 {
            0 => from_fn(|lane| loads[lane].wrapping_add(span[lane])),
            _ => from_fn(|lane| loads[lane].wrapping_sub(span[lane])),
        };
        self.targets[from] ^= 1 << to;
        self.partners[from] ^= 1 << to;
        self.partners[to] ^= 1 << from;
    }

    /// Its requests, as the seats that they go from and to.
    pub fn requests(&self) -> impl Iterator<Item = [usize; 2]> {
        members(self.taken).flat_map(|from| members(self.targets[from]).map(move |to| [from, to]))
    }

    pub fn cost(&self, ground: &Ground) -> f32 {
        let used = members(self.taken).filter(|&seat| self.partners[seat] != 0);
        used.map(|seat| ground.cost(self.points[seat])).sum()
    }
}
