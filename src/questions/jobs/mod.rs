//! One hard question as independent jobs.
//!
//! A folder holds `job-N.json` for each job, `job-N.log` as its checkpoint, and `proof/`.

mod collect;
mod job;
mod split;
mod work;

pub(crate) use collect::collect;
pub(crate) use job::{MAX_JOBS, PROOF_FOLDER, is_job_file};
pub(crate) use split::split;
pub(crate) use work::work;
