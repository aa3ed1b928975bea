//! A block that a fractional gadget may use: a column of the linear program.

use itertools::{Itertools, iproduct};

use crate::bounds::closed_forms::triangular_split;
use crate::bounds::served_length;
use crate::lp;
use crate::model::Routing;

/// Where a fractional gadget is looked for.
#[derive(Clone, Copy)]
pub(crate) struct LimitRing {
    pub nodes: usize,
    pub capacity: usize,
    pub routing: Routing,
}

impl LimitRing {
    /// The program has a row for each length from 1 to this.
    pub(super) fn rows(self) -> usize {
        self.nodes / 2 - 1
    }

    /// The row that an arc of this length counts in, if any.
    pub(super) fn row(self, length: usize) -> Option<usize> {
        served_length(self.routing, self.nodes, length)?
            .checked_sub(1)
            .filter(|&row| row < self.rows())
    }

    /// A fractional gadget that needs no search: all arcs up to some length in one block, and the
    /// others alone. On 2k + 2 nodes it is the one block that gives 1/k.
    pub(super) fn plain_columns(self) -> Vec<CountedBlock> {
        let longest = triangular_split(self.capacity).0.min(self.rows());
        let short =
            iproduct!(0..self.nodes, 1..=longest).map(|(u, length)| [u, (u + length) % self.nodes]);
        let alone = (longest + 1..=self.rows()).map(|length| vec![[0, length]]);
        [short.collect()]
            .into_iter()
            .chain(alone)
            .map(|arcs| CountedBlock::new(self, arcs))
            .collect()
    }
}

#[derive(Clone)]
pub(super) struct CountedBlock {
    pub arcs: Vec<[usize; 2]>,
    pub adms: usize,
    /// Its arcs in each row.
    pub counts: Vec<usize>,
}

impl CountedBlock {
    /// Leaves out the arcs that count in no row.
    pub fn new(ring: LimitRing, mut arcs: Vec<[usize; 2]>) -> Self {
        let (mut counts, mut is_used) = (vec![0; ring.rows()], vec![false; ring.nodes]);
        arcs.retain(|&[u, v]| {
            let row = ring.row((v + ring.nodes - u) % ring.nodes);
            row.inspect(|&row| {
                (counts[row], is_used[u], is_used[v]) = (counts[row] + 1, true, true)
            })
            .is_some()
        });
        Self { arcs, adms: is_used.into_iter().filter(|&is_used| is_used).count(), counts }
    }

    pub fn in_program<Label>(&self, label: Label) -> lp::Column<Label> {
        let entries = (0..).zip(&self.counts).filter(|(_, count)| **count > 0);
        let entries = entries.map(|(row, &count)| (row, count as f32)).collect();
        lp::Column::new(Some(label), self.adms as f64, entries)
    }

    /// What its arcs are worth at these prices, less its cost.
    pub fn profit(&self, prices: &[f64]) -> f64 {
        let worth = self.counts.iter().zip_eq(prices).map(|(&count, price)| count as f64 * price);
        worth.sum::<f64>() - self.adms as f64
    }
}
