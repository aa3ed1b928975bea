//! A checksum for records that cannot be checked in any other way, such as "this was refuted".
//!
//! It shows damage and careless edits. It is no defence against forgery: that is what proofs are
//! for.

use std::hash::Hasher;

/// The same in every version and on every machine.
pub(crate) fn checksum(text: &str) -> String {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(text.as_bytes());
    format!("{:016x}", hasher.finish())
}
