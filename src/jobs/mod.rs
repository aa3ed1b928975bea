//! One hard question as independent jobs.
//!
//! A folder holds `job-N.json` for each job, `job-N.log` as its checkpoint, and `proof/`.

mod collect;
mod split;
mod work;

use std::path::{Path, PathBuf};

pub(crate) use collect::collect;
use serde::{Deserialize, Serialize};
pub(crate) use split::{MAX_JOBS, split};
pub(crate) use work::work;

use crate::cases::{Case, Coverage};
use crate::checkpoint::{Question, Records};
use crate::error::{Result, bad_input};
use crate::io::{read_json, require_format};
use crate::proof::ENCODING;

const FORMAT: u32 = 1;
const PROOF_FOLDER: &str = "proof";

/// A damaged list of cases can waste work but not mislead: `collect` derives the cases again.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a job")]
struct Job {
    format: u32,
    question: Question,
    /// From 0.
    job: usize,
    jobs: usize,
    cases: Vec<Case>,
}

fn job_path(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("job-{number}.json"))
}

fn log_path(job_path: &Path) -> PathBuf {
    job_path.with_extension("log")
}

impl Job {
    fn read(path: &Path) -> Result<Self> {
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
    fn cases_left(&self, records: &Records) -> Vec<&Case> {
        let done: std::collections::HashSet<_> =
            records.refuted.iter().map(|(_, c)| (&c.family, c.part)).collect();
        self.cases.iter().filter(|case| !done.contains(&(&case.family, case.part))).collect()
    }
}
