//! Merging the logs of the jobs into an answer.
//!
//! The job files are not trusted to cover the question. The bound passes a cost only if the logs
//! refute every case of it that is derived here again. What a log says of a case is taken on trust,
//! unless the jobs were to be certified and have stored its proof.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::job::{Job, MAX_JOBS, PROOF_FOLDER, job_path, log_path};
use crate::bounds::{Counts, starting_bound};
use crate::io::result::ResultDocument;
use crate::io::{ToJson, write_line};
use crate::model::{CheckedDesign, Error, Result, bad_input};
use crate::prove::cases::{Coverage, cases_behind, one_cut_of_each};
use crate::prove::checkpoint::Records;
use crate::prove::proof::{ProofFolder, Refuted, on_trust};
use crate::questions::search::Settings;
use crate::questions::{Event, Options};
use crate::run::{Ending, Stop, WorkMeter};
use crate::state::{Outcome, Status};

/// What [`collect`] found in the logs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Collected {
    /// The answer, as far as the jobs have come.
    pub outcome: Outcome,
    /// The number of jobs.
    pub jobs: usize,
    /// The jobs that have not run to their end.
    pub missing: Vec<usize>,
    /// The proof folder, if it is now complete.
    pub proof: Option<PathBuf>,
}

/// The result document, with `jobs` and `missing_jobs`.
impl ToJson for Collected {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let document = ResultDocument::new(&self.outcome).with("jobs", self.jobs);
        write_line(out, &document.with("missing_jobs", &self.missing[..]))
    }
}

/// Merges what the jobs of the folder have found. If they were to be certified, their stored proofs
/// are checked, which the options can stop and watch.
pub fn collect(folder: impl AsRef<Path>, options: &Options) -> Result<Collected> {
    let (folder, settings) = (folder.as_ref(), options.start_clock());
    let Some(first) = (0..MAX_JOBS).map(|job| job_path(folder, job)).find(|path| path.exists())
    else {
        bad_input!("{} holds no job that `split` wrote", folder.display());
    };
    let Job { question, jobs, .. } = Job::read(&first)?;
    let instance =
        question.instance.clone().into_instance().map_err(|error| error.within(first.display()))?;
    let (mut designs, mut refuted, mut missing) = (Vec::new(), Vec::new(), Vec::new());
    let (proofs, techniques) = (folder.join(PROOF_FOLDER), question.techniques);
    for number in 0..jobs {
        let (path, mut records) = (job_path(folder, number), Records::default());
        if log_path(&path).exists() {
            records = Records::read(&log_path(&path), &question, Some(&proofs))?;
        }
        if !path.exists()
            || (records.designs.is_empty() && !Job::read(&path)?.cases_left(&records).is_empty())
        {
            missing.push(number);
        }
        designs.extend(records.designs.into_iter().filter(|design| *design.instance() == instance));
        refuted.extend(records.refuted.into_iter().map(|(_, case)| case));
    }
    let mut refuted = one_cut_of_each(refuted);
    let coverage = Coverage::new(&refuted)?;

    let (counts, meter) = (Counts::new(&instance), WorkMeter::new(Stop::new()));
    let mut lower = starting_bound(&instance, &counts, techniques);
    let last = question.max_adms.unwrap_or(0).min(counts.most_adms);
    while lower.adms() <= last
        && coverage.families_for(&instance, &counts, techniques, lower.adms(), &meter).is_ok()
    {
        lower = lower.after_refutation();
    }
    let design = designs.into_iter().min_by_key(CheckedDesign::adms);
    if design.as_ref().is_some_and(|design| design.adms() < lower.adms()) {
        return Err(Error::Failure("the logs hold both a design and its refutation".into()));
    }
    let trusted = on_trust(&cases_behind(&instance, techniques, lower.adms(), &refuted)?);
    let outcome_with = |bound| Outcome::new(&instance, question.max_adms, design.clone(), bound);
    let mut outcome = outcome_with(lower.trusting(trusted));
    if outcome.status() == Status::Unknown && missing.is_empty() {
        bad_input!(
            "all jobs have run, but their cases do not cover the question: a job file was changed"
        );
    }
    // The check is long, so it waits until it can certify the answer.
    if question.certify && (outcome.status() == Status::Infeasible || trusted.cases == 0) {
        let evidence = question.evidence(&proofs);
        let settings = Settings { techniques, evidence, ..settings.clone() };
        let on_progress = |left| options.tell(Event::CasesLeft(left));
        let certifier = settings.certifier(&instance, &on_progress);
        outcome = outcome_with(certifier.certify(outcome.lower_bound().clone(), &mut refuted)?);
    }
    let refuted = Refuted::InEachOrder(vec![(instance, refuted)]);
    let finish =
        |proof: ProofFolder| proof.keeping_cases().finish(&outcome, false, techniques, refuted);
    let is_proved = question.proof && finish(ProofFolder::open(&proofs)?)?;
    let outcome =
        outcome.ended(settings.stop.reason().unwrap_or(Ending::Exhausted), settings.began);
    Ok(Collected { outcome, jobs, missing, proof: is_proved.then_some(proofs) })
}
