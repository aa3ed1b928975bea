//! A CNF formula that knows how to read its models as designs.

use super::{Cnf, Lit, Model};
use crate::model::{Design, Route, assemble};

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
