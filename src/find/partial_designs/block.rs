//! One block: its vertices, the pairs of vertices that it holds, and its loads.
//!
//! Vertices are in no order, so a vertex keeps its number. Each has a lane of a byte vector, which lets
//! a test of the loads take a few instructions.

use std::array::from_fn;

use super::pairs::{PairOrbits, Points};

pub(super) const VERTICES: usize = 16;
pub(super) type ByVertex = [u8; VERTICES];
/// A bit for each vertex.
pub(super) type VertexSet = u16;

/// The remainder tells the compiler that no index is out of range.
#[inline]
pub(super) fn members(set: VertexSet) -> impl Iterator<Item = usize> {
    crate::run::members(set).map(|vertex| vertex % VERTICES)
}

#[inline]
fn lanes_with(lanes: &ByVertex, value: u8) -> VertexSet {
    (0..VERTICES).fold(0, |set, vertex| set | VertexSet::from(lanes[vertex] == value) << vertex)
}

#[derive(Clone, Copy, Default)]
pub(super) struct VertexBlock {
    pub taken: VertexSet,
    pub points: ByVertex,
    classes: ByVertex,
    /// On nodes: the load of the link that leaves each vertex's node, also after the vertex is given
    /// up. On axes: the turns of the ring in lane 0, and the bare diameters in lane 1.
    loads: ByVertex,
    /// The vertices that each sends to, and those that it sends to or receives from.
    pub targets: [VertexSet; VERTICES],
    pub partners: [VertexSet; VERTICES],
}

impl VertexBlock {
    #[inline]
    pub fn vertex_of(&self, point: u8) -> Option<usize> {
        members(lanes_with(&self.points, point) & self.taken).next()
    }

    #[inline]
    pub fn vertices_in(&self, class: u8) -> VertexSet {
        lanes_with(&self.classes, class) & self.taken
    }

    pub fn is_full(&self) -> bool {
        self.taken == VertexSet::MAX
    }

    /// Gives the point a vertex, of which one must be free.
    #[inline]
    pub fn admit(&mut self, graph: &PairOrbits, point: u8) -> usize {
        let vertex = self.taken.trailing_ones() as usize;
        if graph.kind == Points::Nodes {
            // Every request ends at a vertex, so the load is that of the nearest lane behind.
            let behind = |at: usize| {
                u16::from_be_bytes([point.wrapping_sub(self.points[at]), self.loads[at]])
            };
            self.loads[vertex] = (0..VERTICES).map(behind).fold(u16::MAX, u16::min) as u8;
        }
        (self.points[vertex], self.classes[vertex]) = (point, graph.class(point));
        self.taken |= 1 << vertex;
        vertex
    }

    /// The load that a request from one vertex to another adds.
    #[inline]
    pub fn span(&self, graph: &PairOrbits, [from, to]: [usize; 2]) -> ByVertex {
        let (start, end) = (self.points[from], self.points[to]);
        let Points::Axes { nodes } = graph.kind else {
            // Bytes wrap at 256, not at N, but that keeps the order round the ring.
            return self
                .points
                .map(|at| u8::from(at.wrapping_sub(start) < end.wrapping_sub(start)));
        };
        let is_bare = nodes % 2 == 0 && graph.hub == Some(start.max(end));
        (1u128 << (8 * u8::from(is_bare))).to_le_bytes()
    }

    /// The lanes in which a request must give way, before `more` is added.
    #[inline]
    pub fn excess(&self, graph: &PairOrbits, more: ByVertex) -> u128 {
        let loads: ByVertex = from_fn(|lane| self.loads[lane].wrapping_add(more[lane]));
        if graph.kind == Points::Nodes {
            return u128::from_le_bytes(loads.map(|load| u8::from(load > graph.capacity)));
        }
        // Neighbouring diameters go round opposite halves.
        let diameters = if loads[1] == 0 { 0 } else { loads[1] / 2 + 1 };
        if loads[0] + diameters > graph.capacity { 0x0101 } else { 0 }
    }

    #[inline]
    pub fn fits(&self, graph: &PairOrbits, vertices: [usize; 2]) -> bool {
        self.excess(graph, self.span(graph, vertices)) == 0
    }

    /// Adds the request, or removes it if the block has it.
    #[inline]
    pub fn toggle(&mut self, graph: &PairOrbits, [from, to]: [usize; 2]) {
        let (span, loads) = (self.span(graph, [from, to]), self.loads);
        self.loads = match self.targets[from] >> to & 1 {
            0 => from_fn(|lane| loads[lane].wrapping_add(span[lane])),
            _ => from_fn(|lane| loads[lane].wrapping_sub(span[lane])),
        };
        self.targets[from] ^= 1 << to;
        self.partners[from] ^= 1 << to;
        self.partners[to] ^= 1 << from;
    }

    /// Its requests, as the vertices that they go from and to.
    pub fn requests(&self) -> impl Iterator<Item = [usize; 2]> {
        members(self.taken).flat_map(|from| members(self.targets[from]).map(move |to| [from, to]))
    }

    pub fn cost(&self, graph: &PairOrbits) -> f32 {
        let used = members(self.taken).filter(|&vertex| self.partners[vertex] != 0);
        used.map(|vertex| graph.cost(self.points[vertex])).sum()
    }
}
