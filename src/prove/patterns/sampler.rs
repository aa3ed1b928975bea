//! Estimating the size of a tree from a part of it. Nothing that is proved depends on this.
//!
//! A child is taken with a chance that falls as its level fills, and then stands for those that
//! were passed by (Knuth's estimate, with many paths at once).

/// About this many nodes of each level are taken, times the logarithm of its width.
const BREADTH: f64 = 24.0;
/// A sample that was cut short has missed most of the tree, which is taken to be so many times larger.
const UNSEEN_FACTOR: f64 = 100.0;

/// The estimates for the tree nodes at one depth.
#[derive(Clone, Copy, Default)]
pub(super) struct TreeLevel {
    pub width: f64,
    /// Their own work, without that of their children.
    pub work: f64,
}

pub(super) struct Sampler {
    pub levels: Vec<TreeLevel>,
    /// How many nodes each one on the path stands for.
    weights: Vec<f64>,
    booked: u64,
    rng: fastrand::Rng,
}

impl Sampler {
    pub fn new(spent: u64) -> Self {
        let (levels, rng) =
            (vec![TreeLevel { width: 1.0, work: 0.0 }], fastrand::Rng::with_seed(0));
        Self { levels, weights: vec![1.0], booked: spent, rng }
    }

    fn book(&mut self, spent: u64) {
        let depth = self.weights.len() - 1;
        self.levels[depth].work += self.weights[depth] * (spent - self.booked) as f64;
        self.booked = spent;
    }

    pub fn enter(&mut self, spent: u64) -> bool {
        self.book(spent);
        let (depth, weight) = (self.weights.len(), self.weights[self.weights.len() - 1]);
        self.levels.resize(self.levels.len().max(depth + 1), TreeLevel::default());
        self.levels[depth].width += weight;
        let chance = (BREADTH * weight / self.levels[depth].width).min(1.0);
        let is_taken = self.rng.f64() < chance;
        self.weights.extend(is_taken.then_some(weight / chance));
        is_taken
    }

    pub fn leave(&mut self, spent: u64) {
        self.book(spent);
        self.weights.pop();
    }

    pub fn finish(mut self, spent: u64, is_cut_short: bool) -> Vec<TreeLevel> {
        self.book(spent);
        let factor = if is_cut_short { UNSEEN_FACTOR } else { 1.0 };
        self.levels.iter_mut().for_each(|level| level.work *= factor);
        self.levels
    }
}
