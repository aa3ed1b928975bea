//! The rotations and reflections of the ring that map an instance to itself.
//!
//! A reflection would turn a wavelength round, so it also swaps the ends of each trip: `(u, v)`
//! goes to `(s - v, s - u)`. A motion counts as a symmetry only after each route has been seen to
//! go to a route of an equal request. It then maps designs to designs of the same cost.

use std::fmt;

use super::{Folding, Instance, Problem, Result, Routed, Trip, bad_input};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Motion {
    /// `v` goes to `v + step`.
    Rotation { step: usize },
    /// `v` goes to `sum - v`.
    Reflection { sum: usize },
}

impl Motion {
    pub const IDENTITY: Self = Self::Rotation { step: 0 };

    pub fn node(self, nodes: usize, v: usize) -> usize {
        match self {
            Self::Rotation { step } => (v + step) % nodes,
            Self::Reflection { sum } => (sum + nodes - v) % nodes,
        }
    }

    pub fn trip(self, nodes: usize, trip: Trip) -> Trip {
        let [from, to] = [trip.from(), trip.to()].map(|end| self.node(nodes, end));
        match self {
            Self::Rotation { .. } => Trip::with_units(from, to, trip.units()),
            Self::Reflection { .. } => Trip::with_units(to, from, trip.units()),
        }
    }

    pub fn parse(text: &str, nodes: usize) -> Result<Self> {
        match text.split_once(':').map(|(kind, number)| (kind, number.parse::<usize>())) {
            Some(("rotate", Ok(step))) => Ok(Self::Rotation { step: step % nodes }),
            Some(("reflect", Ok(sum))) => Ok(Self::Reflection { sum: sum % nodes }),
            None if text == "half-turn" && nodes.is_multiple_of(2) => {
                Ok(Self::Rotation { step: nodes / 2 })
            }
            None if text == "half-turn" => bad_input!("a ring of {nodes} nodes has no half turn"),
            _ => {
                bad_input!("a symmetry must be rotate:STEP, reflect:SUM or half-turn, not {text:?}")
            }
        }
    }

    /// The size of the group that it generates.
    pub fn order(self, nodes: usize) -> usize {
        match self {
            Self::Rotation { step } => nodes / num_integer::gcd(step, nodes),
            Self::Reflection { .. } => 2,
        }
    }

    /// The instance folded by its group, if that is a proper group of rotations that can fold it.
    pub fn folding(self, instance: &Instance) -> Option<Folding> {
        let Self::Rotation { step: step @ 1.. } = self else { return None };
        Folding::new(instance, num_integer::gcd(step, instance.nodes()))
    }

    /// The image of a route, if it is a route of an equal request.
    pub fn routed(self, problem: &Problem, routed: Routed) -> Option<Routed> {
        let n = problem.nodes;
        let route = problem.route(routed);
        let (from, to) = (self.node(n, route.from), self.node(n, route.to));
        let (request, first_link) = match self {
            Self::Rotation { .. } => {
                (problem.request_between(from, to)?, self.node(n, route.first_link))
            }
            Self::Reflection { .. } => {
                let last_node = (route.first_link + route.length) % n;
                (problem.request_between(to, from)?, self.node(n, last_node))
            }
        };
        let image = &problem.requests[request];
        let route = image.routes.iter().position(|other| {
            (other.direction, other.length) == (route.direction, route.length)
                && (other.first_link == first_link || route.length == n)
        })?;
        let is_equal = image.units() == problem.requests[routed.request].units();
        is_equal.then_some(Routed { request, route })
    }

    fn is_symmetry_of(self, problem: &Problem) -> bool {
        problem.all_routed().all(|routed| self.routed(problem, routed).is_some())
    }

    /// Every symmetry of the instance, with the identity first.
    pub fn symmetries(problem: &Problem) -> Vec<Self> {
        // They form a group: the multiples of the least rotation, and those times one reflection.
        let n = problem.nodes;
        let turns = |&step: &usize| {
            n.is_multiple_of(step) && Self::Rotation { step }.is_symmetry_of(problem)
        };
        let least = (1..n).find(turns).unwrap_or(n);
        let mirror = (0..least).find(|&sum| Self::Reflection { sum }.is_symmetry_of(problem));
        let rotations = (0..n).step_by(least).map(|step| Self::Rotation { step });
        let sums = (mirror.unwrap_or(n)..n).step_by(least);
        rotations.chain(sums.map(|sum| Self::Reflection { sum })).collect()
    }
}

impl fmt::Display for Motion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rotation { step: 0 } => write!(f, "none"),
            Self::Rotation { step } => write!(f, "rotate:{step}"),
            Self::Reflection { sum } => write!(f, "reflect:{sum}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random_instances::seeded_instances;

    #[test]
    fn the_group_is_every_motion_that_passes_the_test() {
        for instance in seeded_instances(7, 500) {
            let problem = Problem::new(&instance);
            let rotations = (0..problem.nodes).map(|step| Motion::Rotation { step });
            let all = rotations.chain((0..problem.nodes).map(|sum| Motion::Reflection { sum }));
            let expected: Vec<_> = all.filter(|motion| motion.is_symmetry_of(&problem)).collect();
            assert_eq!(Motion::symmetries(&problem), expected, "{instance:?}");
        }
    }
}
