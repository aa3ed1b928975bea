//! The cheapest stored design for each ring without the requests among its last, *shared* nodes.

use super::excerpt::Excerpt;

/// By the shared nodes, and then by all nodes. Pricing looks one up millions of times.
#[derive(Default)]
pub(super) struct PartialFills<'a>(Vec<Vec<Option<Excerpt<'a>>>>);

impl<'a> PartialFills<'a> {
    pub fn offer(&mut self, shared: usize, excerpt: Excerpt<'a>) {
        let nodes = excerpt.nodes();
        self.0.resize(self.0.len().max(shared + 1), Vec::new());
        let row = &mut self.0[shared];
        row.resize(row.len().max(nodes + 1), None);
        excerpt.replace_dearer(&mut row[nodes]);
    }

    pub fn get(&self, shared: usize, nodes: usize) -> Option<&Excerpt<'a>> {
        self.0.get(shared)?.get(nodes)?.as_ref()
    }

    pub fn priced(&self, shared: usize, nodes: usize) -> Excerpt<'a> {
        *self.get(shared, nodes).expect("a recipe uses only fills that it has priced")
    }

    /// The size of the largest fill with so many shared nodes.
    pub fn most_nodes(&self, shared: usize) -> Option<usize> {
        self.0.get(shared)?.len().checked_sub(1)
    }

    /// The numbers of shared nodes for which there is one.
    pub fn shared_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&shared| !self.0[shared].is_empty())
    }

    /// The least price for each pair that one of them serves.
    pub fn least_ratio(&self) -> f64 {
        let ratios = self.0.iter().enumerate().flat_map(|(shared, row)| {
            let pairs = move |nodes: usize| nodes * (nodes - 1) - shared * (shared - 1);
            row.iter().flatten().map(move |it| (2 * it.price) as f64 / pairs(it.nodes()) as f64)
        });
        ratios.fold(f64::INFINITY, f64::min)
    }
}
