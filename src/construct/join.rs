//! Joins wavelengths that have a node in common, where the loads allow it. Each join saves an ADM.
//!
//! Once `stop` has fired, what these calls return is of no use.

use itertools::Itertools;
use petgraph::algo::{greedy_matching, maximum_matching};
use petgraph::graph::UnGraph;

use crate::model::{Block, Design, Direction};
use crate::run::Stop;

/// A block is set beside this many others at each of its nodes.
const NEIGHBOURS: usize = 8;
/// The time of a maximum matching is quadratic in the number of blocks.
const MAX_MATCHED_EXACTLY: usize = 10_000;

/// On a path: each block that begins at a node follows one that ends there, if one is left. They
/// share no link, and no other choice makes more joins of this kind.
pub(super) fn end_to_end(design: Design, nodes: usize, stop: &Stop) -> Design {
    let (mut beginning, mut ending) = (vec![vec![]; nodes], vec![vec![]; nodes]);
    for (index, block) in stop.cuts_short(design.blocks()).enumerate() {
        let ends = block.trips.iter().flat_map(|trip| [trip.from(), trip.to()]);
        if let Some((first, last)) = ends.minmax().into_option() {
            beginning[first].push(index as u32);
            ending[last].push(index as u32);
        }
    }
    let joins =
        ending.into_iter().zip(beginning).flat_map(|(these, next)| these.into_iter().zip(next));
    joined(&design, joins, stop)
}

/// On a unidirectional ring: pairs of blocks whose requests fit one wavelength, again and again.
pub(super) fn in_pairs(mut design: Design, nodes: usize, capacity: usize, stop: &Stop) -> Design {
    loop {
        let size = |block: Block<'_>| block.trips.len();
        let least = design.blocks().map(size).min().unwrap_or(0);
        let small =
            design.blocks().positions(|block| size(block) + least <= capacity).collect_vec();
        let mut at_node = vec![vec![]; nodes];
        for (vertex, &index) in (0..).zip(stop.cuts_short(small.iter())) {
            let block = design.block(index);
            block.nodes().into_iter().for_each(|node| at_node[node].push((size(block), vertex)));
        }
        let mut graph = UnGraph::<(), ()>::default();
        for blocks in at_node.iter_mut().take_while(|_| !stop.has_fired()) {
            blocks.sort_unstable();
            for (place, &(own, vertex)) in blocks.iter().enumerate() {
                let fitting = blocks[..place].partition_point(|(other, _)| own + other <= capacity);
                let nearest = blocks[..fitting].iter().rev().take(NEIGHBOURS);
                graph.extend_with_edges(nearest.map(|&(_, other): &(_, u32)| (vertex, other)));
            }
        }
        let is_small = small.len() <= MAX_MATCHED_EXACTLY;
        let matching = if is_small { maximum_matching(&graph) } else { greedy_matching(&graph) };
        if matching.is_empty() || stop.has_fired() {
            return design;
        }
        let pairs =
            matching.edges().map(|(a, b)| (small[a.index()] as u32, small[b.index()] as u32));
        design = joined(&design, pairs, stop);
    }
}

/// The second block of each pair follows the first on its wavelength.
fn joined(design: &Design, pairs: impl Iterator<Item = (u32, u32)>, stop: &Stop) -> Design {
    let (mut next, mut follows) =
        (vec![None; design.wavelengths()], vec![false; design.wavelengths()]);
    for (first, second) in pairs {
        (next[first as usize], follows[second as usize]) = (Some(second), true);
    }
    let mut shorter = Design::with_room_for(design.trip_count());
    for first in stop.cuts_short(follows.iter().positions(|follows| !follows)) {
        let chain = std::iter::successors(Some(first), |&block| Some(next[block]? as usize));
        shorter.push(Direction::Clockwise, chain.flat_map(|it| design.block(it).trips).copied());
    }
    shorter
}
