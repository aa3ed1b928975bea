//! The sets of blocks whose loads are watched while a pattern is laid round the ring.
//!
//! A request is *confined* to a set that has all its possible blocks, and j blocks carry at most
//! Cj requests over a link. Any choice of sets is sound; the tightest are taken. Each set has one
//! byte of a vector, so that all are counted at once.

use itertools::Itertools;

use super::pattern::Pattern;
use super::sets::{BlockSet, MAX_NODES, Nodes, count, interval, members};
use super::walk::Walk;
use crate::run::{Halt, Technique, accelerated};

const LANES: usize = 64;
/// With more blocks than this, only very small and very large sets are considered.
const ALL_SETS_UP_TO: usize = 11;

/// A count for each watched set. No cut of the ring has more than 144 requests.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct SetLoads([u8; LANES]);

impl SetLoads {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub fn with(mut self, other: &Self, rule: impl Fn(u8, u8) -> u8) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(own, &other)| *own = rule(*own, other));
        self
    }

    #[inline(always)]
    pub fn plus(self, other: &Self) -> Self {
        self.with(other, u8::saturating_add)
    }

    #[inline(always)]
    pub fn minus(self, other: &Self) -> Self {
        self.with(other, u8::saturating_sub)
    }

    #[inline(always)]
    pub fn exceeds(self, limit: &Self) -> bool {
        self.minus(limit).0.iter().fold(0, |any, excess| any | excess) != 0
    }
}

pub(super) struct Watch {
    pub sets: Vec<BlockSet>,
    /// The most that each set carries over one link, and over two.
    pub limits: [SetLoads; 2],
    /// For each two nodes, the sets to which their request is confined.
    confined: Vec<[SetLoads; MAX_NODES]>,
}

impl Watch {
    pub fn new(walk: &Walk, pattern: &Pattern) -> Result<Self, Halt> {
        let (rules, blocks) = (walk.rules, pattern.sizes.len());
        let all = interval(0, blocks);
        let candidates = match blocks {
            _ if !walk.uses(Technique::HalfRings) => vec![],
            ..=ALL_SETS_UP_TO => (1..=all).collect_vec(),
            _ => {
                let small = (0..blocks).flat_map(|a| (0..=a).map(move |b| 1 << a | 1 << b));
                small.flat_map(|set| [set, all ^ set]).chain([all]).collect_vec()
            }
        };
        walk.spend(3000 + 80 * candidates.len())?;
        Ok(accelerated(
            #[inline(always)]
            || {
                let mut ranked = Vec::with_capacity(candidates.len());
                for set in candidates {
                    ranked.extend(tightness(walk, pattern, set).map(|it| (u32::MAX - it, set)));
                }
                ranked.sort_unstable();
                let sets = ranked.into_iter().take(LANES).map(|(_, set)| set).collect_vec();
                let mut limits = [SetLoads::ZERO; 2];
                // For each block, the sets that lack it.
                let mut lacking = vec![SetLoads::ZERO; blocks];
                let mut in_use = SetLoads::ZERO;
                for (lane, &set) in sets.iter().enumerate() {
                    in_use.0[lane] = 1;
                    members(all ^ set).for_each(|block| lacking[block].0[lane] = 1);
                    for (links, limit) in (1..).zip(&mut limits) {
                        limit.0[lane] = (links * rules.capacity * count(set)).min(255) as u8;
                    }
                }
                let mut confined = vec![[SetLoads::ZERO; MAX_NODES]; rules.nodes];
                for (u, row) in confined.iter_mut().enumerate() {
                    for v in members(rules.partners[u]) {
                        row[v] = in_use;
                        for block in members(pattern.types[u] & pattern.types[v]) {
                            row[v] = row[v].minus(&lacking[block]);
                        }
                    }
                }
                Self { sets, limits, confined }
            },
        ))
    }

    /// The requests between `node` and `others`.
    #[inline(always)]
    pub fn between(&self, node: usize, others: Nodes) -> SetLoads {
        let (row, mut sum) = (&self.confined[node], SetLoads::ZERO);
        for other in members(others) {
            sum = sum.plus(&row[other]);
        }
        sum
    }
}

/// How much of the set's capacity its confined requests need at least, if each node's have the
/// lengths 1, 1, 2, 2, and so on. `None` if they fit on any link.
#[inline(always)]
fn tightness(walk: &Walk, pattern: &Pattern, set: BlockSet) -> Option<u32> {
    let rules = walk.rules;
    let (mut ends, mut length, mut nodes) = (0, 0, 0);
    for node in 0..rules.nodes {
        let mut partners = rules.partners[node];
        members(pattern.types[node] & !set).for_each(|block| partners &= !pattern.nodes_of[block]);
        ends += count(partners);
        length += (count(partners) + 1).pow(2) / 4;
        nodes += usize::from(partners != 0);
    }
    (ends > 2 * rules.capacity * count(set)).then(|| (1024 * length / (nodes * count(set))) as u32)
}
