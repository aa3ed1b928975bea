//! varisat.
//!
//! It has no way to be interrupted, but it gives up when its proof cannot be written. So it
//! always writes a DRAT proof, to a sink that fails when it is time to stop.

use std::io;

use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};
use varisat::{ExtendFormula, ProofFormat};

use super::backend::{Backend, Renumbering, SharedLog, require_memory_for, should_stop};
use crate::encode::{Cnf, Lit, Model};
use crate::model::Error;
use crate::run::{Halt, WorkMeter};

pub(super) struct Varisat;

impl Backend for Varisat {
    /// varisat makes no random choices, so it has no use for the seed.
    fn solve(
        &self,
        cnf: &Cnf,
        _seed: u64,
        log: Option<SharedLog>,
        meter: &WorkMeter,
    ) -> Result<Option<Model>, Halt> {
        require_memory_for(cnf)?;
        let mut renumbering = log.clone().map(|log| Renumbering::new(cnf, log));
        let mut solver = varisat::Solver::new();
        let work_per_byte = 500 + cnf.clause_count() / 200;
        solver.write_proof(Brake { meter, work_per_byte, log }, ProofFormat::BinaryDrat);
        if let Some(renumbering) = &mut renumbering {
            solver.add_proof_processor(renumbering);
        }
        let mut literals = Vec::new();
        for clause in cnf.clauses() {
            meter.spend(200)?;
            literals.clear();
            literals.extend(clause.iter().map(|&l| varisat::Lit::from_dimacs(l as isize)));
            solver.add_clause(&literals);
        }
        match solver.solve() {
            Ok(true) => {
                let model = solver.model().unwrap_or_default();
                Ok(Some(Model::new(cnf.variables(), model.iter().map(|l| l.to_dimacs() as Lit))))
            }
            Ok(false) => Ok(None),
            Err(varisat::solver::SolverError::ProofIoError { .. }) => Err(Halt::Interrupted),
            Err(cause) => Err(Error::Failure(format!("varisat failed: {cause}")).into()),
        }
    }
}

struct Brake<'a> {
    meter: &'a WorkMeter,
    work_per_byte: usize,
    log: Option<SharedLog>,
}

impl io::Write for Brake<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match should_stop(self.meter, bytes.len() * self.work_per_byte, self.log.as_ref()) {
            true => Err(io::Error::other("stopped")),
            false => Ok(bytes.len()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl ProofProcessor for Renumbering {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        match *step {
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => self.original(id),
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                let as_given = |literal: &varisat::Lit| {
                    let variable = data.user_from_proof_var(literal.var())?;
                    Some(variable.lit(literal.is_positive()).to_dimacs() as Lit)
                };
                let clause: Option<Vec<Lit>> = clause.iter().map(as_given).collect();
                let clause = clause.ok_or_else(|| anyhow::anyhow!("a variable has no name"))?;
                self.derive(id, &clause, propagations.iter().copied());
            }
            CheckedProofStep::DeleteClause { id, .. }
            | CheckedProofStep::DeleteAtClause { id, keep_as_redundant: false, .. } => {
                self.delete(id);
            }
            _ => {}
        }
        Ok(())
    }
}
