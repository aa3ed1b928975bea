//! The question as DIMACS for any SAT solver, and the solver's model back as a design.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::Options;
use crate::bounds::lower_bound;
use crate::encode::{Assignment, Formula};
use crate::io::dimacs;
use crate::model::{Error, Instance, Result, bad_input};
use crate::run::{Halt, WorkMeter};
use crate::state::limits::MAX_FORMULA_LITERALS;
use crate::state::{Context, Outcome};

/// A formula that has a model just if there is a design within a budget.
pub struct Encoding {
    instance: Instance,
    max_adms: usize,
    formula: Formula,
}

impl Encoding {
    /// Writes it as DIMACS, with the comments that [`decode`] needs.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        dimacs::write_question(out, &self.instance, self.max_adms, &self.formula)
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Encoding({}, at most {} ADMs)", self.instance, self.max_adms)
    }
}

/// Encodes "is there a design with at most `max_adms` ADMs?", with the cuts and symmetry breaks
/// that the options leave on. Being stopped is a failure.
pub fn encode(instance: &Instance, max_adms: usize, options: &Options) -> Result<Encoding> {
    let settings = options.start_clock();
    let (context, meter) =
        (Context::new(instance, settings.techniques), WorkMeter::new(settings.stop));
    match context.as_ref().map(|context| Assignment::up_to(context, max_adms, &meter)) {
        Some(Ok(Assignment { formula, .. })) => {
            Ok(Encoding { instance: instance.clone(), max_adms, formula })
        }
        Some(Err(Halt::Interrupted)) => {
            Err(Error::Failure("stopped before the formula was made".into()))
        }
        _ => bad_input!(
            "the formula for {instance} is beyond the limit of {MAX_FORMULA_LITERALS} literals"
        ),
    }
}

/// The checked design that a SAT solver's output stands for, given the file of the [`Encoding`].
pub fn decode(formula: impl AsRef<Path>, answer: impl AsRef<Path>) -> Result<Outcome> {
    let (design, max_adms) = dimacs::decode(formula.as_ref(), answer.as_ref())?;
    let instance = design.instance().clone();
    Ok(Outcome::new(&instance, Some(max_adms), Some(design), lower_bound(&instance)))
}
