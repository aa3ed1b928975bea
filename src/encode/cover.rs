//! "Choose blocks that hold each request exactly once" as CNF.
//!
//! Two chosen blocks never share their first request. So the sums of waste and of blocks are
//! counted over first requests, which are few, and not over blocks, which are many.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Formula, Lit, Meaning};
use crate::model::{Problem, Routed};
use crate::run::{Halt, WorkMeter};

/// A block that a cover may choose.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub trips: Vec<Routed>,
    pub waste: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverBudget {
    pub blocks: usize,
    pub waste: usize,
}

pub(crate) fn cover_formula<'a>(
    problem: &Problem,
    candidates: impl Iterator<Item = &'a Candidate>,
    budget: CoverBudget,
    meter: &WorkMeter,
) -> Result<Formula, Halt> {
    let Formula { mut cnf, mut meanings } = Formula::default();
    let mut holders = vec![Vec::new(); problem.requests.len()];
    // `sums[which][(first, k)]`: the block chosen for `first` adds more than `k` to that sum.
    let mut sums: [BTreeMap<(usize, usize), Lit>; 2] = Default::default();
    for (block, candidate) in candidates.enumerate() {
        cnf.reserve(30, meter)?;
        let variable = cnf.fresh();
        for &routed in &candidate.trips {
            holders[routed.request].push(variable);
            meanings.push(Meaning { variable, block, route: problem.route(routed), units: 1 });
        }
        let first = candidate.trips.iter().map(|routed| routed.request).min().unwrap_or(0);
        for (sum, amount) in sums.iter_mut().zip([candidate.waste, 1]) {
            for k in 0..amount {
                let digit = *sum.entry((first, k)).or_insert_with(|| cnf.fresh());
                cnf.add([-variable, digit]);
            }
        }
    }
    for holders in &holders {
        cnf.between(holders, 1, 1, meter)?;
    }
    for (sum, most) in sums.into_iter().zip([budget.waste, budget.blocks]) {
        cnf.at_most(&sum.into_values().collect_vec(), most, meter)?;
    }
    Ok(Formula { cnf, meanings })
}
