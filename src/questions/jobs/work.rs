//! Running one job. Its log is a checkpoint, so a second run does only what is left.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::job::{Job, PROOF_FOLDER, log_path};
use crate::model::{Error, Result, bad_input};
use crate::prove::cases::{Case, Family, Prepared};
use crate::prove::checkpoint::{Checkpoint, Writers};
use crate::prove::{CaseSolver, Verdict};
use crate::questions::{Event, Options};
use crate::run::{Halt, WorkMeter, lock};
use crate::state::Context;

/// What a job came to. `Display` says it in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobOutcome {
    /// Its number, from 0.
    pub job: usize,
    /// The number of jobs of its question.
    pub jobs: usize,
    /// The number of its cases.
    pub cases: usize,
    /// The cost of the design that it found. If there is none, all its cases are refuted.
    pub found: Option<usize>,
}

impl fmt::Display for JobOutcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "job {} of {}: ", self.job, self.jobs)?;
        match self.found {
            Some(adms) => write!(f, "found a design with {adms} ADMs"),
            None => write!(f, "all {} cases are refuted", self.cases),
        }
    }
}

/// Runs one job that [`split`](super::split) wrote, or what is left of it. Being stopped before its
/// end is a failure, after which its log keeps what was done.
pub fn work(path: impl AsRef<Path>, options: &Options) -> Result<JobOutcome> {
    let (path, settings) = (path.as_ref(), options.start_clock());
    settings.solver.backend()?;
    let job = Job::read(path)?;
    let question = &job.question;
    let instance =
        question.instance.clone().into_instance().map_err(|error| error.within(path.display()))?;
    let too_large =
        || Error::Input(format!("{} has a case beyond the limits of this program", path.display()));
    let context = Context::new(&instance, question.techniques).ok_or_else(too_large)?;
    if let Some(case) = job.cases.iter().find(|case| !Family::is_possible(&case.family, &context)) {
        bad_input!("{}: no design has {case}", path.display());
    }
    let folder = path.with_file_name(PROOF_FOLDER);
    if question.proof {
        std::fs::create_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
    }
    let case_solver = CaseSolver { evidence: question.evidence(&folder), ..settings.case_solver() };
    let log = Checkpoint::open(&log_path(path), question, Some(&folder), Writers::Many)?;

    let found = Mutex::new(log.records.designs.first().map(|design| design.adms()));
    let open = job.cases_left(&log.records);
    let left = AtomicUsize::new(open.len());
    let open = if lock(&found).is_some() { vec![] } else { open };
    let wholly_refuted = Mutex::new(HashSet::new());
    settings.threads().each(open, |case, stop| {
        let meter = WorkMeter::new(stop.clone()).minding_memory();
        let is_known = lock(&wholly_refuted).contains(&case.family);
        let settle = |prepared| case_solver.settle(&context, &prepared, case.shard, &meter);
        let verdict = match is_known {
            true => Ok(Verdict::Refuted(Case::new(case.family.clone(), case.shard))),
            false => Prepared::new(&case.family, &context, &meter).and_then(settle),
        };
        match verdict {
            Ok(Verdict::Refuted(case)) => {
                if case.family.is_settled_whole() {
                    lock(&wholly_refuted).insert(case.family.clone());
                }
                log.note_case(&instance, &case)?;
                options.tell(Event::CasesLeft(left.fetch_sub(1, Ordering::Relaxed) - 1));
            }
            Ok(Verdict::Design(design)) => {
                log.note_design(&design)?;
                *lock(&found) = Some(design.adms());
                stop.stop();
            }
            Err(Halt::Interrupted) => {}
            Err(Halt::TooLarge) => return Err(too_large()),
            Err(Halt::Failed(error)) => return Err(error),
        }
        Ok(())
    })?;
    let (Job { job, jobs, cases, .. }, found) = (job, *lock(&found));
    match left.into_inner() {
        left @ 1.. if found.is_none() => Err(Error::Failure(format!(
            "job {job} of {jobs} was stopped with {left} cases left: run it again"
        ))),
        _ => Ok(JobOutcome { job, jobs, cases: cases.len(), found }),
    }
}
