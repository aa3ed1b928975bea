//! Checking a bound that a manifest lists case by case.
//!
//! The counting bound, the cases and every formula are derived again from the claim, by the code
//! that the search ran. The folder only supplies choices between sound splits, and their proofs.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::argument::Refereed;
use super::manifest::{Argument, Manifest};
use super::stored_cases::{StoredCases, explain};
use super::stored_files::invalid;
use super::theorem::{CaseCounts, Checks};
use super::verify_argument::interrupted;
use crate::bounds::{Counts, starting_bound};
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Coverage, Family, Shard};
use crate::prove::patterns::Tree;
use crate::run::{Halt, Techniques, Threads, WorkMeter};
use crate::state::Context;

/// Checks that no design for any of the `orders` costs less than `lower_bound`.
pub(super) fn verify_cases(
    folder: &Path,
    manifest: &Manifest,
    orders: &[Instance],
    lower_bound: usize,
    threads: Threads<'_>,
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<Checks> {
    let (mut checks, meter) = (StoredCases::default(), WorkMeter::new(threads.stop.clone()));
    let by_order: HashMap<_, _> = manifest.arguments.iter().map(|a| (a.order.clone(), a)).collect();
    for order in orders {
        let name = order.spelled_order().filter(|_| manifest.claim.all_orders);
        let place = name.as_ref().map_or("the claim".into(), |name| format!("ring order {name}"));
        let Some(argument) = by_order.get(&name) else {
            return invalid(format!("the argument for {place} is missing"));
        };
        add_checks(&mut checks, order, lower_bound, manifest.techniques, argument, &meter)
            .map_err(|halt| explain(halt).within(format!("{place} is not proved")))?;
    }
    let (mut tally, mut as_searched) = (CaseCounts::default(), Vec::new());
    for case in checks.tasks() {
        tally.cases += 1;
        if let Some(sizes) = case.family.profile().filter(|_| case.family.is_settled_whole()) {
            tally.afresh += 1;
            as_searched
                .push(Case::new(Family::Patterns(Tree::first(sizes.to_vec())), Shard::WHOLE));
        } else {
            tally.refereed += usize::from(matches!(case.family, Family::Patterns(_)));
            tally.pruned += usize::from(matches!(case.family, Family::NodeTypes { .. }));
            tally.formulas += case.files.len();
            as_searched.push(case.clone());
        }
    }
    let left = AtomicUsize::new(tally.cases);
    checks.check(folder, threads, &|_| on_progress(left.fetch_sub(1, Ordering::Relaxed) - 1))?;
    if left.into_inner() > 0 {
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

/// Adds the cases that must hold for no design to cost less than `lower_bound`.
fn add_checks<'a>(
    checks: &mut StoredCases<'a>,
    instance: &Instance,
    lower_bound: usize,
    techniques: Techniques,
    argument: &'a Argument,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let counts = Counts::new(instance);
    let counted = starting_bound(instance, &counts, techniques).adms();
    if argument.counting_bound > counted {
        let stated = argument.counting_bound;
        return Err(Error::Invalid(format!("counting gives {counted}, not {stated}")).into());
    }
    let coverage = Coverage::new(&argument.cases)?;
    let mut families = Vec::new();
    for adms in argument.counting_bound..lower_bound.min(counts.most_adms + 1) {
        families.extend(coverage.families_for(instance, &counts, techniques, adms, meter)?);
    }
    if families.is_empty() {
        return Ok(());
    }
    let context = Context::with_counts(instance, counts, techniques).ok_or(Halt::TooLarge)?;
    let cases = argument.cases.iter().into_group_map_by(|case| &case.family);
    Ok(checks.add(context, families.iter().flat_map(|family| cases[family].iter().copied()))?)
}
