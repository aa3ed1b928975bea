//! The vertices of one base block, and the loads between them, for the annealer that moves nodes.

use std::sync::OnceLock;

use itertools::iproduct;

use crate::bounds::{BaseSize, MAX_VERTICES};

/// In one block, which is more than its vertices if its orbit is short.
pub(super) const MAX_NODES: usize = 32;
/// Loads are bytes that start this far below 128, less the capacity, so overload is the top bit.
const FULL: usize = 127;
const TOP_BITS: u128 = u128::MAX / 0xff * 0x80;

type Spans = [[u128; MAX_NODES]; MAX_VERTICES];

/// `spans(vertices)[from][steps]`: the load that such a request adds to each stretch.
fn spans(vertices: usize) -> &'static Spans {
    static KNOWN: [OnceLock<Box<Spans>>; MAX_VERTICES] = [const { OnceLock::new() }; _];
    KNOWN[vertices - 1].get_or_init(|| {
        let mut spans = Box::new([[0; MAX_NODES]; MAX_VERTICES]);
        for (from, steps) in iproduct!(0..vertices, 1..MAX_NODES) {
            spans[from][steps] =
                spans[from][steps - 1] + (1 << (8 * ((from + steps - 1) % vertices)));
        }
        spans
    })
}

#[derive(Clone, Copy)]
pub(super) struct Vertices {
    pub size: BaseSize,
    /// The block repeats after this many nodes of the ring.
    pub period: usize,
    /// Its nodes, clockwise and on into later periods.
    at: [u16; 2 * MAX_NODES],
    pub loads: u128,
    spans: &'static Spans,
}

impl Vertices {
    /// An empty block. The nodes must be rising, and below the period.
    pub fn new(size: BaseSize, period: usize, capacity: usize, nodes: &[usize]) -> Self {
        let empty = (FULL - capacity.min(FULL)) as u128;
        let loads = (0..size.vertices).map(|stretch| empty << (8 * stretch)).sum();
        let mut this = Self { size, period, at: [0; _], loads, spans: spans(size.vertices) };
        this.at.iter_mut().zip(nodes).for_each(|(at, &node)| *at = node as u16);
        this.repeat();
        this
    }

    fn repeat(&mut self) {
        for index in self.size.vertices..self.size.vertices + self.size.nodes() {
            self.at[index] = self.at[index - self.size.vertices] + self.period as u16;
        }
    }

    #[inline]
    pub fn node(&self, index: usize) -> usize {
        self.at[index % self.at.len()].into()
    }

    #[inline]
    pub fn span(&self, from: usize, steps: usize) -> u128 {
        self.spans[from % MAX_VERTICES][steps % MAX_NODES]
    }

    /// The vertex before this one.
    #[inline]
    pub fn before(&self, vertex: usize) -> usize {
        if vertex == 0 { self.size.vertices - 1 } else { vertex - 1 }
    }

    /// The overloaded stretches, as the low bit of their bytes.
    #[inline]
    pub fn overload(loads: u128) -> u128 {
        (loads & TOP_BITS) >> 7
    }

    /// The vertex and the steps of the request that has this start and length.
    pub fn locate(&self, start: usize, length: usize) -> (usize, usize) {
        let index_of =
            |node: usize| self.at.iter().take_while(|&&at| usize::from(at) < node).count();
        (index_of(start), index_of(start + length) - index_of(start))
    }

    /// The block with this vertex, which must have no request, moved to a free node; and its new
    /// number. Its two stretches have one load and merge, and the one that it moves into splits.
    pub fn with_vertex_moved(&self, vertex: usize, node: usize) -> (Self, usize) {
        let (mut moved, last) = (*self, self.size.vertices - 1);
        let earlier =
            (0..=last).filter(|&other| other != vertex && self.node(other) < node).count();
        if earlier > vertex {
            moved.at.copy_within(vertex + 1..=earlier, vertex);
        } else {
            moved.at.copy_within(earlier..vertex, earlier + 1);
        }
        moved.at[earlier] = node as u16;
        moved.repeat();
        if last > 0 {
            let below = |stretch: usize| (1u128 << (8 * stretch)) - 1;
            let merged = self.loads & below(vertex) | self.loads >> 8 & !below(vertex);
            let split = merged >> (8 * earlier.checked_sub(1).unwrap_or(last - 1)) & 0xff;
            moved.loads =
                merged & below(earlier) | split << (8 * earlier) | (merged & !below(earlier)) << 8;
        }
        (moved, earlier)
    }
}
