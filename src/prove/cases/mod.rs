//! The case split. The search and the proof checker both derive their formulas here.
//!
//! The designs of one cost fall into *families*, by their number of blocks or by their profile.
//! A family is cut into any number of *shards*, and a shard yields some formulas, perhaps none. If
//! a family has a design, then some formula of some shard is satisfiable.

mod arrangements;
pub(crate) mod candidates;
mod canonical;
mod case;
pub(crate) mod choice;
mod coverage;
mod crowding;
mod family;
mod formulas;
mod node_types;
mod patterns;
mod ring_orders;
mod weighing;

pub(crate) use case::{Case, MAX_SHARDS, ProofFiles, Shard};
pub(crate) use coverage::Coverage;
pub(crate) use family::Family;
pub(crate) use formulas::Prepared;
pub(crate) use ring_orders::ring_orders;

#[cfg(test)]
mod tests;
