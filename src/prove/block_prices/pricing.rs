//! The pricing problem: finds a block that gains, or shows that there is none, by branch and bound.
//!
//! Give each rule a weight that is not negative, and add its weighted slack to the gain. That can
//! only raise the gain of a block, and the sum is greatest at a corner of the variables' ranges.
//! Floating point only suggests the weights and the branches.

use itertools::Itertools;

use super::program::{ADM, BlockProgram, BlockVector, Gains};
use crate::lp::{Column, Simplex};
use crate::run::{Halt, WorkMeter};

/// A suggested value this near to a whole number is taken for it.
const NEARLY_WHOLE: f64 = 1e-4;
/// The simplex goes this many ADMs below zero, which outweighs its errors.
const MARGIN: f64 = 0.01;
/// With weights below this many ADMs, no sum overflows.
const MAX_WEIGHT: f64 = 1e4;
/// A shorter step says too little about a whole one, and counts as this long.
const LEAST_DISTANCE: f64 = 0.05;
/// Each variable starts as if it had lowered the bound by so many ADMs, so that all get tried.
const FIRST_FALL: f64 = 2.0;

/// The blocks whose variables lie in some ranges.
#[derive(Clone)]
struct Branch {
    least: Vec<i64>,
    most: Vec<i64>,
    /// The dual of the linear program: a row for each variable, scaled to at most 1, and a column
    /// for each rule and each narrowed range.
    dual: Simplex<usize>,
}

/// The step that led to a branch.
struct Narrowing {
    variable: usize,
    is_up: bool,
    /// How far the variable has to move from its suggested value.
    distance: f64,
    /// The cost of the program before it.
    before: f64,
}

struct BranchAndBound<'a> {
    program: &'a BlockProgram,
    gains: &'a Gains,
    /// What each rule is divided by in the linear program.
    scales: Vec<f64>,
    /// Pseudo-costs. For each variable, down and up: how far the bound has fallen for a whole step,
    /// in all, and in how many steps.
    falls: Vec<[(f64, f64); 2]>,
    meter: &'a WorkMeter,
}

/// `None` only if no block gains more than nothing.
pub(super) fn gainful_block(
    program: &BlockProgram,
    gains: &Gains,
    meter: &WorkMeter,
) -> Result<Option<BlockVector>, Halt> {
    let (mut dual, mut scales) = (Simplex::new(1.0), Vec::new());
    for (gain, most) in gains.each.iter().zip(&program.most) {
        dual.add_row((gain * most) as f64 / ADM as f64, |_| 0.0);
    }
    for (index, rule) in program.rules.iter().enumerate() {
        let terms = rule.terms.iter().map(|&(it, factor)| (it, (factor * program.most[it]) as f64));
        let scale = terms.clone().map(|(_, factor)| factor.abs()).fold(1.0, f64::max);
        let entries = terms.map(|(it, factor)| (it as u32, (factor / scale) as f32)).collect();
        dual.add_column(Column::new(Some(index), rule.limit as f64 / scale, entries));
        scales.push(scale);
    }
    let (least, most) = (vec![0; program.most.len()], program.most.clone());
    let falls = vec![[(0.0, 0.0); 2]; most.len()];
    BranchAndBound { program, gains, scales, falls, meter }
        .search(Branch { least, most, dual }, None)
}

impl BranchAndBound<'_> {
    fn search(
        &mut self,
        mut branch: Branch,
        mut step: Option<Narrowing>,
    ) -> Result<Option<BlockVector>, Halt> {
        let rules = &self.program.rules;
        loop {
            self.meter.spend(branch.least.len().pow(2) + 100 * rules.len())?;
            if !rules.iter().all(|rule| rule.can_hold(&branch.least, &branch.most)) {
                return Ok(None);
            }
            if branch.least == branch.most {
                return Ok((self.gains.of(&branch.least) > 0).then_some(branch.least));
            }
            let zero = -self.gains.base as f64 / ADM as f64;
            branch.dual.improve_to(Some(zero - MARGIN), self.meter)?;
            if let Some(Narrowing { variable, is_up, distance, before }) = step {
                let (sum, count) = &mut self.falls[variable][usize::from(is_up)];
                *sum +=
                    (before - branch.dual.cost().max(zero)).max(0.0) / distance.max(LEAST_DISTANCE);
                *count += 1.0;
            }
            if !self.narrow_by_weights(&mut branch) {
                return Ok(None);
            }
            let values = self.suggested_values(&branch);
            let rounded = values.iter().map(|value| (value + NEARLY_WHOLE) as i64).collect_vec();
            if self.gains.of(&rounded) > 0 && rules.iter().all(|it| it.can_hold(&rounded, &rounded))
            {
                return Ok(Some(rounded));
            }
            step = None;
            let Some(variable) = self.next_variable(&branch, &values) else { continue };
            let below = rounded[variable].min(branch.most[variable] - 1);
            let (distance, before) = (values[variable] - below as f64, branch.dual.cost());
            let mut above = branch.clone();
            self.set_least(&mut above, variable, below + 1);
            let up = Narrowing { variable, is_up: true, distance: 1.0 - distance, before };
            if let Some(block) = self.search(above, Some(up))? {
                return Ok(Some(block));
            }
            self.set_most(&mut branch, variable, below);
            step = Some(Narrowing { variable, is_up: false, distance, before });
        }
    }

    /// False if the weights show that no block of the branch gains. Otherwise it fixes each variable
    /// that one step from its best end would make it so.
    fn narrow_by_weights(&self, branch: &mut Branch) -> bool {
        let mut bound = i128::from(self.gains.base);
        let mut each = self.gains.each.iter().copied().map(i128::from).collect_vec();
        for (&index, share) in branch.dual.in_use() {
            let weight = (share.clamp(0.0, MAX_WEIGHT) / self.scales[index] * ADM as f64) as i128;
            let rule = &self.program.rules[index];
            bound += weight * i128::from(rule.limit);
            rule.terms.iter().for_each(|&(it, factor)| each[it] -= weight * i128::from(factor));
        }
        for (variable, &gain) in each.iter().enumerate() {
            let best_end = if gain > 0 { &branch.most } else { &branch.least };
            bound += gain * i128::from(best_end[variable]);
        }
        if bound <= 0 {
            return false;
        }
        for (variable, &gain) in each.iter().enumerate() {
            let (least, most) = (branch.least[variable], branch.most[variable]);
            if least < most && gain >= bound {
                self.set_least(branch, variable, most);
            } else if least < most && -gain >= bound {
                self.set_most(branch, variable, least);
            }
        }
        true
    }

    fn suggested_values(&self, branch: &Branch) -> Vec<f64> {
        let value = |(it, share): (usize, &f64)| {
            (share * self.program.most[it] as f64)
                .max(branch.least[it] as f64)
                .min(branch.most[it] as f64)
        };
        branch.dual.duals().iter().enumerate().map(value).collect()
    }

    /// A node before a way, and of those that whose two branches should lower the bound most.
    fn next_variable(&self, branch: &Branch, values: &[f64]) -> Option<usize> {
        let rank = |&variable: &usize| {
            let down = values[variable].fract();
            let is_split = down.min(1.0 - down) > NEARLY_WHOLE;
            let [by_down, by_up] =
                self.falls[variable].map(|(sum, count)| (sum + FIRST_FALL) / (count + 1.0));
            let score = (by_down * down) * (by_up * (1.0 - down));
            (is_split, variable < self.program.nodes, (1e9 * score) as u64)
        };
        (0..values.len()).filter(|&it| branch.least[it] < branch.most[it]).max_by_key(rank)
    }

    fn set_least(&self, branch: &mut Branch, variable: usize, least: i64) {
        branch.least[variable] = least;
        let cost = -least as f64 / self.program.most[variable] as f64;
        branch.dual.add_column(Column::new(None, cost, vec![(variable as u32, -1.0)]));
    }

    fn set_most(&self, branch: &mut Branch, variable: usize, most: i64) {
        branch.most[variable] = most;
        let cost = most as f64 / self.program.most[variable] as f64;
        branch.dual.add_column(Column::new(None, cost, vec![(variable as u32, 1.0)]));
    }
}
