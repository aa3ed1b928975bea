//! The data that a large ring is lifted from.

/// Admissible blocks on an even ring, with exactly `index` arcs of each length from 1 to
/// `nodes`/2 − 1 among them, and no others.
#[derive(Clone, Debug)]
pub(crate) struct Master {
    pub capacity: usize,
    pub nodes: usize,
    pub index: usize,
    /// Each arc is carried clockwise.
    pub blocks: Vec<Vec<[usize; 2]>>,
}
