//! Annealing that moves a node of a base block together with its requests.
//!
//! No link is ever overloaded and no orbit is held twice, so the energy is just the weight of the
//! orbits that are open. A node that moves drops its requests and takes the open ones that fit at
//! its new place. All places are scored at once, and only those that could pay are tried.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;
use itertools::Itertools;

use super::holdings::{Holder, Holdings, LANES, UNIT};
use super::vertices::Vertices;
use crate::bounds::BaseProfile;
use crate::bounds::closed_forms::triangular_split;
use crate::find::annealing::Breakout;
use crate::model::{BaseBlock, Folding, MAX_FOLDED_NODES};

/// Of 256 moves, this many force a request into a block, which is what changes its skeleton.
const REQUEST_MOVES: u8 = 140;
/// How many of the promising places one move tries.
const PLACES_TRIED: usize = 4;
/// The moves between two changes of the weights, and of the heat.
const SWEEP: usize = 100;

pub(super) struct NodeMoves<'a> {
    holdings: Holdings<'a>,
    blocks: Vec<Vertices>,
    /// The block and the number of each vertex.
    vertices: Vec<(usize, usize)>,
    /// The most steps that a request is given.
    reach: usize,
    /// The fewest orbits that were ever open.
    pub fewest_open: usize,
    work: usize,
}

impl<'a> NodeMoves<'a> {
    /// Starts with the vertices of each block spread round the ring.
    pub fn new(
        folding: &'a Folding,
        capacity: usize,
        profile: &BaseProfile,
        rng: &mut Rng,
    ) -> Self {
        let mut blocks = Vec::new();
        for &size in profile.sizes() {
            let period = folding.nodes / size.fixed_by;
            let border = |vertex: usize| vertex * period / size.vertices;
            let nodes =
                (0..size.vertices).map(|vertex| rng.usize(border(vertex)..border(vertex + 1)));
            blocks.push(Vertices::new(size, period, capacity, &nodes.collect_vec()));
        }
        let sizes = profile.sizes().iter().enumerate();
        let vertices =
            sizes.flat_map(|(block, size)| (0..size.vertices).map(move |vertex| (block, vertex)));
        // A full block has requests of up to k + 1 steps, and more where many pairs have none.
        let all_pairs = folding.step * (folding.nodes / 2);
        let reach = (triangular_split(capacity).0 + 2) * all_pairs / folding.orbits.len();
        let mut this = Self {
            holdings: Holdings::new(folding),
            blocks,
            vertices: vertices.collect(),
            reach,
            fewest_open: usize::MAX,
            work: 5000,
        };
        (0..this.blocks.len()).for_each(|block| this.fill(block, 0));
        this
    }

    /// The base blocks, if they hold every orbit.
    pub fn found(&self) -> Option<Vec<BaseBlock>> {
        let fixed_by = self.blocks.iter().map(|block| block.size.fixed_by);
        (self.holdings.open == 0).then(|| self.holdings.base_blocks(fixed_by))
    }

    #[inline]
    fn reach_in(&self, block: usize) -> usize {
        self.reach.min(self.blocks[block].size.nodes() - 1)
    }

    /// The orbit of this request, and the block as its holder.
    #[inline]
    fn request(&self, block: usize, from: usize, steps: usize) -> Option<(usize, Holder)> {
        let vertices = &self.blocks[block];
        let start = vertices.node(from);
        let orbit = self.holdings.orbit_of(start, vertices.node(from + steps) - start)?;
        Some((orbit, Holder { block: block as u16, start: start as u16 }))
    }

    /// Takes the request if its orbit is open and it fits.
    #[inline]
    fn take(&mut self, block: usize, from: usize, steps: usize) {
        let Some((orbit, holder)) = self.request(block, from, steps) else { return };
        let vertices = &mut self.blocks[block];
        let loads = vertices.loads + vertices.span(from, steps);
        if self.holdings.holder(orbit).is_none() & (Vertices::overload(loads) == 0) {
            vertices.loads = loads;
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
            let vertices = &mut self.blocks[block];
            vertices.loads -= vertices.span(from, steps);
            self.holdings.hand_over(orbit, None);
        }
    }

    /// Takes what fits, shortest first.
    fn fill(&mut self, block: usize, mut from: usize) {
        let (vertices, reach) = (self.blocks[block].size.vertices, self.reach_in(block));
        self.work += 3 * vertices * reach;
        for steps in 1..=reach {
            for _ in 0..vertices {
                self.take(block, from, steps);
                from = self.blocks[block].before(from);
            }
        }
    }

    /// Calls `each` with the requests that leave or reach the vertex, shortest first.
    #[inline]
    fn at_vertex(
        &mut self,
        block: usize,
        vertex: usize,
        reach: usize,
        each: impl Fn(&mut Self, usize, usize, usize),
    ) {
        let mut from = vertex;
        self.work += 12 * reach;
        for steps in 1..=reach {
            from = self.blocks[block].before(from);
            each(self, block, vertex, steps);
            each(self, block, from, steps);
        }
    }

    fn move_node(&mut self, block: usize, vertex: usize, limit: i32, rng: &mut Rng) {
        let before = self.blocks[block];
        // Other nodes may have moved in between the ends of a request, so it may exceed the reach.
        self.at_vertex(block, vertex, before.size.nodes() - 1, Self::release);
        let (emptied, mark) = (self.blocks[block], self.holdings.mark());
        let mut places = [0; MAX_FOLDED_NODES];
        let mut count =
            self.places_worth(self.holdings.open_weight - limit, block, vertex, &mut places);
        for _ in 0..PLACES_TRIED.min(count) {
            let pick = rng.usize(..count);
            count -= 1;
            places.swap(pick, count);
            let (moved, vertex) = emptied.with_vertex_moved(vertex, places[count].into());
            self.blocks[block] = moved;
            self.at_vertex(block, vertex, self.reach_in(block), Self::take);
            if self.holdings.open_weight <= limit {
                return self.fill(block, vertex);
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
        vertex: usize,
        places: &mut [u8; MAX_FOLDED_NODES],
    ) -> usize {
        let (vertices, n) = (&self.blocks[block], self.holdings.folding.nodes);
        let (period, width) = (vertices.period, vertices.period.next_multiple_of(LANES));
        let mut scores = [0i16; MAX_FOLDED_NODES];
        for other in (0..vertices.size.vertices).filter(|&other| other != vertex) {
            let worth = self.holdings.worth_from(vertices.node(other));
            for lap in 0..vertices.size.fixed_by {
                let ahead = &worth[n - vertices.node(other) + lap * period..][..width];
                scores
                    .iter_mut()
                    .zip(ahead)
                    .for_each(|(score, &worth)| *score = score.saturating_add(worth));
            }
        }
        for lap in 1..=vertices.size.fixed_by / 2 {
            for (node, score) in scores[..period].iter_mut().enumerate() {
                *score = score.saturating_add(self.holdings.worth_from(node)[lap * period]);
            }
        }
        (0..vertices.size.vertices).for_each(|taken| scores[vertices.node(taken)] = -1);
        self.work += 40 + width * vertices.size.nodes() / 8;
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

    /// Gives the block a request from this vertex, wherever its orbit was, and drops what it must.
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
        let vertices = &mut self.blocks[block];
        vertices.loads += vertices.span(from, steps);
        self.holdings.hand_over(orbit, Some(holder));
        while let Some((from, steps)) = self.victim(block, orbit, rng) {
            self.release(block, from, steps);
        }
        let is_relieved = Vertices::overload(self.blocks[block].loads) == 0;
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
        let vertices = &self.blocks[block];
        let overload =
            Some(Vertices::overload(vertices.loads)).filter(|&overload| overload != 0)?;
        let (mut best, mut victim) = (0xff, None);
        for from in 0..vertices.size.vertices {
            for steps in 1..=self.reach_in(block) {
                let crossed = vertices.span(from, steps) & overload;
                if crossed != 0 && self.held(block, from, steps).is_some_and(|orbit| orbit != kept)
                {
                    let score = crossed.count_ones() << 8 | u32::from(rng.u8(..));
                    if score > best {
                        (best, victim) = (score, Some((from, steps)));
                    }
                }
            }
        }
        self.work += 6 * vertices.size.vertices * self.reach_in(block);
        victim
    }
}

/// Heats are in units of one orbit.
impl Breakout for NodeMoves<'_> {
    fn moves_per_sweep(&self) -> usize {
        SWEEP
    }

    #[inline]
    fn try_move(&mut self, allowance: f32, [kind, _]: [u8; 2], rng: &mut Rng) -> ControlFlow<()> {
        self.fewest_open = self.fewest_open.min(self.holdings.open);
        if self.holdings.open == 0 {
            return Break(());
        }
        self.holdings.commit();
        let limit = self.holdings.open_weight + (UNIT as f32 * allowance) as i32;
        let (block, vertex) = self.vertices[rng.usize(..self.vertices.len())];
        match kind < REQUEST_MOVES {
            true => self.force_request(block, vertex, limit, rng),
            false => self.move_node(block, vertex, limit, rng),
        }
        Continue(())
    }

    fn reweigh(&mut self, _: f32) -> usize {
        self.holdings.reweigh();
        3 * std::mem::take(&mut self.work) / 2 + 3 * self.holdings.folding.orbits.len()
    }
}
