//! The file of one job, and where its log and its proofs lie.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::io::{read_json, require_format};
use crate::model::{Result, bad_input};
use crate::prove::cases::{Case, Coverage};
use crate::prove::checkpoint::{LoggedQuestion, Records};
use crate::prove::proof::ENCODING;

pub(crate) const MAX_JOBS: usize = 10_000;
pub(super) const FORMAT: u32 = 2;
pub(crate) const PROOF_FOLDER: &str = "proof";

/// A damaged list of cases can waste work but not mislead: `collect` derives the cases again.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a job")]
pub(super) struct Job {
    pub format: u32,
    pub question: LoggedQuestion,
    /// From 0.
    pub job: usize,
    pub jobs: usize,
    pub cases: Vec<Case>,
}

pub(super) fn job_path(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("job-{number}.json"))
}

pub(super) fn log_path(job_path: &Path) -> PathBuf {
    job_path.with_extension("log")
}

pub(crate) fn is_job_file(name: &str) -> bool {
    let number = name.strip_prefix("job-").and_then(|rest| rest.split_once('.'));
    matches!(number, Some((number, "json" | "log")) if number.parse::<usize>().is_ok())
}

impl Job {
    pub fn read(path: &Path) -> Result<Self> {
        let job: Self = read_json(path, FORMAT)?;
        let validate = || {
            require_format(job.format, FORMAT)?;
            if job.question.encoding != ENCODING {
                bad_input!("the encoding {:?} is not known to this version", job.question.encoding);
            }
            if job.job >= job.jobs || job.jobs > MAX_JOBS || job.question.all_orders {
                bad_input!("`split` did not write this job");
            }
            Coverage::new(&job.cases).map(drop).or_else(|fault| bad_input!("{fault}"))
        };
        validate().map_err(|error| error.within(path.display()))?;
        Ok(job)
    }

    /// The cases that its log does not show as refuted.
    pub fn cases_left(&self, records: &Records) -> Vec<&Case> {
        let done: std::collections::HashSet<_> =
            records.refuted.iter().map(|(_, case)| case.key()).collect();
        self.cases.iter().filter(|case| !done.contains(&case.key())).collect()
    }
}
