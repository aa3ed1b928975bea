//! Block designs of index 1: Steiner systems, transversal designs and other group divisible
//! designs (GDDs). Each is constructed when it is asked for, and checked.
//!
//! A BIBD is a GDD with groups of one point, and a transversal design TD(k,n) is a k-GDD of type
//! n^k, so [`GddType`] names them all.

mod automorphisms;
mod catalogue;
mod checked;
mod difference;
mod existence;
mod field;
mod gdd_type;
mod plane;
mod recursion;
mod rule;
mod transversal;
mod triangles;

pub(crate) use catalogue::{Catalogue, Missing};
pub(crate) use checked::Gdd;
pub(super) use field::{Field, prime_under};
pub(crate) use gdd_type::GddType;
pub(crate) use triangles::split_into_triangles;

#[cfg(test)]
mod tests;
