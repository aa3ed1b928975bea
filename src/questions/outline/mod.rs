//! Completing a researcher's outline to a checked design, or showing that it has no completion.

mod component;
mod flow;
mod forced;

use component::{Obstacle, components};
use itertools::Itertools;

use super::{Event, Options};
use crate::bounds::Counts;
use crate::model::{
    CheckedDesign, Design, Direction, Error, Instance, Outline, Problem, Result, Trip, are_edges,
    bad_input, check, directed,
};
use crate::prove::proof::interrupted;
use crate::run::{Halt, WorkMeter, memory};

/// The most pairs of nodes in all node sets, and the most requests.
const MAX_PAIRS: usize = 5_000_000;
/// Measured, with the list of its routes and of its blocks.
const BYTES_PER_REQUEST: usize = 350;

/// [`Error::Invalid`] if no design fits the outline. Being stopped is a failure. The watcher hears
/// how many components are left, as cases.
pub(crate) fn complete(
    instance: &Instance,
    outline: &Outline,
    options: &Options,
) -> Result<CheckedDesign> {
    memory::require_to_check(instance)?;
    // The steps below share one time limit.
    let options = &options.clone().stop(options.start_clock().stop);
    let completed = match outline {
        Outline::NodeSets(sets) => from_node_sets(instance, sets, options),
        Outline::Requests(blocks) => check(instance, directed(instance, blocks))
            .or_else(|fault| with_other_routes(instance, blocks, options)?.ok_or(fault.into())),
    };
    completed.or_else(|halt| match halt {
        Halt::Failed(fault) => Err(fault),
        Halt::Interrupted => Err(interrupted()),
        Halt::TooLarge => {
            bad_input!("the assignment is too large to search for: list each block's arcs")
        }
    })
}

/// An edge between opposite nodes may go either way.
fn with_other_routes(
    instance: &Instance,
    blocks: &[Vec<Trip>],
    options: &Options,
) -> Result<Option<CheckedDesign>, Halt> {
    let (nodes, trips) = (instance.nodes(), || blocks.iter().flatten());
    let has_choice = |it: &Trip| instance.routing().routes(nodes, it.from(), it.to()).count() == 2;
    let is_partition =
        trips().count() == instance.total_units() && trips().all(|it| it.units() == 1);
    if !are_edges(instance, blocks) || !is_partition || !trips().any(has_choice) {
        return Ok(None);
    }
    let problem = unit_problem(instance, 0)?;
    let requests = |block: &Vec<Trip>| {
        block.iter().filter_map(|it| problem.request_between(it.from(), it.to())).collect()
    };
    let allowed: Vec<Vec<usize>> = blocks.iter().map(requests).collect();
    if allowed.iter().flatten().unique().count() < problem.requests.len() {
        return Ok(None);
    }
    Ok(place(&problem, &allowed, &allowed, options)?.ok())
}

fn unit_problem(instance: &Instance, pairs: usize) -> Result<Problem> {
    if pairs.max(instance.total_units()) > MAX_PAIRS {
        bad_input!(
            "the assignment is beyond the limit of {MAX_PAIRS} pairs: list each block's arcs"
        );
    }
    let requests = instance.demands().count();
    memory::require(BYTES_PER_REQUEST * requests, "finding the block of each request")?;
    let problem = Problem::new(instance);
    if !problem.has_unit_requests() {
        bad_input!("a demand has several units, so each block must list its arcs in full");
    }
    Ok(problem)
}

fn from_node_sets(
    instance: &Instance,
    sets: &[Vec<usize>],
    options: &Options,
) -> Result<CheckedDesign, Halt> {
    let invalid = |fault: String| Err(Error::Invalid(fault).into());
    let none = |reason: String| invalid(format!("no assignment fits these node sets: {reason}"));
    let problem = unit_problem(instance, sets.iter().map(|set| set.len().pow(2) / 2).sum())?;
    if let Some(block) = sets.iter().position(|set| set.len() > instance.largest_block()) {
        return invalid(format!("block {block} is above the cap on ADMs per wavelength"));
    }
    if let Some(cap) = instance.max_wavelengths().filter(|&cap| sets.len() > cap) {
        return invalid(format!("there are more blocks than the cap of {cap}"));
    }
    let within = |set: &Vec<usize>| {
        let pairs = set.iter().cartesian_product(set);
        pairs
            .filter_map(|(&u, &v)| problem.request_between(u, v))
            .sorted_unstable()
            .dedup()
            .collect_vec()
    };
    let mut allowed = sets.iter().map(within).collect_vec();
    let mut choices = vec![Vec::new(); problem.requests.len()];
    for (block, requests) in allowed.iter().enumerate() {
        requests.iter().for_each(|&request| choices[request].push(block));
    }
    if let Some(request) = choices.iter().position(Vec::is_empty) {
        let [u, v] = problem.requests[request].ends;
        return none(format!("no block has both nodes {u} and {v}"));
    }

    // Every assignment is such a flow, so this finds at once the shortages of room that are hard
    // for a SAT solver.
    let Counts { room, least_wavelengths, .. } = Counts::new(instance);
    let room = sets.iter().map(|set| room[set.len()]).collect_vec();
    let meter = WorkMeter::new(options.signal().clone());
    let deal = |choices: &[Vec<usize>]| {
        flow::deal(&choices.iter().map(Vec::as_slice).collect_vec(), &room, &meter)
    };
    let (carried, all) = (deal(&choices)?.iter().flatten().count(), problem.requests.len());
    if carried < all {
        return none(format!(
            "by a maximum flow, they have room for {carried} of the {all} requests"
        ));
    }
    if sets.len() < least_wavelengths {
        return none(format!("by counting, it takes {least_wavelengths} wavelengths"));
    }
    forced::strike_off(&problem, &mut allowed, &mut choices, &meter)?;
    let dealt = deal(&choices)?;
    if dealt.iter().flatten().count() < all {
        return none("by a maximum flow, the requests with one block leave too little room".into());
    }
    place(&problem, &allowed, &dealt, options)?.or_else(|obstacle| match obstacle {
        Obstacle::Link(link) => {
            let next = (link + 1) % problem.nodes;
            none(format!("by a maximum flow, the link {link}-{next} cannot bear its requests"))
        }
        Obstacle::Proof => {
            none("each overloads a link, by an LRAT proof that the engine checked".into())
        }
    })
}

/// The design in which each block carries only requests that it is `allowed`, if there is one.
fn place(
    problem: &Problem,
    allowed: &[Vec<usize>],
    guess: &[Vec<usize>],
    options: &Options,
) -> Result<Result<CheckedDesign, Obstacle>, Halt> {
    let meter = WorkMeter::new(options.signal().clone());
    let mut blocks = vec![(Direction::Clockwise, Vec::new()); allowed.len()];
    let components = components(problem, allowed);
    for (done, component) in components.iter().enumerate() {
        // One component may take all the time, so the watcher hears at each poll.
        let (options, left) = (options.clone(), components.len() - done);
        let meter = meter.only_while(move || {
            options.tell(Event::CasesLeft(left));
            true
        });
        match component.place(guess, &meter)? {
            Ok(carried) => {
                component.blocks.iter().zip(carried).for_each(|(&at, it)| blocks[at] = it)
            }
            Err(obstacle) => return Ok(Err(obstacle)),
        }
    }
    let mut design = Design::new();
    blocks
        .into_iter()
        .for_each(|(direction, trips)| design.push(direction, trips.into_iter().sorted()));
    Ok(Ok(check(&problem.instance, design)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Routing, assemble};

    /// Tries every block and route for each request.
    fn has_assignment(problem: &Problem, sets: &[Vec<usize>]) -> bool {
        let ways = problem.requests.iter().map(|request| {
            let blocks =
                sets.iter().positions(|set| request.ends.iter().all(|end| set.contains(end)));
            blocks.cartesian_product(request.routes.clone()).collect_vec()
        });
        ways.multi_cartesian_product().any(|choice| {
            let directions = choice.iter().map(|(block, route)| (block, route.direction)).unique();
            let pieces = choice.iter().map(|&(block, route)| (block, route, 1));
            directions.map(|it| it.0).all_unique()
                && check(&problem.instance, assemble(pieces)).is_ok()
        })
    }

    #[test]
    fn node_sets_have_an_assignment_exactly_if_brute_force_finds_one() {
        let (mut random, mut verdicts) = (fastrand::Rng::with_seed(1), Vec::new());
        for routing in Routing::ALL.iter().copied().cycle().take(6000) {
            let nodes = random.usize(3..=6);
            let pairs = (0..nodes).cartesian_product(0..nodes);
            let pairs = pairs.filter(|(u, v)| u < v || (u > v && routing.is_directed()));
            let demands = random.choose_multiple(pairs, 6).into_iter();
            let demands = demands.map(|(u, v)| crate::model::Demand::new(u, v, 1));
            let instance =
                Instance::from_demands(nodes, random.usize(1..=3), routing, demands).unwrap();
            let count = random.usize(1..=3);
            let mut set = || (0..nodes).filter(|_| random.u8(..5) > 0).collect_vec();
            let sets = (0..count).map(|_| set()).collect_vec();
            let found = complete(&instance, &Outline::NodeSets(sets.clone()), &Options::new());
            assert_eq!(
                found.is_ok(),
                has_assignment(&Problem::new(&instance), &sets),
                "{instance:?} {sets:?}"
            );
            verdicts.push(found.map_or_else(|fault| fault.to_string(), |_| "found".into()));
        }
        for verdict in ["found", "no block has", "have room", "counting", "cannot bear", "LRAT"] {
            let count = verdicts.iter().filter(|it| it.contains(verdict)).count();
            assert!(count >= 10, "{verdict}: {count}");
        }
    }
}
