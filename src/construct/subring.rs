//! A smaller ring inside the whole one.

use crate::model::Trip;

/// Some axes of the whole ring, in order, and its odd node if it has one.
pub(super) struct Subring {
    /// The whole ring's number for each node of this one.
    nodes: Vec<usize>,
}

impl Subring {
    pub fn whole(nodes: usize) -> Self {
        Self { nodes: (0..nodes).collect() }
    }

    pub fn axes(&self) -> usize {
        self.nodes.len() / 2
    }

    pub fn nodes(&self) -> &[usize] {
        &self.nodes
    }

    pub fn odd_node(&self) -> Option<usize> {
        self.nodes.get(2 * self.axes()).copied()
    }

    /// The ring on these axes, which must be in rising order.
    pub fn on_axes(&self, axes: impl Iterator<Item = usize> + Clone) -> Self {
        let opposites = axes.clone().map(|axis| axis + self.axes());
        let nodes = axes.chain(opposites).map(|node| self.nodes[node]);
        Self { nodes: nodes.chain(self.odd_node()).collect() }
    }

    fn ends(&self, axis: usize) -> [usize; 2] {
        [self.nodes[axis], self.nodes[axis + self.axes()]]
    }

    /// The four requests between two axes. They go once round the ring, so they load each link
    /// once.
    pub fn square(&self, one: usize, other: usize) -> [Trip; 4] {
        let ([a, c], [b, d]) = (self.ends(one.min(other)), self.ends(one.max(other)));
        [(a, b), (b, c), (c, d), (d, a)].map(|(from, to)| Trip::new(from, to))
    }

    /// The request within an axis, and those between it and the odd node. They load a link once at
    /// most. On an even ring, neighbouring axes send theirs round opposite halves.
    pub fn diameter(&self, axis: usize) -> impl Iterator<Item = Trip> + use<> {
        let [near, far] = self.ends(axis);
        let odd_node = self.odd_node();
        let is_reversed = odd_node.is_none() && axis % 2 == 1;
        let across = if is_reversed { Trip::new(far, near) } else { Trip::new(near, far) };
        let back = odd_node.map(|node| [Trip::new(far, node), Trip::new(node, near)]);
        back.into_iter().flatten().chain([across])
    }
}
