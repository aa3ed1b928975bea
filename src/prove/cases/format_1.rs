//! What is kept of format 1, so that its proofs, checkpoints and jobs still open.
//!
//! It had [`Family::NodeSets`] where there is now the pattern search. That cut a profile into shards
//! in a way that is no longer made, so neither a shard nor its files can be derived again. Instead:
//!
//! - To settle or to check one shard is to search its whole profile afresh, with nothing stored.
//! - A profile whose shards are all logged stays refuted, unless evidence is wanted.
//!
//! Its logs also lack the checksums of their files, which `has_its_files` allows for.

use super::Family;
use crate::prove::patterns::{Estimate, Rules, Tree};
use crate::run::{Halt, WorkMeter};

impl Family {
    /// Whether settling one of its shards settles them all.
    pub fn is_settled_whole(&self) -> bool {
        matches!(self, Self::NodeSets(_))
    }

    /// The family under which format 1 has the designs of this pattern search.
    pub fn in_format_1(&self) -> Option<Self> {
        let Self::Patterns(tree) = self else { return None };
        Some(Self::NodeSets(tree.sizes.clone()))
    }

    /// The tree by which a family of format 1 is searched afresh.
    pub fn tree_afresh(&self, rules: &Rules, meter: &WorkMeter) -> Result<Option<Tree>, Halt> {
        let Self::NodeSets(sizes) = self else { return Ok(None) };
        Ok(Some(Estimate::best(rules, sizes, meter)?.cut_into(1)))
    }
}
