//! What a search knows: before it begins, while its workers run, and at its end.

mod best_so_far;
mod context;
pub(crate) mod limits;
mod outcome;

pub(crate) use best_so_far::{BestSoFar, Change, vouched_for};
pub(crate) use context::Context;
pub use outcome::{Outcome, Status};
