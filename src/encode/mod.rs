//! Questions about designs as CNF.
//!
//! Each formula is satisfiable if the case that it encodes has a design, and each model is a
//! design. Proof folders depend on the exact clauses: see `prove::proof::ENCODING`.

mod assignment;
mod cnf;
mod cover;
mod formula;
mod placement;
mod symmetry_breaks;

pub(crate) use assignment::Assignment;
pub(crate) use cnf::{Cnf, Lit, Model};
pub(crate) use cover::{Candidate, CoverBudget, cover_formula, exact_cover};
pub(crate) use formula::{Formula, Meaning};
pub(crate) use placement::placement_formula;

#[cfg(test)]
mod tests;
