//! Every block that a design of a given cost and number of wavelengths can contain.
//!
//! Three budgets limit such a block. Its waste against a [`Line`] is at most the waste of the whole
//! design. It carries what the other blocks have no room for. And it carries the load that they,
//! even when full, leave over. Whatever passes all three is listed, so the list is complete.

use itertools::Itertools;

use crate::bounds::{Level, Line, ProfileTable};
use crate::encode::{Candidate, CoverBudget};
use crate::model::Routed;
use crate::run::{Halt, WorkMeter};
use crate::state::Context;

/// The listing recurses once for each way in a block, and must not exhaust the stack.
const MAX_WAYS: usize = 1000;

/// The candidates, and what a cover by them may spend. A cover within that budget has at most
/// `blocks` blocks, and so by the line at most `adms` ADMs.
pub(crate) fn list(
    context: &Context,
    level: Level,
    limit: usize,
    meter: &WorkMeter,
) -> Result<(Vec<Candidate>, CoverBudget), Halt> {
    let mut found = Vec::new();
    let budget = each(context, level, usize::MAX, meter, &mut |trips, waste| {
        found.push(Candidate { trips: trips.to_vec(), waste });
        if found.len() > limit { Err(Halt::TooLarge) } else { Ok(()) }
    })?;
    Ok((found, budget))
}

type CandidateVisit<'a> = &'a mut dyn FnMut(&[Routed], usize) -> Result<(), Halt>;

/// Visits the trips and the waste of each candidate that wastes at most `most_waste`.
pub(crate) fn each(
    context: &Context,
    Level { adms, blocks }: Level,
    most_waste: usize,
    meter: &WorkMeter,
    visit: CandidateVisit<'_>,
) -> Result<CoverBudget, Halt> {
    let Context { problem, counts, .. } = context;
    if !problem.has_unit_requests() || blocks == 0 || !ProfileTable::is_small(counts, adms) {
        return Err(Halt::TooLarge);
    }
    let line = Line::best(counts, blocks);
    let Some(waste) = line.waste(adms, counts.units, blocks) else {
        return Ok(CoverBudget { blocks, waste: 0 });
    };
    let others = problem.capacity * (blocks - 1);
    let mut lister = CandidateLister {
        context,
        meter,
        line,
        visit,
        least_loads: counts.link_loads.iter().map(|load| load.saturating_sub(others)).collect(),
        least_load: counts.total_load.saturating_sub(others * problem.nodes),
        least_requests: 0,
        nodes: vec![],
        ways: vec![],
        loads: vec![],
        chosen: vec![],
    };
    let mut table = ProfileTable::new(counts);
    let mut with_least_requests = |size: usize| {
        let elsewhere = table.most_room(adms.checked_sub(size)?, blocks - 1)?;
        let is_thrifty =
            |&requests: &usize| line.waste(size, requests, 1) <= Some(waste.min(most_waste));
        let fewest = counts.units.saturating_sub(elsewhere).max(1);
        Some((size, (fewest..=counts.room[size]).find(is_thrifty)?))
    };
    let sizes = counts.sizes().filter_map(&mut with_least_requests).collect_vec();
    let node_sets =
        |size| (0..size).map(|i| (problem.nodes - i) as f64 / (i + 1) as f64).product::<f64>();
    let work = sizes.iter().map(|&(size, _)| node_sets(size) * node_set_work(size) as f64);
    meter.expect(work.sum::<f64>() as usize)?;
    for (size, least_requests) in sizes {
        lister.least_requests = least_requests;
        (0..problem.nodes).combinations(size).try_for_each(|nodes| lister.list_on(nodes))?;
    }
    Ok(CoverBudget { blocks, waste })
}

fn node_set_work(size: usize) -> usize {
    40 * size * size
}

/// A route between two nodes of the block, from its node number `first` over `steps` more.
#[derive(Clone, Copy)]
struct InnerRoute {
    routed: Routed,
    first: usize,
    steps: usize,
}

struct CandidateLister<'a> {
    context: &'a Context,
    meter: &'a WorkMeter,
    line: Line,
    visit: CandidateVisit<'a>,
    least_loads: Vec<usize>,
    least_load: usize,
    least_requests: usize,
    nodes: Vec<usize>,
    /// Shortest first.
    ways: Vec<InnerRoute>,
    /// The load just after each node of the block.
    loads: Vec<usize>,
    chosen: Vec<Routed>,
}

impl CandidateLister<'_> {
    fn list_on(&mut self, nodes: Vec<usize>) -> Result<(), Halt> {
        let problem = &self.context.problem;
        let (n, size) = (problem.nodes, nodes.len());
        self.meter.spend(node_set_work(size))?;
        let pairs = nodes.iter().cartesian_product(&nodes);
        let requests = pairs.filter_map(|(&u, &v)| problem.request_between(u, v));
        let requests = requests.sorted().dedup().collect_vec();
        self.nodes = nodes;
        self.loads = vec![0; size];
        for &direction in problem.directions() {
            self.ways.clear();
            for &request in &requests {
                let routes = problem.requests[request].routes.iter().enumerate();
                for (route, way) in routes.filter(|(_, way)| way.direction == direction) {
                    let first = self.nodes.partition_point(|&node| node < way.first_link);
                    let steps = self.nodes.iter().filter(|&&node| way.loads(node, n)).count();
                    self.ways.push(InnerRoute { routed: Routed { request, route }, first, steps });
                }
            }
            if self.ways.len() > MAX_WAYS {
                return Err(Halt::TooLarge);
            }
            self.ways.sort_by_key(|way| way.steps);
            self.choose(0, problem.capacity * size)?;
        }
        Ok(())
    }

    /// Decides on the ways from `next` on, with `free` capacity left on all steps together.
    fn choose(&mut self, next: usize, free: usize) -> Result<(), Halt> {
        self.meter.spend(20)?;
        let missing = self.least_requests.saturating_sub(self.chosen.len());
        let shortest = self.ways.get(next..next + missing);
        if shortest.is_none_or(|ways| ways.iter().map(|way| way.steps).sum::<usize>() > free) {
            return Ok(());
        }
        let Some(&way) = self.ways.get(next) else { return self.keep() };
        let size = self.nodes.len();
        let steps = || (way.first..way.first + way.steps).map(|step| step % size);
        if steps().all(|step| self.loads[step] < self.context.problem.capacity)
            && self.chosen.iter().all(|other| other.request != way.routed.request)
        {
            steps().for_each(|step| self.loads[step] += 1);
            self.chosen.push(way.routed);
            self.choose(next + 1, free - way.steps)?;
            self.chosen.pop();
            steps().for_each(|step| self.loads[step] -= 1);
        }
        self.choose(next + 1, free)
    }

    fn keep(&mut self) -> Result<(), Halt> {
        let problem = &self.context.problem;
        let size = self.nodes.len();
        self.meter.spend(20 * problem.nodes)?;
        let load =
            |link| self.loads[(self.nodes.partition_point(|&v| v <= link) + size - 1) % size];
        let is_used =
            |node| self.chosen.iter().any(|r| problem.requests[r.request].ends.contains(node));
        if (0..problem.nodes).map(load).sum::<usize>() >= self.least_load
            && (0..problem.nodes).all(|link| load(link) >= self.least_loads[link])
            && self.nodes.iter().all(is_used)
        {
            let waste = self.line.waste(size, self.chosen.len(), 1).unwrap_or(0);
            (self.visit)(&self.chosen, waste)?;
        }
        Ok(())
    }
}
