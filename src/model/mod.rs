//! Rings, requests, instances and designs.
//!
//! Nodes `0..n` lie clockwise on a ring, and link `e` joins node `e` to node `e + 1`.

mod design;
mod instance;
mod problem;
mod routing;
mod symmetry;
mod wording;

pub use design::{Block, Design, Trip};
pub use instance::{Demand, Instance};
pub(crate) use instance::{MAX_NODES, MAX_UNITS, Traffic};
pub(crate) use problem::{Problem, Routed, assemble};
pub(crate) use routing::Route;
pub use routing::{Direction, Routing};
pub(crate) use symmetry::Motion;
