//! SAT solvers behind one trait.

mod backend;
#[cfg(feature = "cadical")]
mod cadical;
mod solver;
mod varisat;

pub(crate) use backend::ProofLog;
pub use solver::Solver;
