//! The pricing problem of one frame: the most that a block with it can earn, when each piece of a
//! request has a price.
//!
//! The bound is Lagrangian. Give each link a dual value that is not negative, and call a route's
//! price less the duals of its links its *margin*. A block earns its margins and the duals of its
//! load. So it earns at most all positive margins and the duals of a full load, whatever the duals
//! are. The best fractional block suggests them, and branching closes the gap that they leave.

use std::cmp::Reverse;

use itertools::Itertools;

use super::route::{FrameRoute, Laps, MAX_LINKS};
use crate::lp::{Column, Simplex};
use crate::run::{Halt, WorkMeter};

/// After so many branches the bound of the duals is used as it is.
const MAX_BRANCHES: usize = 300;
/// Duals are rounded, so their bound can be this far above the best block.
const ROUNDING: i64 = 200;
/// Duals stay below this, so that sums of them cannot overflow.
const MAX_DUAL: f64 = 1e10;
/// Prices are divided by this in the linear program, so that its tolerance is below one unit of them.
const PRICE_SCALE: f64 = 65_536.0;
/// A fractional block has whole numbers of pieces but for the easing of its rows, which is below this.
const NEARLY_WHOLE: f64 = 1e-3;

pub(super) struct FramePricer {
    /// The two routes of a diameter stand together.
    routes: Vec<FrameRoute>,
    links: usize,
    capacity: i64,
    /// The best fractional block, by route. It is kept, since prices change little from call to call.
    relaxation: Option<Simplex<usize>>,
    duals: [i64; MAX_LINKS],
}

pub(super) struct Earnings {
    /// No block earns more.
    pub most: i64,
    /// The requests and their pieces in a block that earns more than was asked, if one was met.
    pub block: Option<Vec<(usize, i64)>>,
}

impl FramePricer {
    pub fn new(routes: Vec<FrameRoute>, links: usize, capacity: i64) -> Self {
        Self { routes, links, capacity, relaxation: None, duals: [0; MAX_LINKS] }
    }

    /// It takes no trouble to bring the bound further down than `asked`. No price is negative.
    pub fn earnings(
        &mut self,
        prices: &[i64],
        asked: i64,
        meter: &WorkMeter,
    ) -> Result<Earnings, Halt> {
        let mut most = self.by_duals(prices);
        if most > asked {
            self.relax(prices, meter)?;
            most = self.by_duals(prices);
        }
        meter.spend(40 + 3 * self.routes.len())?;
        if most <= asked {
            return Ok(Earnings { most, block: None });
        }
        let mut rounded = vec![0; self.routes.len()];
        for (&route, pieces) in self.relaxation.iter().flat_map(Simplex::in_use) {
            rounded[route] =
                ((pieces + NEARLY_WHOLE) as i64).clamp(0, self.pieces_left(route, &rounded));
        }
        let earned =
            self.routes.iter().zip(&rounded).map(|(route, k)| k * prices[route.request]).sum();
        // Should `rounded` not be a block at all, starting from it can only raise the bound.
        let mut best = (asked.max(earned), (earned > asked).then_some(rounded));
        if best.1.is_none() || most - earned > ROUNDING {
            let mut branching = Branching::new(self, prices, best);
            branching.choose(0, most);
            meter.spend(600 + 40 * branching.branches)?;
            most = if branching.branches <= MAX_BRANCHES { branching.best.0 } else { most };
            best = branching.best;
        }
        let by_request = |pieces: Vec<i64>| {
            let requests = self.routes.iter().map(|route| route.request);
            requests.zip(pieces).filter(|&(_, pieces)| pieces > 0).collect()
        };
        Ok(Earnings { most, block: best.1.map(by_request) })
    }

    /// Takes the duals from the best fractional block at these prices.
    fn relax(&mut self, prices: &[i64], meter: &WorkMeter) -> Result<(), Halt> {
        let Self { routes, links, capacity, relaxation, duals } = self;
        let lp = relaxation.get_or_insert_with(|| {
            let mut lp = Simplex::new(f64::INFINITY);
            (0..*links).for_each(|_| lp.add_row(-*capacity as f64, |_| 0.0));
            for (index, route) in routes.iter().enumerate() {
                let entries = route.links(*links).map(|link| (link as u32, -route.size as f32));
                let column = Column::new(Some(index), 0.0, entries.collect());
                lp.add_column(column.at_most(route.pieces as f64));
            }
            lp
        });
        lp.set_costs(|&route| -prices[routes[route].request] as f64 / PRICE_SCALE);
        lp.improve(meter)?;
        for (whole, dual) in duals.iter_mut().zip(lp.duals()) {
            *whole = (dual * PRICE_SCALE).clamp(0.0, MAX_DUAL) as i64;
        }
        Ok(())
    }

    fn margins(&self, prices: &[i64]) -> impl Iterator<Item = i64> {
        let laps = Laps::new(&self.duals[..self.links]);
        self.routes.iter().map(move |route| prices[route.request] - route.size * laps.along(route))
    }

    fn by_duals(&self, prices: &[i64]) -> i64 {
        let gains =
            self.margins(prices).zip(&self.routes).map(|(m, route)| m.max(0) * route.pieces);
        gains.sum::<i64>() + self.capacity * self.duals.iter().sum::<i64>()
    }

    /// The pieces of a route's request that its other route does not have.
    fn pieces_left(&self, route: usize, taken: &[i64]) -> i64 {
        let FrameRoute { request, pieces, .. } = self.routes[route];
        let is_twin =
            |&other: &usize| self.routes.get(other).is_some_and(|it| it.request == request);
        let twin = [route.wrapping_sub(1), route + 1].into_iter().find(is_twin);
        pieces - twin.map_or(0, |twin| taken[twin])
    }
}

struct Branching<'a> {
    pricer: &'a FramePricer,
    /// The routes that have a price, with their margins, the clearest first.
    order: Vec<(usize, i64)>,
    spare: [i64; MAX_LINKS],
    /// What the routes to come could still put on each link.
    supply: [i64; MAX_LINKS],
    pieces: Vec<i64>,
    /// The earnings to beat, and the block that has them.
    best: (i64, Option<Vec<i64>>),
    branches: usize,
}

impl<'a> Branching<'a> {
    fn new(pricer: &'a FramePricer, prices: &[i64], best: (i64, Option<Vec<i64>>)) -> Self {
        let FramePricer { routes, links, capacity, .. } = pricer;
        let paid = pricer.margins(prices).enumerate().filter(|it| prices[routes[it.0].request] > 0);
        let clearest =
            |&(route, margin): &(usize, i64)| Reverse((margin.abs(), routes[route].steps));
        let order = paid.sorted_unstable_by_key(clearest).collect_vec();
        let mut supply = [0; MAX_LINKS];
        for route in order.iter().map(|&(route, _)| routes[route]) {
            route.links(*links).for_each(|link| supply[link] += route.pieces * route.size);
        }
        let (spare, pieces) = ([*capacity; MAX_LINKS], vec![0; routes.len()]);
        Self { pricer, order, spare, supply, pieces, best, branches: 0 }
    }

    /// `bound` is that of the duals, less the margins that the choices so far have given up.
    fn choose(&mut self, next: usize, bound: i64) {
        let FramePricer { routes, links, duals, .. } = self.pricer;
        let unearned = |link: usize| duals[link] * (self.spare[link] - self.supply[link]).max(0);
        let reachable = bound - (0..*links).map(unearned).sum::<i64>();
        self.branches += 1;
        if reachable <= self.best.0 {
            return;
        }
        let Some(&(index, margin)) = self.order.get(next) else {
            self.best = (reachable, Some(self.pieces.clone()));
            return;
        };
        let (route, left) = (routes[index], self.pricer.pieces_left(index, &self.pieces));
        let most =
            route.links(*links).map(|link| self.spare[link] / route.size).fold(left, i64::min);
        route.links(*links).for_each(|link| self.supply[link] -= route.pieces * route.size);
        // The bound falls from one choice to the next, so the first that is too low ends them all.
        for rank in 0..=most {
            let pieces = if margin >= 0 { most - rank } else { rank };
            let bound = bound + margin * pieces - margin.max(0) * route.pieces;
            if bound <= self.best.0 || self.branches > MAX_BRANCHES {
                break;
            }
            self.pieces[index] = pieces;
            route.links(*links).for_each(|link| self.spare[link] -= pieces * route.size);
            self.choose(next + 1, bound);
            route.links(*links).for_each(|link| self.spare[link] += pieces * route.size);
        }
        self.pieces[index] = 0;
        route.links(*links).for_each(|link| self.supply[link] += route.pieces * route.size);
    }
}
