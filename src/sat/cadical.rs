//! CaDiCaL.

use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};

use super::backend::{Backend, Renumbering, SharedLog, require_memory_for, should_stop};
use crate::encode::{Cnf, Lit, Model};
use crate::run::{Halt, WorkMeter};

pub(super) struct Cadical;

impl Backend for Cadical {
    fn solve(
        &self,
        cnf: &Cnf,
        seed: u64,
        log: Option<SharedLog>,
        meter: &WorkMeter,
    ) -> Result<Option<Model>, Halt> {
        require_memory_for(cnf)?;
        let mut solver = CaDiCal::new();
        solver.set("seed", (seed % 1_000_000_000) as i32);
        // Variable addition would need RAT steps, which the proof checker does not take.
        solver.set("factor", 0);
        if let Some(log) = &log {
            solver.connect_proof_tracer1(Renumbering::new(cnf, log.clone()), true, false);
        }
        for clause in cnf.clauses() {
            meter.spend(200)?;
            clause.iter().chain(&[0]).for_each(|&literal| solver.add(literal));
        }
        // The solver asks about every ten conflicts, and a conflict costs more in a large formula.
        let work = 50_000 + 2 * cnf.clause_count();
        solver.connect_terminator(MeterTerminator { meter: meter.clone(), work, log });
        match solver.solve() {
            Status::SATISFIABLE => {
                let used = solver.vars().min(cnf.variables() as Lit);
                Ok(Some(Model::new(cnf.variables(), (1..=used).map(|v| solver.val(v)))))
            }
            Status::UNSATISFIABLE => Ok(None),
            Status::UNKNOWN => Err(Halt::Interrupted),
        }
    }
}

struct MeterTerminator {
    meter: WorkMeter,
    work: usize,
    log: Option<SharedLog>,
}

impl Terminator for MeterTerminator {
    fn terminated(&mut self) -> bool {
        should_stop(&self.meter, self.work, self.log.as_ref())
    }
}

impl ProofTracer for Renumbering {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        self.original(id as u64);
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _: i32, clause: &[i32], hints: &[i64]) {
        self.derive(id as u64, clause, hints.iter().map(|&hint| hint as u64));
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.delete(id as u64);
    }

    // The other events serve incremental solving and other proof formats.
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
