//! An instance, with all that is worked out once for the encoders, the provers and the finders.

use crate::bounds::Counts;
use crate::model::{Instance, Motion, Problem};
use crate::run::Techniques;
use crate::state::limits::MAX_SEARCH_CELLS;

pub(crate) struct Context {
    pub problem: Problem,
    pub counts: Counts,
    pub symmetries: Vec<Motion>,
    pub techniques: Techniques,
}

impl Context {
    /// `None` if the instance is too large to be spelled out.
    pub fn new(instance: &Instance, techniques: Techniques) -> Option<Self> {
        Self::with_counts(instance, Counts::new(instance), techniques)
    }

    /// The same, for a caller that has the instance's counts already.
    pub fn with_counts(
        instance: &Instance,
        counts: Counts,
        techniques: Techniques,
    ) -> Option<Self> {
        if instance.demands().nth(MAX_SEARCH_CELLS / instance.nodes()).is_some() {
            return None;
        }
        let problem = Problem::new(instance);
        let symmetries = Motion::symmetries(&problem);
        Some(Self { problem, counts, symmetries, techniques })
    }
}
