//! The search over frames, for any routing and traffic on a small ring.
//!
//! A *frame* is the node set and the direction of a block. The search settles how many blocks have
//! each frame. It gives up a branch when *prices* on the requests show that it costs too much: no
//! block earns more than its ADMs cost, so a design costs at least what all requests pay.
//!
//! Floating point only suggests prices and branches. What rules a branch
//! out is worked out in whole numbers (`tree.rs`, `pricing.rs`), and holds for any prices.

mod frame;
mod pricing;
mod route;
mod tree;

pub(crate) use frame::are_few;
pub(crate) use tree::each_choice;

#[cfg(test)]
mod tests;
