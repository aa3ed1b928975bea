//! The exact search under a rotation: list the tight base blocks, and cover the orbits by SAT.
//!
//! A refutation here is about the designs that the rotation maps to themselves, and says nothing of
//! the instance. It does not take on a graph whose requests include diameters.

mod cover;
mod lister;
mod skeletons;

pub(crate) use cover::refute_rising_costs;
pub(crate) use lister::{BaseBlockLister, FoldedGraph, Listing, OpenOrbits};

#[cfg(test)]
mod tests;
