//! The blocks of a design, grouped by the isomorphism class of their digraphs.

use itertools::Itertools;
use petgraph::algo::is_isomorphic_matching;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Block, Design};

/// Out-degree and in-degree, and the units of each arc.
type Digraph = DiGraph<(usize, usize), usize>;

/// The digraph of some blocks, up to isomorphism.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Its number of nodes.
    pub nodes: usize,
    /// Its number of arcs.
    pub arcs: usize,
    /// The blocks that have it, by their place in the design.
    pub blocks: Vec<usize>,
    degrees: Vec<(usize, usize)>,
    digraph: Digraph,
}

fn digraph(block: Block<'_>) -> Digraph {
    let nodes = block.nodes();
    let mut graph = Digraph::new();
    for &node in &nodes {
        let leaving = block.trips.iter().filter(|trip| trip.from() == node).count();
        graph.add_node((leaving, block.trips.iter().filter(|trip| trip.to() == node).count()));
    }
    let index = |node| NodeIndex::new(nodes.partition_point(|&other| other < node));
    for trip in block.trips {
        graph.update_edge(index(trip.from()), index(trip.to()), trip.units());
    }
    graph
}

impl Design {
    /// The blocks by their shapes, the most frequent first.
    pub fn shapes(&self) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = Vec::new();
        for (index, block) in self.blocks().enumerate() {
            let digraph = digraph(block);
            let degrees = digraph.node_weights().copied().sorted_unstable().collect_vec();
            let is_same = |shape: &&mut Shape| {
                shape.degrees == degrees
                    && is_isomorphic_matching(
                        &shape.digraph,
                        &digraph,
                        PartialEq::eq,
                        PartialEq::eq,
                    )
            };
            match shapes.iter_mut().find(is_same) {
                Some(shape) => shape.blocks.push(index),
                None => {
                    let (nodes, arcs) = (digraph.node_count(), digraph.edge_count());
                    shapes.push(Shape { nodes, arcs, blocks: vec![index], degrees, digraph });
                }
            }
        }
        shapes.sort_by_key(|shape| std::cmp::Reverse((shape.blocks.len(), shape.nodes)));
        shapes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Direction, Trip};

    #[test]
    fn groups_blocks_by_digraph_and_not_by_degrees_alone() {
        let mut design = Design::new();
        let blocks: [&[(usize, usize)]; 4] = [
            &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0)],
            &[(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)],
            &[(9, 2), (2, 7), (7, 1), (1, 8), (8, 3), (3, 9)],
            &[(0, 1), (1, 2), (0, 2)],
        ];
        for block in blocks {
            design.push(Direction::Clockwise, block.iter().map(|&(u, v)| Trip::new(u, v)));
        }
        let classes = design.shapes().into_iter().map(|shape| shape.blocks).collect_vec();
        assert_eq!(classes, [vec![0, 2], vec![1], vec![3]]);
    }
}
