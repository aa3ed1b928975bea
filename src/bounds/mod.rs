//! Lower bounds that need no search.

mod base_profiles;
pub(crate) mod closed_forms;
mod counting;
mod counts;
mod limit;
mod lower_bound;
mod parity;
mod profiles;

pub(crate) use base_profiles::{BaseProfile, BaseSize, MAX_VERTICES, Spare};
pub use counting::{NamedBound, lower_bound};
pub(crate) use counting::{best_bound, bound_in_no_time, named_bounds, starting_bound};
pub(crate) use counts::{Counts, most_adms};
pub use limit::{ExactRatio, Limit, limit_from_below};
pub(crate) use limit::{WeightedBlock, require_limit_question, served_length};
pub use lower_bound::{BoundSource, Checker, LowerBound, OnTrust};
pub(crate) use profiles::{Level, Line, ProfileTable};

#[cfg(test)]
mod tests;
