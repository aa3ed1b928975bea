//! What a finder is given, and what it must do.

use fastrand::Rng;

use crate::model::{CheckedDesign, Motion};
use crate::run::{Halt, WorkMeter};
use crate::state::{BestSoFar, Context};

/// What the finders of one search share.
pub(crate) struct Workspace<'a> {
    pub context: &'a Context,
    pub best_so_far: &'a BestSoFar<'a>,
    /// Designs for rings nearby.
    pub neighbours: &'a [CheckedDesign],
    pub seed: u64,
    pub threads: usize,
    /// Look only for designs with this symmetry.
    pub symmetry: Option<Motion>,
    /// Whether a prover works beside them.
    pub has_prover: bool,
}

/// The random numbers of one thread's finders.
pub(crate) fn rng_for(seed: u64, thread: usize) -> Rng {
    Rng::with_seed(seed.wrapping_mul(1 << 20).wrapping_add(thread as u64))
}

pub(super) trait Finder {
    /// Makes one attempt, of a length that grows from call to call. False once none is left.
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt>;

    /// How many times its usual share of the work it deserves now.
    fn favour(&self) -> f64 {
        1.0
    }
}
