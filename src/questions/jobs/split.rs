//! Cutting a question into jobs of similar size.
//!
//! Each family is tried briefly. One that does not finish is sampled in a few of many shards, and
//! cut finely enough that the shards can be dealt evenly.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use itertools::Itertools;

use super::job::{FORMAT, Job, MAX_JOBS, job_path};
use crate::bounds::{Level, ProfileTable, starting_bound};
use crate::io::write_json;
use crate::model::{Error, Instance, Result, bad_input};
use crate::prove::CaseSolver;
use crate::prove::cases::{Case, Family, MAX_SHARDS, Prepared, Shard, Split};
use crate::prove::checkpoint::LoggedQuestion;
use crate::prove::patterns::{Estimate, Rules};
use crate::prove::proof::Evidence;
use crate::questions::Options;
use crate::questions::search::Settings;
use crate::run::{Halt, Technique, WorkMeter, lock};
use crate::state::Context;
use crate::state::limits::MAX_PROFILES;

/// Most families end well within this, and so are measured exactly.
const TRIAL_WORK: u64 = 30_000_000;
/// The others are judged by these shards of so many, which lie far apart.
const SAMPLED_SHARDS: [usize; 3] = [5, 26, 47];
const SAMPLED_OF: usize = 64;
/// Several shards to a job even out the errors of the estimates.
const SHARDS_PER_JOB: u64 = 4;

/// What [`split`] has written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JobSizes {
    /// The cases of all jobs together.
    pub cases: usize,
    /// The time that short trials suggest for each job, in no order. Hard cases can take far longer.
    pub estimates: Vec<Duration>,
}

/// Writes "is there a design with at most `max_adms` ADMs?" as so many independent jobs, into a new
/// or empty folder. With `writes_proof` they build a proof folder inside it.
///
/// ```
/// use ringgroom::{Instance, Options, Status, jobs};
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path();
/// let options = Options::new();
/// jobs::split(&Instance::all_to_all(9, 3)?, 20, 2, folder, true, &options)?;
/// for job in ["job-0.json", "job-1.json"] {
///     jobs::work(folder.join(job), &options)?;
/// }
/// assert_eq!(jobs::collect(folder, &options)?.outcome.status(), Status::Infeasible);
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn split(
    instance: &Instance,
    max_adms: usize,
    jobs: usize,
    folder: &Path,
    writes_proof: bool,
    options: &Options,
) -> Result<JobSizes> {
    let mut settings = options.start_clock();
    settings.solver.backend()?;
    if writes_proof {
        settings.evidence = settings.evidence.written_to(folder);
    }
    if !(1..=MAX_JOBS).contains(&jobs) {
        bad_input!("the option `jobs` must be from 1 to {MAX_JOBS}, not {jobs}");
    }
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
    let Settings { techniques, ref evidence, .. } = settings;
    let meter = WorkMeter::new(settings.stop.clone());
    let families = families(&context, max_adms, evidence.is_wanted(), &meter).map_err(explain)?;
    let (count, estimates) = (families.len(), Mutex::new(Vec::new()));
    let trial = CaseSolver { evidence: Evidence::None, ..settings.case_solver() };
    settings.threads().each(families, |family, stop| {
        let (work, sample) =
            estimate(&context, &family, &trial, &WorkMeter::new(stop.clone())).map_err(explain)?;
        lock(&estimates).push((family, work, sample));
        Ok(())
    })?;
    let estimates = std::mem::take(&mut *lock(&estimates));
    if estimates.len() < count {
        return Err(explain(Halt::Interrupted));
    }

    let total: u64 = estimates.iter().map(|(_, work, _)| *work).sum();
    let shard_work = (total / jobs as u64 / SHARDS_PER_JOB).max(1);
    let shards = estimates.into_iter().flat_map(|(family, work, sample)| {
        // A pattern search that ended within its trial has no depth at which to be cut.
        let is_whole = jobs == 1 || matches!(family, Family::Patterns(_)) && sample.is_none();
        let of =
            if is_whole { 1 } else { (work.div_ceil(shard_work) as usize).clamp(1, MAX_SHARDS) };
        let family = sample.map_or(family, |sample| Family::Patterns(sample.cut_into(of)));
        Shard::all(of)
            .map(move |shard| (Reverse(work / of as u64), Case::new(family.clone(), shard)))
    });
    let (mut cases, mut loads) =
        (vec![Vec::new(); jobs], (0..jobs).map(|job| Reverse((0, job))).collect::<BinaryHeap<_>>());
    for (Reverse(work), case) in shards.sorted() {
        if let Some(mut lightest) = loads.peek_mut() {
            lightest.0.0 += work.max(1);
            cases[lightest.0.1].push(case);
        }
    }

    std::fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
    let question = LoggedQuestion::new(instance, Some(max_adms), false, techniques, evidence);
    let all_cases = cases.iter().map(Vec::len).sum();
    for (job, cases) in cases.into_iter().enumerate() {
        let file = Job { format: FORMAT, question: question.clone(), job, jobs, cases };
        write_json(&job_path(folder, job), &file)?;
    }
    let estimates = loads.into_iter().map(|Reverse((work, _))| Duration::from_nanos(work));
    Ok(JobSizes { cases: all_cases, estimates: estimates.collect() })
}

/// Families that hold every design of at most `max_adms` ADMs that counting allows.
fn families(
    context: &Context,
    max_adms: usize,
    needs_evidence: bool,
    meter: &WorkMeter,
) -> Result<Vec<Family>, Halt> {
    let Context { problem, counts, techniques, .. } = context;
    let (mut families, mut splits) = (Vec::new(), Split::candidates(context, needs_evidence));
    splits.retain(|split| !matches!(split, Split::Frames | Split::Whole));
    let least = starting_bound(&problem.instance, counts, *techniques).adms();
    for adms in least..=max_adms.min(counts.most_adms) {
        if !techniques.has(Technique::Profiles) {
            families.push(Family::Whole { adms });
            continue;
        }
        if !ProfileTable::is_small(counts, adms) || families.len() > MAX_PROFILES {
            return Err(Halt::TooLarge);
        }
        for blocks in ProfileTable::new(counts).wavelengths(adms) {
            let level = Level { adms, blocks };
            families.extend(Split::first_families(splits.clone(), context, level, meter)?);
        }
    }
    Ok(families)
}

/// The work of a family, and for a long pattern search the sample that shows where to cut it.
fn estimate(
    context: &Context,
    family: &Family,
    case_solver: &CaseSolver,
    meter: &WorkMeter,
) -> Result<(u64, Option<Estimate>), Halt> {
    let prepared = Prepared::new(family, context, meter)?;
    // The work done, and whether it was enough.
    let try_shard = |shard| {
        let before = meter.spent();
        match case_solver.settle(context, &prepared, shard, &meter.limited(TRIAL_WORK)) {
            Ok(_) => Ok((meter.spent() - before, true)),
            Err(Halt::Interrupted) => meter.poll().map(|()| (meter.spent() - before, false)),
            Err(halt) => Err(halt),
        }
    };
    if let (work, true) = try_shard(Shard::WHOLE)? {
        return Ok((work, None));
    }
    if let (Family::Patterns(tree), Some(rules)) = (family, Rules::in_context(context)) {
        let sample = Estimate::best(&rules, &tree.sizes, meter)?;
        return Ok((sample.work(), Some(sample)));
    }
    let mut sampled = 0;
    for index in SAMPLED_SHARDS {
        let (work, is_done) = try_shard(Shard { index, of: SAMPLED_OF })?;
        // An unfinished shard is taken to be a quarter done.
        sampled += if is_done { work } else { 4 * work };
    }
    Ok(((sampled * (SAMPLED_OF / SAMPLED_SHARDS.len()) as u64).max(TRIAL_WORK), None))
}
