//! A first design, in time linear in the number of demands.
//!
//! The ring is cut into antipodal pairs of short runs, and the demands between two such groups
//! are packed together, so that they share ADMs.

use itertools::Itertools;

use crate::model::{Demand, Design, Direction, Instance, Route, Routing, Trip};

/// How many recent blocks a demand is offered to.
const WINDOW: usize = 4;
/// A block tests its routes pair by pair, so it stays small.
const MAX_TRIPS: usize = 32;

struct OpenBlock {
    direction: Direction,
    routes: Vec<(Route, usize)>,
    nodes: Vec<usize>,
}

/// The design may break a cap on wavelengths, and is `None` if a whole demand fits nowhere.
pub(super) fn design(instance: &Instance) -> Option<Design> {
    let (n, c) = (instance.nodes(), instance.capacity());
    // Two groups of 2g nodes load each link g*g times.
    let run = c.isqrt().min(2);
    let group = |node: usize| match instance.routing() {
        Routing::Unidirectional | Routing::Path => node / run,
        _ => node % n.div_ceil(2) / run,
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
            match open.iter().enumerate().rev().filter_map(offer).min_by_key(|offer| offer.0) {
                Some((_, at)) => open[at].add(route, units),
                None => {
                    if open.len() == WINDOW {
                        open.remove(0).close(&mut design);
                    }
                    let nodes = vec![route.from, route.to];
                    open.push(OpenBlock {
                        direction: route.direction,
                        routes: vec![(route, units)],
                        nodes,
                    });
                }
            }
            demand.units -= units;
        }
        left.retain(|demand| demand.units > 0);
    }
    open.into_iter().for_each(|block| block.close(&mut design));
    Some(design)
}

impl OpenBlock {
    /// The ADMs that the route would add, if it fits and is no dearer than a block of its own.
    fn price(&self, instance: &Instance, route: Route, units: usize) -> Option<usize> {
        let added = [route.from, route.to].iter().filter(|end| !self.nodes.contains(end)).count();
        let is_large = self.routes.len() >= MAX_TRIPS;
        if self.direction != route.direction
            || self.nodes.len() + added > instance.largest_block()
            || is_large
            || (added == 2 && self.routes.len() > 1)
        {
            return None;
        }
        // The load along the route peaks where it, or another route, begins.
        let n = instance.nodes();
        let load =
            |link| self.routes.iter().filter(|(r, _)| r.loads(link, n)).map(|r| r.1).sum::<usize>();
        let starts =
            self.routes.iter().map(|(other, _)| other.first_link).chain([route.first_link]);
        let total: usize = self.routes.iter().map(|(_, units)| units).sum();
        let fits = |load: usize| load + units <= instance.capacity();
        (fits(total) || starts.filter(|&link| route.loads(link, n)).all(|link| fits(load(link))))
            .then_some(added)
    }

    fn add(&mut self, route: Route, units: usize) {
        self.routes.push((route, units));
        for end in [route.from, route.to] {
            if !self.nodes.contains(&end) {
                self.nodes.push(end);
            }
        }
    }

    fn close(self, design: &mut Design) {
        let trip = |&(route, units): &(Route, usize)| Trip::with_units(route.from, route.to, units);
        design.push(self.direction, self.routes.iter().map(trip));
    }
}
