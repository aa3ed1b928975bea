//! Lifts a master of index λ on n nodes to a ring of nq nodes, for a prime power q ≡ 1 mod λ.
//!
//! As in an [inflation](super::inflate), each node becomes q neighbours, here named by the field
//! GF(q). The vertices of the master get [labels]. A copy of a block turns it round the small ring,
//! multiplies its labels by a λ-th power, and adds a constant. The λ arcs of one length then serve
//! each request between two nodes so far apart once, if its ends have different names. Those with one name
//! form q *layers*, each a graph with n/2 parts of 2, and the groups are left as in an inflation.

mod labels;
mod vertex_order;

use std::cell::OnceCell;
use std::collections::HashMap;

use itertools::{Itertools, iproduct};
use vertex_order::{MasterArc, VertexOrder};

use super::compose::{Composition, Fill};
use super::excerpt::place;
use super::gdd::{Field, prime_under};
use super::geometry::Geometry;
use super::stock::Stored;
use super::subring::Subring;
use crate::model::{Design, Master, Routing, Trip};
use crate::run::Stop;

/// No smaller field has room for labels.
pub(super) const LEAST_ORDER: usize = 7;
const SOURCE: Routing = Routing::SymmetricShortest;

/// A master, and what lifting it takes.
pub(super) struct Liftable<'a> {
    pub master: &'a Master,
    /// The node of each vertex, block by block.
    vertices: Vec<usize>,
    block_of_vertex: Vec<usize>,
    /// Block by block.
    arcs: Vec<MasterArc>,
    vertex_order: OnceCell<VertexOrder>,
    /// Whether every vertex keeps a request when two nodes are deleted.
    is_sturdy: bool,
    /// The stored design that the layers are cut from.
    pub layer_name: &'a str,
    layer: Design,
    /// Whole, and less its last part.
    layer_prices: [usize; 2],
    /// By the order of the field, once they have been searched for.
    labels: HashMap<usize, Option<Vec<usize>>>,
}

impl<'a> Liftable<'a> {
    /// `None` if the stock has no design for the layers.
    pub fn new(master: &'a Master, stock: &[Stored<'a>], geometry: Geometry) -> Option<Self> {
        let (nodes, parts) = (master.nodes, master.nodes / 2);
        let holds_layer = |it: &&Stored<'_>| match it.instance().is_tournament() {
            true => it.nodes() / 2 == parts,
            false => it.instance().weight_and_parts() == Some((2, parts)),
        };
        let layers = stock.iter().filter(holds_layer).map(|it| (it.name, layer_in(*it, nodes)));
        let (layer_name, layer) = layers.min_by_key(|(_, layer)| adms(layer))?;
        let mut shortened = Design::new();
        place(&layer, |node| (node % parts < parts - 1).then_some(node), &mut shortened);
        let layer_prices = [&layer, &shortened].map(|it| geometry.adms(SOURCE, adms(it)));
        let (mut vertices, mut block_of_vertex, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
        for (block, pairs) in master.blocks.iter().enumerate() {
            let own = pairs.iter().flatten().copied().sorted_unstable().dedup().collect_vec();
            let vertex = |node| vertices.len() + own.partition_point(|&other| other < node);
            let arc = |&[u, v]: &[usize; 2]| MasterArc {
                vertices: [u, v].map(vertex),
                length: (v + nodes - u) % nodes,
            };
            arcs.extend(pairs.iter().map(arc));
            vertices.extend(own);
            block_of_vertex.resize(vertices.len(), block);
        }
        let is_sturdy =
            arcs.iter().flat_map(|arc| arc.vertices).counts().values().all(|&it| it > 2);
        let (layer, labels) = (geometry.adopt(SOURCE, layer), HashMap::new());
        Some(Self {
            master,
            vertices,
            block_of_vertex,
            arcs,
            vertex_order: OnceCell::new(),
            is_sturdy,
            layer_name,
            layer,
            layer_prices,
            labels,
        })
    }

    /// The groups for a ring of so many nodes, if they suit a field.
    pub fn groups(&self, nodes: usize, shared: usize) -> Option<Composition> {
        let groups = Composition::in_runs(2, self.master.nodes / 2, nodes, shared)?;
        let order = groups.kind.group_size;
        let has_field = order >= LEAST_ORDER
            && (order - 1) % self.master.index == 0
            && prime_under(order).is_some();
        (has_field && (self.is_sturdy || groups.deleted() == 0)).then_some(groups)
    }

    fn vertex_order(&self) -> &VertexOrder {
        let new = || VertexOrder::new(&self.arcs, &self.block_of_vertex, self.master.index);
        self.vertex_order.get_or_init(new)
    }

    /// Whether a search for labels in this field is worth its time.
    pub fn expects(&self, order: usize) -> bool {
        self.labels.get(&order) != Some(&None) && labels::are_likely(self.vertex_order(), order)
    }

    /// The exact price, given those of the fills. Every node is in equally many copies.
    pub fn price(
        &self,
        groups: Composition,
        geometry: Geometry,
        price_of: impl Fn(Fill) -> Option<usize>,
    ) -> Option<usize> {
        let (order, deleted) = (groups.kind.group_size, groups.deleted());
        let copies = 2 * groups.points * self.vertices.len() * (order - 1) / self.master.index;
        let layers = (order - deleted) * self.layer_prices[0] + deleted * self.layer_prices[1];
        Some(geometry.adms(SOURCE, copies) + layers + groups.price_of_fills(price_of)?)
    }

    /// Searches for the labels, and says whether it has them. If not, they are no longer expected.
    pub fn secure(&mut self, order: usize, stop: &Stop) -> bool {
        if !self.labels.contains_key(&order) {
            let search = |field| labels::search(self.vertex_order(), &field, stop);
            self.labels.insert(order, Field::new(order).and_then(search));
        }
        self.labels[&order].is_some()
    }

    /// Serves the requests between groups, if the labels were secured.
    pub fn build(
        &self,
        groups: Composition,
        ring: &Subring,
        design: &mut Design,
        stop: &Stop,
    ) -> Option<()> {
        let (order, Master { nodes, index, .. }) = (groups.kind.group_size, self.master);
        let (field, labels) = (Field::new(order)?, self.labels.get(&order)?.as_ref()?);
        let copies = iproduct!((0..order - 1).step_by(*index), 0..order);
        for (power, constant) in copies.take_while(|_| !stop.has_fired()) {
            let factor = field.primitive_power(power);
            let names = labels.iter().map(|&it| field.add(field.multiply(factor, it), constant));
            let names = names.collect_vec();
            for turn in 0..*nodes {
                let turned = |(node, &name)| groups.in_run(ring, (node + turn) % nodes, name);
                let at = self.vertices.iter().copied().zip(&names).map(turned).collect_vec();
                let moved =
                    |&MasterArc { vertices: [u, v], .. }: &_| Some(Trip::new(at[u]?, at[v]?));
                let mut arcs = self.arcs.iter();
                for block in &self.master.blocks {
                    ring.geometry.push(design, arcs.by_ref().take(block.len()).filter_map(moved));
                }
            }
        }
        (0..order)
            .for_each(|name| place(&self.layer, |node| groups.in_run(ring, node, name), design));
        Some(())
    }
}

/// The design without its odd node and its diameters.
fn layer_in(stored: Stored<'_>, nodes: usize) -> Design {
    let mut layer = Design::new();
    for block in stored.design.design().blocks() {
        let is_kept = |trip: &Trip| {
            trip.from().max(trip.to()) < nodes && 2 * trip.from().abs_diff(trip.to()) != nodes
        };
        layer.push(block.direction, block.trips.iter().copied().filter(is_kept));
    }
    layer
}

fn adms(design: &Design) -> usize {
    design.blocks().map(|block| block.nodes().len()).sum()
}

#[cfg(test)]
mod tests;
