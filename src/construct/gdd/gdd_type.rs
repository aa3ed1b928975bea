//! The parameters of a group divisible design.

use std::fmt;
use std::ops::Range;

/// A k-GDD of type g^u m^1: `groups` groups of `group_size` points, then one more group of `hole`
/// points. Points are numbered group by group. Two points of different groups lie in exactly one
/// block, and two of one group in none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GddType {
    pub block_size: usize,
    pub group_size: usize,
    pub groups: usize,
    /// The size of the odd group out, or 0 when all are alike.
    pub hole: usize,
}

impl GddType {
    /// Gives equal types one spelling, and keeps the numbering of the points.
    pub fn with_hole(block_size: usize, group_size: usize, groups: usize, hole: usize) -> Self {
        match hole {
            _ if hole == group_size => Self::uniform(block_size, group_size, groups + 1),
            1.. if groups == 0 => Self::uniform(block_size, hole, 1),
            _ => Self { block_size, group_size, groups, hole },
        }
    }

    pub fn uniform(block_size: usize, group_size: usize, groups: usize) -> Self {
        Self { block_size, group_size, groups, hole: 0 }
    }

    pub fn bibd(block_size: usize, points: usize) -> Self {
        Self::uniform(block_size, 1, points)
    }

    pub fn transversal(block_size: usize, order: usize) -> Self {
        Self::uniform(block_size, order, block_size)
    }

    pub fn points(self) -> usize {
        self.group_size * self.groups + self.hole
    }

    /// The number of groups, the hole included.
    pub fn all_groups(self) -> usize {
        self.groups + usize::from(self.hole > 0)
    }

    pub fn is_transversal(self) -> bool {
        self.groups == self.block_size && self.hole == 0
    }

    pub fn group_of(self, point: usize) -> usize {
        (point / self.group_size).min(self.groups)
    }

    /// The points of each group, the hole last.
    pub fn group_ranges(self) -> impl Iterator<Item = Range<usize>> {
        let start = move |group: usize| group * self.group_size;
        let end = move |group| if group < self.groups { start(group + 1) } else { self.points() };
        (0..self.all_groups()).map(move |group| start(group)..end(group))
    }

    /// The number of pairs that the blocks must cover.
    pub fn pairs(self) -> usize {
        (self.points().pow(2) - self.groups * self.group_size.pow(2) - self.hole.pow(2)) / 2
    }

    pub fn pairs_per_block(self) -> usize {
        self.block_size * (self.block_size - 1) / 2
    }

    pub fn blocks(self) -> usize {
        self.pairs() / self.pairs_per_block()
    }
}

impl fmt::Display for GddType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { block_size, group_size, groups, hole } = *self;
        match hole {
            0 if group_size == 1 => write!(f, "({groups},{block_size},1)-BIBD"),
            _ if self.is_transversal() => write!(f, "TD({block_size},{group_size})"),
            0 => write!(f, "{block_size}-GDD of type {group_size}^{groups}"),
            _ => write!(f, "{block_size}-GDD of type {group_size}^{groups} {hole}^1"),
        }
    }
}
