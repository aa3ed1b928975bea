//! The line that begins a case, and says which designs the case is to rule out.

use std::fmt;

use super::claim::Claim;
use super::fields::{Fields, joined};
use super::refusal::{Checked, ensure};

/// The most nodes in a case. It keeps the loads of `watched.rs` within a byte, and the table of
/// `halves.rs` within 2^24 entries.
pub const MAX_CASE_NODES: usize = 24;

/// The most blocks in a case, since `Set::below` goes no further.
pub const MAX_CASE_BLOCKS: usize = 63;

/// These two only keep absurd headings out. No tree is so deep, and no stream has so many cases.
const MAX_DEPTH: usize = 1000;
const MAX_SHARDS: usize = 1 << 20;

pub struct Heading {
    /// The profile: the sizes of the blocks, largest first.
    pub sizes: Vec<usize>,
    /// Whether the tree is that of `by_nodes.rs`, or else that of `by_blocks.rs`.
    pub is_by_nodes: bool,
    /// The tree is cut into `of` shards after this many choices. The case is one `shard` of them.
    pub depth: usize,
    pub shard: usize,
    pub of: usize,
}

impl Heading {
    /// Every heading begins with this, and no record does.
    pub(super) const START: &str = "case ";

    pub(super) fn read(mut fields: Fields, claim: &Claim) -> Checked<Self> {
        ensure!(claim.n <= MAX_CASE_NODES, "a case can have at most {MAX_CASE_NODES} nodes");
        let sizes = fields.list("sizes", 2, claim.largest_block)?;
        let blocks = sizes.len();
        ensure!(blocks <= MAX_CASE_BLOCKS, "a case can have at most {MAX_CASE_BLOCKS} blocks");
        ensure!(sizes.windows(2).all(|two| two[0] >= two[1]), "the sizes must not rise");
        let is_by_nodes = fields.word("by", &["blocks", "nodes"])? == "nodes";
        ensure!(!is_by_nodes || claim.parts.is_empty(), "only T_N can be listed by nodes");
        let depth = fields.number("depth", 0, MAX_DEPTH)?;
        let of = fields.number("of", 1, MAX_SHARDS)?;
        let shard = fields.number("shard", 0, of - 1)?;
        fields.finish()?;
        Ok(Self { sizes, is_by_nodes, depth, shard, of })
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { depth, shard, of, .. } = self;
        let (sizes, by) = (joined(&self.sizes), if self.is_by_nodes { "nodes" } else { "blocks" });
        write!(f, "{}sizes={sizes} by={by} depth={depth} shard={shard} of={of}", Self::START)
    }
}
