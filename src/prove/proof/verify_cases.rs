//! Checking a bound that a manifest lists case by case.
//!
//! The counting bound, the cases and every formula are derived again from the claim, by the code
//! that the search ran. The folder only supplies choices between sound splits, and their proofs.

use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;

use super::argument::{Refereed, empty_claim};
use super::evidence::Evidence;
use super::lrat;
use super::manifest::{Argument, Manifest};
use super::stored_files::{file_in, invalid, read};
use super::theorem::{Checks, Tally};
use super::verify_argument::{interrupted, verify_stream};
use crate::bounds::{Counts, starting_bound};
use crate::encode::{Cnf, Context, Lit};
use crate::io::dimacs;
use crate::io::numbers::Numbers;
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Coverage, Family, Prepared, ProofFiles, Shard};
use crate::prove::patterns::{Rules, Tree};
use crate::run::{Halt, Stop, Techniques, WorkMeter, each_in_parallel, lock};

pub(super) fn explain(halt: Halt) -> Error {
    match halt {
        Halt::Failed(error) => error,
        Halt::TooLarge => {
            Error::Invalid("it needs a case beyond the limits of this program".into())
        }
        Halt::Interrupted => interrupted(),
    }
}

/// A case to check. The cases of one family share their preparation.
struct CaseCheck<'a> {
    context: Arc<Context>,
    prepared: Arc<OnceLock<Result<Prepared>>>,
    case: &'a Case,
}

/// Checks that no design for any of the `orders` costs less than `lower_bound`.
pub(super) fn verify_cases(
    (folder, manifest): (&Path, &Manifest),
    (orders, lower_bound): (&[Instance], usize),
    (threads, stop): (usize, &Stop),
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<Checks> {
    let (mut checks, meter) = (Vec::new(), WorkMeter::new(stop.clone()));
    let by_order: HashMap<_, _> = manifest.arguments.iter().map(|a| (a.order.clone(), a)).collect();
    for order in orders {
        let name = order.spelled_order().filter(|_| manifest.claim.all_orders);
        let place = name.as_ref().map_or("the claim".into(), |name| format!("ring order {name}"));
        let Some(argument) = by_order.get(&name) else {
            return invalid(format!("the argument for {place} is missing"));
        };
        let more = list_checks(order, lower_bound, manifest.techniques, argument, &meter);
        checks.extend(more.map_err(|halt| explain(halt).within(format!("{place} is not proved")))?);
    }
    let mut tally = Tally::default();
    for CaseCheck { case, .. } in &checks {
        match case.family {
            Family::Patterns(_) => tally.refereed += 1,
            Family::NodeSets(_) => tally.afresh += 1,
            Family::NodeTypes { .. } => tally.pruned += 1,
            _ => {}
        }
        tally.formulas += if let Family::NodeSets(_) = case.family { 0 } else { case.files.len() };
    }
    tally.cases = checks.len();
    let as_searched = checks.iter().map(|check| match &check.case.family {
        Family::NodeSets(sizes) => {
            Case::new(Family::Patterns(Tree::first(sizes.clone())), Shard::WHOLE)
        }
        _ => check.case.clone(),
    });
    let as_searched = as_searched.collect_vec();
    let checked = Mutex::new(0);
    each_in_parallel(checks, threads, stop, |check, stop| {
        match check_case(folder, &check, stop) {
            // Another case has failed, and its fault is the one to report.
            Err(_) if stop.has_fired() => return Ok(()),
            Err(halt) => return Err(explain(halt).within(format!("the case with {}", check.case))),
            Ok(()) => {}
        }
        let mut checked = lock(&checked);
        *checked += 1;
        on_progress(tally.cases - *checked);
        Ok(())
    })?;
    if *lock(&checked) != tally.cases {
        return Err(interrupted());
    }
    // If the referee has checked each case, it can also see that they leave nothing out.
    let only = orders.iter().exactly_one().ok();
    Ok(match only.and_then(|instance| Refereed::new(instance, false, lower_bound, &as_searched)) {
        Some(refereed) => {
            Checks::Referee { grounds: refereed.confirm()?.grounds(), afresh: tally.afresh }
        }
        None => Checks::Cases(tally, manifest.techniques),
    })
}

/// The cases that must hold for no design to cost less than `lower_bound`.
fn list_checks<'a>(
    instance: &Instance,
    lower_bound: usize,
    techniques: Techniques,
    argument: &'a Argument,
    meter: &WorkMeter,
) -> Result<Vec<CaseCheck<'a>>, Halt> {
    let counts = Counts::new(instance);
    let counted = starting_bound(instance, &counts, techniques).adms();
    if argument.counting_bound > counted {
        let stated = argument.counting_bound;
        return Err(Error::Invalid(format!("counting gives {counted}, not {stated}")).into());
    }
    let coverage = Coverage::new(&argument.cases)?;
    let mut families = Vec::new();
    for adms in argument.counting_bound..lower_bound.min(counts.most_adms + 1) {
        families.extend(coverage.families_for((instance, &counts), techniques, adms, meter)?);
    }
    if families.is_empty() {
        return Ok(vec![]);
    }
    let context =
        Arc::new(Context::with_counts(instance, counts, techniques).ok_or(Halt::TooLarge)?);
    let cases = argument.cases.iter().into_group_map_by(|case| &case.family);
    let mut checks = Vec::new();
    for family in &families {
        if !family.is_allowed_by(techniques) {
            return Err(Error::Invalid(format!(
                "the case with {family} uses a technique that is not listed"
            ))
            .into());
        }
        if !family.has_evidence(instance) {
            return Ok(invalid(format!("the case with {family} is of a kind that has no proof"))?);
        }
        let prepared = Arc::new(OnceLock::new());
        let check =
            |&case| CaseCheck { context: context.clone(), prepared: prepared.clone(), case };
        // Such a profile is proved afresh as a whole, whatever shards it had.
        let shards = if let Family::NodeSets(_) = family { 1 } else { usize::MAX };
        checks.extend(cases[family].iter().take(shards).map(check));
    }
    Ok(checks)
}

fn check_case(folder: &Path, check: &CaseCheck<'_>, stop: &Stop) -> Result<(), Halt> {
    let (CaseCheck { context, case, .. }, meter) = (check, &WorkMeter::new(stop.clone()));
    let prepared =
        check.prepared.get_or_init(|| Prepared::new(&case.family, context, meter).map_err(explain));
    meter.poll()?;
    let (prepared, instance) =
        (prepared.as_ref().map_err(Error::clone)?, &context.problem.instance);
    match &case.family {
        Family::Patterns(tree) => Ok(check_argument(folder, instance, tree, case, stop)?),
        Family::NodeSets(sizes) => {
            let rules = Rules::in_context(context).ok_or(Halt::TooLarge)?;
            match Evidence::Checked.argue_afresh((instance, &rules), sizes, meter)? {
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
    let mut stored = read(&file_in(folder, name)?)?;
    let heading = tree.heading((case.shard.index, case.shard.of));
    if !stored.fill_buf().is_ok_and(|start| start.starts_with(heading.as_bytes())) {
        return invalid(format!("{name} is not its argument"));
    }
    verify_stream(empty_claim(instance).as_bytes().chain(stored), stop).map(drop)
}

fn check_formulas(
    folder: &Path,
    context: &Context,
    prepared: &Prepared,
    case: &Case,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let mut listed = case.files.iter();
    prepared.formulas(context, case.shard, meter, &mut |formula| {
        let Some(ProofFiles { formula: formula_name, proof: proof_name }) = listed.next() else {
            return Err(Error::Invalid("a formula of it has no proof".into()).into());
        };
        let open = |name: &str| read(&file_in(folder, name)?);
        let at = |name: &str, fault| Error::Invalid(format!("{name}: {fault}"));
        compare(&mut Numbers::new(open(formula_name)?), &formula.cnf)
            .map_err(|f| at(formula_name, f))?;
        Ok(lrat::check(&formula.cnf, open(proof_name)?, meter)?.map_err(|f| at(proof_name, f))?)
    })?;
    match listed.next() {
        Some(extra) => {
            Err(Error::Invalid(format!("{} is not one of its formulas", extra.formula)).into())
        }
        None => Ok(()),
    }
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
