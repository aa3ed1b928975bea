//! Completing a researcher's outline to a checked design, or showing that it has no completion.

use itertools::Itertools;
use petgraph::algo::dinics;
use petgraph::graph::DiGraph;

use crate::bounds::Counts;
use crate::encode::placement_formula;
use crate::model::{
    CheckedDesign, Error, Instance, Outline, Problem, Result, Trip, are_edges, bad_input, check,
    directed,
};
use crate::prove::proof::solve_logged;
use crate::run::{Halt, Stop, WorkMeter};
use crate::sat::Solver;

/// The most pairs of nodes in all node sets, and the most requests.
const MAX_PAIRS: usize = 5_000_000;

/// [`Error::Invalid`] if no design fits the outline.
pub(crate) fn complete(instance: &Instance, outline: &Outline) -> Result<CheckedDesign> {
    match outline {
        Outline::NodeSets(sets) => from_node_sets(instance, sets),
        Outline::Requests(blocks) => check(instance, directed(instance, blocks))
            .or_else(|fault| with_other_routes(instance, blocks)?.ok_or(fault)),
    }
}

/// An edge between opposite nodes may go either way.
fn with_other_routes(instance: &Instance, blocks: &[Vec<Trip>]) -> Result<Option<CheckedDesign>> {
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
    by_solver(&problem, &blocks.iter().map(requests).collect_vec())
}

fn unit_problem(instance: &Instance, pairs: usize) -> Result<Problem> {
    if pairs.max(instance.total_units()) > MAX_PAIRS {
        bad_input!(
            "the assignment is beyond the limit of {MAX_PAIRS} pairs: list each block's arcs"
        );
    }
    Some(Problem::new(instance)).filter(Problem::has_unit_requests).map_or_else(
        || bad_input!("a demand has several units, so each block must list its arcs in full"),
        Ok,
    )
}

fn from_node_sets(instance: &Instance, sets: &[Vec<usize>]) -> Result<CheckedDesign> {
    let none = |reason: String| {
        Err(Error::Invalid(format!("no assignment fits these node sets: {reason}")))
    };
    let problem = unit_problem(instance, sets.iter().map(|set| set.len().pow(2) / 2).sum())?;
    if let Some(block) = sets.iter().position(|set| set.len() > instance.largest_block()) {
        return Err(Error::Invalid(format!(
            "block {block} is above the cap on ADMs per wavelength"
        )));
    }
    if let Some(cap) = instance.max_wavelengths().filter(|&cap| sets.len() > cap) {
        return Err(Error::Invalid(format!("there are more blocks than the cap of {cap}")));
    }
    let within = |set: &Vec<usize>| {
        let pairs = set.iter().cartesian_product(set);
        pairs.filter_map(|(&u, &v)| problem.request_between(u, v)).unique().collect_vec()
    };
    let allowed = sets.iter().map(within).collect_vec();
    let mut has_block = vec![false; problem.requests.len()];
    allowed.iter().flatten().for_each(|&request| has_block[request] = true);
    if let Some(request) = has_block.iter().position(|has| !has) {
        let [u, v] = problem.requests[request].ends;
        return none(format!("no block has both nodes {u} and {v}"));
    }

    let Counts { room, least_wavelengths, .. } = Counts::new(instance);
    let room = sets.iter().map(|set| room[set.len()]).collect_vec();
    let blocks = by_flow(&problem, &allowed, &room);
    let (carried, all) = (blocks.iter().flatten().count(), problem.requests.len());
    if carried < all {
        return none(format!(
            "by a maximum flow, they have room for {carried} of the {all} requests"
        ));
    }
    if let Ok(design) = check(instance, directed(instance, &blocks)) {
        return Ok(design);
    }
    if sets.len() < least_wavelengths {
        return none(format!("by counting, it takes {least_wavelengths} wavelengths"));
    }
    if let Some(link) = (0..problem.nodes).find(|&link| is_overloaded(&problem, &allowed, link)) {
        let next = (link + 1) % problem.nodes;
        return none(format!("by a maximum flow, the link {link}-{next} cannot bear its requests"));
    }
    let by_proof =
        || none("each overloads a link, by an LRAT proof that the engine checked".into());
    by_solver(&problem, &allowed)?.map_or_else(by_proof, Ok)
}

/// Whether the requests that cannot avoid the link are too many for C in each block that has them.
fn is_overloaded(problem: &Problem, allowed: &[Vec<usize>], link: usize) -> bool {
    let must_pass = |&request: &usize| {
        problem.requests[request].routes.iter().all(|route| route.loads(link, problem.nodes))
    };
    let passing = allowed.iter().map(|it| it.iter().copied().filter(must_pass).collect());
    let blocks = by_flow(problem, &passing.collect_vec(), &vec![problem.capacity; allowed.len()]);
    blocks.iter().flatten().count() < (0..problem.requests.len()).filter(must_pass).count()
}

/// As many requests as fit if a block may carry any that it has room for. Every assignment is such
/// a flow, so this finds at once the shortages of room that are hard for a SAT solver.
fn by_flow(problem: &Problem, allowed: &[Vec<usize>], room: &[usize]) -> Vec<Vec<Trip>> {
    let mut network = DiGraph::<(), usize>::new();
    let (source, sink) = (network.add_node(()), network.add_node(()));
    let requests = problem.requests.iter().map(|_| network.add_node(())).collect_vec();
    requests.iter().for_each(|&request| _ = network.add_edge(source, request, 1));
    let mut choices = Vec::new();
    for (index, (allowed, &room)) in allowed.iter().zip(room).enumerate() {
        let block = network.add_node(());
        network.add_edge(block, sink, room);
        choices.extend(
            allowed.iter().map(|&it| (network.add_edge(requests[it], block, 1), index, it)),
        );
    }
    let (flows, mut blocks) = (dinics(&network, source, sink).1, vec![Vec::new(); allowed.len()]);
    for (_, block, request) in choices.into_iter().filter(|it| flows[it.0.index()] == 1) {
        let [from, to] = problem.requests[request].ends;
        blocks[block].push(Trip::new(from, to));
    }
    blocks
}

fn by_solver(problem: &Problem, allowed: &[Vec<usize>]) -> Result<Option<CheckedDesign>> {
    let meter = WorkMeter::new(Stop::new());
    let solved = placement_formula(problem, allowed, &meter).and_then(|formula| {
        let model = solve_logged((Solver::default(), 0), &formula.cnf, true, None, &meter)?;
        Ok(model.map(|model| formula.design(&model)))
    });
    match solved {
        Ok(design) => design.map(|design| check(&problem.instance, design)).transpose(),
        Err(Halt::Failed(fault)) => Err(fault),
        Err(_) => bad_input!("the assignment is too large to search for: list each block's arcs"),
    }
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
        for routing in Routing::ALL.into_iter().cycle().take(6000) {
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
            let found = from_node_sets(&instance, &sets);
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
