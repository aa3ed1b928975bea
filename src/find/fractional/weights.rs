//! Exact weights for the columns. Floating point picks the columns and the tight rows, and the
//! equations are then solved again in whole numbers.

use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::block::Column;

const NEGLIGIBLE: f64 = 1e-9;
/// Where the exact solution fails, the weights are rounded up to multiples of one over this.
const GRID: f64 = 1e9;
/// The share by which exact weights may cost more than floating point has promised.
const DRIFT: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) enum Precision {
    Exact,
    Rounded,
}

/// A weight for each column, under which each row has at least 1; the cheapest, but for rounding.
/// It is `None` if floating point has misled.
pub(super) fn cheapest(columns: &[Column], precision: Precision) -> Option<Vec<BigRational>> {
    let rows = 0..columns.first()?.counts.len();
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let variables = columns
        .iter()
        .map(|it| program.add_var(it.adms as f64, (0.0, f64::INFINITY)))
        .collect_vec();
    for row in rows.clone() {
        let terms =
            variables.iter().zip(columns).map(|(&variable, it)| (variable, it.counts[row] as f64));
        program.add_constraint(
            terms.filter(|term| term.1 > 0.0).collect_vec(),
            ComparisonOp::Ge,
            1.0,
        );
    }
    let solution = program.solve().ok()?.into_solution().ok()?;
    let rough = variables.iter().map(|&variable| solution.var_value(variable)).collect_vec();
    let used = rough.iter().positions(|&weight| weight > NEGLIGIBLE).collect_vec();

    let excess = |row: usize| {
        used.iter().map(|&it| rough[it] * columns[it].counts[row] as f64).sum::<f64>() - 1.0
    };
    let tightest_first =
        rows.clone().sorted_by(|&a, &b| excess(a).abs().total_cmp(&excess(b).abs()));
    let equation = |row: usize| {
        used.iter().map(|&it| columns[it].counts[row]).chain([1]).map(BigInt::from).collect()
    };
    let rounded = |&it: &usize| {
        BigRational::new(((rough[it] * GRID).ceil() as u64).into(), (GRID as u64).into())
    };
    let found = match precision {
        Precision::Exact => solve(tightest_first.map(equation).collect())?,
        Precision::Rounded => used.iter().map(rounded).collect(),
    };
    if found.iter().any(Signed::is_negative) {
        return None;
    }

    // Whatever went wrong above, scaling by the lightest row makes the weights valid.
    let served = |row: usize| -> BigRational {
        used.iter()
            .zip(&found)
            .map(|(&it, weight)| weight * BigInt::from(columns[it].counts[row]))
            .sum()
    };
    let lightest = rows.map(served).min().filter(|lightest| !lightest.is_zero())?;
    let mut weights = vec![BigRational::zero(); columns.len()];
    used.iter().zip(&found).for_each(|(&it, weight)| weights[it] = weight / &lightest);
    let cost =
        |(weight, column): (&BigRational, &Column)| Some(weight.to_f64()? * column.adms as f64);
    let cost: f64 = weights.iter().zip(columns).map(cost).sum::<Option<_>>()?;
    (cost <= solution.objective() * (1.0 + DRIFT)).then_some(weights)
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
