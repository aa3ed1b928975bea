//! What a hunt came to.

use std::io::{self, Write};
use std::time::Duration;

use crate::bounds::ExactRatio;
use crate::io::ToJson;
use crate::library::LibraryEntry;
use crate::run::Ending;
use crate::state::Outcome;

/// What [`hunt`](crate::hunt()) came to. Its figures include those of earlier hunts with the same library.
#[derive(Clone, Debug)]
pub struct HuntOutcome {
    pub(super) best: Option<LibraryEntry>,
    /// An "unknown" about the smallest graph, which is the answer if there is no gadget at all.
    pub(super) unknown: Outcome,
    pub(super) meets_goal: bool,
    pub(super) graphs: Vec<GraphStatus>,
    pub(super) leads_tried: usize,
    pub(super) leads_exhausted: usize,
    pub(super) nearest_leads: Vec<LeadStatus>,
    pub(super) ending: Ending,
    pub(super) elapsed: Duration,
}

/// Where the hunt stands with one small graph.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphStatus {
    /// Such as `K4,4,4`.
    pub name: String,
    /// The least ratio that has not been ruled out for it.
    pub lower: ExactRatio,
    /// The ratio of its best design.
    pub best: Option<ExactRatio>,
    /// The searches that it has had.
    pub attempts: usize,
    /// Their work together.
    pub effort: Duration,
    /// It cannot reach the goal, or beat the gadgets that are known.
    pub is_ruled_out: bool,
}

/// Where the hunt stands with one *lead*: a graph, a rotation, and sizes for the base blocks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeadStatus {
    /// Those three, as the command line takes them.
    pub name: String,
    /// The ratio that it would give.
    pub ratio: ExactRatio,
    /// The fewest orbits of requests that an attempt left open.
    pub fewest_open: usize,
    /// The work that it has had.
    pub effort: Duration,
}

impl HuntOutcome {
    /// The best gadget that composes, whether it was found or was in the library already.
    pub fn best(&self) -> Option<&LibraryEntry> {
        self.best.as_ref()
    }

    /// Whether there is a gadget, and it has the goal's ratio if there is one.
    pub fn meets_goal(&self) -> bool {
        self.meets_goal
    }

    /// The graphs that are small enough for the whole search.
    pub fn graphs(&self) -> &[GraphStatus] {
        &self.graphs
    }

    /// How many leads have been tried.
    pub fn leads_tried(&self) -> usize {
        self.leads_tried
    }

    /// How many of those were searched to their end. That is no proof that they have no design.
    pub fn leads_exhausted(&self) -> usize {
        self.leads_exhausted
    }

    /// A few leads that have come nearest, unless the goal's ratio is reached.
    pub fn nearest_leads(&self) -> &[LeadStatus] {
        &self.nearest_leads
    }

    /// Why it ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// How long it took, on the clock.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}

/// The document of the best gadget, or else a result with no design.
impl ToJson for HuntOutcome {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.best.as_ref().map_or(&self.unknown as &dyn ToJson, |best| best).write_json(out)
    }
}
