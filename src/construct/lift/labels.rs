//! Field elements for the vertices of a master, found by a seeded backtracking search.
//!
//! They are right when the λ arcs of each length have their differences in the λ cosets of the λ-th
//! powers. Vertices are labelled in the [order](super::vertex_order) that promises the least work.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::vertex_order::{MasterArc, VertexOrder};
use crate::construct::gdd::Field;
use crate::run::Stop;

/// A set of labels. A larger field lends only its first elements.
type Labels = u128;
/// A set of cosets.
type Cosets = u8;
const MOST_LABELS: usize = Labels::BITS as usize;
const MOST_COSETS: usize = Cosets::BITS as usize;
const ROWS: usize = 2 * MOST_LABELS;

/// Labels tried before the search is given up: a second or two.
const EFFORT: usize = 12_000_000;
/// Labels tried between two fresh starts, since some first vertices leave far less room than others.
const RUN: usize = 500_000;

/// Whether a search is expected to end well within its effort.
pub(super) fn are_likely(vertices: &VertexOrder, order: usize) -> bool {
    vertices.index <= MOST_COSETS
        && vertices.expected_work(order.min(MOST_LABELS)) < EFFORT as f64 / 6.0
}

struct LabelSearch<'a> {
    vertices: &'a VertexOrder,
    /// By the [row] of one end of an arc, and the label of the other. The difference 0 has none.
    coset_of: Vec<[Cosets; MOST_LABELS]>,
    /// The labels for one end, by the cosets that the arc may take, and the row of the other end.
    fitting: Vec<[Labels; ROWS]>,
    /// By the number of vertices of the block that have labels, up to two.
    worth_trying: [Labels; 3],
    /// The cosets that lack an arc, by length.
    open: Vec<Cosets>,
    labels: Vec<usize>,
    tries_left: usize,
    rng: Rng,
}

pub(super) fn search(vertices: &VertexOrder, field: &Field, stop: &Stop) -> Option<Vec<usize>> {
    let (index, count) = (vertices.index, field.order().min(MOST_LABELS));
    let mut coset_of = vec![[0; MOST_LABELS]; ROWS];
    for (tail, exponent) in iproduct!(0..count, 0..field.order() - 1) {
        let head = field.add(tail, field.primitive_power(exponent));
        if head < count {
            coset_of[row(0, tail)][head] = 1 << (exponent % index);
            coset_of[row(1, head)][tail] = 1 << (exponent % index);
        }
    }
    // A block's labels may be shifted, and multiplied by a λ-th power, with no change of cosets.
    let one_per_coset = (1..count).unique_by(|&label| coset_of[row(0, 0)][label]);
    let mut search = LabelSearch {
        vertices,
        fitting: labels_by_cosets(&coset_of, index),
        worth_trying: [1, one_per_coset.map(|it| 1 << it).sum(), Labels::MAX],
        coset_of,
        open: vec![Cosets::MAX >> (MOST_COSETS - index); vertices.longest + 1],
        labels: vec![0; vertices.turns.len()],
        tries_left: 0,
        rng: Rng::with_seed(0),
    };
    let is_found = (0..EFFORT / RUN).take_while(|_| !stop.has_fired()).any(|_| {
        search.tries_left = RUN;
        search.label_from(0)
    });
    is_found.then_some(search.labels)
}

/// A label at the tail of an arc, or at its head.
fn row(end: usize, label: usize) -> usize {
    end * MOST_LABELS + label
}

fn labels_by_cosets(coset_of: &[[Cosets; MOST_LABELS]], index: usize) -> Vec<[Labels; ROWS]> {
    let mut labels = vec![[0; ROWS]; 1 << index];
    for (row, label) in iproduct!(0..ROWS, 0..MOST_LABELS) {
        labels[usize::from(coset_of[row][label])][row] |= 1 << label;
    }
    labels[0] = [0; ROWS];
    for (cosets, row) in iproduct!(1..labels.len(), 0..ROWS) {
        let rest = cosets & (cosets - 1);
        labels[cosets][row] = labels[rest][row] | labels[cosets - rest][row];
    }
    labels
}

impl LabelSearch<'_> {
    /// The row of the arc's other end.
    fn row_beside(&self, arc: &MasterArc, vertex: usize) -> usize {
        let end = usize::from(arc.vertices[0] == vertex);
        row(end, self.labels[arc.vertices[end]])
    }

    fn label_from(&mut self, depth: usize) -> bool {
        let Some(turn) = self.vertices.turns.get(depth) else { return true };
        let mut labels = self.worth_trying[turn.earlier_in_block.min(2)];
        for arc in &turn.arcs {
            labels &=
                self.fitting[self.open[arc.length] as usize][self.row_beside(arc, turn.vertex)];
        }
        if labels == 0 {
            return false;
        }
        let first = self.rng.usize(..MOST_LABELS);
        labels = labels.rotate_right(first as u32);
        while labels != 0 && self.tries_left > 0 {
            self.labels[turn.vertex] = (labels.trailing_zeros() as usize + first) % MOST_LABELS;
            (labels, self.tries_left) = (labels & (labels - 1), self.tries_left - 1);
            // Two arcs of one length at this vertex may want the same coset.
            if self.flip_cosets(&turn.arcs, turn.vertex) && self.label_from(depth + 1) {
                return true;
            }
            self.flip_cosets(&turn.arcs, turn.vertex);
        }
        false
    }

    /// Takes the cosets of these arcs, or gives them back. Says whether all were open.
    fn flip_cosets(&mut self, arcs: &[MasterArc], vertex: usize) -> bool {
        let mut were_open = true;
        for arc in arcs {
            let coset = self.coset_of[self.row_beside(arc, vertex)][self.labels[vertex]];
            were_open &= self.open[arc.length] & coset != 0;
            self.open[arc.length] ^= coset;
        }
        were_open
    }
}
