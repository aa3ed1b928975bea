//! Settling one case, by the pattern search or with the SAT solver.

use super::cases::{Case, Family, Prepared, Shard};
use super::patterns::Rules;
use super::proof::Evidence;
use crate::encode::Context;
use crate::model::{CheckedDesign, Design, Error, Instance, Result, check};
use crate::run::{Halt, WorkMeter};
use crate::sat::Solver;

pub(crate) enum Verdict {
    Refuted(Case),
    Design(CheckedDesign),
}

/// Checks a design that a part of the engine claims to be valid.
pub(crate) fn vouched_for(instance: &Instance, design: Design) -> Result<CheckedDesign> {
    check(instance, design)
        .map_err(|fault| Error::Failure(format!("a bug: the search made a bad design: {fault}")))
}

/// How a case is solved, and what becomes of its proof.
pub(crate) struct CaseSolver {
    pub solver: Solver,
    pub seed: u64,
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
            return Err(Error::Input(format!(
                "the case with {case} is of a kind that has no proof"
            ))
            .into());
        }
        let rules = || Rules::in_context(context).ok_or(Halt::TooLarge);
        let found = match &prepared.family {
            Family::Patterns(tree) => self
                .evidence
                .argue((instance, &rules()?), tree, &mut case, meter)?
                .map(|it| it.design()),
            Family::NodeSets(sizes) => self
                .evidence
                .argue_afresh((instance, &rules()?), sizes, meter)?
                .map(|it| it.design()),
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
        let Self { solver, seed, evidence } = self;
        let mut found = None;
        let outcome = prepared.formulas(context, case.shard, meter, &mut |formula| {
            found = evidence
                .solve(*solver, *seed, &formula.cnf, case, meter)?
                .map(|model| formula.design(&model));
            if found.is_some() { Err(Halt::Interrupted) } else { Ok(()) }
        });
        if found.is_some() { Ok(found) } else { outcome.map(|()| None) }
    }
}
