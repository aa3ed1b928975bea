//! Settling one case with the SAT solver.

use super::cases::{Case, Prepared, Shard};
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

/// How the formulas of a case are solved, and what becomes of their proofs.
pub(crate) struct CaseSolver {
    pub solver: Solver,
    pub seed: u64,
    pub evidence: Evidence,
}

impl CaseSolver {
    /// Solves each formula of the shard, until one has a model.
    pub fn settle(
        &self,
        context: &Context,
        prepared: &Prepared,
        shard: Shard,
        meter: &WorkMeter,
    ) -> Result<Verdict, Halt> {
        let Self { solver, seed, evidence } = self;
        let mut case = Case { family: prepared.family.clone(), shard, files: vec![] };
        let mut found = None;
        let outcome = prepared.formulas(context, shard, meter, &mut |formula| {
            found = evidence
                .solve(*solver, *seed, &formula.cnf, &mut case, meter)?
                .map(|model| formula.design(&model));
            if found.is_some() { Err(Halt::Interrupted) } else { Ok(()) }
        });
        match found.map(|design| vouched_for(&context.problem.instance, design)).transpose()? {
            None => outcome.map(|()| Verdict::Refuted(case)),
            Some(design) if design.adms() <= case.family.adms() => Ok(Verdict::Design(design)),
            Some(_) => {
                Err(Error::Failure(format!("a bug: a model of {case} costs too much")).into())
            }
        }
    }
}
