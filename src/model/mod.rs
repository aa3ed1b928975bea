//! Rings, demands, instances and designs, and the check of a design.
//!
//! Nodes `0..n` lie clockwise on a ring, and link `e` joins node `e` to node `e + 1`.

mod base_form;
#[cfg(test)]
pub(crate) mod brute_force;
mod check;
mod design;
mod error;
mod folding;
mod instance;
mod master;
mod outline;
mod problem;
#[cfg(test)]
pub(crate) mod random_instances;
mod routing;
mod shapes;
mod symmetry;
mod wording;

pub(crate) use base_form::{BaseForm, develop};
pub(crate) use check::bytes_to_check;
pub use check::{CheckedDesign, check};
pub use design::{Block, Design, Trip};
pub use error::Error;
pub(crate) use error::{Result, bad_input, by_name, printable};
pub(crate) use folding::{BaseBlock, Chord, Folding, MAX_FOLDED_NODES};
pub use instance::{Demand, Instance};
pub(crate) use instance::{MAX_NODES, MAX_UNITS, Traffic};
pub(crate) use master::Master;
pub(crate) use outline::{Outline, are_edges, directed, is_admissible};
pub(crate) use problem::{Problem, Routed, assemble};
pub(crate) use routing::Route;
pub use routing::{Direction, Routing};
pub(crate) use shapes::shapes;
pub(crate) use symmetry::Motion;
