//! Settling one case with the SAT solver.

use super::Settings;
use crate::cases::{Case, Part, Prepared};
use crate::check::{CheckedDesign, check};
use crate::encode::Context;
use crate::error::{Error, Result};
use crate::model::{Design, Instance};
use crate::pace::{Halt, Pace};

pub(crate) enum Verdict {
    Refuted(Case),
    Design(CheckedDesign),
}

/// Checks a design that a part of the engine claims to be valid.
pub(super) fn vouched_for(instance: &Instance, design: Design) -> Result<CheckedDesign> {
    check(instance, design)
        .map_err(|fault| Error::Failure(format!("a bug: the search made a bad design: {fault}")))
}

/// Solves each formula of the part, until one has a model.
pub(crate) fn settle(
    context: &Context,
    prepared: &Prepared,
    part: Part,
    settings: &Settings,
    pace: &Pace,
) -> Result<Verdict, Halt> {
    let Settings { solver, seed, evidence, .. } = settings;
    let mut case = Case { family: prepared.family.clone(), part, files: vec![] };
    let mut found = None;
    let outcome = prepared.formulas(context, part, pace, &mut |formula| {
        found = evidence
            .solve(*solver, *seed, &formula.cnf, &mut case, pace)?
            .map(|model| formula.design(&model));
        if found.is_some() { Err(Halt::Interrupted) } else { Ok(()) }
    });
    match found.map(|design| vouched_for(&context.problem.instance, design)).transpose()? {
        None => outcome.map(|()| Verdict::Refuted(case)),
        Some(design) if design.adms() <= case.family.adms() => Ok(Verdict::Design(design)),
        Some(_) => Err(Error::Failure(format!("a bug: a model of {case} costs too much")).into()),
    }
}
