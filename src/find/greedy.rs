//! A first design, in time linear in the number of demands.
//!
//! The ring is cut into antipodal pairs of short runs, and the demands between two such groups
//! are packed together, so that they share ADMs.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::model::{
    Demand, Design, Direction, Instance, Result, Route, Routing, Trip, bytes_to_check,
};
use crate::run::memory;

/// How many recent blocks a demand is offered to.
const WINDOW: usize = 4;
/// Loads are worked out pair by pair, so a block with more trips takes only C units in all.
const MAX_TRIPS: usize = 32;

/// For the list of demands, the keys that sort it, and the design.
const BYTES_PER_DEMAND: usize = 56;

/// Refuses an instance whose greedy design, with its check, would not fit the memory that is left.
pub(crate) fn require_memory(instance: &Instance) -> Result<()> {
    let bytes = BYTES_PER_DEMAND * instance.demands().count() + bytes_to_check(instance);
    memory::require(bytes, format_args!("a design for {instance}"))
}

struct OpenBlock {
    direction: Direction,
    routes: Vec<(Route, usize)>,
    nodes: FxHashSet<usize>,
    units: usize,
}

/// The design may break a cap on wavelengths, and is `None` if a whole demand fits nowhere.
pub(crate) fn design(instance: &Instance) -> Option<Design> {
    let (n, c) = (instance.nodes(), instance.capacity());
    // Two runs of g nodes have g*g demands, and two antipodal pairs of them four times as many,
    // which load each link g*g times.
    let (run, paired_run) = (c.isqrt(), c.isqrt().min(2).max(c.isqrt() / 2));
    let group = |node: usize| match instance.routing() {
        Routing::Unidirectional | Routing::Path => node / run,
        _ => node % n.div_ceil(2) / paired_run,
    };
    let groups = |d: &Demand| (group(d.from).min(group(d.to)), group(d.from).max(group(d.to)));
    let mut left = instance.demands().collect_vec();
    left.sort_by_cached_key(groups);

    let mut design = Design::new();
    let mut open: Vec<OpenBlock> = Vec::new();
    // A large demand gives one piece in each round, so that its pieces meet those of others.
    while !left.is_empty() {
        for demand in &mut left {
            let routes = instance.routing().routes(n, demand.from, demand.to);
            let route = routes.min_by_key(|route| route.length)?;
            let units = if instance.whole_demands() { demand.units } else { demand.units.min(c) };
            if units > c {
                return None;
            }
            let offer =
                |(at, block): (usize, &OpenBlock)| Some((block.price(instance, route, units)?, at));
            let best = open.iter().enumerate().rev().filter_map(offer).min_by_key(|offer| offer.0);
            if best.is_none() {
                if open.len() == WINDOW {
                    open.remove(0).close(&mut design);
                }
                open.push(OpenBlock::new(route.direction));
            }
            let at = best.map_or(open.len() - 1, |(_, at)| at);
            open[at].add(route, units);
            demand.units -= units;
        }
        left.retain(|demand| demand.units > 0);
    }
    open.into_iter().for_each(|block| block.close(&mut design));
    Some(design)
}

impl OpenBlock {
    fn new(direction: Direction) -> Self {
        Self { direction, routes: vec![], nodes: FxHashSet::default(), units: 0 }
    }

    /// The ADMs that the route would add, if it fits and is no dearer than a block of its own.
    fn price(&self, instance: &Instance, route: Route, units: usize) -> Option<usize> {
        let added = [route.from, route.to].iter().filter(|end| !self.nodes.contains(end)).count();
        let is_allowed = self.direction == route.direction
            && self.nodes.len() + added <= instance.largest_block()
            && (added < 2 || self.routes.len() < 2);
        let room = instance.capacity() - units;
        let fits = || {
            self.units <= room
                || (self.routes.len() < MAX_TRIPS
                    && self.peak_load(instance.nodes(), route) <= room)
        };
        (is_allowed && fits()).then_some(added)
    }

    /// The load along a route peaks where it, or another route, begins.
    fn peak_load(&self, nodes: usize, route: Route) -> usize {
        let load =
            |link| self.routes.iter().filter(|(r, _)| r.loads(link, nodes)).map(|r| r.1).sum();
        let starts =
            self.routes.iter().map(|(other, _)| other.first_link).chain([route.first_link]);
        starts.filter(|&link| route.loads(link, nodes)).map(load).max().unwrap_or(0)
    }

    fn add(&mut self, route: Route, units: usize) {
        self.routes.push((route, units));
        self.nodes.extend([route.from, route.to]);
        self.units += units;
    }

    fn close(self, design: &mut Design) {
        let trip = |&(route, units): &(Route, usize)| Trip::with_units(route.from, route.to, units);
        design.push(self.direction, self.routes.iter().map(trip));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::brute_force::brute_force;
    use crate::model::check;
    use crate::model::random_instances::seeded_instances;

    #[test]
    fn the_greedy_design_combines_the_pieces_of_large_demands() {
        let demands = [(0, 1), (1, 2), (0, 2)].map(|(u, v)| Demand::new(u, v, 400));
        let instance = Instance::from_demands(3, 4, Routing::default(), demands).unwrap();
        assert_eq!(check(&instance, design(&instance).unwrap()).unwrap().adms(), 300);
    }

    #[test]
    fn the_greedy_design_fills_a_large_wavelength() {
        let instance = Instance::all_to_all(20, 200).unwrap().with_routing(Routing::Path).unwrap();
        assert_eq!(check(&instance, design(&instance).unwrap()).unwrap().adms(), 20);
    }

    #[test]
    fn the_greedy_design_is_valid_without_a_cap_on_wavelengths() {
        for instance in
            seeded_instances(5, 500).filter(|instance| instance.max_wavelengths().is_none())
        {
            match design(&instance) {
                Some(design) => drop(check(&instance, design).unwrap()),
                None => assert_eq!(brute_force(&instance), None),
            }
        }
    }
}
