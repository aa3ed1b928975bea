//! The cheapest fractional gadget on one ring, by column generation.
//!
//! A linear program prices the lengths so that no known block makes a profit, and the annealer looks
//! for one that does. Floating point only steers: the result has exact weights, and is checked.

mod block;
mod full_block;
pub(crate) mod master;
mod weights;

use block::Column;
pub(crate) use block::Ring;
use fastrand::Rng;
use full_block::{FullBlock, MAX_SIZE};
use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_rational::BigRational;
use num_traits::Zero;
use weights::Precision;

use crate::bounds::closed_forms::triangular_split;
use crate::bounds::{WeightedBlock, limit_from_below};
use crate::run::{Halt, WorkMeter};

/// Well above the tolerance of the linear program's solver.
const LEAST_PROFIT: f64 = 1e-6;
/// The search ends after this many runs in a row, for each row, have found no profit.
const PATIENCE: usize = 40;
const SOLVER_TRIES: usize = 20;
const MOVES_PER_NODE: usize = 1000;
const SLOWEST_COOLING: usize = 12;

struct Generation {
    ring: Ring,
    /// Each with the annealer's state, unless it is a plain one.
    columns: Vec<(Column, Option<FullBlock>)>,
}

/// A fractional gadget, also when the search is stopped.
pub(crate) fn cheapest(ring: Ring, rng: &mut Rng, meter: &WorkMeter) -> Vec<WeightedBlock> {
    let plain = ring.plain_columns();
    let mut generation =
        Generation { ring, columns: plain.iter().map(|it| (it.clone(), None)).collect() };
    // However it ends, its columns are good.
    drop(generation.run(rng, meter));
    let has_news = generation.columns.iter().any(|(_, state)| state.is_some());
    let found = [Precision::Exact, Precision::Rounded]
        .into_iter()
        .filter(|_| has_news)
        .find_map(|precision| generation.with_retries(rng, |it| it.weighted(precision)));
    let (columns, weights) = found.unwrap_or_else(|| {
        // Each plain column has rows of its own, all equally often.
        let share = |it: &Column| {
            BigRational::new(1.into(), it.counts.iter().copied().max().unwrap_or(1).into())
        };
        let weights = plain.iter().map(share).collect();
        (plain, weights)
    });
    let used = columns.into_iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
    used.map(|(column, weight)| WeightedBlock { weight, arcs: column.arcs }).collect()
}

impl Generation {
    fn run(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<(), Halt> {
        let Ring { nodes, capacity, routing } = self.ring;
        let (k, rows) = (triangular_split(capacity).0, self.ring.rows());
        if 2 * k + 2 > MAX_SIZE {
            return Err(Halt::TooLarge);
        }
        let sizes = (2 * k).min(nodes)..=(2 * k + 5).min(nodes).min(MAX_SIZE);
        let goal = limit_from_below(capacity, routing).to_f64() * rows as f64;
        loop {
            meter.spend(10 * rows * rows * self.columns.len())?;
            let prices = self.with_retries(rng, Self::prices).ok_or(Halt::TooLarge)?;
            if prices.iter().sum::<f64>() < goal + 1e-9 {
                return Ok(());
            }
            // Blocks that make a loss only slow the program down, and can be found again.
            if self.columns.len() > 6 * rows {
                let loss = |(column, state): &(Column, Option<FullBlock>)| {
                    if state.is_some() { -column.profit(&prices) } else { 0.0 }
                };
                self.columns.sort_by(|a, b| loss(a).total_cmp(&loss(b)));
                // The optimum may need any of those that break even, however many they are.
                let even = self.columns.partition_point(|it| loss(it) < LEAST_PROFIT);
                self.columns.truncate(even.max(4 * rows));
            }
            let worth = (0..nodes)
                .map(|length| self.ring.row(length).map_or(0.0, |row| prices[row]))
                .collect_vec();
            let tight = self.columns.iter().filter(|(column, _)| column.profit(&prices) > -0.01);
            let tight = tight.filter_map(|(_, state)| state.clone()).collect_vec();
            let before = self.columns.len();
            let runs = PATIENCE * rows;
            for run in 0..runs {
                if run >= rows && self.columns.len() > before {
                    break;
                }
                // Old blocks are bent a little, and new ones are cooled from a melt: the more
                // slowly the longer nothing is found, since some shapes are rare.
                let (mut block, heat, moves) = match rng.choice(&tight).filter(|_| rng.u8(..4) > 0)
                {
                    Some(block) => (block.clone(), 0.1 * rng.f64().powi(3), MOVES_PER_NODE / 4),
                    None => (
                        FullBlock::new(self.ring, rng.usize(sizes.clone()), rng),
                        0.1 + 0.2 * rng.f64(),
                        MOVES_PER_NODE + SLOWEST_COOLING * MOVES_PER_NODE * run / runs,
                    ),
                };
                let moves = moves * sizes.end();
                meter.spend(20 * moves)?;
                block.anneal(&worth, (heat * goal / rows as f64, moves), rng);
                let column = Column::new(self.ring, block.arcs().collect());
                if column.profit(&prices) > LEAST_PROFIT
                    && self.columns[before..].iter().all(|it| it.0.counts != column.counts)
                {
                    self.columns.push((column, Some(block)));
                }
            }
            if self.columns.len() == before {
                return Ok(());
            }
        }
    }

    /// A few programs fail for numerical reasons, and another order of the columns cures that.
    fn with_retries<T>(&mut self, rng: &mut Rng, solve: impl Fn(&Self) -> Option<T>) -> Option<T> {
        (0..SOLVER_TRIES).find_map(|_| {
            rng.shuffle(&mut self.columns);
            solve(self)
        })
    }

    fn weighted(&self, precision: Precision) -> Option<(Vec<Column>, Vec<BigRational>)> {
        let columns = self.columns.iter().map(|(column, _)| column.clone()).collect_vec();
        weights::cheapest(&columns, precision).map(|weights| (columns, weights))
    }

    /// The highest prices, in sum, at which no column makes a profit.
    fn prices(&self) -> Option<Vec<f64>> {
        let rows = self.ring.rows();
        let mut program = Problem::new(OptimizationDirection::Maximize);
        let prices = (0..rows).map(|_| program.add_var(1.0, (0.0, 2.0))).collect_vec();
        for (column, _) in &self.columns {
            let terms = prices.iter().zip(&column.counts).filter(|term| *term.1 > 0);
            let terms = terms.map(|(&price, &count)| (price, count as f64)).collect_vec();
            program.add_constraint(terms, ComparisonOp::Le, column.adms as f64);
        }
        let solution = program.solve().ok()?.into_solution().ok()?;
        Some(prices.into_iter().map(|price| solution.var_value(price)).collect())
    }
}
