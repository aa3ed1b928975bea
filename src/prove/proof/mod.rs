//! Certificates: writing them, and checking them without trusting the search.

mod argument;
mod certify;
mod compressed;
mod evidence;
mod folder;
mod live_check;
mod lrat;
mod manifest;
mod stored_cases;
mod stored_files;
mod theorem;
mod verify;
mod verify_argument;
mod verify_cases;

pub(crate) use certify::{Certifier, certified_by, on_trust};
pub(crate) use compressed::{checksum_of_files, has_its_files};
pub(crate) use evidence::{Evidence, solve_logged};
pub(crate) use folder::{ProofFolder, Refuted, belongs_to_proof};
pub(crate) use manifest::{CHECKPOINT_FILE, ENCODING, MANIFEST_FILE};
pub use theorem::Theorem;
pub(crate) use verify::verify;
pub(crate) use verify_argument::{interrupted, is_argument, verify_argument, verify_stream};
