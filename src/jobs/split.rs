//! Cutting a question into jobs of similar size.
//!
//! Each family is tried briefly. One that does not finish is sampled in a few of many parts, and
//! cut finely enough that the parts can be dealt evenly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;
use std::sync::Mutex;

use itertools::Itertools;

use super::{FORMAT, Job, job_path};
use crate::bounds::ProfileTable;
use crate::cases::{Case, Family, MAX_PARTS, Part, plan};
use crate::checkpoint::Question;
use crate::encode::Context;
use crate::error::{Error, Result, bad_input};
use crate::io::write_json;
use crate::model::Instance;
use crate::pace::{Halt, Pace, lock};
use crate::proof::{Evidence, counting_bound};
use crate::search::{Settings, settle};
use crate::technique::Technique;
use crate::threads::each_in_parallel;

pub(crate) const MAX_JOBS: usize = 10_000;
const TRIAL_WORK: u64 = 30_000_000;
const SAMPLED_PARTS: [usize; 3] = [5, 26, 47];
const SAMPLED_OF: usize = 64;
/// Several parts to a job even out the errors of the estimates.
const PARTS_PER_JOB: u64 = 4;

/// Writes the jobs, and returns the number of cases and the estimated work of each job.
pub(crate) fn split(
    instance: &Instance,
    max_adms: usize,
    jobs: usize,
    folder: &Path,
    settings: &Settings,
) -> Result<(usize, Vec<u64>)> {
    if folder.exists() && !folder.read_dir().is_ok_and(|mut files| files.next().is_none()) {
        bad_input!("{} is not an empty folder", folder.display());
    }
    let explain = |halt| match halt {
        Halt::Failed(error) => error,
        Halt::TooLarge => Error::Input(format!("{instance} has too many cases, or too large ones")),
        Halt::Interrupted => Error::Failure("stopped before the jobs were written".into()),
    };
    let context =
        Context::new(instance, settings.techniques).ok_or(Halt::TooLarge).map_err(explain)?;
    let families =
        families(&context, max_adms, &Pace::new(settings.stop.clone())).map_err(explain)?;
    let (count, estimates) = (families.len(), Mutex::new(Vec::new()));
    let trial = Settings { evidence: Evidence::None, ..settings.clone() };
    each_in_parallel(families, settings.threads, &settings.stop, |family, stop| {
        let work =
            estimate(&context, &family, &trial, &Pace::new(stop.clone())).map_err(explain)?;
        lock(&estimates).push((family, work));
        Ok(())
    })?;
    let estimates = std::mem::take(&mut *lock(&estimates));
    if estimates.len() < count {
        return Err(explain(Halt::Interrupted));
    }

    let total: u64 = estimates.iter().map(|(_, work)| work).sum();
    let part_work = (total / jobs as u64 / PARTS_PER_JOB).max(1);
    let parts = estimates.into_iter().flat_map(|(family, work)| {
        let of =
            if jobs == 1 { 1 } else { (work.div_ceil(part_work) as usize).clamp(1, MAX_PARTS) };
        Part::all(of).map(move |part| {
            (Reverse(work / of as u64), Case { family: family.clone(), part, files: vec![] })
        })
    });
    let (mut cases, mut loads) =
        (vec![Vec::new(); jobs], (0..jobs).map(|job| Reverse((0, job))).collect::<BinaryHeap<_>>());
    for (Reverse(work), case) in parts.sorted() {
        if let Some(mut lightest) = loads.peek_mut() {
            lightest.0.0 += work.max(1);
            cases[lightest.0.1].push(case);
        }
    }

    std::fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
    let question =
        Question::new(instance, Some(max_adms), false, settings.techniques, &settings.evidence);
    let all_cases = cases.iter().map(Vec::len).sum();
    for (job, cases) in cases.into_iter().enumerate() {
        write_json(
            &job_path(folder, job),
            &Job { format: FORMAT, question: question.clone(), job, jobs, cases },
        )?;
    }
    Ok((all_cases, loads.into_iter().map(|load| load.0.0).collect()))
}

/// Families that hold every design of at most `max_adms` ADMs that counting allows.
fn families(context: &Context, max_adms: usize, pace: &Pace) -> Result<Vec<Family>, Halt> {
    let Context { problem, counts, techniques, .. } = context;
    let mut families = Vec::new();
    for adms in
        counting_bound(&problem.instance, counts, *techniques)..=max_adms.min(counts.most_adms)
    {
        if !techniques.has(Technique::Profiles) {
            families.push(Family::Whole { adms });
            continue;
        }
        if !ProfileTable::is_small(counts, adms) || families.len() > crate::tuning::MAX_PROFILES {
            return Err(Halt::TooLarge);
        }
        for blocks in ProfileTable::new(counts).wavelengths(adms) {
            match plan::cover(context, adms, blocks, pace)? {
                Some(prepared) => families.push(prepared.family),
                None => families.extend(plan::families(context, adms, blocks, pace)?),
            }
        }
    }
    Ok(families)
}

fn estimate(
    context: &Context,
    family: &Family,
    settings: &Settings,
    pace: &Pace,
) -> Result<u64, Halt> {
    let prepared = family.prepare(context, pace)?;
    // The work done, and whether it was enough.
    let try_part = |part| {
        let before = pace.spent();
        match settle(context, &prepared, part, settings, &pace.limited(TRIAL_WORK)) {
            Ok(_) => Ok((pace.spent() - before, true)),
            Err(Halt::Interrupted) => pace.poll().map(|()| (pace.spent() - before, false)),
            Err(halt) => Err(halt),
        }
    };
    if let (work, true) = try_part(Part::WHOLE)? {
        return Ok(work);
    }
    let samples: Vec<_> = SAMPLED_PARTS
        .iter()
        .map(|&index| try_part(Part { index, of: SAMPLED_OF }))
        .try_collect()?;
    // An unfinished part is taken to be a quarter done.
    let sampled: u64 =
        samples.into_iter().map(|(work, is_done)| if is_done { work } else { 4 * work }).sum();
    Ok((sampled * (SAMPLED_OF / SAMPLED_PARTS.len()) as u64).max(TRIAL_WORK))
}
