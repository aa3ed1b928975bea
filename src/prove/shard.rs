//! The pieces into which a search is cut, for several threads or machines.

use serde::{Deserialize, Serialize};

/// The most shards of one family.
pub(crate) const MAX_SHARDS: usize = 1 << 14;

/// One of the `of` pieces into which a family is cut, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Shard {
    pub index: usize,
    pub of: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, of: 1 };

    pub fn all(of: usize) -> impl Iterator<Item = Self> + Clone {
        (0..of).map(move |index| Self { index, of })
    }

    /// Only a file from outside can name a shard that is not.
    pub fn is_possible(self) -> bool {
        self.index < self.of && self.of <= MAX_SHARDS
    }

    /// Every number belongs to exactly one shard.
    pub fn owns(self, number: usize) -> bool {
        number % self.of == self.index
    }
}
