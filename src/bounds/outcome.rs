//! The answer to a question, with a status that follows from what was checked and proved.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Counts, LowerBound};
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

/// What has checked a lower bound, the weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Checker {
    /// Some case, or all of the bound, rests on the engine's own counting.
    Engine,
    /// Each case has a checked proof. The engine derived the cases and their formulas.
    Lrat,
    /// The referee has checked all of it.
    Referee,
}

/// What [`solve`](crate::solve) or [`decide`](crate::decide) found out.
#[derive(Clone, Debug)]
pub struct Outcome {
    instance: Instance,
    max_adms: Option<usize>,
    design: Option<CheckedDesign>,
    lower_bound: LowerBound,
    status: Status,
    checker: Option<Checker>,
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
            None if lower > Counts::new(instance).most_adms => Status::Infeasible,
            None => Status::Unknown,
        };
        Self {
            instance: instance.clone(),
            max_adms,
            design,
            lower_bound,
            status,
            checker: None,
            symmetric_bound: None,
        }
    }

    pub(crate) fn checked_by(self, checker: Option<Checker>) -> Self {
        Self { checker, ..self }
    }

    pub(crate) fn checker(&self) -> Option<Checker> {
        self.checker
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

    /// Whether the referee checked the bound, or each of its cases had an LRAT proof that was
    /// checked. A bound that only the engine vouches for is never certified.
    pub fn is_certified(&self) -> bool {
        self.checker > Some(Checker::Engine)
    }

    /// What it is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    pub(crate) fn max_adms(&self) -> Option<usize> {
        self.max_adms
    }
}
