//! "Choose candidates that hold each request exactly once" as CNF.
//!
//! Two chosen candidates never share their first request. So the sums of waste and of blocks
//! are counted over first requests, which are few, and not over candidates, which are many.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Formula, Lit, Meaning};
use crate::model::{Problem, Routed};
use crate::pace::{Halt, Pace};

/// Blocks that are chosen together: one block, or its orbit under a prescribed symmetry.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub blocks: Vec<Vec<Routed>>,
    pub waste: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverBudget {
    pub blocks: usize,
    pub waste: usize,
}

/// Only the requests in `items` get a constraint: all of them, or one from each orbit.
pub(crate) fn cover_formula<'a>(
    problem: &Problem,
    items: &[usize],
    candidates: impl Iterator<Item = &'a Candidate>,
    budget: CoverBudget,
    pace: &Pace,
) -> Result<Formula, Halt> {
    let Formula { mut cnf, mut meanings } = Formula::default();
    let mut holders = vec![Vec::new(); problem.requests.len()];
    // `sums[which][(first, k)]`: the candidate chosen for `first` adds more than `k` to the sum.
    let mut sums: [BTreeMap<(usize, usize), Lit>; 2] = Default::default();
    let mut next_block = 0;
    for candidate in candidates {
        cnf.reserve(30, pace)?;
        let variable = cnf.fresh();
        for (block, trips) in (next_block..).zip(&candidate.blocks) {
            for &routed in trips {
                holders[routed.request].push(variable);
                meanings.push(Meaning { variable, block, route: problem.route(routed), units: 1 });
            }
        }
        next_block += candidate.blocks.len();
        let first = candidate.blocks.iter().flatten().map(|routed| routed.request).min();
        for (sum, amount) in sums.iter_mut().zip([candidate.waste, candidate.blocks.len()]) {
            for k in 0..amount {
                let digit = *sum.entry((first.unwrap_or(0), k)).or_insert_with(|| cnf.fresh());
                cnf.add([-variable, digit]);
            }
        }
    }
    for &item in items {
        cnf.between(&holders[item], 1, 1, pace)?;
    }
    for (sum, most) in sums.into_iter().zip([budget.waste, budget.blocks]) {
        cnf.at_most(&sum.into_values().collect_vec(), most, pace)?;
    }
    Ok(Formula { cnf, meanings })
}
