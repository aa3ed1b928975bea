//! Replaces each node of a gadget by q neighbouring nodes.
//!
//! Give the nodes of one of its blocks χ colours, so that no request has one colour at both ends.
//! Each of the q² blocks of a TD(χ,q) then names one of the q nodes for each colour, and so a copy
//! of the block. The copies serve each of the q² requests that stand for one of the gadget's once.
//! They keep the nodes in order, so no load changes, and a way that was the shorter one still is.
//!
//! What is left is what a [composition](super::compose) on a TD(k,q) leaves, for a gadget of k
//! parts. But that needs q ≥ k − 1, and the best gadgets have dozens of parts and few colours.

use std::cell::OnceCell;

use itertools::Itertools;
use petgraph::algo::dsatur_coloring;
use petgraph::graph::UnGraph;

use super::compose::Composition;
use super::excerpt::place_block;
use super::gadgets::Gadget;
use super::gdd::{Catalogue, Gdd, GddType};
use super::geometry::Geometry;
use super::subring::Subring;
use crate::model::{Block, Design};
use crate::run::Stop;

/// A gadget, and what inflating it takes. A recipe prices hundreds, so their designs are not kept.
pub(super) struct Inflatable<'a> {
    pub gadget: Gadget<'a>,
    geometry: Geometry,
    /// The ADMs at the last part, if deleting its nodes can free no others.
    adms_of_last_part: Option<usize>,
    /// The colours of the first block. They are enough to refuse most orders.
    least_colours: usize,
    colours: OnceCell<Colours>,
}

struct Colours {
    count: usize,
    /// For each block, by node.
    of_blocks: Vec<Vec<usize>>,
}

impl Colours {
    fn new<'a>(blocks: impl Iterator<Item = Block<'a>>) -> Self {
        let of_blocks = blocks.map(colouring).collect_vec();
        let count = of_blocks.iter().flatten().max().map_or(0, |colour| colour + 1);
        Self { count, of_blocks }
    }
}

impl<'a> Inflatable<'a> {
    pub fn new(gadget: Gadget<'a>, geometry: Geometry) -> Self {
        let design = gadget.design(geometry);
        let is_last = |node: usize| node % gadget.parts == gadget.parts - 1;
        let at_last_part = |block: Block<'_>| {
            let ends = block.trips.iter().map(|trip| [trip.from(), trip.to()]);
            let others = ends.filter(|ends| !ends.iter().copied().any(is_last)).flatten();
            let nodes = block.nodes();
            let last = nodes.iter().filter(|&&node| is_last(node)).count();
            (last == 0 || last + others.sorted_unstable().dedup().count() == nodes.len())
                .then_some(last)
        };
        let adms_of_last_part = design.blocks().map(at_last_part).sum();
        let least_colours = Colours::new(design.blocks().take(1)).count;
        Self { gadget, geometry, adms_of_last_part, least_colours, colours: OnceCell::new() }
    }

    fn colours(&self) -> &Colours {
        self.colours.get_or_init(|| Colours::new(self.gadget.design(self.geometry).blocks()))
    }

    /// The transversal design of this order that it needs, if the catalogue has one.
    pub fn transversal(&self, order: usize, catalogue: &mut Catalogue) -> Option<GddType> {
        let mut with = |colours| {
            Some(GddType::transversal(colours, order)).filter(|&kind| catalogue.expects(kind))
        };
        with(self.least_colours).and_then(|_| with(self.colours().count))
    }

    /// The exact price without the fills. Each node is in q copies of a block.
    pub fn price(&self, groups: Composition) -> Option<usize> {
        let (order, deleted) = (groups.kind.group_size, groups.deleted());
        let freed = if deleted == 0 { 0 } else { order * deleted * self.adms_of_last_part? };
        Some(order * order * self.gadget.price - freed)
    }

    /// Serves the requests between groups.
    pub fn build(
        &self,
        groups: Composition,
        td: &Gdd,
        ring: &Subring,
        design: &mut Design,
        stop: &Stop,
    ) {
        let order = groups.kind.group_size;
        let mut levels = Vec::new();
        let gadget = self.gadget.design(self.geometry);
        for (block, colours) in gadget.blocks().zip(&self.colours().of_blocks) {
            for points in stop.cuts_short(td.blocks()) {
                levels.clear();
                levels.extend(points.map(|point| point % order));
                place_block(block, |node| groups.in_run(ring, node, levels[colours[node]]), design);
            }
        }
    }
}

/// A colour for each node. There may be more colours than are needed.
fn colouring(block: Block<'_>) -> Vec<usize> {
    let nodes = block.nodes();
    let index = |node| nodes.partition_point(|&other| other < node) as u32;
    let edges = block.trips.iter().map(|trip| (index(trip.from()), index(trip.to())));
    let mut colours = vec![0; nodes.last().map_or(0, |last| last + 1)];
    for (index, colour) in dsatur_coloring(&UnGraph::<(), ()>::from_edges(edges)).0 {
        colours[nodes[index.index()]] = colour;
    }
    colours
}
