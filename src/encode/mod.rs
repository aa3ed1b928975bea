//! Questions about designs as CNF.
//!
//! Each formula is satisfiable if the case that it encodes has a design, and each model is a
//! design. Proof folders depend on the exact clauses: see `proof::manifest::ENCODING`.

mod assignment;
mod cnf;
mod cover;
mod order;

pub(crate) use assignment::Assignment;
pub(crate) use cnf::{Cnf, Lit, Model};
pub(crate) use cover::{Candidate, CoverBudget, cover_formula};

use crate::bounds::Counts;
use crate::model::{Design, Instance, Motion, Problem, Route, assemble};
use crate::technique::Techniques;
use crate::tuning::MAX_SEARCH_CELLS;

/// All that the encoders and the case split know about an instance.
pub(crate) struct Context {
    pub problem: Problem,
    pub counts: Counts,
    pub symmetries: Vec<Motion>,
    pub techniques: Techniques,
}

impl Context {
    /// `None` if the instance is too large to be spelled out.
    pub fn new(instance: &Instance, techniques: Techniques) -> Option<Self> {
        if instance.demands().nth(MAX_SEARCH_CELLS / instance.nodes()).is_some() {
            return None;
        }
        let problem = Problem::new(instance);
        let symmetries = Motion::symmetries(&problem);
        Some(Self { problem, counts: Counts::new(instance), symmetries, techniques })
    }
}

/// What a true variable means: `units` ride `route` in `block`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meaning {
    pub variable: Lit,
    pub block: usize,
    pub route: Route,
    pub units: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Formula {
    pub cnf: Cnf,
    pub meanings: Vec<Meaning>,
}

impl Formula {
    pub fn design(&self, model: &Model) -> Design {
        let chosen = self.meanings.iter().filter(|meaning| model.holds(meaning.variable));
        assemble(chosen.map(|meaning| (meaning.block, meaning.route, meaning.units)))
    }
}

#[cfg(test)]
mod tests;
