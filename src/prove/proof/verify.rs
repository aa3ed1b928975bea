//! Checking a proof folder, of which nothing is trusted.
//!
//! The ring orders, the counting bound, the cases and every formula are derived again from the
//! claim. The folder only supplies choices between sound splits, and LRAT proofs.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;

use super::lrat;
use super::manifest::{Argument, DESIGN_FILE, ENCODING, FORMAT, MANIFEST_FILE, Manifest};
use super::theorem::Theorem;
use crate::bounds::{Counts, starting_bound};
use crate::encode::{Cnf, Context, Lit};
use crate::io::numbers::Numbers;
use crate::io::stated_result::read_result;
use crate::io::{self, dimacs};
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Coverage, Prepared, ProofFiles, ring_orders};
use crate::run::{Halt, Stop, Techniques, WorkMeter, each_in_parallel, lock};

const MAX_MANIFEST_BYTES: u64 = 1 << 27;

fn invalid<T>(fault: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(fault.into()))
}

/// Whatever goes wrong with a file of the folder makes the proof invalid.
fn as_invalid(error: Error) -> Error {
    Error::Invalid(error.to_string())
}

fn explain(halt: Halt) -> Error {
    match halt {
        Halt::Failed(error) => error,
        Halt::TooLarge => {
            Error::Invalid("it needs a case beyond the limits of this program".into())
        }
        Halt::Interrupted => Error::Failure("the check was interrupted".into()),
    }
}

/// A case to check. The cases of one family share their preparation.
struct CaseCheck<'a> {
    context: Arc<Context>,
    prepared: Arc<OnceLock<Result<Prepared>>>,
    case: &'a Case,
}

/// `on_progress` hears how many cases are left.
pub(crate) fn verify(
    folder: &Path,
    threads: usize,
    stop: &Stop,
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<Theorem> {
    let Manifest { techniques, claim, arguments, .. } = read_manifest(folder)?;
    let instance = claim.instance.into_instance().map_err(as_invalid)?;
    if claim.all_orders && claim.lower_bound.is_some() && claim.adms.is_some() {
        return invalid("a claim about all ring orders has a bound or a design, not both");
    }
    let meter = WorkMeter::new(stop.clone());
    let orders = match claim.all_orders {
        true => ring_orders(&instance, &meter).map_err(|halt| match halt {
            Halt::Failed(error) => as_invalid(error),
            halt => explain(halt),
        })?,
        false => vec![instance.clone()],
    };
    if let Some(adms) = claim.adms {
        let stated = read_result(&file_in(folder, DESIGN_FILE)?).map_err(as_invalid)?;
        match stated.design.filter(|design| *design.instance() == instance) {
            Some(design) => design.costing(adms)?,
            None => {
                return invalid(format!("{DESIGN_FILE} is not a design for the claimed instance"));
            }
        };
    }
    let mut checks = Vec::new();
    if let Some(lower_bound) = claim.lower_bound {
        let by_order: HashMap<_, _> = arguments.iter().map(|a| (a.order.clone(), a)).collect();
        for order in &orders {
            let name = order.spelled_order().filter(|_| claim.all_orders);
            let place =
                name.as_ref().map_or("the claim".into(), |name| format!("ring order {name}"));
            let Some(argument) = by_order.get(&name) else {
                return invalid(format!("the argument for {place} is missing"));
            };
            let more = list_checks(order, lower_bound, techniques, argument, &meter);
            checks.extend(
                more.map_err(|halt| explain(halt).within(format!("{place} is not proved")))?,
            );
        }
    } else if claim.adms.is_none() {
        return invalid("the manifest claims nothing");
    }

    let (cases, formulas) = (checks.len(), checks.iter().map(|check| check.case.files.len()).sum());
    let checked = Mutex::new(0);
    each_in_parallel(checks, threads, stop, |check, stop| {
        match check_case(folder, &check, &WorkMeter::new(stop.clone())) {
            // Another case has failed, and its fault is the one to report.
            Err(Halt::Interrupted) if stop.has_fired() => return Ok(()),
            Err(halt) => return Err(explain(halt).within(format!("the case with {}", check.case))),
            Ok(()) => {}
        }
        let mut checked = lock(&checked);
        *checked += 1;
        on_progress(cases - *checked);
        Ok(())
    })?;
    if *lock(&checked) != cases {
        return Err(explain(Halt::Interrupted));
    }
    let orders = claim.all_orders.then_some(orders.len());
    Ok(Theorem {
        instance,
        orders,
        lower_bound: claim.lower_bound,
        adms: claim.adms,
        cases,
        formulas,
        techniques,
    })
}

fn read_manifest(folder: &Path) -> Result<Manifest> {
    if !folder.join(MANIFEST_FILE).exists() {
        return invalid(format!(
            "there is no {MANIFEST_FILE}: the run was cut short, or this is no proof"
        ));
    }
    let path = file_in(folder, MANIFEST_FILE)?;
    if path.metadata().is_ok_and(|file| file.len() > MAX_MANIFEST_BYTES) {
        return invalid("the manifest is too large");
    }
    let manifest: Manifest = io::read_json(&path, FORMAT).map_err(as_invalid)?;
    io::require_format(manifest.format, FORMAT).map_err(as_invalid)?;
    if manifest.encoding != ENCODING {
        return invalid(format!(
            "the encoding {:?} is not known to this version",
            manifest.encoding
        ));
    }
    Ok(manifest)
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
        families.extend(coverage.families_for(&counts, techniques, adms, meter)?);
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
        let prepared = Arc::new(OnceLock::new());
        let check =
            |&case| CaseCheck { context: context.clone(), prepared: prepared.clone(), case };
        checks.extend(cases[family].iter().map(check));
    }
    Ok(checks)
}

fn check_case(folder: &Path, check: &CaseCheck<'_>, meter: &WorkMeter) -> Result<(), Halt> {
    let CaseCheck { context, case, .. } = check;
    let prepared =
        check.prepared.get_or_init(|| Prepared::new(&case.family, context, meter).map_err(explain));
    meter.poll()?;
    let mut listed = case.files.iter();
    prepared.as_ref().map_err(Error::clone)?.formulas(
        context,
        case.shard,
        meter,
        &mut |formula| {
            let Some(ProofFiles { formula: formula_name, proof: proof_name }) = listed.next()
            else {
                return Err(Error::Invalid("a formula of it has no proof".into()).into());
            };
            let open = |name: &str| io::open(&file_in(folder, name)?).map_err(as_invalid);
            let at = |name: &str, fault| Error::Invalid(format!("{name}: {fault}"));
            compare(&mut Numbers::new(open(formula_name)?), &formula.cnf)
                .map_err(|f| at(formula_name, f))?;
            Ok(lrat::check(&formula.cnf, open(proof_name)?, meter)?
                .map_err(|f| at(proof_name, f))?)
        },
    )?;
    match listed.next() {
        Some(extra) => {
            Err(Error::Invalid(format!("{} is not one of its formulas", extra.formula)).into())
        }
        None => Ok(()),
    }
}

/// The stored formula plays no part in the proof. It is compared so that an outside checker, which
/// does read it, is checking the right one.
fn compare(stored: &mut Numbers<impl std::io::BufRead>, cnf: &Cnf) -> Result<(), String> {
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

/// A plain file of the folder itself. One that has been unpacked is found without its `.gz`.
fn file_in(folder: &Path, name: &str) -> Result<PathBuf> {
    if !matches!(Path::new(name).components().exactly_one(), Ok(Component::Normal(_))) {
        return invalid(format!("the path {name:?} leads out of the folder"));
    }
    let names = [name, name.trim_end_matches(".gz")].map(|name| folder.join(name));
    match names.into_iter().find_map(|path| Some((path.symlink_metadata().ok()?, path))) {
        Some((file, path)) if file.is_file() => Ok(path),
        Some(_) => invalid(format!("{name} is not a plain file, and may lead out of the folder")),
        None => invalid(format!("the file {name} is missing")),
    }
}
