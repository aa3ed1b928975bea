//! A bound by prices, for listed traffic, that needs no list of frames.
//!
//! Put a price on each thing that every design needs (`market.rs`), and a cost on an ADM. If no
//! block earns more than its ADMs cost (`richest.rs`), then a design's ADMs cost at least all prices.
//! That holds for any prices, and it is worked out in whole numbers.

mod climb;
mod market;
mod program;
mod richest;

use fastrand::Rng;
use itertools::Itertools;

use self::climb::Climber;
use self::market::{Market, Prices};
use self::program::{ADM, Block, BlockProgram};
use self::richest::gainful_block;
use super::BestSoFar;
use crate::encode::Context;
use crate::model::Traffic;
use crate::run::tuning::{MAX_BLOCK_PROGRAM_VARIABLES, TINY_NODES};
use crate::run::{Halt, Technique, WorkMeter};

/// A block is worth a column if it gains this much.
const LEAST_GAIN: i64 = ADM / 5000;
/// Prices swing from round to round, so blocks are sought at steadier ones, which go only so many
/// tenths of the way. While that brings nothing they go further, with so many climbs.
const STEPS: [(i64, usize); 4] = [(1, 30), (4, 30), (7, 30), (10, 300)];
/// A bound is tried for only if the prices pass the cost below it by this share.
const LEAST_SLACK: f64 = 0.0005;
const LEAST_PROOF_WORK: u64 = 100_000_000;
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
pub(crate) fn raise_bound(
    context: &Context,
    best_so_far: &BestSoFar<'_>,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let mut pricer = Pricer::new(context, meter);
    while let Some(bound) = pricer.next_bound(best_so_far.lower(), best_so_far.ceiling())? {
        best_so_far.raise_bound(bound);
    }
    Ok(())
}

struct Pricer<'a> {
    context: &'a Context,
    /// One for each direction.
    programs: Vec<BlockProgram>,
    market: Market,
    steady: Prices,
    /// A proof is tried for one part in so many of what the prices promise above the bound. The
    /// nearer to the promise, the longer it takes.
    caution: usize,
    /// Until this much work is done, more blocks are likelier to help than a proof.
    next_proof: u64,
    rng: Rng,
    meter: &'a WorkMeter,
}

impl<'a> Pricer<'a> {
    fn new(context: &'a Context, meter: &'a WorkMeter) -> Self {
        let (problem, rng) = (&context.problem, Rng::with_seed(0));
        let programs =
            problem.directions().iter().map(|&it| BlockProgram::new(problem, it)).collect_vec();
        let market = Market::new(context, &programs);
        let steady = market.no_prices();
        Self { context, programs, market, steady, caution: 2, next_proof: 0, rng, meter }
    }

    /// A proved bound above `lower` and at most `ceiling`, if prices give one.
    fn next_bound(&mut self, lower: usize, ceiling: usize) -> Result<Option<usize>, Halt> {
        loop {
            let prices = self.market.prices(self.meter)?;
            // More blocks can only lower what is paid.
            if self.promise(&prices, &[]).min(ceiling) <= lower {
                return Ok(None);
            }
            let blocks = self.blocks_that_gain(&prices)?;
            let promise = self.promise(&self.steady, &blocks);
            let is_due = blocks.is_empty() || self.meter.spent() >= self.next_proof;
            self.market.offer(&self.programs, blocks);
            if is_due && promise > lower {
                let bound = ceiling.min(lower + (promise - lower).div_ceil(self.caution));
                if self.try_to_prove(bound)? {
                    return Ok(Some(bound));
                }
            }
        }
    }

    /// The bound that the prices would give, if no block earned more for each ADM than these do.
    fn promise(&self, prices: &Prices, blocks: &[(usize, Block)]) -> usize {
        let earned_per_adm = |(number, block): &(usize, Block)| {
            let program = &self.programs[*number];
            self.market.gains(program, prices, 0).of(block) / program.adms(block).max(1)
        };
        let adm_cost = blocks.iter().map(earned_per_adm).fold(ADM, i64::max);
        (self.market.paid(prices) as f64 / adm_cost as f64 * (1.0 - LEAST_SLACK)).ceil() as usize
    }

    /// By the steady prices, which pay more than `bound - 1` ADMs.
    fn try_to_prove(&mut self, bound: usize) -> Result<bool, Halt> {
        // The highest cost at which that many ADMs fall short of what is paid. A lower one would do.
        let adm_cost = (self.market.paid(&self.steady) - 1) / (bound as i128 - 1);
        let adm_cost = adm_cost.min(MAX_ADM_COST.into()) as i64;
        let before = self.meter.spent();
        let meter = self.meter.limited(LEAST_PROOF_WORK + before / 2);
        for (number, program) in self.programs.iter().enumerate() {
            let gains = self.market.gains(program, &self.steady, adm_cost);
            match gainful_block(program, &gains, &meter) {
                Ok(None) => continue,
                Ok(Some(block)) => self.market.offer(&self.programs, vec![(number, block)]),
                Err(_) => {
                    self.meter.poll()?;
                    self.caution = self.caution.saturating_mul(2);
                }
            }
            self.next_proof = self.meter.spent() + 3 * (self.meter.spent() - before);
            return Ok(false);
        }
        self.next_proof = self.meter.spent() + (self.meter.spent() - before);
        self.caution = 2.max(self.caution / 2);
        Ok(true)
    }

    /// If there are none, the steady prices have become `prices`.
    fn blocks_that_gain(&mut self, prices: &Prices) -> Result<Vec<(usize, Block)>, Halt> {
        for (tenths, climbs) in STEPS {
            self.steady = self.steady.towards(prices, tenths);
            let mut blocks = self.climb(climbs)?;
            blocks.retain(|(number, block)| {
                self.market.gains(&self.programs[*number], prices, ADM).of(block) > LEAST_GAIN
            });
            if !blocks.is_empty() {
                return Ok(blocks);
            }
        }
        Ok(vec![])
    }

    /// Blocks that gain at the steady prices, near those in use and near single requests.
    fn climb(&mut self, climbs: usize) -> Result<Vec<(usize, Block)>, Halt> {
        let Self { context, programs, market, steady, rng, meter, .. } = self;
        let (problem, in_use) = (&context.problem, market.in_use());
        let gains = programs.iter().map(|program| market.gains(program, steady, ADM)).collect_vec();
        let mut blocks = Vec::new();
        for attempt in 0..climbs {
            let (number, nodes) = match rng.choice(&in_use).filter(|_| attempt % 4 > 0) {
                Some((number, nodes)) => (*number, nodes.clone()),
                None => {
                    let request = &problem.requests[rng.usize(..problem.requests.len())];
                    (rng.usize(..programs.len()), request.ends.to_vec())
                }
            };
            let (program, gains) = (&programs[number], &gains[number]);
            let block = Climber::new(problem, program, gains, rng).climb(&nodes, rng, meter)?;
            blocks.extend((gains.of(&block) > LEAST_GAIN).then_some((number, block)));
        }
        Ok(blocks.into_iter().unique().collect())
    }
}

#[cfg(test)]
mod tests;
