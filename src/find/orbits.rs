//! An instance folded by a prescribed symmetry: what the annealer moves about.
//!
//! A design that the group maps to itself is a set of *base blocks* and their images. A base block
//! may itself be fixed by a subgroup, and then has a short orbit. Each orbit of requests goes into
//! one base block, in one of its positions.
//!
//! A symmetry may map a diameter to itself the other way round. Its block then pays for both
//! routes, and the design takes one of them.

use std::collections::HashSet;

use itertools::Itertools;

use crate::model::{Design, Direction, Motion, Problem, Routed, assemble};
use crate::run::{Halt, WorkMeter, memory};

pub(super) const LANES: usize = 4;
/// The loads of a few links, which are added in one instruction.
pub(super) type Lanes = [f32; LANES];

/// What one piece adds to a base block.
pub(super) struct Position {
    pub routed: Routed,
    /// The classes of its ends under the block's subgroup. If both are in one, the second is a
    /// spare class that costs nothing.
    pub ends: [usize; 2],
    /// Its load on each link that the block's subgroup tells apart.
    pub loads: Box<[Lanes]>,
}

/// A sort of base block.
pub(super) struct BlockKind {
    /// The number of blocks in its orbit.
    pub orbit: usize,
    pub direction: Direction,
    /// For each class of nodes, its ADMs in the whole orbit.
    pub class_adms: Vec<usize>,
    pub links: usize,
    /// How many links of the whole orbit one entry of `loads` stands for.
    pub link_weight: usize,
    /// For each orbit of requests, the positions that it can take here, for one unit.
    pub positions: Vec<Vec<Position>>,
}

pub(super) struct Orbits<'a> {
    pub problem: &'a Problem,
    motion: Motion,
    pub order: usize,
    /// One request of each orbit.
    pub requests: Vec<usize>,
    /// Longest orbits first.
    pub kinds: Vec<BlockKind>,
}

/// The route and its images under the motion, until it returns.
pub(super) fn orbit(problem: &Problem, motion: Motion, start: Routed) -> Vec<Routed> {
    let next = |&routed: &Routed| motion.routed(problem, routed).filter(|&image| image != start);
    std::iter::successors(Some(start), next).collect()
}

/// One request of each orbit.
pub(super) fn representatives(problem: &Problem, motion: Motion) -> Vec<usize> {
    let mut seen = HashSet::new();
    let mut is_new = |&request: &usize| {
        let is_new = !seen.contains(&request);
        if is_new {
            let images = orbit(problem, motion, Routed { request, route: 0 });
            seen.extend(images.iter().map(|image| image.request));
        }
        is_new
    };
    (0..problem.requests.len()).filter(&mut is_new).collect()
}

impl<'a> Orbits<'a> {
    /// `motion` must be a symmetry of the problem.
    pub fn new(problem: &'a Problem, motion: Motion, meter: &WorkMeter) -> Result<Self, Halt> {
        let order = motion.order(problem.nodes);
        let requests = representatives(problem, motion);
        let mut this = Self { problem, motion, order, requests, kinds: vec![] };
        // A block fixed by a larger subgroup has too many nodes to be of use.
        let most_fixed =
            (4 * (2 * problem.capacity).isqrt() + 4).min(problem.instance.largest_block());
        let orbits =
            (1..=order).rev().filter(|&o| order.is_multiple_of(o) && order / o <= most_fixed);
        let sorts = orbits.cartesian_product(problem.directions());
        for (orbit, &direction) in sorts {
            meter.spend(problem.requests.len() * (200 + problem.nodes))?;
            // Each image of each route is a position, with a load for each link.
            let position = size_of::<Position>() + problem.nodes * orbit / order * size_of::<f32>();
            if !memory::has_room_for(2 * this.requests.len() * orbit * position) {
                return Err(Halt::TooLarge);
            }
            this.kinds.push(this.kind(orbit, direction));
        }
        Ok(this)
    }

    fn kind(&self, orbit_size: usize, direction: Direction) -> BlockKind {
        let (problem, n) = (self.problem, self.problem.nodes);
        let fixing = self.order / orbit_size;
        let is_mirrored = matches!(self.motion, Motion::Reflection { .. }) && fixing == 2;
        let links = if is_mirrored { n } else { n / fixing };
        let class = |v: usize| if is_mirrored { v.min(self.motion.node(n, v)) } else { v % links };
        let mut class_adms = vec![0; links + 1];
        (0..n).for_each(|node| class_adms[class(node)] += orbit_size);

        let positions_of = |&request: &usize| {
            let mut positions = Vec::new();
            for (route, way) in problem.requests[request].routes.iter().enumerate() {
                let images = orbit(problem, self.motion, Routed { request, route });
                let distinct = images.iter().map(|image| image.request).unique().count();
                // Otherwise two blocks of the orbit would hold the same request.
                if way.direction != direction || !distinct.is_multiple_of(orbit_size) {
                    continue;
                }
                for shift in 0..orbit_size {
                    let mut loads = vec![[0.0; LANES]; links.div_ceil(LANES)];
                    for &image in images[shift..].iter().step_by(orbit_size) {
                        let on_ring = problem.route(image).links(n);
                        on_ring
                            .filter(|&link| link < links)
                            .for_each(|link| loads[link / LANES][link % LANES] += 1.0);
                    }
                    let [u, v] = problem.requests[images[shift].request].ends.map(class);
                    let ends = [u, if u == v { links } else { v }];
                    positions.push(Position { routed: images[shift], ends, loads: loads.into() });
                }
            }
            positions
        };
        let positions = self.requests.iter().map(positions_of).collect();
        let link_weight = orbit_size * n / links;
        BlockKind { orbit: orbit_size, direction, class_adms, links, link_weight, positions }
    }

    /// Unfolds `(base block, its kind, position, units)` into a design.
    pub fn design<'b>(
        &self,
        pieces: impl Iterator<Item = (usize, &'b BlockKind, Routed, usize)>,
    ) -> Design {
        assemble(pieces.flat_map(|(base, kind, routed, units)| {
            let images = orbit(self.problem, self.motion, routed).into_iter();
            images.unique_by(|image| image.request).enumerate().map(move |(shift, image)| {
                (base * self.order + shift % kind.orbit, self.problem.route(image), units)
            })
        }))
    }
}
