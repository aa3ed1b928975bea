//! The parts of the engine that can be switched off, one by one.
//!
//! No answer depends on them: the tests compare the engine with brute force with each on and off,
//! and a proof folder names those that its cases use.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Technique {
    /// Start from the best counting bound
    Bounds,
    /// Split by the sizes of the blocks
    Profiles,
    /// Split by the node sets of the blocks
    NodeSets,
    /// List the low-waste blocks, and cover the requests with them
    Cover,
    /// Cut: a block carries nearly all that its size has room for
    SpareRoom,
    /// Cut: a block carries the load that the others cannot
    SpareLoad,
    /// Cut: a node needs enough ADMs for its own traffic
    NodeDegrees,
    /// Symmetry break: blocks of one size are sorted
    BlockOrder,
    /// Symmetry break: the ring is turned and mirrored to suit the first block
    RingSymmetry,
    /// Rule out a pattern of node sets by counting its requests
    PatternCounts,
    /// Rule out a ring order by the load between two halves of the ring, and on its links
    HalfRings,
    /// Rule out node sets by weighing the links
    LinkWeights,
    /// Bound the cost by prices on the requests, and split by the node sets and directions of the blocks
    Prices,
    /// Stored files name this. It switches nothing: a diameter's direction is part of a ring order
    #[value(hide = true)]
    Diameters,
    /// Look for designs by annealing, and under prescribed symmetry
    LocalSearch,
    /// Look for designs by asking SAT for one ADM less than the best
    Descent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Technique>", into = "Vec<Technique>")]
pub(crate) struct Techniques(u32);

impl Techniques {
    pub fn all() -> Self {
        Technique::value_variants().to_vec().into()
    }

    pub fn without(self, technique: Technique) -> Self {
        Self(self.0 & !(1 << technique as u32))
    }

    pub fn has(self, technique: Technique) -> bool {
        self.0 & (1 << technique as u32) != 0
    }
}

/// The names of those that a stored proof can rest on.
impl fmt::Display for Techniques {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let idle =
            [Technique::LocalSearch, Technique::Descent, Technique::Prices, Technique::Diameters];
        let proving = Vec::from(idle.into_iter().fold(*self, Self::without));
        let names = proving
            .iter()
            .filter_map(Technique::to_possible_value)
            .map(|value| value.get_name().to_owned());
        f.write_str(&names.collect::<Vec<_>>().join(", "))
    }
}

impl From<Vec<Technique>> for Techniques {
    fn from(list: Vec<Technique>) -> Self {
        Self(list.into_iter().fold(0, |set, technique| set | 1 << technique as u32))
    }
}

impl From<Techniques> for Vec<Technique> {
    fn from(set: Techniques) -> Self {
        Technique::value_variants().iter().copied().filter(|&t| set.has(t)).collect()
    }
}
