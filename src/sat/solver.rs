//! The choice of a solver.

use super::backend::Backend;
use crate::model::{Result, named};

/// The SAT solver that a search uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// CaDiCaL, the faster one. It needs the crate's `cadical` feature.
    Cadical,
    /// varisat, in pure Rust.
    Varisat,
}

named!(Solver, "solver", [Cadical: "cadical", Varisat: "varisat"]);

impl Default for Solver {
    fn default() -> Self {
        if cfg!(feature = "cadical") { Self::Cadical } else { Self::Varisat }
    }
}

impl Solver {
    pub(crate) fn backend(self) -> Result<&'static dyn Backend> {
        match self {
            #[cfg(feature = "cadical")]
            Self::Cadical => Ok(&super::cadical::Cadical),
            #[cfg(not(feature = "cadical"))]
            Self::Cadical => crate::model::bad_input!("this build has no CaDiCaL: use varisat"),
            Self::Varisat => Ok(&super::varisat::Varisat),
        }
    }
}

/// A solver, with the seed of its random choices.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SeededSolver {
    pub solver: Solver,
    pub seed: u64,
}
