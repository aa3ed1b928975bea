//! Checking a proof folder, of which nothing is trusted: its design, and then its bound.

use std::path::Path;

use super::manifest::{ARGUMENT_FILE, DESIGN_FILE, ENCODING, FORMAT, MANIFEST_FILE, Manifest};
use super::stored_cases::explain;
use super::stored_files::{as_invalid, file_in, invalid};
use super::theorem::{Checks, Theorem};
use super::verify_argument::verify_argument;
use super::verify_cases::verify_cases;
use crate::io;
use crate::io::result_file::read_result;
use crate::model::Result;
use crate::prove::cases::ring_orders;
use crate::prove::patterns::claim_line;
use crate::run::{Halt, Threads, WorkMeter};

const MAX_MANIFEST_BYTES: u64 = 1 << 27;

/// `on_progress` hears how many cases are left.
pub(crate) fn verify(
    folder: &Path,
    threads: Threads<'_>,
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<Theorem> {
    let manifest = read_manifest(folder)?;
    let claim = &manifest.claim;
    let instance = claim.instance.clone().into_instance().map_err(as_invalid)?;
    if claim.all_orders && claim.lower_bound.is_some() && claim.adms.is_some() {
        return invalid("a claim about all ring orders has a bound or a design, not both");
    }
    let meter = WorkMeter::new(threads.stop.clone());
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
    let checks = match (claim.lower_bound, manifest.refereed_cases) {
        (None, _) if claim.adms.is_none() => return invalid("the manifest claims nothing"),
        (None, _) => Checks::NoBound,
        (Some(lower_bound), Some(cases)) => {
            let Some(line) = claim_line(&instance, claim.all_orders, lower_bound) else {
                return invalid("the claim is not proved: the referee does not know this question");
            };
            let (path, on_begun) =
                (file_in(folder, ARGUMENT_FILE)?, |begun| on_progress(cases.saturating_sub(begun)));
            let ruling = verify_argument(&path, Some(&line), threads, &on_begun)?;
            Checks::Referee { grounds: ruling.grounds(), afresh: 0 }
        }
        (Some(lower_bound), None) => {
            verify_cases(folder, &manifest, &orders, lower_bound, threads, on_progress)?
        }
    };
    let orders = claim.all_orders.then_some(orders.len());
    Ok(Theorem { instance, orders, lower_bound: claim.lower_bound, adms: claim.adms, checks })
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
        let encoding = &manifest.encoding;
        return invalid(format!("the encoding {encoding:?} is not known to this version"));
    }
    Ok(manifest)
}
