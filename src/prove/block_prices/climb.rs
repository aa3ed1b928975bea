//! Suggests blocks that gain, by adding and dropping nodes. Nothing here is trusted.

use fastrand::Rng;
use itertools::Itertools;

use super::program::{BlockProgram, BlockVector, Gains};
use crate::model::Problem;
use crate::run::{Halt, WorkMeter};

pub(super) struct Climber<'a> {
    problem: &'a Problem,
    program: &'a BlockProgram,
    gains: &'a Gains,
    /// The ways that gain, in the order in which they are packed.
    order: Vec<usize>,
    spare: Vec<i64>,
    carried: Vec<i64>,
}

impl<'a> Climber<'a> {
    pub fn new(
        problem: &'a Problem,
        program: &'a BlockProgram,
        gains: &'a Gains,
        rng: &mut Rng,
    ) -> Self {
        let (gain, noise, length_matters) =
            (&gains.each[program.nodes..], rng.f64() / 2.0, rng.f64() / 2.0);
        let mut order = gain.iter().positions(|&gain| gain > 0).collect_vec();
        order.sort_by_cached_key(|&index| {
            let way = &program.ways[index];
            let bulk = way.size as f64 * (way.route.length as f64).powf(length_matters);
            -(gain[index] as f64 * (1.0 + noise * rng.f64()) / bulk) as i64
        });
        let (spare, carried) = (vec![0; program.nodes], vec![0; problem.requests.len()]);
        Self { problem, program, gains, order, spare, carried }
    }

    /// Starts from these nodes and one more, and ends where no one node makes the block gain more.
    pub fn climb(
        &mut self,
        start: &[usize],
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<BlockVector, Halt> {
        let (nodes, mut block) = (self.program.nodes, vec![0; self.program.most.len()]);
        let extra =
            (start.len() < self.problem.instance.largest_block()).then(|| rng.usize(..nodes));
        start.iter().chain(&extra).for_each(|&node| block[node] = 1);
        let (mut best, mut failures, mut node) = (self.pack(&mut block), 0, rng.usize(..nodes));
        while failures < nodes {
            meter.spend(12 * block.len())?;
            (node, failures) = ((node + 1) % nodes, failures + 1);
            block[node] ^= 1;
            let gain = self.pack(&mut block);
            if gain > best {
                (best, failures) = (gain, 0);
            } else {
                block[node] ^= 1;
            }
        }
        self.pack(&mut block);
        Ok(block)
    }

    /// Fills the block's nodes greedily. It has no gain if they are too few or too many.
    fn pack(&mut self, block: &mut BlockVector) -> Option<i64> {
        let Self { problem, program, .. } = *self;
        let nodes = program.nodes;
        block[nodes..].fill(0);
        if !(2..=problem.instance.largest_block() as i64).contains(&program.adms(block)) {
            return None;
        }
        self.spare.fill(problem.capacity as i64);
        self.carried.fill(0);
        for &index in &self.order {
            let way = &program.ways[index];
            if block[way.route.from] & block[way.route.to] == 1 {
                let room =
                    way.route.links(nodes).map(|link| self.spare[link]).fold(i64::MAX, i64::min);
                let left = problem.requests[way.request].copies as i64 - self.carried[way.request];
                let pieces = left.min(room / way.size);
                way.route.links(nodes).for_each(|link| self.spare[link] -= pieces * way.size);
                self.carried[way.request] += pieces;
                block[nodes + index] = pieces;
            }
        }
        Some(self.gains.of(block))
    }
}
