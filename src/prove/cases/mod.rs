//! The case split. The search and the proof checker both derive their formulas here.
//!
//! The designs of one cost fall into *families*, by their number of blocks or by their profile.
//! A family is cut into any number of *shards*. A shard is a part of the pattern search, or yields
//! some formulas, perhaps none. If a family has a design, then some shard meets one.

pub(crate) mod candidates;
mod case;
mod coverage;
mod family;
mod format_1;
mod formulas;
mod node_types;
mod ring_orders;
mod split;
mod types;

pub(crate) use crate::prove::shard::{MAX_SHARDS, Shard};
pub(crate) use case::{Case, KnownFrom, ProofFiles};
pub(crate) use coverage::{Coverage, cases_behind, one_cut_of_each};
pub(crate) use family::Family;
pub(crate) use formulas::Prepared;
pub(crate) use ring_orders::ring_orders;
pub(crate) use split::{FEW_BLOCKS, Split, TINY_NODES};

#[cfg(test)]
mod tests;
