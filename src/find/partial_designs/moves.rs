//! Annealing of a partial design. A move forces an orbit into a block, or gives up a vertex.

use std::ops::ControlFlow::{self, Continue};

use fastrand::Rng;

use super::block::{VERTICES, VertexBlock, VertexSet, members};
use super::design::PartialDesign;
use crate::find::annealing::{Breakout, Ramp};
use crate::run::{Halt, WorkMeter};

pub(super) const WORK_PER_MOVE: u64 = 110;
/// Of 256 moves: those that give up a vertex, and of the others those that take an open orbit.
const DISMISSALS: u8 = 32;
const FOR_OPEN_ORBITS: u8 = 110;
/// Of 256 newcomers to a block, this many get a new vertex. The others take over an old one.
const NEW_VERTICES: u8 = 90;
/// How many blocks are looked at, for one that has an end of the orbit.
const BLOCKS_TRIED: usize = 60;
/// After each sweep a weight loses this share of what it has above 1.
const FADING: f32 = 0.015;
/// A sweep has two moves for each orbit, and no fewer than this.
const LEAST_SWEEP: usize = 200;
/// Giving up a vertex loses at least this share of the price of its requests but one: the room that it
/// leaves seldom wins back more.
const LEAST_LOSS: f32 = 0.7;
/// Under a group with more elements than this, a newcomer often takes back an orbit that the vertex it replaces had.
const SMALL_GROUP: usize = 4;

/// One run, in units of one vertex.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub moves: u64,
    pub heat: Ramp,
    /// Of an open orbit. While it is near the mean cost of a pair, poor vertices are not worth keeping.
    pub price: Ramp,
    /// The weight that an orbit gains in each sweep that leaves it open.
    pub pressure: f32,
}

struct Annealing<'a, 'b> {
    partial: &'b mut PartialDesign<'a>,
    cooling: Cooling,
    /// Of an open orbit, before its weight.
    price: f32,
    weights: Vec<f32>,
    /// The cheapest with no orbit open, and its cost.
    best: Option<(f32, PartialDesign<'a>)>,
}

impl Breakout for Annealing<'_, '_> {
    fn moves_per_sweep(&self) -> usize {
        LEAST_SWEEP.max(2 * self.weights.len())
    }

    #[inline]
    fn try_move(
        &mut self,
        allowance: f32,
        [kind, source]: [u8; 2],
        rng: &mut Rng,
    ) -> ControlFlow<()> {
        let partial = &mut *self.partial;
        if kind < DISMISSALS {
            partial.try_dismissal(allowance, self.price);
        } else if source < FOR_OPEN_ORBITS && !partial.open.is_empty() {
            partial.try_forcing(partial.open[rng.usize(..partial.open.len())], allowance);
        } else {
            partial.try_forcing(rng.u16(..self.weights.len() as u16), allowance);
        }
        Continue(())
    }

    fn reweigh(&mut self, progress: f32) -> usize {
        let Self { partial, cooling, weights, best, .. } = self;
        if partial.open.is_empty() && best.as_ref().is_none_or(|(cost, _)| partial.cost() < *cost) {
            *best = Some((partial.cost(), partial.clone()));
        }
        // The price stays low for most of the run, and then rises to close the open orbits.
        self.price = cooling.price.at(progress.powi(3));
        partial.open.iter().for_each(|&orbit| weights[usize::from(orbit)] += cooling.pressure);
        for (weight, price) in weights.iter_mut().zip(&mut partial.prices) {
            *weight -= FADING * (*weight - 1.0);
            *price = self.price * *weight;
        }
        self.moves_per_sweep() * WORK_PER_MOVE as usize
    }
}

impl PartialDesign<'_> {
    /// Anneals, and returns the cheapest design that it met with no orbit open.
    pub fn anneal(&mut self, cooling: Cooling, meter: &WorkMeter) -> Result<Option<Self>, Halt> {
        let (weights, mut rng) = (vec![1.0; self.holders.len()], self.rng.fork());
        let mut run = Annealing { partial: self, cooling, price: 0.0, weights, best: None };
        run.reweigh(0.0);
        _ = run.anneal(cooling.heat, cooling.moves * WORK_PER_MOVE, &mut rng, meter)?;
        Ok(run.best.map(|(_, design)| design))
    }

    #[inline]
    fn any_of(&mut self, vertices: VertexSet) -> Option<usize> {
        members(vertices).nth(self.rng.usize(..(vertices.count_ones() as usize).max(1)))
    }

    fn try_dismissal(&mut self, allowance: f32, price: f32) {
        let block = self.rng.usize(..self.blocks.len());
        let before = self.blocks[block];
        let has_spare = before.taken.count_ones() > self.least_vertices;
        let Some(vertex) = self.any_of(before.taken).filter(|_| has_spare) else { return };
        if LEAST_LOSS * price * (before.partners[vertex].count_ones() as f32 - 1.0) - 1.0
            <= allowance
        {
            self.dismiss(block, vertex);
            self.fill(block);
            self.settle(allowance, [(block, before)]);
        }
    }

    /// Gives the orbit to a block that has one of its ends, and drops what must give way.
    fn try_forcing(&mut self, orbit: u16, allowance: f32) {
        let Some((block, vertex, partner)) = self.find_host(orbit) else { return };
        let before = self.blocks[block];
        let other = match before.vertex_of(partner) {
            Some(other) => other,
            None if self.make_room(block, vertex, partner, orbit, allowance) => {
                self.admit(block, partner)
            }
            None => return,
        };
        let vertices = self.oriented(block, [vertex, other]);
        if before.targets[vertices[0]] >> vertices[1] & 1 == 1 && before.points[other] == partner {
            // The block has this very request, and nothing has changed.
            return;
        }
        let robbed = self.holders[usize::from(orbit)].map_or(block, |holder| holder.block());
        let touched = [(robbed, self.blocks[robbed]), (block, before)];
        self.release(orbit);
        self.take(block, vertices, orbit);
        while let Some(victim) = self.victim(block, vertices) {
            self.release(victim);
        }
        self.fill(block);
        if robbed != block {
            self.fill(robbed);
        }
        self.settle(allowance, touched);
    }

    /// A block and its vertex at one end of a pair of the orbit, and the other end.
    #[inline]
    fn find_host(&mut self, orbit: u16) -> Option<(usize, usize, u8)> {
        let [u, v] = self.graph.orbits[usize::from(orbit)];
        let [luck, side] = self.rng.u16(..).to_le_bytes();
        let pair = if side < 128 { [u, v] } else { [v, u] };
        let class = self.graph.class(pair[0]);
        let (block, vertices) = (0..BLOCKS_TRIED).find_map(|_| {
            let block = self.rng.usize(..self.blocks.len());
            Some((block, self.blocks[block].vertices_in(class)))
                .filter(|&(_, vertices)| vertices != 0)
        })?;
        let vertex = self.any_of(vertices)?;
        Some((block, vertex, self.graph.partner(pair, self.blocks[block].points[vertex], luck)))
    }

    /// Frees a vertex other than `kept` for the newcomer, or takes one that is free. False, with
    /// nothing changed, if the open orbits that the newcomer could bring would not pay for it.
    #[inline]
    fn make_room(
        &mut self,
        block: usize,
        kept: usize,
        newcomer: u8,
        orbit: u16,
        allowance: f32,
    ) -> bool {
        let (graph, it) = (self.graph, &self.blocks[block]);
        let price = |orbit: Option<u16>| orbit.map_or(0.0, |it| self.prices[usize::from(it)]);
        let mut gains = [0.0; VERTICES];
        let mut budget = allowance - graph.cost(newcomer);
        for vertex in members(it.taken) {
            gains[vertex] = price(self.open_orbit(it.points[vertex], newcomer));
            budget += gains[vertex];
        }
        let (others, luck) = (it.taken & !(1 << kept), self.rng.u64(..));
        if others == 0 || !it.is_full() && self.rng.u8(..) < NEW_VERTICES {
            let frees_a_vertex = self.holders[usize::from(orbit)].is_some_and(|holder| {
                let partners = &self.blocks[holder.block()].partners;
                holder.vertices().iter().any(|&vertex| partners[vertex].is_power_of_two())
            });
            return budget + f32::from(frees_a_vertex) >= 0.0;
        }
        // Chance can outweigh one request, but not two.
        let worth = |vertex: usize| {
            let requests = it.partners[vertex].count_ones() + u32::from(gains[vertex] > 0.0);
            10 * requests + (luck >> (4 * vertex)) as u32 % 16
        };
        let Some(poorest) = members(others).min_by_key(|&vertex| worth(vertex)) else {
            return false;
        };
        let held = |other: usize| price(graph.orbit_of(it.points[poorest], it.points[other]));
        let loss = members(it.partners[poorest]).map(held).sum::<f32>() + gains[poorest];
        let taken_back = if graph.group.order > SMALL_GROUP { price(Some(orbit)) } else { 0.0 };
        let pays = loss - graph.cost(it.points[poorest]) - taken_back <= budget;
        if pays {
            self.dismiss(block, poorest);
        }
        pays
    }

    /// A request, other than `kept`, that crosses the most overloaded lanes, if there are any.
    #[inline]
    fn victim(&mut self, block: usize, kept: [usize; 2]) -> Option<u16> {
        let (graph, it) = (self.graph, &self.blocks[block]);
        let excess = Some(it.excess(graph, [0; VERTICES])).filter(|&excess| excess != 0)?;
        let (mut best, mut victim) = (0, kept);
        for from in members(it.taken) {
            for vertices in members(it.targets[from]).map(|to| [from, to]) {
                let crossed = u128::from_le_bytes(it.span(graph, vertices)) & excess;
                if crossed != 0 && vertices != kept {
                    let score = crossed.count_ones() << 8 | u32::from(self.rng.u8(..));
                    (best, victim) = (best, victim).max((score, vertices));
                }
            }
        }
        graph.orbit_of(it.points[victim[0]], it.points[victim[1]])
    }

    /// Keeps the change if it adds at most `allowance`, or else puts these blocks back.
    #[inline]
    fn settle<const N: usize>(&mut self, allowance: f32, before: [(usize, VertexBlock); N]) {
        if self.rise <= allowance {
            return self.commit();
        }
        self.undo();
        before.into_iter().for_each(|(block, as_it_was)| self.blocks[block] = as_it_was);
    }
}
