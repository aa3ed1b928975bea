//! Settling one case, by the pattern search or with the SAT solver.

use std::ops::ControlFlow::{Break, Continue};

use super::cases::{Case, Family, Prepared, Shard};
use super::patterns::Rules;
use super::proof::Evidence;
use crate::model::{CheckedDesign, Design, Error, Result};
use crate::run::{Halt, WorkMeter};
use crate::sat::SeededSolver;
use crate::state::{Context, vouched_for};

pub(crate) enum Verdict {
    Refuted(Case),
    Design(CheckedDesign),
}

/// How a case is solved, and what becomes of its proof.
pub(crate) struct CaseSolver {
    pub solver: SeededSolver,
    pub evidence: Evidence,
}

impl CaseSolver {
    pub fn settle(
        &self,
        context: &Context,
        prepared: &Prepared,
        shard: Shard,
        meter: &WorkMeter,
    ) -> Result<Verdict, Halt> {
        let instance = &context.problem.instance;
        let mut case = Case::new(prepared.family.clone(), shard);
        if self.evidence.is_wanted() && !case.family.has_evidence(instance) {
            let fault = format!("the case with {case} is of a kind that has no proof");
            return Err(Error::Input(fault).into());
        }
        let found = match &prepared.family {
            Family::Patterns(_) | Family::NodeSets(_) => {
                let rules = Rules::in_context(context).ok_or(Halt::TooLarge)?;
                self.evidence.argue(instance, &rules, &mut case, meter)?.map(|it| it.design())
            }
            _ => self.solve_formulas(context, prepared, &mut case, meter)?,
        };
        match found.map(|design| vouched_for(instance, design)).transpose()? {
            None => {
                self.evidence.mark_refuted(&mut case);
                Ok(Verdict::Refuted(case))
            }
            Some(design) if design.adms() <= case.family.adms() => Ok(Verdict::Design(design)),
            Some(_) => {
                Err(Error::Failure(format!("a bug: a design for {case} costs too much")).into())
            }
        }
    }

    /// Solves each formula of the case, until one has a model.
    fn solve_formulas(
        &self,
        context: &Context,
        prepared: &Prepared,
        case: &mut Case,
        meter: &WorkMeter,
    ) -> Result<Option<Design>, Halt> {
        let mut found = None;
        _ = prepared.formulas(context, case.shard, meter, &mut |formula| {
            let model = self.evidence.solve(self.solver, &formula.cnf, case, meter)?;
            found = model.map(|model| formula.design(&model));
            Ok(if found.is_some() { Break(()) } else { Continue(()) })
        })?;
        Ok(found)
    }
}
