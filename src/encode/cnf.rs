//! A formula in conjunctive normal form, and the constraints that it can take.
//!
//! Literals are DIMACS integers. The counting constraints are rustsat's totalizer (Bailleux and
//! Boufkhad) and ladder. One formula feeds the solvers, DIMACS files and the proof checker.

use rustsat::encodings::CollectClauses;
use rustsat::encodings::am1::{Encode, Ladder};
use rustsat::encodings::card::{
    BoundLower, BoundLowerIncremental, BoundUpper, BoundUpperIncremental, Totalizer,
};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types::{Clause, Var};

use crate::run::{Halt, WorkMeter};
use crate::state::limits::MAX_FORMULA_LITERALS;

pub(crate) type Lit = i32;

/// Up to this many literals, "at most one" is smaller with no extra variables.
const PAIRWISE_LIMIT: usize = 5;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cnf {
    variables: usize,
    clause_count: usize,
    /// Each clause, followed by 0.
    literals: Vec<Lit>,
}

impl Cnf {
    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn clause_count(&self) -> usize {
        self.clause_count
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.literals.split(|&literal| literal == 0).take(self.clause_count)
    }

    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.variables as Lit
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.literals.extend(clause);
        self.literals.push(0);
        self.clause_count += 1;
    }

    /// Gives up before a constraint of about this many literals would make the formula too large.
    pub fn reserve(&self, literals: usize, meter: &WorkMeter) -> Result<(), Halt> {
        if self.literals.len().saturating_add(literals) > MAX_FORMULA_LITERALS {
            return Err(Halt::TooLarge);
        }
        meter.spend(200 + 10 * literals)
    }

    pub fn at_most(
        &mut self,
        literals: &[Lit],
        most: usize,
        meter: &WorkMeter,
    ) -> Result<(), Halt> {
        if most >= literals.len() {
            return Ok(());
        }
        self.reserve(10 * literals.len(), meter)?;
        match most {
            0 => literals.iter().for_each(|&literal| self.add([-literal])),
            _ if most + 1 == literals.len() => self.add(literals.iter().map(|&literal| -literal)),
            1 if literals.len() <= PAIRWISE_LIMIT => {
                for (index, &first) in literals.iter().enumerate() {
                    literals[index + 1..].iter().for_each(|&second| self.add([-first, -second]));
                }
            }
            1 => {
                let mut ladder: Ladder = to_rustsat(literals).collect();
                self.with_rustsat(|cnf, variables| ladder.encode(cnf, variables))?;
            }
            _ => {
                let bound = Counter::new(literals).at_most(self, most, meter)?;
                bound.into_iter().for_each(|literal| self.add([literal]));
            }
        }
        Ok(())
    }

    pub fn between(
        &mut self,
        literals: &[Lit],
        least: usize,
        most: usize,
        meter: &WorkMeter,
    ) -> Result<(), Halt> {
        if least > most.min(literals.len()) {
            self.add([]);
            return Ok(());
        }
        if least <= 1 {
            if least == 1 {
                self.add(literals.iter().copied());
            }
            return self.at_most(literals, most, meter);
        }
        // One counter serves both sides, so that each side propagates into the other.
        let mut counter = Counter::new(literals);
        let ends = [counter.at_most(self, most, meter)?, counter.at_least(self, least, meter)?];
        ends.into_iter().flatten().for_each(|literal| self.add([literal]));
        Ok(())
    }

    /// `high` is at least `low`, read as binary numbers with the leading digit first.
    pub fn lexicographic(
        &mut self,
        high: &[Lit],
        low: &[Lit],
        meter: &WorkMeter,
    ) -> Result<(), Halt> {
        self.reserve(12 * high.len(), meter)?;
        let mut unless_equal_so_far = None;
        for (&a, &b) in high.iter().zip(low).filter(|(a, b)| a != b) {
            let equal = self.fresh();
            self.add(unless_equal_so_far.into_iter().chain([a, -b]));
            self.add(unless_equal_so_far.into_iter().chain([a, equal]));
            self.add(unless_equal_so_far.into_iter().chain([-b, equal]));
            unless_equal_so_far = Some(-equal);
        }
        Ok(())
    }

    fn with_rustsat(
        &mut self,
        encode: impl FnOnce(&mut Self, &mut BasicVarManager) -> Result<(), rustsat::OutOfMemory>,
    ) -> Result<(), Halt> {
        let mut variables = BasicVarManager::from_next_free(Var::new(self.variables as u32));
        encode(self, &mut variables).map_err(|_| Halt::TooLarge)?;
        self.variables = variables.n_used() as usize;
        Ok(())
    }
}

fn to_rustsat(literals: &[Lit]) -> impl Iterator<Item = rustsat::types::Lit> {
    literals
        .iter()
        .map(|&literal| rustsat::types::Lit::new(literal.unsigned_abs() - 1, literal < 0))
}

impl CollectClauses for Cnf {
    fn n_clauses(&self) -> usize {
        self.clause_count
    }

    fn extend_clauses<T>(&mut self, clauses: T) -> Result<(), rustsat::OutOfMemory>
    where
        T: IntoIterator<Item = Clause>,
    {
        clauses.into_iter().for_each(|clause| self.add(clause.iter().map(|l| l.to_ipasir())));
        Ok(())
    }
}

/// The number of true literals in a list, in unary.
pub(crate) struct Counter {
    totalizer: Totalizer,
    inputs: usize,
}

impl Counter {
    pub fn new(literals: &[Lit]) -> Self {
        Self { totalizer: to_rustsat(literals).collect(), inputs: literals.len() }
    }

    /// A literal that forces at most `most`, or `None` if that always holds.
    pub fn at_most(
        &mut self,
        cnf: &mut Cnf,
        most: usize,
        meter: &WorkMeter,
    ) -> Result<Option<Lit>, Halt> {
        if most >= self.inputs {
            return Ok(None);
        }
        cnf.reserve(self.size(most), meter)?;
        cnf.with_rustsat(|cnf, vars| self.totalizer.encode_ub_change(most..=most, cnf, vars))?;
        let literals = self.totalizer.enforce_ub(most).map_err(|_| Halt::TooLarge)?;
        Ok(literals.first().map(|literal| literal.to_ipasir()))
    }

    /// A literal that forces at least `least`, which is at most the number of inputs, or `None`
    /// if that always holds.
    pub fn at_least(
        &mut self,
        cnf: &mut Cnf,
        least: usize,
        meter: &WorkMeter,
    ) -> Result<Option<Lit>, Halt> {
        if least == 0 {
            return Ok(None);
        }
        cnf.reserve(self.size(least), meter)?;
        cnf.with_rustsat(|cnf, vars| self.totalizer.encode_lb_change(least..=least, cnf, vars))?;
        let literals = self.totalizer.enforce_lb(least).map_err(|_| Halt::TooLarge)?;
        Ok(literals.first().map(|literal| literal.to_ipasir()))
    }

    fn size(&self, bound: usize) -> usize {
        (4 * self.inputs).saturating_mul(bound.min(self.inputs - bound) + 2)
    }
}

/// The value of each variable in a satisfying assignment.
pub(crate) struct Model(Vec<bool>);

impl Model {
    pub fn new(variables: usize, true_literals: impl IntoIterator<Item = Lit>) -> Self {
        let mut values = vec![false; variables + 1];
        for literal in true_literals.into_iter().filter(|&literal| literal > 0) {
            values[literal as usize] = true;
        }
        Self(values)
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.0[literal.unsigned_abs() as usize] == (literal > 0)
    }
}
