//! What a hunt is asked for.

use std::ops::RangeInclusive;

use num_rational::Ratio;

use crate::model::{Instance, MAX_FOLDED_NODES, Result, bad_input};

const NODE_LIMITS: RangeInclusive<usize> = 4..=MAX_FOLDED_NODES;

/// What [`hunt`](crate::hunt()) looks for.
#[derive(Clone, Debug)]
pub struct Goal {
    pub(super) c: usize,
    ratio: Option<(usize, usize)>,
    max_nodes: usize,
    pub(super) max_parts: usize,
}

impl Goal {
    /// Ever better gadgets for the grooming factor `c`, until the hunt is stopped.
    pub fn new(c: usize) -> Self {
        Self { c, ratio: None, max_nodes: MAX_FOLDED_NODES, max_parts: usize::MAX }
    }

    /// Stops at a gadget with at most `adms` ADMs for every `requests` requests, and skips the
    /// graphs that cannot reach that.
    #[must_use]
    pub fn ratio(self, adms: usize, requests: usize) -> Self {
        Self { ratio: Some((adms, requests)), ..self }
    }

    /// The largest graph to try.
    #[must_use]
    pub fn max_nodes(self, max_nodes: usize) -> Self {
        Self { max_nodes, ..self }
    }

    /// Tries only graphs with at most this many parts, and counts only such gadgets. With fewer
    /// parts a gadget composes for more rings.
    #[must_use]
    pub fn max_parts(self, max_parts: usize) -> Self {
        Self { max_parts, ..self }
    }

    pub(super) fn require_sense(&self) -> Result<()> {
        Instance::all_to_all(2, self.c)?;
        if let Some((adms, requests)) = self.ratio.filter(|&(a, b)| a == 0 || b == 0) {
            bad_input!("the ratio must be a positive fraction, not {adms}/{requests}");
        }
        if !NODE_LIMITS.contains(&self.max_nodes) {
            let ((least, most), given) = (NODE_LIMITS.into_inner(), self.max_nodes);
            bad_input!("a hunt's limit must be from {least} to {most} nodes, not {given}");
        }
        if self.max_parts < 2 {
            bad_input!("a gadget has at least 2 parts, not {}", self.max_parts);
        }
        Ok(())
    }

    /// The weight and the number of parts of each graph that composes and is within the limits.
    pub(super) fn graphs(&self) -> impl Iterator<Item = (usize, usize)> {
        let parts = |weight| {
            (2..=self.max_parts.min(self.max_nodes / weight)).map(move |parts| (weight, parts))
        };
        (2..=self.max_nodes / 2).step_by(2).flat_map(parts)
    }

    pub(super) fn wanted_ratio(&self) -> Option<Ratio<usize>> {
        self.ratio.map(Ratio::from)
    }
}
