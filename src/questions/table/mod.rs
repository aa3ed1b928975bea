//! The best known bounds for a grid of C and N. Every upper bound is a design that was checked in
//! this run, or is trivial.

mod cell;
mod format;
mod grid;
mod improve;

pub use cell::Cell;
pub(crate) use format::{Format, Layout};
pub(crate) use grid::MAX_CELLS;
pub use grid::Table;
