//! Refutations: the cases of each cost, the prover that settles them, and proofs to keep.
//!
//! A lower bound above counting rests on this folder and those below it. It uses no finder.

mod agenda;
mod any_order;
pub(crate) mod block_prices;
mod case_solver;
pub(crate) mod cases;
pub(crate) mod checkpoint;
mod frames;
pub(crate) mod patterns;
pub(crate) mod proof;
mod prover;
mod shard;
pub(crate) mod symmetric;

pub(crate) use any_order::refute_in_any_order;
pub(crate) use case_solver::{CaseSolver, Verdict};
pub(crate) use prover::Prover;
