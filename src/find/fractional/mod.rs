//! The cheapest fractional gadget on one ring, by column generation.
//!
//! A linear program prices the lengths so that no known block makes a profit, and the annealer looks
//! for one that does. Floating point only steers: the result has exact weights, and is checked.

mod block;
mod full_block;
pub(crate) mod master;
mod weights;

use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use block::CountedBlock;
pub(crate) use block::LimitRing;
use fastrand::Rng;
use full_block::{FullBlock, MAX_SIZE};
use itertools::Itertools;

use crate::bounds::closed_forms::triangular_split;
use crate::bounds::{WeightedBlock, limit_from_below};
use crate::lp::{Priced, Simplex, generate_columns};
use crate::run::WorkMeter;

/// Well above the tolerance of the linear program.
const LEAST_PROFIT: f64 = 1e-6;
/// Blocks that lose less than this are the ones that the annealer starts from.
const NEARLY_EVEN: f64 = 0.01;
/// So many blocks for each row are kept beside those in use.
const KEPT_PER_ROW: usize = 4;
/// The search ends after this many runs in a row, for each row, have found no profit.
const PATIENCE: usize = 40;
/// A run that starts from a new block has this many moves for each node of the largest block, and
/// up to so many times more while nothing is found, since some shapes are rare.
const MOVES_PER_NODE: usize = 1000;
const SLOWEST_COOLING: usize = 12;
/// In units of a mean price. An old block is only bent a little, and a new one is cooled from a melt.
const HEAT_TO_BEND: f64 = 0.1;
const HEAT_TO_MELT: [f64; 2] = [0.1, 0.3];

/// A block of the program, with the annealer's state unless it is a plain one.
type Known = Rc<(CountedBlock, Option<FullBlock>)>;

/// A fractional gadget, also when the search is stopped.
pub(crate) fn cheapest(ring: LimitRing, rng: &mut Rng, meter: &WorkMeter) -> Vec<WeightedBlock> {
    let plain = ring.plain_columns();
    if 2 * triangular_split(ring.capacity).0 + 2 > MAX_SIZE {
        return weights::of_plain(plain);
    }
    let mut lp = weights::program(ring.rows());
    for column in &plain {
        lp.add_column(column.in_program(Rc::new((column.clone(), None))));
    }
    // However it ends, its columns are good.
    drop(generate_columns(&mut lp, KEPT_PER_ROW * ring.rows(), meter, |lp| {
        price(ring, lp, rng, meter)
    }));
    let found = lp.labels().filter(|known| known.1.is_some()).map(|known| &known.0);
    weights::cheapest(&found.chain(&plain).collect_vec())
        .unwrap_or_else(|| weights::of_plain(plain))
}

/// Anneals towards blocks that make a profit at the program's prices.
fn price(
    ring: LimitRing,
    lp: &Simplex<Known>,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Priced<Known, ()> {
    let LimitRing { nodes, capacity, routing } = ring;
    let (k, rows, prices) = (triangular_split(capacity).0, ring.rows(), lp.duals());
    let mean_price = limit_from_below(capacity, routing)?.to_f64();
    if prices.iter().sum::<f64>() < mean_price * rows as f64 + weights::TOLERANCE {
        return Ok(Break(()));
    }
    // The best blocks have from 2k to 2k + 5 nodes.
    let sizes = (2 * k).min(nodes)..=(2 * k + 5).min(nodes).min(MAX_SIZE);
    let worth =
        (0..nodes).map(|length| ring.row(length).map_or(0.0, |row| prices[row])).collect_vec();
    let even = lp.labels().filter(|known| known.0.profit(prices) > -NEARLY_EVEN);
    let even = even.filter_map(|known| known.1.as_ref()).collect_vec();
    let (mut found, runs) = (Vec::<Known>::new(), PATIENCE * rows);
    for run in 0..runs {
        if run >= rows && !found.is_empty() {
            break;
        }
        // Three runs in four start from an old block.
        let (mut block, heat, moves) = match rng.choice(&even).filter(|_| rng.u8(..4) > 0) {
            Some(&block) => (block.clone(), HEAT_TO_BEND * rng.f64().powi(3), MOVES_PER_NODE / 4),
            None => (
                FullBlock::new(ring, rng.usize(sizes.clone()), rng),
                HEAT_TO_MELT[0] + (HEAT_TO_MELT[1] - HEAT_TO_MELT[0]) * rng.f64(),
                MOVES_PER_NODE + SLOWEST_COOLING * MOVES_PER_NODE * run / runs,
            ),
        };
        let moves = moves * sizes.end();
        meter.spend(20 * moves)?;
        block.anneal(&worth, heat * mean_price, moves, rng);
        let column = CountedBlock::new(ring, block.arcs().collect());
        if column.profit(prices) > LEAST_PROFIT
            && found.iter().all(|it| it.0.counts != column.counts)
        {
            found.push(Rc::new((column, Some(block))));
        }
    }
    let columns = found.into_iter().map(|known| known.0.in_program(known.clone())).collect_vec();
    Ok(if columns.is_empty() { Break(()) } else { Continue(columns) })
}
