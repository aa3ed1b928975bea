//! Checking cases from their stored files: an argument for the referee, or LRAT proofs of formulas
//! that are derived again.

use std::io::{BufRead, Read};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::argument::empty_claim;
use super::evidence::Evidence;
use super::live_check::check_one_case;
use super::lrat;
use super::stored_files::{file_in, invalid, read};
use super::verify_argument::{interrupted, referee_refuses};
use crate::encode::{Cnf, Lit};
use crate::io::dimacs;
use crate::io::numbers::Numbers;
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Family, Prepared, ProofFiles};
use crate::prove::patterns::{Rules, Tree};
use crate::run::{Halt, Stop, Threads, WorkMeter};
use crate::state::Context;

pub(super) fn explain(halt: Halt) -> Error {
    match halt {
        Halt::Failed(error) => error,
        Halt::TooLarge => {
            Error::Invalid("it needs a case beyond the limits of this program".into())
        }
        Halt::Interrupted => interrupted(),
    }
}

/// One task. The cases of one family share their preparation.
struct CaseCheck<'a> {
    context: Arc<Context>,
    prepared: Arc<OnceLock<Result<Prepared>>>,
    /// One case, or all shards of a family that is settled whole.
    cases: Vec<&'a Case>,
}

/// The cases that are to be checked, which may be of several ring orders.
#[derive(Default)]
pub(super) struct StoredCases<'a>(Vec<CaseCheck<'a>>);

impl<'a> StoredCases<'a> {
    /// Adds cases of one instance. Those of one family must stand together.
    pub fn add(&mut self, context: Context, cases: impl Iterator<Item = &'a Case>) -> Result<()> {
        let context = Arc::new(context);
        for (family, cases) in &cases.chunk_by(|case| &case.family) {
            if !family.is_allowed_by(context.techniques) {
                let fault = format!("the case with {family} uses a technique that is not listed");
                return invalid(fault);
            }
            if !family.has_evidence(&context.problem.instance) {
                return invalid(format!("the case with {family} is of a kind that has no proof"));
            }
            let prepared = Arc::new(OnceLock::new());
            let check =
                |cases| CaseCheck { context: context.clone(), prepared: prepared.clone(), cases };
            match family.is_settled_whole() {
                true => self.0.push(check(cases.collect())),
                false => self.0.extend(cases.map(|case| check(vec![case]))),
            }
        }
        Ok(())
    }

    /// One case for each task.
    pub fn tasks(&self) -> impl Iterator<Item = &'a Case> {
        self.0.iter().map(|check| check.cases[0])
    }

    /// Fails at the first fault. Being stopped is no failure, so only what `on_passed` has heard
    /// of is known to hold. It is called once for each task.
    pub fn check(
        self,
        folder: &Path,
        threads: Threads<'_>,
        on_passed: &(dyn Fn(&[&Case]) + Sync),
    ) -> Result<()> {
        threads.each(self.0, |check, stop| {
            match check_case(folder, &check, stop) {
                Ok(()) => on_passed(&check.cases),
                // If another case has failed, its fault is the one to report.
                Err(_) if stop.has_fired() => {}
                Err(halt) => {
                    return Err(explain(halt).within(format!("the case with {}", check.cases[0])));
                }
            }
            Ok(())
        })
    }
}

fn check_case(folder: &Path, check: &CaseCheck<'_>, stop: &Stop) -> Result<(), Halt> {
    let (context, case, meter) = (&check.context, check.cases[0], &WorkMeter::new(stop.clone()));
    let prepared =
        check.prepared.get_or_init(|| Prepared::new(&case.family, context, meter).map_err(explain));
    meter.poll()?;
    let (prepared, instance) =
        (prepared.as_ref().map_err(Error::clone)?, &context.problem.instance);
    match &case.family {
        Family::Patterns(tree) => Ok(check_argument(folder, instance, tree, case, stop)?),
        family if family.is_settled_whole() => {
            let rules = Rules::in_context(context).ok_or(Halt::TooLarge)?;
            match Evidence::Checked.argue(instance, &rules, &mut case.clone(), meter)? {
                Some(_) => Ok(invalid("it has a design")?),
                None => Ok(()),
            }
        }
        _ => check_formulas(folder, context, prepared, case, meter),
    }
}

fn check_argument(
    folder: &Path,
    instance: &Instance,
    tree: &Tree,
    case: &Case,
    stop: &Stop,
) -> Result<()> {
    let Some(name) = &case.argument else { return invalid("it has no argument") };
    let (claim, stored) = (empty_claim(instance), read(&file_in(folder, name)?)?);
    let heading = tree.heading(case.shard);
    check_one_case(claim.as_bytes().chain(stored), &heading, &|| !stop.has_fired())
        .map_err(|fault| referee_refuses(fault).within(name))
}

fn check_formulas(
    folder: &Path,
    context: &Context,
    prepared: &Prepared,
    case: &Case,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let mut listed = case.files.iter();
    _ = prepared.formulas(context, case.shard, meter, &mut |formula| {
        let Some(ProofFiles { formula: formula_name, proof: proof_name }) = listed.next() else {
            return Err(Error::Invalid("a formula of it has no proof".into()).into());
        };
        let open = |name: &str| read(&file_in(folder, name)?);
        let at = |name: &str, fault| Error::Invalid(format!("{name}: {fault}"));
        compare(&mut Numbers::new(open(formula_name)?), &formula.cnf)
            .map_err(|f| at(formula_name, f))?;
        lrat::check(&formula.cnf, open(proof_name)?, meter)?.map_err(|f| at(proof_name, f))?;
        Ok(ControlFlow::Continue(()))
    })?;
    let Some(extra) = listed.next() else { return Ok(()) };
    Err(Error::Invalid(format!("{} is not one of its formulas", extra.formula)).into())
}

/// The stored formula plays no part in the proof. It is compared so that an outside checker, which
/// does read it, is checking the right one.
fn compare(stored: &mut Numbers<impl BufRead>, cnf: &Cnf) -> Result<(), String> {
    if dimacs::read_header(stored, |_| Ok(()))? != (cnf.variables(), cnf.clause_count()) {
        return Err("this is another formula than the claim gives".into());
    }
    let mut clause: Vec<Lit> = Vec::new();
    for (number, derived) in (1..).zip(cnf.clauses()) {
        stored.list(&mut clause, derived.len() + 1000)?;
        if clause != derived {
            return Err(format!("clause {number} differs from the one that the claim gives"));
        }
    }
    stored.peek()?.map_or(Ok(()), |_| Err("there is more after the last clause".into()))
}
