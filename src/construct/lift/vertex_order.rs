//! The order in which the vertices of a master get their labels, and the work that it promises.
//!
//! If differences fell into cosets at random, each vertex would multiply the number of right partial
//! labellings by a known factor. That number rises, and then falls as cosets run out. A search
//! tries about its peak over its last value, so the order is chosen from the end to keep that low.

use itertools::Itertools;

/// The order hardly depends on the field, so one serves for all.
const USUAL_LABELS: usize = 50;
/// The best orders that are kept for each number of last vertices.
const BEAM: usize = 6;
/// Where fewer right labellings are expected, there is often none.
const LEAST_LABELLINGS: f64 = 30.0;

/// An arc of the master.
#[derive(Clone, Copy)]
pub(super) struct MasterArc {
    pub vertices: [usize; 2],
    pub length: usize,
}

/// The labelling of one vertex.
#[derive(Clone)]
pub(super) struct Labelling {
    pub vertex: usize,
    pub earlier_in_block: usize,
    /// Its arcs to earlier vertices.
    pub arcs: Vec<MasterArc>,
    /// The chance that they all fall into open cosets, if no difference is 0.
    chance: f64,
}

pub(super) struct VertexOrder {
    pub index: usize,
    pub longest: usize,
    pub turns: Vec<Labelling>,
}

impl VertexOrder {
    pub fn new(arcs: &[MasterArc], block_of_vertex: &[usize], index: usize) -> Self {
        let empty = Self { index, longest: arcs.len() / index, turns: Vec::new() };
        let mut beam = vec![empty];
        for _ in block_of_vertex {
            let longer = beam.iter().flat_map(|last| last.with_one_more(arcs, block_of_vertex));
            let scored = longer.map(|order| (order.peak_and_first(USUAL_LABELS), order));
            let best_first =
                scored.sorted_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let vertices =
                |it: &Self| it.turns.iter().map(|turn| turn.vertex).sorted_unstable().collect_vec();
            beam = best_first.map(|(_, order)| order).unique_by(vertices).take(BEAM).collect();
        }
        beam.swap_remove(0)
    }

    /// Each way to put one more vertex before these last ones.
    fn with_one_more(&self, arcs: &[MasterArc], block_of_vertex: &[usize]) -> Vec<Self> {
        let mut is_early = vec![true; block_of_vertex.len()];
        self.turns.iter().for_each(|turn| is_early[turn.vertex] = false);
        let early = is_early.iter().positions(|&it| it).collect_vec();
        let (early_arcs, late_arcs): (Vec<MasterArc>, Vec<MasterArc>) =
            arcs.iter().partition(|arc| arc.vertices.iter().all(|&vertex| is_early[vertex]));
        let mut left_open = vec![0; self.longest + 1];
        late_arcs.iter().for_each(|arc| left_open[arc.length] += 1);
        let turn_of = |&vertex: &usize| {
            let arcs = early_arcs.iter().copied().filter(|it| it.vertices.contains(&vertex));
            let (arcs, mut open, mut chance) = (arcs.collect_vec(), left_open.clone(), 1.0);
            for arc in &arcs {
                open[arc.length] += 1;
                chance *= f64::from(open[arc.length]) / self.index as f64;
            }
            let in_block =
                early.iter().filter(|&&it| block_of_vertex[it] == block_of_vertex[vertex]);
            Labelling { vertex, earlier_in_block: in_block.count() - 1, arcs, chance }
        };
        let before = |turn| [turn].into_iter().chain(self.turns.iter().cloned()).collect();
        early.iter().map(turn_of).map(|turn| Self { turns: before(turn), ..*self }).collect()
    }

    /// The greatest number of partial labellings and the first, for each one that is complete.
    fn peak_and_first(&self, labels: usize) -> (f64, f64) {
        let (mut peak, mut count) = (1.0f64, 1.0);
        for turn in self.turns.iter().rev() {
            let tried = [1, self.index, labels][turn.earlier_in_block.min(2)] as f64;
            count /= tried * turn.chance * (1.0 - 1.0 / labels as f64).powi(turn.arcs.len() as i32);
            peak = peak.max(count);
        }
        (peak, count)
    }

    /// The labels to be tried, if there are so many to choose from. It is endless if there is likely
    /// no labelling.
    pub fn expected_work(&self, labels: usize) -> f64 {
        let (peak, first) = self.peak_and_first(labels);
        if first * LEAST_LABELLINGS < 1.0 { peak } else { f64::INFINITY }
    }
}
