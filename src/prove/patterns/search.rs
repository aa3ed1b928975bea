//! Searching one profile, and choosing how.

use serde::{Deserialize, Serialize};

use super::pattern::Pattern;
use super::rules::Rules;
use super::sampler::{Sampler, TreeLevel};
use super::walk::{Found, Leaf, NotRefuted, Refutation, Share, Sink, Walk};
use super::{by_blocks, by_nodes, leaf};
use crate::prove::shard::Shard;
use crate::run::{Halt, WorkMeter};

/// A sample of a tree stops after this much work, and says what it has seen by then.
const MAX_SAMPLE_WORK: u64 = 300_000_000;
/// With this many, a checkpoint of a day's work has a line every few minutes.
const MAX_SHARDS_OF_A_TREE: usize = 1024;
/// A tree that takes fewer times as long as its sample is not worth a sample of the other tree.
const WORTH_ANOTHER_SAMPLE: u64 = 4;

/// The order in which a pattern is filled in. Either lists them all. By blocks is much quicker
/// where blocks are few and large, and by nodes where many nodes can only just meet all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum By {
    Blocks,
    Nodes,
}

/// The search tree of one profile, and the depth at which its shards part.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Tree {
    pub sizes: Vec<usize>,
    pub by: By,
    pub depth: usize,
}

impl Tree {
    /// The tree to try first, in one piece.
    pub fn first(sizes: Vec<usize>) -> Self {
        Self { sizes, by: By::Blocks, depth: 0 }
    }

    /// The line with which the argument for a shard begins.
    pub fn heading(&self, Shard { index, of }: Shard) -> String {
        let Self { sizes, by, depth } = self;
        let (sizes, by) = (itertools::join(sizes, ","), format!("{by:?}").to_lowercase());
        format!("case sizes={sizes} by={by} depth={depth} shard={index} of={of}\n")
    }

    /// Searches one shard. `None` says that it has no design, and `sink` then has the argument.
    pub fn search(
        &self,
        rules: &Rules,
        shard: Shard,
        mut sink: Option<Sink<'_>>,
        meter: &WorkMeter,
    ) -> Result<Option<Found>, Halt> {
        sink.iter_mut().try_for_each(|sink| sink(self.heading(shard).as_bytes()))?;
        let share = Share { depth: self.depth, index: shard.index as u64, of: shard.of as u64 };
        let mut walk = Walk::new(rules, share, sink, meter);
        match self.each_pattern(&mut walk, &leaf::refute) {
            Ok(()) => walk.flush().map(|()| None),
            Err(NotRefuted::Found(found)) => Ok(Some(found)),
            Err(NotRefuted::Halted(halt)) => Err(halt),
        }
    }

    pub(super) fn each_pattern(&self, walk: &mut Walk, leaf: Leaf) -> Refutation {
        let mut pattern = Pattern::new(walk.rules, &self.sizes);
        match self.by {
            By::Blocks => by_blocks::refute(walk, &mut pattern, leaf),
            By::Nodes => by_nodes::refute(walk, &mut pattern, leaf),
        }
    }
}

/// The number of shards for a tree of this much work. They keep the threads level and give a
/// checkpoint something to log, but each walks the top of the tree again.
pub(crate) fn shards_for(work: u64, threads: usize) -> usize {
    // Their number grows with the root of the work, so the two losses stay level.
    const SHORT_SHARD_WORK: u64 = 20_000_000;
    (threads * (work / SHORT_SHARD_WORK).isqrt().max(1) as usize).min(MAX_SHARDS_OF_A_TREE)
}

/// What a sample says of a tree.
pub(crate) struct Estimate {
    tree: Tree,
    levels: Vec<TreeLevel>,
    /// A design that the sample met.
    pub found: Option<Found>,
}

impl Estimate {
    /// Samples both trees of the profile, and keeps the smaller.
    pub fn best(rules: &Rules, sizes: &[usize], meter: &WorkMeter) -> Result<Self, Halt> {
        let before = meter.spent();
        let by_blocks = Self::new(rules, Tree::first(sizes.to_vec()), meter)?;
        let is_short = by_blocks.work() < WORTH_ANOTHER_SAMPLE * (meter.spent() - before);
        if is_short || by_blocks.found.is_some() || !rules.parts.is_empty() {
            return Ok(by_blocks);
        }
        let by_nodes = Self::new(rules, Tree { by: By::Nodes, ..by_blocks.tree.clone() }, meter)?;
        let is_better = by_nodes.found.is_some() || by_nodes.total() < by_blocks.total();
        Ok(if is_better { by_nodes } else { by_blocks })
    }

    fn new(rules: &Rules, tree: Tree, meter: &WorkMeter) -> Result<Self, Halt> {
        let limited = meter.limited(MAX_SAMPLE_WORK);
        let mut walk = Walk::new(rules, Share { depth: 0, index: 0, of: 1 }, None, &limited);
        walk.sampler = Some(Sampler::new(meter.spent()));
        let (is_cut_short, found) = match tree.each_pattern(&mut walk, &leaf::refute) {
            Err(NotRefuted::Found(found)) => (false, Some(found)),
            end => (end.is_err(), None),
        };
        meter.poll()?;
        let levels = walk.sampler.map(|sampler| sampler.finish(meter.spent(), is_cut_short));
        Ok(Self { tree, levels: levels.unwrap_or_default(), found })
    }

    /// It stops at about a day, so that the work of many profiles can be added up.
    pub fn work(&self) -> u64 {
        self.total().min(1e14) as u64
    }

    fn total(&self) -> f64 {
        self.levels.iter().map(|level| level.work).sum()
    }

    /// The tree, cut where that many shards waste least: all of them walk the levels above the
    /// cut, and a narrow level is shared out unevenly.
    pub fn cut_into(&self, shards: usize) -> Tree {
        // The largest subtree of a level is taken to be so many times the mean.
        const UNEVENNESS: f64 = 4.0;
        let waste = |&depth: &usize| {
            let repeated: f64 = self.levels[..depth].iter().map(|level| level.work).sum();
            (repeated + UNEVENNESS * self.total() / self.levels[depth].width) as u128
        };
        let depth = (1..self.levels.len()).min_by_key(waste).filter(|_| shards > 1);
        Tree { depth: depth.unwrap_or(0), ..self.tree.clone() }
    }
}
