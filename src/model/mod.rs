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
mod named;
mod outline;
mod problem;
#[cfg(test)]
pub(crate) mod random_instances;
mod routing;
mod shapes;
mod spec;
mod symmetry;
mod wording;

pub(crate) use base_form::develop;
pub use base_form::{BaseForm, Orbit};
pub use check::{CheckedDesign, check};
pub(crate) use check::{bytes_to_check, check_while};
pub use design::{Block, Design, Trip};
pub use error::Error;
pub(crate) use error::{Result, bad_input, printable};
pub(crate) use folding::{BaseBlock, Chord, Folding, MAX_FOLDED_NODES};
pub use instance::{Demand, Instance};
pub(crate) use instance::{MAX_NODES, MAX_UNITS, Traffic};
pub(crate) use master::Master;
pub(crate) use named::named;
pub(crate) use outline::{Outline, are_edges, directed, is_admissible};
pub(crate) use problem::{Problem, Routed, assemble};
pub(crate) use routing::Route;
pub use routing::{Direction, Routing};
pub use shapes::Shape;
pub use spec::InstanceSpec;
pub(crate) use spec::parse_order;
pub(crate) use symmetry::Motion;
