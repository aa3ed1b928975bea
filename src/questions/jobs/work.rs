//! Running one job. Its log is a checkpoint, so a second run does only what is left.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Mutex;

use super::job::{Job, PROOF_FOLDER, log_path};
use crate::encode::Context;
use crate::model::{Error, Result, bad_input};
use crate::prove::cases::{Case, Family, Prepared};
use crate::prove::checkpoint::{Checkpoint, Writers};
use crate::prove::{CaseSolver, Verdict};
use crate::questions::search::Settings;
use crate::run::{Halt, WorkMeter, each_in_parallel, lock};

/// What the job came to, in words. It is an error if the job was stopped before its end.
/// `on_progress` hears how many cases are left.
pub(crate) fn work(
    path: &Path,
    settings: &Settings,
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<String> {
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
    let left = Mutex::new(open.len());
    let open = if lock(&found).is_some() { vec![] } else { open };
    // Settling one shard of a format 1 profile settles them all.
    let wholly_refuted = Mutex::new(HashSet::new());
    each_in_parallel(open, settings.threads, &settings.stop, |case, stop| {
        let meter = WorkMeter::new(stop.clone()).minding_memory();
        let is_known = lock(&wholly_refuted).contains(&case.family);
        let verdict =
            is_known.then(|| Verdict::Refuted(Case::new(case.family.clone(), case.shard)));
        let settle = |prepared| case_solver.settle(&context, &prepared, case.shard, &meter);
        match verdict
            .map_or_else(|| Prepared::new(&case.family, &context, &meter).and_then(settle), Ok)
        {
            Ok(Verdict::Refuted(case)) => {
                if let Family::NodeSets(_) = case.family {
                    lock(&wholly_refuted).insert(case.family.clone());
                }
                log.note_case(&instance, &case)?;
                let mut left = lock(&left);
                *left -= 1;
                on_progress(*left);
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
    let (name, found, left) =
        (format!("job {} of {}", job.job, job.jobs), *lock(&found), *lock(&left));
    match (found, left) {
        (Some(adms), _) => Ok(format!("{name}: found a design with {adms} ADMs")),
        (None, 0) => Ok(format!("{name}: all {} cases are refuted", job.cases.len())),
        (None, _) => {
            Err(Error::Failure(format!("{name} was stopped with {left} cases left: run it again")))
        }
    }
}
