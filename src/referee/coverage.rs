//! Which profiles the cases of a stream cover.

use std::collections::{BTreeMap, BTreeSet};

use super::case::Heading;
use super::claim::joined;
use super::stream::{Checked, ensure};

/// This keeps the list under 150 MB.
const MAX_CASES: usize = 400_000;

/// The shards of a profile cover it only if all cut the same tree in the same way.
struct Shards {
    is_by_nodes: bool,
    depth: usize,
    of: usize,
    seen: BTreeSet<usize>,
}

#[derive(Default)]
pub struct Coverage {
    pub cases: usize,
    profiles: BTreeMap<Vec<u8>, Shards>,
}

/// A case has no block of more than 24 nodes, so a size that is cut down here matches none.
fn key(sizes: &[usize]) -> Vec<u8> {
    sizes.iter().map(|&size| size.min(255) as u8).collect()
}

impl Coverage {
    pub fn add(&mut self, heading: &Heading) -> Checked {
        let Heading { is_by_nodes, depth, shard, of, .. } = *heading;
        self.cases += 1;
        ensure!(self.cases <= MAX_CASES, "there are more than {MAX_CASES} cases");
        let first = Shards { is_by_nodes, depth, of, seen: BTreeSet::new() };
        let shards = self.profiles.entry(key(&heading.sizes)).or_insert(first);
        let is_alike = (shards.is_by_nodes, shards.depth, shards.of) == (is_by_nodes, depth, of);
        ensure!(is_alike, "this shard does not go with the others of its profile");
        ensure!(shards.seen.insert(shard), "this case is there twice");
        Ok(())
    }

    pub fn require(&self, sizes: &[usize]) -> Checked {
        let is_covered = self.profiles.get(&key(sizes)).is_some_and(|it| it.seen.len() == it.of);
        let adms: usize = sizes.iter().sum();
        ensure!(is_covered, "{adms} ADMs in blocks of sizes {} are not ruled out", joined(sizes));
        Ok(())
    }
}
