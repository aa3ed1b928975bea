//! What a user can ask. `lib.rs` exports these calls, and the command line makes no others.

pub(crate) mod all_orders;
pub(crate) mod bounds;
pub(crate) mod clashing_paths;
pub(crate) mod compare;
pub(crate) mod construct;
pub(crate) mod encode;
pub(crate) mod hunt;
pub(crate) mod jobs;
pub(crate) mod limit;
mod logbook;
mod options;
mod outline;
pub(crate) mod read_design;
mod search;
pub(crate) mod solve;
mod start;
pub(crate) mod table;
pub(crate) mod verify;

pub use options::{Event, Options};
