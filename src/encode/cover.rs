//! "Choose blocks that hold each request exactly once" as CNF.
//!
//! Two chosen blocks never share their first request. So the sums of waste and of blocks are
//! counted over first requests, which are few, and not over blocks, which are many.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Cnf, Formula, Lit, Meaning};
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

pub(crate) fn cover_formula(
    problem: &Problem,
    candidates: &[&Candidate],
    budget: CoverBudget,
    meter: &WorkMeter,
) -> Result<Formula, Halt> {
    let choices = candidates.iter().map(|candidate| {
        (candidate.trips.iter().map(|routed| routed.request).collect(), [candidate.waste, 1])
    });
    let (cnf, variables) =
        exact_cover(problem.requests.len(), choices, [budget.waste, budget.blocks], meter)?;
    let mut meanings = Vec::new();
    for (block, (candidate, variable)) in candidates.iter().zip(variables).enumerate() {
        let meaning = |&routed| Meaning { variable, block, route: problem.route(routed), units: 1 };
        meanings.extend(candidate.trips.iter().map(meaning));
    }
    Ok(Formula { cnf, meanings })
}

/// "Take choices that hold each of the items once, within each budget", and the variable of each
/// choice. A choice is its items, and what it takes from each budget.
pub(crate) fn exact_cover<const BUDGETS: usize>(
    items: usize,
    choices: impl Iterator<Item = (Vec<usize>, [usize; BUDGETS])>,
    budgets: [usize; BUDGETS],
    meter: &WorkMeter,
) -> Result<(Cnf, Vec<Lit>), Halt> {
    let (mut cnf, mut variables) = (Cnf::default(), Vec::new());
    let mut holders = vec![Vec::new(); items];
    // `sums[which][(first, k)]`: the choice taken for `first` adds more than `k` to that sum.
    let mut sums = budgets.map(|_| BTreeMap::<(usize, usize), Lit>::new());
    for (held, amounts) in choices {
        cnf.reserve(30, meter)?;
        let variable = cnf.fresh();
        variables.push(variable);
        held.iter().for_each(|&item| holders[item].push(variable));
        let first = held.into_iter().min().unwrap_or(0);
        for (sum, amount) in sums.iter_mut().zip(amounts) {
            for k in 0..amount {
                let digit = *sum.entry((first, k)).or_insert_with(|| cnf.fresh());
                cnf.add([-variable, digit]);
            }
        }
    }
    for holders in &holders {
        cnf.between(holders, 1, 1, meter)?;
    }
    for (sum, most) in sums.into_iter().zip(budgets) {
        cnf.at_most(&sum.into_values().collect_vec(), most, meter)?;
    }
    Ok((cnf, variables))
}
