//! A bound by prices, for listed traffic, that needs no list of frames.
//!
//! Put a price on each thing that every design needs (`needs.rs`), and a cost on an ADM. If no
//! block earns more than its ADMs cost (`pricing.rs`), then a design's ADMs cost at least all prices.
//! That holds for any prices, and it is worked out in whole numbers.

mod climb;
mod needs;
mod pricing;
mod program;

use std::ops::ControlFlow::{Break, Continue};

use fastrand::Rng;
use itertools::Itertools;

use self::climb::Climber;
use self::needs::{Needs, NodeSet, Prices};
use self::pricing::gainful_block;
use self::program::{ADM, BlockProgram, DirectedBlock};
use super::cases::TINY_NODES;
use crate::bounds::OnTrust;
use crate::lp::{Priced, Simplex, generate_columns};
use crate::model::Traffic;
use crate::run::{Halt, Technique, WorkMeter};
use crate::state::{BestSoFar, Context};

/// Each branch of the pricing problem copies a square table with a row for each node and each
/// request. With this many rows it has 3 MB.
const MAX_BLOCK_PROGRAM_VARIABLES: usize = 600;
/// A block is worth a column if it gains this much.
const LEAST_GAIN: i64 = ADM / 5000;
/// Dual values swing from round to round, so blocks are sought at smoothed prices (Wentges), which
/// move only so many tenths of the way to them. While that finds no block they move further.
const SMOOTHING_TENTHS: [i64; 4] = [1, 4, 7, 10];
const CLIMBS: usize = 30;
/// At the dual values themselves, finding no block ends the generation, so that is tried harder.
const LAST_CLIMBS: usize = 300;
/// One climb in so many starts from a single request, and the others from a block in use.
const CLIMBS_PER_FRESH_START: usize = 4;
/// A bound is tried for only if the prices pass the cost below it by this share.
const LEAST_SLACK: f64 = 0.0005;
/// A proof may take this much work, and half of what has been done so far.
const LEAST_PROOF_WORK: u64 = 100_000_000;
/// After a proof that fails, so many times its work goes into finding blocks.
const PAUSE_AFTER_FAILURE: u64 = 3;
/// With this cost for each node, no gain overflows.
const MAX_ADM_COST: i64 = 1000 * ADM;

pub(crate) fn apply(context: &Context) -> bool {
    let problem = &context.problem;
    context.techniques.has(Technique::BlockPrices)
        && matches!(problem.instance.traffic(), Traffic::Listed(_))
        && problem.nodes + problem.requests.len() <= MAX_BLOCK_PROGRAM_VARIABLES
        && problem.nodes > TINY_NODES
}

/// Raises the bound step by step, and ends when no prices can raise it further.
pub(crate) fn bound_by_prices(
    context: &Context,
    best_so_far: &BestSoFar<'_>,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let (problem, needs) = (&context.problem, Needs::new(context));
    let programs =
        problem.directions().iter().map(|&it| BlockProgram::new(problem, it)).collect_vec();
    let mut lp = needs.program();
    for (number, program) in programs.iter().enumerate() {
        let alone = |way| DirectedBlock { program: number, point: program.block_of(way) };
        (0..program.ways.len()).for_each(|way| lp.add_column(needs.column(&programs, alone(way))));
    }
    let (smoothed, rng) = (needs.no_prices(), Rng::with_seed(0));
    let mut pricer = Pricer {
        context,
        best_so_far,
        programs,
        needs,
        smoothed,
        caution: 2,
        next_proof: 0,
        rng,
        meter,
    };
    let kept = 2 * (problem.requests.len() + problem.nodes + 2);
    generate_columns(&mut lp, kept, meter, |lp| pricer.round(lp))
}

struct Pricer<'a> {
    context: &'a Context,
    best_so_far: &'a BestSoFar<'a>,
    /// One for each direction.
    programs: Vec<BlockProgram>,
    needs: Needs,
    smoothed: Prices,
    /// The bound to be proved is this fraction, one over it, of the way from the present bound to
    /// the estimate. The nearer to the estimate, the longer a proof takes.
    caution: usize,
    /// Until this much work is done, more blocks are likelier to help than a proof.
    next_proof: u64,
    rng: Rng,
    meter: &'a WorkMeter,
}

impl Pricer<'_> {
    /// Looks for blocks that gain, and tries for a higher bound if that is due.
    fn round(&mut self, lp: &Simplex<NodeSet>) -> Priced<NodeSet, ()> {
        let (lower, ceiling) = (self.best_so_far.lower(), self.best_so_far.ceiling());
        let prices = self.needs.prices(lp.duals());
        // More blocks can only lower what is paid.
        if self.estimate(&prices, &[]).min(ceiling) <= lower {
            return Ok(Break(()));
        }
        let mut blocks =
            self.blocks_that_gain(&prices, &lp.in_use().map(|it| it.0).collect_vec())?;
        let estimate = self.estimate(&self.smoothed, &blocks);
        if estimate > lower && (blocks.is_empty() || self.meter.spent() >= self.next_proof) {
            let bound = ceiling.min(lower + (estimate - lower).div_ceil(self.caution));
            blocks.extend(self.try_to_prove(bound)?);
        }
        Ok(Continue(blocks.into_iter().map(|it| self.needs.column(&self.programs, it)).collect()))
    }

    fn gain(&self, block: &DirectedBlock, prices: &Prices, adm_cost: i64) -> i64 {
        self.needs.gains(&self.programs[block.program], prices, adm_cost).of(&block.point)
    }

    /// The bound that the prices would give, if no block earned more for each ADM than these do.
    fn estimate(&self, prices: &Prices, blocks: &[DirectedBlock]) -> usize {
        let earned_per_adm = |it: &DirectedBlock| {
            self.gain(it, prices, 0) / self.programs[it.program].adms(&it.point).max(1)
        };
        let adm_cost = blocks.iter().map(earned_per_adm).fold(ADM, i64::max);
        (self.needs.paid(prices) as f64 / adm_cost as f64 * (1.0 - LEAST_SLACK)).ceil() as usize
    }

    /// Raises the bound by the smoothed prices, which pay more than `bound - 1` ADMs, unless it runs
    /// out of work or meets a block that gains. It returns that block.
    fn try_to_prove(&mut self, bound: usize) -> Result<Option<DirectedBlock>, Halt> {
        // The highest cost at which that many ADMs fall short of what is paid. A lower one would do.
        let adm_cost = (self.needs.paid(&self.smoothed) - 1) / (bound as i128 - 1);
        let adm_cost = adm_cost.min(MAX_ADM_COST.into()) as i64;
        let before = self.meter.spent();
        let meter = self.meter.limited(LEAST_PROOF_WORK + before / 2);
        for (number, program) in self.programs.iter().enumerate() {
            let gains = self.needs.gains(program, &self.smoothed, adm_cost);
            let found = match gainful_block(program, &gains, &meter) {
                Ok(None) => continue,
                Ok(Some(point)) => Some(DirectedBlock { program: number, point }),
                Err(_) => {
                    self.meter.poll()?;
                    self.caution = self.caution.saturating_mul(2);
                    None
                }
            };
            self.next_proof =
                self.meter.spent() + PAUSE_AFTER_FAILURE * (self.meter.spent() - before);
            return Ok(found);
        }
        self.next_proof = self.meter.spent() + (self.meter.spent() - before);
        self.caution = 2.max(self.caution / 2);
        self.best_so_far.raise_bound(bound, |_| OnTrust::default());
        Ok(None)
    }

    /// If there are none, the smoothed prices have become `prices`.
    fn blocks_that_gain(
        &mut self,
        prices: &Prices,
        in_use: &[&NodeSet],
    ) -> Result<Vec<DirectedBlock>, Halt> {
        for tenths in SMOOTHING_TENTHS {
            self.smoothed = self.smoothed.towards(prices, tenths);
            let mut blocks = self.climb(if tenths < 10 { CLIMBS } else { LAST_CLIMBS }, in_use)?;
            blocks.retain(|block| self.gain(block, prices, ADM) > LEAST_GAIN);
            if !blocks.is_empty() {
                return Ok(blocks);
            }
        }
        Ok(vec![])
    }

    /// Blocks that gain at the smoothed prices, near those in use and near single requests.
    fn climb(&mut self, climbs: usize, in_use: &[&NodeSet]) -> Result<Vec<DirectedBlock>, Halt> {
        let Self { context, programs, needs, smoothed, rng, meter, .. } = self;
        let problem = &context.problem;
        let gains =
            programs.iter().map(|program| needs.gains(program, smoothed, ADM)).collect_vec();
        let mut blocks = Vec::new();
        for attempt in 0..climbs {
            let start = rng.choice(in_use).filter(|_| attempt % CLIMBS_PER_FRESH_START > 0);
            let (program, nodes) = match start {
                Some(start) => (start.program, &start.nodes[..]),
                None => {
                    let request = &problem.requests[rng.usize(..problem.requests.len())];
                    (rng.usize(..programs.len()), &request.ends[..])
                }
            };
            let gains = &gains[program];
            let point =
                Climber::new(problem, &programs[program], gains, rng).climb(nodes, rng, meter)?;
            blocks.extend(
                (gains.of(&point) > LEAST_GAIN).then_some(DirectedBlock { program, point }),
            );
        }
        Ok(blocks.into_iter().unique().collect())
    }
}

#[cfg(test)]
mod tests;
