use itertools::{Itertools, iproduct};

use super::*;
use crate::run::{Stop, WorkMeter};
use crate::sat::Solver;

/// Whether the constraint allows the inputs to take the bits of `values`.
fn allows(constraint: &Cnf, inputs: &[Lit], values: u32) -> bool {
    let mut cnf = constraint.clone();
    for (bit, &input) in inputs.iter().enumerate() {
        cnf.add([if values >> bit & 1 == 1 { input } else { -input }]);
    }
    Solver::Varisat
        .backend()
        .unwrap()
        .solve(&cnf, 0, None, &WorkMeter::new(Stop::new()))
        .unwrap()
        .is_some()
}

fn with_inputs(count: usize) -> (Cnf, Vec<Lit>) {
    let mut cnf = Cnf::default();
    let inputs = (0..count).map(|_| cnf.fresh()).collect();
    (cnf, inputs)
}

#[test]
fn a_cardinality_constraint_allows_exactly_its_range() {
    let weightings: [&[usize]; 5] = [&[], &[1], &[1; 4], &[1; 6], &[2, 1, 3]];
    for (weights, least, most) in iproduct!(weightings, 0..=7, 0..=7) {
        let (mut cnf, inputs) = with_inputs(weights.len());
        let literals = inputs.iter().zip(weights).flat_map(|(&input, &weight)| vec![input; weight]);
        cnf.between(&literals.collect_vec(), least, most, &WorkMeter::new(Stop::new())).unwrap();
        for values in 0..1 << weights.len() {
            let sum: usize =
                weights.iter().enumerate().map(|(bit, w)| w * (values as usize >> bit & 1)).sum();
            assert_eq!(
                allows(&cnf, &inputs, values),
                (least..=most).contains(&sum),
                "{weights:?} {least} {most}"
            );
        }
    }
}

#[test]
fn the_lexicographic_constraint_compares_binary_numbers() {
    let (mut cnf, inputs) = with_inputs(6);
    let leading_first = |digits: &[Lit]| digits.iter().copied().rev().collect_vec();
    cnf.lexicographic(
        &leading_first(&inputs[..3]),
        &leading_first(&inputs[3..]),
        &WorkMeter::new(Stop::new()),
    )
    .unwrap();
    for values in 0..64 {
        assert_eq!(allows(&cnf, &inputs, values), values & 7 >= values >> 3);
    }
}
