//! The loads that some sets of blocks must carry, whichever block each request gets.
//!
//! Take a whole pattern, so that the nodes of each block are known. A request is *confined* to a
//! set of blocks if no block outside the set has both its ends.
//!
//! **Claim.** In a design, at most Cj of the requests that are confined to a set of j blocks load
//! any one link, and their loads on any two links sum to at most 2Cj.
//!
//! **Why.** Each lies in one of those j blocks, and a block has at most C requests on a link.
//!
//! That holds for every set, so the stream may name any sets for the referee to *watch*. A poor
//! choice only leaves more ring orders to refute. All watched sets are counted side by side.

use super::case::CaseCheck;
use super::refusal::{Checked, ensure};
use super::set::{BlockSet, NodeSet};

/// The format allows so many. A processor adds that many bytes in a few instructions.
const MAX_WATCHED: usize = 64;

/// A number of confined requests for each watched set.
///
/// The requests between two disjoint sets of at most 24 nodes in all number at most 12 * 12, so
/// they are counted exactly, and only such counts are subtracted from. A larger sum stops at 255,
/// which understates a load. A limit that stops at 255 is exceeded by no count. So the small
/// numbers can hide an overload, but never make one up.
#[derive(Clone, Copy)]
pub struct SetLoads([u8; MAX_WATCHED]);

impl SetLoads {
    pub const ZERO: Self = Self([0; MAX_WATCHED]);

    #[inline]
    fn for_each_set(&self, other: &Self, operation: impl Fn(u8, u8) -> u8) -> Self {
        Self(std::array::from_fn(|set| operation(self.0[set], other.0[set])))
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        self.for_each_set(other, u8::saturating_add)
    }

    /// The difference, or 0 where that would be negative.
    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        self.for_each_set(other, u8::saturating_sub)
    }

    #[inline]
    pub fn max(&self, other: &Self) -> Self {
        self.for_each_set(other, u8::max)
    }

    #[inline]
    fn min(&self, other: &Self) -> Self {
        self.for_each_set(other, u8::min)
    }

    #[inline]
    fn is_within(&self, limits: &Self) -> bool {
        let excess = self.minus(limits);
        excess.0.into_iter().max() == Some(0)
    }
}

pub struct WatchedSets {
    n: usize,
    /// Entry `n * u + v` has 1 for each set to which the request between u and v is confined. It
    /// is all 0 if the two have no request.
    confined: Vec<SetLoads>,
    /// Cj and 2Cj, for each set of j blocks.
    limit_of_one_link: SetLoads,
    limit_of_two_links: SetLoads,
}

impl WatchedSets {
    /// Reads the `watch` record of a whole pattern.
    pub fn read(case: &mut CaseCheck) -> Checked<Self> {
        case.stream.record(&["watch"])?;
        let (pattern, sets) = (&case.pattern, case.stream.numbers());
        ensure!(sets.len() <= MAX_WATCHED, "at most {MAX_WATCHED} sets can be watched");

        let mut limit_of_one_link = SetLoads::ZERO;
        // These have 1 for each watched set, and 1 for each that has a given block.
        let mut every_set = SetLoads::ZERO;
        let mut sets_with = vec![SetLoads::ZERO; pattern.block_count()];
        for (index, set) in sets.iter().copied().map(BlockSet::from_number).enumerate() {
            ensure!(set.is_subset_of(pattern.all_blocks()), "there is no set of blocks {set:x}");
            let limit = case.claim.capacity() * set.len();
            limit_of_one_link.0[index] = u8::try_from(limit).unwrap_or(u8::MAX);
            every_set.0[index] = 1;
            set.elements().for_each(|block| sets_with[block].0[index] = 1);
        }

        let n = pattern.node_count();
        let mut confined = vec![SetLoads::ZERO; n * n];
        for u in 0..n {
            for v in pattern.partners[u].elements() {
                // The request is confined to the sets that have each block that could take it.
                let blocks = pattern.common_blocks(u, v).elements();
                confined[(n * u) + v] = blocks.fold(every_set, |sets, b| sets.min(&sets_with[b]));
            }
        }
        let limit_of_two_links = limit_of_one_link.plus(&limit_of_one_link);
        Ok(Self { n, confined, limit_of_one_link, limit_of_two_links })
    }

    /// The confined requests between one node and a set of nodes.
    #[inline]
    pub fn requests(&self, node: usize, others: NodeSet) -> SetLoads {
        let with = |other: usize| &self.confined[(self.n * node) + other];
        others.elements().fold(SetLoads::ZERO, |sum, other| sum.plus(with(other)))
    }

    #[inline]
    pub fn fit_one_link(&self, loads: &SetLoads) -> bool {
        loads.is_within(&self.limit_of_one_link)
    }

    #[inline]
    pub fn fit_two_links(&self, loads: &SetLoads) -> bool {
        loads.is_within(&self.limit_of_two_links)
    }
}
