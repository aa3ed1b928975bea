//! Certificates: writing them, and checking them without trusting the search.

mod evidence;
mod folder;
mod lrat;
mod manifest;
mod theorem;
mod verify;

pub(crate) use evidence::{Evidence, solve_logged};
pub(crate) use folder::{IfOccupied, ProofFolder};
pub(crate) use manifest::{CHECKPOINT_FILE, ENCODING, MANIFEST_FILE};
pub use theorem::Theorem;
pub(crate) use verify::verify;
