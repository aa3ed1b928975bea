//! The answer to a question, with a status that follows from what was checked and proved.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::bounds::{LowerBound, most_adms};
use crate::model::{CheckedDesign, Instance, named};
use crate::run::Ending;

/// How far a question was answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a design, and none is cheaper.
    Optimal,
    /// There is a design, within the budget if one was given.
    Feasible,
    /// No design exists, or none within the budget.
    Infeasible,
    /// Neither a design nor a proof that there is none.
    Unknown,
}

named!(Status, "status", [
    Optimal: "optimal",
    Feasible: "feasible",
    Infeasible: "infeasible",
    Unknown: "unknown",
]);

/// What [`solve`](crate::solve) or [`decide`](crate::decide) found out.
#[derive(Clone, Debug)]
pub struct Outcome {
    instance: Instance,
    max_adms: Option<usize>,
    design: Option<CheckedDesign>,
    lower_bound: LowerBound,
    status: Status,
    pub(crate) symmetric_bound: Option<(String, usize)>,
    ending: Option<Ending>,
    elapsed: Duration,
}

impl Outcome {
    /// A design above `max_adms` does not answer the question, and is left out.
    pub(crate) fn new(
        instance: &Instance,
        max_adms: Option<usize>,
        design: Option<CheckedDesign>,
        lower_bound: LowerBound,
    ) -> Self {
        let design = design.filter(|design| max_adms.is_none_or(|most| design.adms() <= most));
        let lower = lower_bound.adms();
        let status = match &design {
            Some(design) if max_adms.is_none() && design.adms() == lower => Status::Optimal,
            Some(_) => Status::Feasible,
            None if max_adms.is_some_and(|most| lower > most) => Status::Infeasible,
            None if lower > most_adms(instance) => Status::Infeasible,
            None => Status::Unknown,
        };
        Self {
            instance: instance.clone(),
            max_adms,
            design,
            lower_bound,
            status,
            symmetric_bound: None,
            ending: None,
            elapsed: Duration::ZERO,
        }
    }

    /// The outcome of a call that began then, and has ended for this reason unless it has its answer.
    pub(crate) fn ended(self, reason: Ending, began: Instant) -> Self {
        let is_open = self.status == Status::Unknown
            || (self.status == Status::Feasible && self.max_adms.is_none());
        Self { ending: Some(if is_open { reason } else { Ending::Answered }), ..self }.timed(began)
    }

    pub(crate) fn timed(self, began: Instant) -> Self {
        Self { elapsed: began.elapsed(), ..self }
    }

    /// How far the question was answered.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best design found.
    pub fn design(&self) -> Option<&CheckedDesign> {
        self.design.as_ref()
    }

    /// The best bound proved.
    pub fn lower_bound(&self) -> &LowerBound {
        &self.lower_bound
    }

    /// Whether, in this call, the referee checked the bound or each of its cases had an LRAT proof
    /// that was checked. A bound is never certified on the word of the engine, of a checkpoint or of
    /// a record in the library.
    pub fn is_certified(&self) -> bool {
        self.lower_bound.is_certified()
    }

    /// What it is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The budget, if one was asked about.
    pub fn max_adms(&self) -> Option<usize> {
        self.max_adms
    }

    /// The prescribed symmetry, and the cost below which no design has it, if that says more than
    /// the lower bound.
    pub fn symmetric_bound(&self) -> Option<(&str, usize)> {
        self.symmetric_bound.as_ref().map(|(symmetry, adms)| (symmetry.as_str(), *adms))
    }

    /// Why the call ended. It is `None` while the search goes on, and for a stored design.
    pub fn ending(&self) -> Option<Ending> {
        self.ending
    }

    /// How long the call took, on the clock. It is zero where there is no [`ending`](Self::ending).
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }
}
