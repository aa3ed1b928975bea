//! Lower bounds that need no search, and the outcome that sets a bound beside a design.

mod base_profiles;
pub(crate) mod closed_forms;
mod counting;
mod counts;
mod limit;
mod lower_bound;
mod outcome;
mod parity;
mod profiles;

pub(crate) use base_profiles::{BaseProfile, BaseSize, MAX_SEATS, Spare};
pub(crate) use closed_forms::least_ratio;
pub use counting::lower_bound;
pub(crate) use counting::{best_bound, bound_in_no_time, named_bounds, starting_bound};
pub(crate) use counts::{Counts, most_adms};
pub use limit::{ExactRatio, Limit};
pub(crate) use limit::{WeightedBlock, limit_from_below, require_limit_question, served_length};
pub use lower_bound::LowerBound;
pub(crate) use lower_bound::{BoundSource, Checker, OnTrust};
pub use outcome::{Outcome, Status};
pub(crate) use profiles::{Line, ProfileTable};

#[cfg(test)]
mod tests;
