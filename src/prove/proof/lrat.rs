//! The LRAT checker (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp), for RUP steps.
//!
//! A step is accepted if, with all literals of its clause false, each hint in turn has one literal
//! left, which is then made true, until one hint has none. The clause then follows from the hints.
//! Once the empty clause is accepted, the formula has no model.

use std::io::BufRead;

use rustc_hash::FxHashMap;

use crate::encode::{Cnf, Lit};
use crate::io::numbers::Numbers;
use crate::run::{Halt, WorkMeter};

/// No solver uses this many hints for one step. It bounds the memory that a line can take.
const MAX_LINE_NUMBERS: usize = 1 << 24;

pub(crate) struct LratChecker {
    variables: usize,
    clauses: FxHashMap<u64, Box<[Lit]>>,
    /// `is_true[variables + literal]`, during a step.
    is_true: Vec<bool>,
    trail: Vec<usize>,
    is_refuted: bool,
}

impl LratChecker {
    pub fn new(cnf: &Cnf) -> Self {
        let variables = cnf.variables();
        let clauses = (1..).zip(cnf.clauses().map(Box::from)).collect();
        let is_refuted = cnf.clauses().any(<[Lit]>::is_empty);
        let is_true = vec![false; 2 * variables + 1];
        Self { variables, clauses, is_true, trail: vec![], is_refuted }
    }

    pub fn derive(&mut self, id: u64, clause: &[Lit], hints: &[u64]) -> Result<(), String> {
        if let Some(literal) = clause.iter().find(|l| l.unsigned_abs() as usize > self.variables) {
            return Err(format!("clause {id} has the literal {literal}, which the formula lacks"));
        }
        let outcome = self.follows(clause, hints);
        self.trail.drain(..).for_each(|slot| self.is_true[slot] = false);
        outcome.map_err(|fault| format!("clause {id} {fault}"))?;
        self.is_refuted |= clause.is_empty();
        match self.clauses.insert(id, clause.into()) {
            Some(_) => Err(format!("clause {id} has the number of an earlier clause")),
            None => Ok(()),
        }
    }

    fn follows(&mut self, clause: &[Lit], hints: &[u64]) -> Result<(), String> {
        let Self { variables, clauses, is_true, trail, .. } = self;
        let slot = |literal: Lit| variables.wrapping_add_signed(literal as isize);
        for &literal in clause {
            if is_true[slot(literal)] {
                return Ok(()); // The clause holds a literal and its negation.
            }
            is_true[slot(-literal)] = true;
            trail.push(slot(-literal));
        }
        for hint in hints {
            let Some(literals) = clauses.get(hint) else {
                return Err(format!("has the hint {hint}, which is deleted or was never added"));
            };
            let mut open = literals.iter().copied().filter(|&literal| !is_true[slot(-literal)]);
            let Some(unit) = open.next() else { return Ok(()) };
            if open.any(|other| other != unit) {
                return Err(format!("has the wrong hint {hint}, which is not a unit clause there"));
            }
            is_true[slot(unit)] = true;
            trail.push(slot(unit));
        }
        Err("does not follow: its hints reach no conflict".into())
    }

    pub fn delete(&mut self, id: u64) {
        self.clauses.remove(&id);
    }

    pub fn conclude(&self) -> Result<(), String> {
        if self.is_refuted { Ok(()) } else { Err("the proof ends without the empty clause".into()) }
    }
}

/// Checks a proof in the text format. The inner error says what is wrong with it.
pub(crate) fn check(
    cnf: &Cnf,
    proof: impl BufRead,
    meter: &WorkMeter,
) -> Result<Result<(), String>, Halt> {
    let mut checker = LratChecker::new(cnf);
    let mut numbers = Numbers::new(proof);
    let (mut clause, mut hints, mut steps) = (Vec::new(), Vec::new(), 0);
    loop {
        meter.spend(10 * hints.len() + 50)?;
        match step(&mut checker, &mut numbers, &mut clause, &mut hints) {
            Ok(true) => steps += 1,
            Ok(false) if steps == 0 && !checker.is_refuted => {
                return Ok(Err("the proof is empty".into()));
            }
            Ok(false) => return Ok(checker.conclude()),
            Err(fault) => return Ok(Err(format!("line {}: {fault}", numbers.line()))),
        }
    }
}

/// Reads and checks `id literals 0 hints 0` or `id d ids 0`. False at the end of the proof.
fn step(
    checker: &mut LratChecker,
    numbers: &mut Numbers<impl BufRead>,
    clause: &mut Vec<Lit>,
    hints: &mut Vec<u64>,
) -> Result<bool, String> {
    let Some(id) = numbers.next()? else { return Ok(false) };
    if numbers.take_letter(b'd')? {
        numbers.list(hints, MAX_LINE_NUMBERS)?;
        hints.iter().for_each(|&id| checker.delete(id));
    } else {
        numbers.list(clause, MAX_LINE_NUMBERS)?;
        numbers.list(hints, MAX_LINE_NUMBERS)?;
        checker.derive(id.try_into().map_err(|_| "a clause number is negative")?, clause, hints)?;
    }
    Ok(true)
}
