//! Refuting a multipartite graph in all ring orders at once, with an argument for the referee.
//!
//! Taking the orders one by one is often quicker, but leaves only formulas. So this is tried when
//! evidence is wanted, and given up if it looks long.

use std::sync::Mutex;

use super::cases::{Case, Family, Shard};
use super::patterns::{Estimate, Rules, shards_for};
use super::proof::Evidence;
use crate::bounds::{Counts, Level, ProfileTable};
use crate::model::{Instance, Result};
use crate::run::{Halt, Techniques, Threads, WorkMeter, lock};
use crate::state::limits::{MAX_PATTERN_BLOCKS, MAX_PROFILES};

/// About half a minute. Beyond it, formulas for each order are the quicker evidence.
const MAX_ANY_ORDER_WORK: u64 = 30_000_000_000;
/// Samples that take longer than this are of trees that are far too large.
const MAX_PLANNING_WORK: u64 = MAX_ANY_ORDER_WORK / 10;
/// A sample can be too low by some factor, so the search may take this many times as long.
const OVERRUN: u64 = 4;

/// The cases that rule out `max_adms` in every order, or `None` if that was not shown.
pub(crate) fn refute_in_any_order(
    instance: &Instance,
    max_adms: usize,
    techniques: Techniques,
    evidence: &Evidence,
    threads: Threads<'_>,
) -> Result<Option<Vec<Case>>> {
    let mut counts = Counts::new(instance);
    let Some(rules) = Rules::of(instance, true, &counts, techniques) else { return Ok(None) };
    counts.least_wavelengths = rules.fewest_blocks();
    let meter = WorkMeter::new(threads.stop.clone()).limited(MAX_PLANNING_WORK);
    let Ok(open) = plan(&rules, &counts, max_adms, threads.count, &meter) else { return Ok(None) };
    let (all, refuted) = (open.len(), Mutex::new(Vec::new()));
    let budget = OVERRUN * MAX_ANY_ORDER_WORK / threads.count.min(all).max(1) as u64;
    threads.each(open, |mut case, stop| {
        let meter = WorkMeter::new(stop.clone()).limited(budget);
        match evidence.argue(instance, &rules, &mut case, &meter) {
            Ok(None) => {
                evidence.mark_refuted(&mut case);
                lock(&refuted).push(case);
            }
            Err(Halt::Failed(error)) => return Err(error),
            Ok(Some(_)) | Err(_) => stop.stop(),
        }
        Ok(())
    })?;
    let mut refuted = std::mem::take(&mut *lock(&refuted));
    refuted.sort();
    Ok((refuted.len() == all).then_some(refuted))
}

fn plan(
    rules: &Rules,
    counts: &Counts,
    max_adms: usize,
    threads: usize,
    meter: &WorkMeter,
) -> Result<Vec<Case>, Halt> {
    let (mut table, mut cases, mut work) = (ProfileTable::new(counts), Vec::new(), 0);
    for adms in 2..=max_adms.min(counts.most_adms) {
        for blocks in table.wavelengths(adms) {
            let profiles = table.profiles(Level { adms, blocks }, MAX_PROFILES, meter)?;
            for sizes in profiles.iter().filter(|sizes| rules.needs_a_case(sizes)) {
                if blocks > MAX_PATTERN_BLOCKS {
                    return Err(Halt::TooLarge);
                }
                let estimate = Estimate::best(rules, sizes, meter)?;
                work += estimate.work().min(MAX_ANY_ORDER_WORK + 1);
                if estimate.found.is_some() || work > MAX_ANY_ORDER_WORK {
                    return Err(Halt::TooLarge);
                }
                let shards = shards_for(estimate.work(), threads);
                let family = Family::Patterns(estimate.cut_into(shards));
                cases.extend(Shard::all(shards).map(|shard| Case::new(family.clone(), shard)));
            }
        }
    }
    Ok(cases)
}
