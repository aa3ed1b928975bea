//! Which profiles the cases of a stream cover.
//!
//! A *profile* is a list of block sizes. The designs with one profile are searched in a tree, which
//! may be cut into *shards*, and a *case* refutes one shard (`case.rs`).
//!
//! **Claim.** If [`Coverage::require`] passes for a profile, and every case that was added holds,
//! then no design has that profile.
//!
//! **Invariant.** The cases that were added for one profile agree on the tree, on the depth at
//! which it is cut and on the number of shards. Their own shards are distinct, and below that
//! number.
//!
//! **Why.** If there are as many such cases as shards, then each shard of one and the same
//! division is among them, and every design with the profile belongs to one of those. Shards of
//! different divisions could all miss a design, so a stream that mixes them is refused.

use std::collections::{BTreeMap, BTreeSet};

use super::fields::joined;
use super::heading::Heading;
use super::refusal::{Checked, ensure};

/// This keeps the list under 150 MB.
const MAX_CASES: usize = 400_000;

/// How the designs of a profile are divided into shards.
#[derive(Clone, Copy, PartialEq)]
struct Division {
    is_by_nodes: bool,
    depth: usize,
    shards: usize,
}

struct CasesOfProfile {
    division: Division,
    shards_seen: BTreeSet<usize>,
}

#[derive(Default)]
pub struct Coverage {
    cases: usize,
    profiles: BTreeMap<Vec<u8>, CasesOfProfile>,
}

/// A profile with one byte for each size, to save memory. A case has no block of more than 24
/// nodes, so a size that is cut down to 255 here matches no case.
fn key(sizes: &[usize]) -> Vec<u8> {
    sizes.iter().map(|&size| u8::try_from(size).unwrap_or(u8::MAX)).collect()
}

impl Coverage {
    /// The number of cases that were added.
    pub fn cases(&self) -> usize {
        self.cases
    }

    pub fn add(&mut self, heading: &Heading) -> Checked {
        self.cases += 1;
        ensure!(self.cases <= MAX_CASES, "there are more than {MAX_CASES} cases");
        let Heading { is_by_nodes, depth, shard, of, .. } = *heading;
        let division = Division { is_by_nodes, depth, shards: of };
        let if_first = CasesOfProfile { division, shards_seen: BTreeSet::new() };
        let so_far = self.profiles.entry(key(&heading.sizes)).or_insert(if_first);
        let is_alike = so_far.division == division;
        ensure!(is_alike, "this shard does not go with the others of its profile");
        let is_new = so_far.shards_seen.insert(shard);
        ensure!(is_new, "this case is there twice");
        Ok(())
    }

    /// Refuses the argument unless it has every shard of this profile.
    pub fn require(&self, sizes: &[usize]) -> Checked {
        let cases = self.profiles.get(&key(sizes));
        let is_covered = cases.is_some_and(|it| it.shards_seen.len() == it.division.shards);
        let adms: usize = sizes.iter().sum();
        ensure!(is_covered, "{adms} ADMs in blocks of sizes {} are not ruled out", joined(sizes));
        Ok(())
    }
}
