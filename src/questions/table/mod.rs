//! The best known bounds for a grid of C and N. Every upper bound is a design that was checked in
//! this run, or is trivial.

mod cell;
mod format;
mod grid;
mod improve;

pub use cell::Cell;
pub use format::TableFormat;
pub use grid::Table;
pub(super) use grid::axes;
