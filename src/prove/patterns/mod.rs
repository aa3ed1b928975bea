//! The pattern search: whether a profile has a design, by counting alone, with no formula.
//!
//! It fixes in turn the *pattern* (the node sets of the blocks), the ring order, and the block of
//! each request. It serves T_N on a bidirectional ring, a unidirectional one or a path, and a
//! multipartite graph in all ring orders at once. On a ring it can write an argument for the referee,
//! which walks the same tree. What the two leave out without a record must therefore agree exactly.

mod assignment;
mod automorphisms;
mod by_blocks;
mod by_nodes;
mod crowding;
mod hall;
mod halves;
mod leaf;
mod path_orders;
mod pattern;
mod placement;
mod question;
mod ring_orders;
mod rules;
mod sampler;
mod search;
mod sets;
mod walk;
mod watch;
mod weighing;

pub(crate) use question::{claim_line, is_refereed};
pub(crate) use rules::Rules;
pub(crate) use search::{Estimate, Tree, shards_for};
pub(crate) use walk::Found;

#[cfg(test)]
mod tests;
