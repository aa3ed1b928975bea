//! One hard question as independent jobs.
//!
//! A folder holds `job-N.json` for each job, `job-N.log` as its checkpoint, and `proof/`.

mod collect;
mod job;
mod split;
mod work;

pub use collect::{Collected, collect};
pub(super) use job::{PROOF_FOLDER, is_job_file};
pub use split::{JobSizes, split};
pub use work::{JobOutcome, work};
