//! Lower bounds that need no search, and the outcome that sets a bound beside a design.

mod base_profiles;
pub(crate) mod closed_forms;
mod counting;
mod counts;
mod lower_bound;
mod outcome;
mod profiles;

pub(crate) use base_profiles::{BaseProfile, BaseSize, MAX_SEATS, Spare};
pub use counting::lower_bound;
pub(crate) use counting::{best_bound, least_ratio, named_bounds, starting_bound};
pub(crate) use counts::Counts;
pub(crate) use lower_bound::BoundSource;
pub use lower_bound::LowerBound;
pub use outcome::{Outcome, Status};
pub(crate) use profiles::{Line, ProfileTable};

#[cfg(test)]
mod tests;
