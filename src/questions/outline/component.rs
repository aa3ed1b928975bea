//! Choosing the block and the route of each request, one connected component at a time.
//!
//! Two blocks are *connected* if some request may ride either. Components share no request and no
//! block, so each is a question of its own. A design that was composed of gadgets has small ones.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::flow::deal;
use crate::encode::placement_formula;
use crate::model::{Direction, Problem, Trip, directed, is_admissible};
use crate::prove::proof::solve_logged;
use crate::run::{Halt, WorkMeter};
use crate::sat::SeededSolver;

/// What one block carries.
pub(super) type Carried = (Direction, Vec<Trip>);

/// Why the requests of a component cannot be placed.
pub(super) enum Obstacle {
    /// By a maximum flow, the requests that cannot avoid this link are too many.
    Link(usize),
    /// By an LRAT proof, every choice overloads some link.
    Proof,
}

pub(super) struct Component<'a> {
    problem: &'a Problem,
    /// The numbers of its blocks in the whole design.
    pub blocks: Vec<usize>,
    /// For each of its blocks, the requests that it may carry.
    allowed: Vec<&'a [usize]>,
}

/// `allowed` has the requests that each block may carry.
pub(super) fn components<'a>(
    problem: &'a Problem,
    allowed: &'a [Vec<usize>],
) -> Vec<Component<'a>> {
    let (mut sets, mut first_block) =
        (UnionFind::new(allowed.len()), vec![None; problem.requests.len()]);
    for (block, requests) in allowed.iter().enumerate() {
        for &request in requests {
            sets.union(*first_block[request].get_or_insert(block), block);
        }
    }
    // Each component is kept at the place of its first block.
    let (mut groups, mut first_of_set) = (vec![vec![]; allowed.len()], vec![None; allowed.len()]);
    for block in 0..allowed.len() {
        groups[*first_of_set[sets.find_mut(block)].get_or_insert(block)].push(block);
    }
    let component = |blocks: Vec<usize>| {
        let allowed = blocks.iter().map(|&block| &allowed[block][..]).collect();
        Component { problem, blocks, allowed }
    };
    groups.into_iter().filter(|blocks| !blocks.is_empty()).map(component).collect()
}

impl Component<'_> {
    /// What each of its blocks carries. `guess` deals out all requests of the whole design, and is
    /// tried first.
    pub fn place(
        &self,
        guess: &[Vec<usize>],
        meter: &WorkMeter,
    ) -> Result<Result<Vec<Carried>, Obstacle>, Halt> {
        let guessed = self.blocks.iter().map(|&block| self.on_first_routes(&guess[block]));
        if let Some(carried) = guessed.collect() {
            return Ok(Ok(carried));
        }
        if let Some(link) = self.overloaded_link(meter)? {
            return Ok(Err(Obstacle::Link(link)));
        }
        let formula = placement_formula(self.problem, &self.allowed, meter)?;
        let Some(model) = solve_logged(SeededSolver::default(), &formula.cnf, true, None, meter)?
        else {
            return Ok(Err(Obstacle::Proof));
        };
        let mut carried = vec![(Direction::Clockwise, Vec::new()); self.blocks.len()];
        for chosen in formula.meanings.iter().filter(|it| model.holds(it.variable)) {
            let (direction, trips) = &mut carried[chosen.block];
            *direction = chosen.route.direction;
            trips.push(Trip::new(chosen.route.from, chosen.route.to));
        }
        Ok(Ok(carried))
    }

    /// The requests as one block, if that needs no search.
    fn on_first_routes(&self, requests: &[usize]) -> Option<Carried> {
        let Problem { instance, requests: all, .. } = self.problem;
        let trips = requests.iter().map(|&it| Trip::new(all[it].ends[0], all[it].ends[1]));
        match directed(instance, &[trips.collect()]).blocks().next() {
            Some(block) => {
                is_admissible(instance, block).then(|| (block.direction, block.trips.to_vec()))
            }
            None => Some((Direction::Clockwise, vec![])),
        }
    }

    /// A link at which the requests that cannot avoid it are too many for C in each block that has
    /// them. A flow finds that at once, where a SAT solver is slow.
    fn overloaded_link(&self, meter: &WorkMeter) -> Result<Option<usize>, Halt> {
        let Problem { requests, nodes, capacity, .. } = self.problem;
        let places = self.allowed.iter().enumerate();
        let choices = places.flat_map(|(block, it)| it.iter().map(move |&it| (it, block)));
        let choices = choices.into_group_map();
        // A load rises only where a route begins.
        let routes = choices.keys().flat_map(|&request| &requests[request].routes);
        for link in routes.map(|route| route.first_link).sorted_unstable().dedup() {
            meter.spend(10 * choices.len())?;
            let must_pass = |request: usize| {
                requests[request].routes.iter().all(|route| route.loads(link, *nodes))
            };
            let passing = choices.iter().filter(|it| must_pass(*it.0)).map(|it| &it.1[..]);
            let passing = passing.collect_vec();
            let held = deal(&passing, &vec![*capacity; self.blocks.len()], meter)?;
            if held.iter().flatten().count() < passing.len() {
                return Ok(Some(link));
            }
        }
        Ok(None)
    }
}
