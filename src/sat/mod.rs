//! SAT solvers behind one trait.

mod backend;
#[cfg(feature = "cadical")]
mod cadical;
mod solver;
mod varisat;

pub(crate) use backend::ProofLog;
pub(crate) use solver::SeededSolver;
pub use solver::Solver;
