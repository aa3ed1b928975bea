//! The frames of an instance, and its symmetries as they act on them.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::pricing::FramePricer;
use super::route::{FrameRoute, MAX_LINKS};
use crate::model::{Direction, Motion, Problem};
use crate::run::{Halt, Technique, WorkMeter};
use crate::state::Context;
use crate::state::limits::{MAX_FRAME_REQUESTS, MAX_FRAMES, MAX_NODE_SET_NODES};

/// With no more units than this, sums of duals cannot overflow.
const MAX_UNITS: usize = 1 << 24;

pub(super) struct Frame {
    pub nodes: Vec<usize>,
    pub direction: Direction,
    pub pricer: FramePricer,
}

/// Whether the frames of the instance are few enough to be priced.
pub(crate) fn are_few(context: &Context) -> bool {
    let Context { problem, counts, .. } = context;
    let node_sets = |size| num_integer::binomial(problem.nodes, size);
    problem.nodes <= MAX_NODE_SET_NODES
        && problem.requests.len() <= MAX_FRAME_REQUESTS
        && counts.units <= MAX_UNITS
        && problem.instance.largest_block() <= MAX_LINKS
        && counts.sizes().map(node_sets).sum::<usize>() * problem.directions().len() <= MAX_FRAMES
}

/// Each frame of at most `largest` nodes in which every node is the end of some request.
pub(super) fn list(
    problem: &Problem,
    largest: usize,
    meter: &WorkMeter,
) -> Result<Vec<Frame>, Halt> {
    let mut frames = Vec::new();
    for nodes in (2..=largest).flat_map(|size| (0..problem.nodes).combinations(size)) {
        meter.spend(600 + 30 * problem.requests.len())?;
        let with_direction = |&direction| Frame::new(problem, &nodes, direction);
        frames.extend(problem.directions().iter().filter_map(with_direction));
    }
    Ok(frames)
}

impl Frame {
    pub fn new(problem: &Problem, nodes: &[usize], direction: Direction) -> Option<Self> {
        let inside: u32 = nodes.iter().map(|node| 1 << node).sum();
        let (mut ways, mut used) = (Vec::new(), 0);
        for (index, request) in problem.requests.iter().enumerate() {
            let ends = 1 << request.ends[0] | 1 << request.ends[1];
            let routes = request.routes.iter().filter(|route| route.direction == direction);
            for route in routes.filter(|_| ends & inside == ends) {
                used |= ends;
                ways.push(FrameRoute {
                    request: index,
                    first: nodes.partition_point(|&node| node < route.first_link),
                    steps: nodes.iter().filter(|&&node| route.loads(node, problem.nodes)).count(),
                    size: request.size as i64,
                    pieces: request.copies as i64,
                });
            }
        }
        let pricer = || FramePricer::new(ways, nodes.len(), problem.capacity.min(MAX_UNITS) as i64);
        (used == inside).then(|| Self { nodes: nodes.to_vec(), direction, pricer: pricer() })
    }
}

/// A group of maps from designs to designs of the same cost, as the image of each frame.
pub(super) fn symmetries(context: &Context, frames: &[Frame]) -> Vec<Vec<usize>> {
    let problem = &context.problem;
    if !context.techniques.has(Technique::RingSymmetry) {
        return vec![(0..frames.len()).collect()];
    }
    // If demands are equal both ways, every wavelength can run backwards over the same links.
    let is_reversible = problem.directions().len() > 1
        && problem.requests.iter().all(|request| {
            let reverse = problem.request_between(request.ends[1], request.ends[0]);
            reverse.is_some_and(|reverse| problem.requests[reverse].units() == request.units())
        });
    let key = |frame: &Frame, motion: Motion, is_reversed: bool| {
        let nodes = frame.nodes.iter().map(|&node| 1 << motion.node(problem.nodes, node));
        (nodes.sum::<u32>(), (frame.direction == Direction::Clockwise) != is_reversed)
    };
    let numbers: FxHashMap<_, _> =
        frames.iter().map(|frame| key(frame, Motion::IDENTITY, false)).zip(0..).collect();
    let reversals = [false, true].into_iter().take(1 + usize::from(is_reversible));
    let images = |(&motion, is_reversed)| {
        frames.iter().map(|frame| numbers[&key(frame, motion, is_reversed)]).collect()
    };
    iproduct!(&context.symmetries, reversals).map(images).collect()
}
