//! Which of some given blocks carries each request, and by which route.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Formula, Meaning};
use crate::model::{Direction, Problem};
use crate::run::{Halt, WorkMeter};

/// Satisfiable exactly if each listed request, of one unit, can ride a block whose list has it, so that
/// each block has one direction and overloads no link.
pub(crate) fn placement_formula(
    problem: &Problem,
    allowed: &[&[usize]],
    meter: &WorkMeter,
) -> Result<Formula, Halt> {
    let Formula { mut cnf, mut meanings } = Formula::default();
    let mut carriers = BTreeMap::<usize, Vec<_>>::new();
    for (block, requests) in allowed.iter().enumerate() {
        let (first, is_clockwise) = (meanings.len(), cnf.fresh());
        for &request in *requests {
            for &route in &problem.requests[request].routes {
                let variable = cnf.fresh();
                let sign = if route.direction == Direction::Clockwise { 1 } else { -1 };
                cnf.add([-variable, sign * is_clockwise]);
                carriers.entry(request).or_default().push(variable);
                meanings.push(Meaning { variable, block, route, units: 1 });
            }
        }
        // A load rises only where a route begins, so the other links need no constraint.
        let ways = &meanings[first..];
        let starts = ways.iter().map(|it| (it.route.first_link, it.route.direction));
        for (link, direction) in starts.unique() {
            let loads = |it: &&Meaning| {
                it.route.direction == direction && it.route.loads(link, problem.nodes)
            };
            let loading = ways.iter().filter(loads).map(|it| it.variable).collect_vec();
            cnf.at_most(&loading, problem.capacity, meter)?;
        }
    }
    carriers.values().try_for_each(|carriers| cnf.between(carriers, 1, 1, meter))?;
    Ok(Formula { cnf, meanings })
}
