//! Looking for designs. Nothing here is trusted: each design is checked as it is offered, and no
//! failure counts as a refutation.

mod annealing;
pub(crate) mod base_blocks;
mod covering;
mod finder;
pub(crate) mod fractional;
pub(crate) mod greedy;
mod orbits;
pub(crate) mod partial_designs;
pub(crate) mod portfolio;
mod repack;
mod request_moves;

pub(crate) use finder::{Workspace, rng_for};
