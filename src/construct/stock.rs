//! Which stored designs a construction can use, and as what.

use super::geometry::Geometry;
use crate::model::{CheckedDesign, Instance, Routing, Traffic};

/// A stored design with more nodes to spare than this is too dear to cut down to the ring.
const MAX_SPARE_NODES: usize = 16;

/// A design that constructions may use, under the name that recipes give it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stored<'a> {
    pub name: &'a str,
    pub design: &'a CheckedDesign,
}

impl Stored<'_> {
    pub(super) fn instance(&self) -> &Instance {
        self.design.instance()
    }

    pub(super) fn nodes(&self) -> usize {
        self.instance().nodes()
    }

    pub(super) fn routing(&self) -> Routing {
        self.instance().routing()
    }
}

/// Whether a design for `small` can be a gadget or a fill for this ring.
pub(crate) fn may_serve(small: &Instance, ring: &Instance) -> bool {
    let geometry = Geometry(ring.routing());
    small.capacity() <= ring.capacity()
        && small.nodes() <= ring.nodes() + MAX_SPARE_NODES
        && geometry.takes(small.routing())
        && (*small.traffic() == Traffic::AllToAll
            || gadget_weight(small, geometry).or(shared_nodes(small, geometry)).is_some())
}

impl Instance {
    /// Whether it has another routing than the default, and its designs serve constructions under
    /// that routing, as gadgets or as fills.
    pub fn serves_other_routing(&self) -> bool {
        self.routing() != Routing::default() && may_serve(self, self)
    }
}

/// The size of its parts, if the graph can be placed on the blocks of a GDD.
pub(super) fn gadget_weight(graph: &Instance, geometry: Geometry) -> Option<usize> {
    let weight = graph.part_sizes().filter(|_| graph.is_dealt_evenly())?[0];
    (weight.is_multiple_of(2) || !geometry.needs_axes()).then_some(weight)
}

/// If the graph is T_N without the requests among its last nodes, their number. Groups that take
/// such a *partial fill* can all share those nodes.
pub(super) fn shared_nodes(graph: &Instance, geometry: Geometry) -> Option<usize> {
    let Traffic::Multipartite(order) = graph.traffic() else { return None };
    let last = order[order.len() - 1];
    let is_partial = order.iter().enumerate().all(|(node, &part)| part == node.min(last));
    (is_partial && !geometry.needs_axes()).then_some(order.len() - last)
}
