//! Striking off the choices that forced requests rule out.
//!
//! A request with one block and one route is *forced*: every assignment puts it there. So no
//! assignment gives a block a request that runs against its forced ones, or that needs a link which
//! they fill. Striking such a choice off may force another request. On a design with little spare
//! capacity this settles nearly all of them.

use itertools::Itertools;

use crate::model::{Problem, Route};
use crate::run::{Halt, WorkMeter};

/// `allowed` has the requests of each block, and `choices` the blocks of each request. A request's
/// last block is never struck off: if it does not fit there, a later step says why.
pub(super) fn strike_off(
    problem: &Problem,
    allowed: &mut [Vec<usize>],
    choices: &mut [Vec<usize>],
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let mut changed = (0..allowed.len()).collect_vec();
    while let Some(block) = changed.pop() {
        let (forced, open): (Vec<_>, Vec<_>) =
            allowed[block].iter().partition(|&&request| choices[request].len() == 1);
        if open.is_empty() {
            continue;
        }
        meter.spend(10 * allowed[block].len() * forced.len().max(1))?;
        let routes = |request: usize| problem.requests[request].routes.iter();
        let forced =
            forced.into_iter().filter_map(|it| routes(it).exactly_one().ok()).collect_vec();
        // A load rises only where a route begins, so a route meets its highest load at such a link.
        let load = |link| forced.iter().filter(|route| route.loads(link, problem.nodes)).count();
        let is_full = |&link: &usize| load(link) >= problem.capacity;
        let full = forced.iter().map(|route| route.first_link).filter(is_full).collect_vec();
        let fits = |route: &Route| {
            forced.iter().all(|other| other.direction == route.direction)
                && !is_full(&route.first_link)
                && !full.iter().any(|&link| route.loads(link, problem.nodes))
        };
        for request in open.into_iter().filter(|&request| !routes(request).any(fits)) {
            allowed[block].retain(|&other| other != request);
            choices[request].retain(|&other| other != block);
            changed.extend(choices[request].iter().exactly_one().ok());
        }
    }
    Ok(())
}
