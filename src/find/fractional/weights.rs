//! Exact weights for the columns. Floating point picks the columns and the tight rows, and the
//! equations are then solved again in whole numbers.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::block::CountedBlock;
use crate::bounds::WeightedBlock;
use crate::lp::Simplex;
use crate::run::{Stop, WorkMeter};

/// The weights must be right to many digits, or the basis is not the one of the exact program.
pub(super) const TOLERANCE: f64 = 1e-9;
/// An arc alone costs 2, so no row falls short at this price.
const PENALTY: f64 = 4.0;
/// The simplex stops after some pivots for each row, and a large program needs it a few times.
const SOLVER_CALLS: usize = 5;
/// Where the exact solution fails, the weights are rounded up to multiples of one over this.
const GRID: u64 = 1_000_000_000;

/// Each length must weigh at least 1.
pub(super) fn program<Label>(rows: usize) -> Simplex<Label> {
    let mut lp = Simplex::new(PENALTY).with_tolerance(TOLERANCE);
    (0..rows).for_each(|_| lp.add_row(1.0, |_| 0.0));
    lp
}

/// Each plain column has rows of its own, all equally often.
pub(super) fn of_plain(columns: Vec<CountedBlock>) -> Vec<WeightedBlock> {
    let weighted = |column: CountedBlock| {
        let times = column.counts.iter().copied().max().unwrap_or(1);
        WeightedBlock { weight: BigRational::new(1.into(), times.into()), arcs: column.arcs }
    };
    columns.into_iter().map(weighted).collect()
}

/// Weights under which each row has at least 1; the cheapest, but for rounding. It is `None` if
/// floating point has misled.
pub(super) fn cheapest(columns: &[&CountedBlock]) -> Option<Vec<WeightedBlock>> {
    // A new program has none of the errors that many pivots gather.
    let rows = 0..columns.first()?.counts.len();
    let (mut lp, meter) = (program(rows.len()), WorkMeter::new(Stop::new()));
    columns.iter().for_each(|&column| lp.add_column(column.in_program(column)));
    (0..SOLVER_CALLS).try_for_each(|_| lp.improve(&meter)).ok()?;
    let used = lp.in_use().collect_vec();
    let equation =
        |row| used.iter().map(|(it, _)| it.counts[row]).chain([1]).map(BigInt::from).collect();
    let exact = solve(rows.clone().filter(|&row| lp.is_tight(row)).map(equation).collect());
    let rounded = |(_, weight): &(_, f64)| {
        BigRational::new(((weight * GRID as f64).ceil() as u64).into(), GRID.into())
    };
    let exact = exact.filter(|weights| !weights.iter().any(Signed::is_negative));
    let weights = exact.unwrap_or_else(|| used.iter().map(rounded).collect());
    // Whatever went wrong above, scaling by the lightest row makes the weights valid.
    let served = |row: usize| -> BigRational {
        used.iter()
            .zip(&weights)
            .map(|((it, _), weight)| weight * BigInt::from(it.counts[row]))
            .sum()
    };
    let lightest = rows.map(served).min().filter(|lightest| !lightest.is_zero())?;
    let weighted = used.iter().zip(&weights).filter(|(_, weight)| !weight.is_zero());
    let scaled = weighted.map(|((it, _), weight)| (weight / &lightest, it.arcs.clone()));
    Some(scaled.map(|(weight, arcs)| WeightedBlock { weight, arcs }).collect())
}

/// Solves the first independent equations, by Bareiss's elimination, whose divisions are exact. Each
/// ends in its right-hand side.
fn solve(mut equations: Vec<Vec<BigInt>>) -> Option<Vec<BigRational>> {
    let (unknowns, mut last_pivot) = (equations.first()?.len() - 1, BigInt::one());
    for unknown in 0..unknowns {
        let chosen = (unknown..equations.len()).find(|&row| !equations[row][unknown].is_zero())?;
        equations[unknown..=chosen].rotate_right(1);
        let pivot = equations[unknown].clone();
        for (_, equation) in equations.iter_mut().enumerate().filter(|&(row, _)| row != unknown) {
            let factor = equation[unknown].clone();
            for (entry, above) in equation.iter_mut().zip(&pivot).skip(unknown) {
                *entry = (&*entry * &pivot[unknown] - &factor * above) / &last_pivot;
            }
        }
        last_pivot = pivot[unknown].clone();
    }
    let value =
        |equation: &Vec<BigInt>| BigRational::new(equation[unknowns].clone(), last_pivot.clone());
    Some(equations[..unknowns].iter().map(value).collect())
}
