//! Linear programs, in floating point. Nothing here is trusted: it suggests prices and branches,
//! and its callers work out in whole numbers what those show.

mod simplex;

use std::ops::ControlFlow;

pub(crate) use simplex::{Column, Simplex};

use crate::run::{Halt, WorkMeter};

/// What the pricing problem answers: more columns, or the end of the generation.
pub(crate) type Priced<Label, Answer> = Result<ControlFlow<Answer, Vec<Column<Label>>>, Halt>;

/// Column generation, for a program with too many columns to list. It solves the program on the
/// columns that it has, and `price` looks for others that gain at its dual values.
///
/// Of the columns that are not in use only the `kept` best stay, since each slows every pivot and
/// can be found again.
pub(crate) fn generate_columns<Label, Answer>(
    lp: &mut Simplex<Label>,
    kept: usize,
    meter: &WorkMeter,
    mut price: impl FnMut(&mut Simplex<Label>) -> Priced<Label, Answer>,
) -> Result<Answer, Halt> {
    loop {
        lp.improve(meter)?;
        match price(lp)? {
            ControlFlow::Break(answer) => return Ok(answer),
            ControlFlow::Continue(columns) => {
                lp.keep_best(kept);
                columns.into_iter().for_each(|column| lp.add_column(column));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use itertools::{Itertools, izip};

    use super::*;
    use crate::run::Stop;

    /// A solution is optimal if it is feasible, and dual values prove its cost to be a lower bound.
    #[test]
    fn the_dual_values_prove_each_solution_optimal() {
        let (mut rng, meter) = (Rng::with_seed(1), WorkMeter::new(Stop::new()));
        for _ in 0..500 {
            let (rows, columns) = (rng.usize(1..6), rng.usize(1..12));
            let least = (0..rows).map(|_| f64::from(rng.i8(-6..=0))).collect_vec();
            let mut entry = |row| (row, f32::from(rng.i8(-3..=2)));
            let entries = (0..columns).map(|_| (0..rows as u32).map(&mut entry).collect_vec());
            let entries = entries.collect_vec();
            let most = (0..columns).map(|_| f64::from(rng.u8(1..4))).collect_vec();
            let mut lp = Simplex::new(f64::INFINITY).with_tolerance(1e-9);
            least.iter().for_each(|&least| lp.add_row(least, |_| 0.0));
            for (label, entries) in entries.iter().enumerate() {
                lp.add_column(Column::new(Some(label), 0.0, entries.clone()).at_most(most[label]));
            }
            // Each later round starts from the basis of the one before.
            for _ in 0..3 {
                let costs = (0..columns).map(|_| f64::from(rng.i8(-5..=5))).collect_vec();
                lp.set_costs(|&label| costs[label]);
                lp.improve(&meter).unwrap();
                let (mut cost, mut sums) = (0.0, vec![0.0; rows]);
                for (&label, value) in lp.in_use() {
                    assert!((-1e-6..=most[label] + 1e-6).contains(&value));
                    cost += costs[label] * value;
                    izip!(&mut sums, &entries[label])
                        .for_each(|(sum, it)| *sum += value * f64::from(it.1));
                }
                assert!(izip!(&sums, &least).all(|(sum, least)| *sum > least - 1e-6));
                assert!(lp.duals().iter().all(|&dual| dual > -1e-6));
                let mut bound: f64 =
                    izip!(&least, lp.duals()).map(|(least, dual)| least * dual).sum();
                for (entries, cost, most) in izip!(&entries, &costs, &most) {
                    let worth: f64 =
                        izip!(entries, lp.duals()).map(|(it, dual)| f64::from(it.1) * dual).sum();
                    bound += most * (cost - worth).min(0.0);
                }
                assert!((cost - bound).abs() < 1e-5, "{cost} against {bound}");
            }
        }
    }
}
