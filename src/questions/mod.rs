//! What a user can ask. The library's calls and the command line both come in here.

pub(crate) mod all_orders;
pub(crate) mod compare;
mod construct;
pub(crate) mod hunt;
pub(crate) mod jobs;
mod limit;
mod logbook;
mod options;
pub(crate) mod outline;
mod proof;
pub(crate) mod search;
mod solve;
mod start;
pub(crate) mod table;

pub use construct::{Construction, construct};
pub use limit::limit;
pub(crate) use limit::{MAX_INDEX, limit_by_master, require_searchable_limit};
pub use options::{Event, Options};
pub use proof::verify_proof;
pub use solve::{decide, solve};
