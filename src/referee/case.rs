//! The check of one case, which is one shard of the search tree of one profile.
//!
//! A path down the tree is a list of *choices*: first those that make a pattern, then a half of
//! the ring, and then the nodes in their crossing order. A case walks the whole tree down to the
//! depth in its heading. There it skips each subtree that belongs to another shard.
//!
//! **Claim.** Every path is walked by at least one of the shards.
//!
//! **Why.** The shard of a subtree is a hash of the choices that lead to it, modulo the number of
//! shards. It depends on nothing else in the stream, so all shards agree on it. Any function of the
//! choices would do, and a good hash only makes the shards about equally large. A path that ends
//! above that depth is walked by every shard, and so is every path if the depth is 0.
//!
//! The other files each show that, if there is a design, one particular path leads to a design,
//! that this path does not depend on the stream, and that no record can end it. So the shard that
//! walks that path is refused.

use super::claim::Claim;
use super::heading::Heading;
use super::pattern::PartialPattern;
use super::refusal::Checked;
use super::stream::Stream;

/// 2^64 divided by the golden ratio, the multiplier of Fibonacci hashing.
const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The choices that lead from the root to the current place in the tree.
#[derive(Clone, Copy)]
struct TreePath {
    length: usize,
    hash: u64,
}

impl TreePath {
    /// The hash is part of the stream's format: with another, stored shards would be refused.
    #[inline]
    fn followed_by(self, choice: u64) -> Self {
        let product = (self.hash ^ choice).wrapping_add(1).wrapping_mul(HASH_MULTIPLIER);
        // The upper half of a product is mixed best, so it is folded into the lower half.
        Self { length: self.length + 1, hash: product ^ (product >> 32) }
    }
}

pub struct CaseCheck<'a, 'b> {
    pub claim: &'a Claim,
    pub stream: &'a mut Stream<'b>,
    /// What the choices so far say about the node sets of the blocks.
    pub pattern: PartialPattern,
    heading: &'a Heading,
    path: TreePath,
}

impl<'a, 'b> CaseCheck<'a, 'b> {
    pub fn new(claim: &'a Claim, heading: &'a Heading, stream: &'a mut Stream<'b>) -> Self {
        let pattern = PartialPattern::empty(claim, &heading.sizes);
        Self { claim, stream, pattern, heading, path: TreePath { length: 0, hash: 0 } }
    }

    /// Runs `check` on the subtree of this choice, unless that belongs to another shard.
    pub fn descend(&mut self, choice: u64, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        self.stream.tick()?;
        let parent = self.path;
        self.path = parent.followed_by(choice);
        let Heading { depth, shard, of, .. } = *self.heading;
        let is_cut_here = self.path.length == depth;
        if !is_cut_here || (self.path.hash % (of as u64)) == (shard as u64) {
            check(self)?;
        }
        self.path = parent;
        Ok(())
    }
}
