//! Looking for designs. Nothing here is trusted: each design is checked as it is offered, and no
//! failure counts as a refutation.

pub(crate) mod base_blocks;
mod chance;
mod covering;
mod descent;
mod finder;
pub(crate) mod fractional;
pub(crate) mod greedy;
mod orbits;
pub(crate) mod portfolio;
mod repack;
mod request_moves;
pub(crate) mod seating;

pub(crate) use finder::{Workspace, rng_for};
