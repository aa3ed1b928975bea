//! The answer to a question, with a status that follows from what was checked and proved.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::LowerBound;
use super::counts::most_adms;
use crate::model::{CheckedDesign, Instance, Motion};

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

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What [`solve`](crate::solve) or [`decide`](crate::decide) found out.
#[derive(Clone, Debug)]
pub struct Outcome {
    instance: Instance,
    max_adms: Option<usize>,
    design: Option<CheckedDesign>,
    lower_bound: LowerBound,
    status: Status,
    /// No design with this symmetry costs less, if that says more than the lower bound.
    pub(crate) symmetric_bound: Option<(Motion, usize)>,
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
        }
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

    pub(crate) fn max_adms(&self) -> Option<usize> {
        self.max_adms
    }
}
