//! A smaller ring inside the whole one.

use itertools::Itertools;

use super::geometry::Geometry;
use crate::model::Trip;

/// Some nodes of the whole ring, in order. They are its spokes, and on a ring of axes perhaps the
/// odd node.
pub(super) struct Subring {
    pub geometry: Geometry,
    /// The whole ring's number for each node of this one.
    nodes: Vec<usize>,
}

impl Subring {
    pub fn whole(nodes: usize, geometry: Geometry) -> Self {
        Self { geometry, nodes: (0..nodes).collect() }
    }

    pub fn spokes(&self) -> usize {
        self.nodes.len() / self.geometry.span()
    }

    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    /// The ring on these of its nodes, which must be in rising order.
    pub fn on_nodes(&self, nodes: impl Iterator<Item = usize>) -> Self {
        Self { geometry: self.geometry, nodes: nodes.map(|node| self.nodes[node]).collect() }
    }

    /// The ring of so many nodes that is left without the last spokes.
    pub fn shrunk_to(&self, nodes: usize) -> Self {
        let (span, spokes) = (self.geometry.span(), self.spokes());
        let is_kept = |&node: &usize| node >= span * spokes || node % spokes < nodes / span;
        self.on_nodes((0..self.nodes.len()).filter(is_kept))
    }

    /// The ring without so many last nodes, and those nodes. Where axes are needed, they are the
    /// last axes and the odd node.
    pub fn split_off(&self, last: usize) -> (Self, Vec<usize>) {
        let (kept, spokes) = (self.nodes.len() - last, self.spokes());
        let is_kept = |&node: &usize| match self.geometry.needs_axes() {
            true => node < 2 * spokes && node % spokes < kept / 2,
            false => node < kept,
        };
        let (kept, rest): (Vec<_>, Vec<_>) = (0..self.nodes.len()).partition(is_kept);
        (self.on_nodes(kept.into_iter()), self.on_nodes(rest.into_iter()).nodes)
    }

    /// With more nodes of the whole ring.
    pub fn with(self, more: &[usize]) -> Self {
        Self { nodes: self.nodes.into_iter().merge(more.iter().copied()).collect(), ..self }
    }

    /// The near and the far end of an axis. A single node is both.
    fn ends(&self, spoke: usize) -> [usize; 2] {
        [0, self.geometry.span() - 1].map(|lap| self.nodes[spoke + lap * self.spokes()])
    }

    /// The requests between two spokes. They load each link once at most: the four of two axes go
    /// once round the ring.
    pub fn between(&self, one: usize, other: usize) -> impl Iterator<Item = Trip> + use<> {
        let ([a, c], [b, d]) = (self.ends(one.min(other)), self.ends(one.max(other)));
        let square = [(a, b), (b, c), (c, d), (d, a)].map(|(from, to)| Trip::new(from, to));
        square.into_iter().take(self.geometry.span().pow(2))
    }

    /// The request within an axis, and those between it and the odd node. They load a link once at
    /// most. On an even ring, neighbouring axes send theirs round opposite halves.
    pub fn within(&self, spoke: usize) -> impl Iterator<Item = Trip> + use<> {
        let [near, far] = self.ends(spoke);
        let odd_node = self.nodes.get(self.geometry.span() * self.spokes()).copied();
        let is_reversed = odd_node.is_none() && spoke % 2 == 1;
        let across = if is_reversed { Trip::new(far, near) } else { Trip::new(near, far) };
        let back = odd_node.map(|node| [Trip::new(far, node), Trip::new(node, near)]);
        back.into_iter().flatten().chain((near != far).then_some(across))
    }
}
