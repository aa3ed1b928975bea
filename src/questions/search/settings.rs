//! How one search is run.

use std::time::Instant;

use crate::bounds::BaseProfile;
use crate::model::{Instance, Motion};
use crate::prove::CaseSolver;
use crate::prove::proof::{Certifier, Evidence};
use crate::run::{Stop, Techniques, Threads};
use crate::sat::{SeededSolver, Solver};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub threads: usize,
    pub seed: u64,
    pub solver: Solver,
    pub techniques: Techniques,
    pub stop: Stop,
    pub began: Instant,
    /// The work after which each worker stops: a time limit that repeats exactly.
    pub effort: Option<u64>,
    /// Whether to work on the lower bound at all.
    pub proves: bool,
    /// Look only for designs with this symmetry, and prove nothing of the others.
    pub symmetry: Option<Motion>,
    /// Look only for base blocks of these sizes, under that symmetry.
    pub base_profile: Option<BaseProfile>,
    pub evidence: Evidence,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            solver: Solver::default(),
            techniques: Techniques::all(),
            stop: Stop::new(),
            began: Instant::now(),
            effort: None,
            proves: true,
            symmetry: None,
            base_profile: None,
            evidence: Evidence::None,
        }
    }
}

impl Settings {
    pub fn threads(&self) -> Threads<'_> {
        Threads { count: self.threads, stop: &self.stop }
    }

    pub fn certifier<'a>(
        &'a self,
        instance: &'a Instance,
        on_progress: &'a (dyn Fn(usize) + Sync),
    ) -> Certifier<'a> {
        let Self { techniques, ref evidence, .. } = *self;
        Certifier { instance, techniques, evidence, threads: self.threads(), on_progress }
    }

    pub fn case_solver(&self) -> CaseSolver {
        let solver = SeededSolver { solver: self.solver, seed: self.seed };
        CaseSolver { solver, evidence: self.evidence.clone() }
    }
}
