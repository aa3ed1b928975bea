//! The parts of the engine that can be switched off, one by one.
//!
//! No answer depends on them: the tests compare the engine with brute force with each on and off.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::model::named;

macro_rules! techniques {
    ($($(#[$hidden:meta])? $variant:ident $name:literal $about:literal)+) => {
        /// A part of the engine, for [`Options::without`](crate::Options::without). Switching one
        /// off changes how long an answer takes, and never the answer.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum Technique {
            $(#[doc = $about] $(#[$hidden])? $variant,)+
        }

        named!(Technique, "technique", [$($variant: $name),+]);

        impl Technique {
            /// What it does, in a line. It is empty for one that no longer exists, whose name is
            /// still accepted.
            pub fn about(self) -> &'static str {
                [$($about),+][self as usize]
            }
        }
    };
}

techniques! {
    Bounds "bounds" "Start from the best counting bound"
    Profiles "profiles" "Every split by the number or the sizes of the blocks"
    NodeSets "node-sets" "Every split by the node sets of the blocks: patterns, node-types and frames"
    Cover "cover" "All that lists low-waste blocks: exact-cover and beam"
    SpareRoom "spare-room" "Cut: a block carries nearly all that its size has room for"
    SpareLoad "spare-load" "Cut: a block carries the load that the others cannot"
    NodeDegrees "node-degrees" "Cut: a node needs enough ADMs for its own traffic"
    BlockOrder "block-order" "Symmetry break: blocks of one size are sorted"
    RingSymmetry "ring-symmetry" "Symmetry break: the ring is turned and mirrored to suit the first block"
    PatternCounts "pattern-counts" "Rule out a pattern of node sets by counting its requests"
    HalfRings "half-rings" "Rule out a ring order by the load between two halves of the ring"
    LinkWeights "link-weights" "Rule out node sets by weighing the links"
    Prices "prices" "All that puts prices on the requests: frames and block-prices"
    #[doc(hidden)] Diameters "diameters" ""
    LocalSearch "local-search" "Every finder"
    #[doc(hidden)] Descent "descent" ""
    Patterns "patterns" "Split: list how the blocks can share nodes, and then the ring orders"
    Frames "frames" "Split: branch and price over the node sets and directions of the blocks"
    ExactCover "exact-cover" "Split: cover the requests with low-waste blocks, by SAT"
    NodeTypes "node-types" "Split: choose the blocks of each node in turn"
    ProfileFormulas "profile-formulas" "Split: one formula for each list of block sizes"
    WholeFormula "whole-formula" "Split: one formula for all designs of a cost"
    BlockPrices "block-prices" "Bound listed traffic by column generation"
    Greedy "greedy" "Finder: a first design in linear time"
    BaseBlocks "base-blocks" "Finder: base blocks of given sizes under a group of rotations"
    PartialDesigns "partial-designs" "Finder: anneal designs in which requests may stay open"
    RequestMoves "request-moves" "Finder: anneal by moving single requests"
    Repacking "repacking" "Finder: anneal listed traffic by packing parts of it again"
    Beam "beam" "Finder: a beam search for a cover by low-waste blocks"
}

impl Technique {
    /// The wider techniques that switch this one off with them.
    fn belongs_to(self) -> &'static [Self] {
        use Technique::*;
        match self {
            Patterns | NodeTypes => &[Profiles, NodeSets],
            Frames => &[Profiles, NodeSets, Prices],
            ExactCover => &[Profiles, Cover],
            ProfileFormulas => &[Profiles],
            BlockPrices => &[Prices],
            Greedy | BaseBlocks | PartialDesigns | RequestMoves | Repacking => &[LocalSearch],
            Beam => &[LocalSearch, Cover],
            _ => &[],
        }
    }
}

/// The techniques that are on, as bits.
///
/// Files list only those before [`Technique::Patterns`], which is enough to derive a stored case
/// again. The later ones only choose what a run tries, so a run may go on with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<Technique>", into = "Vec<Technique>")]
pub(crate) struct Techniques(u32);

const STORED: u32 = (1 << Technique::Patterns as u32) - 1;

impl Techniques {
    pub fn all() -> Self {
        Self(u32::MAX)
    }

    pub fn without(self, technique: Technique) -> Self {
        Self(self.0 & !(1 << technique as u32))
    }

    #[inline]
    pub fn has(self, technique: Technique) -> bool {
        let is_on = |technique: &Technique| self.0 >> *technique as u32 & 1 == 1;
        is_on(&technique) && technique.belongs_to().iter().all(is_on)
    }

    /// These techniques, less those that a `stored` list lacks. `None` if it has one that is off here.
    pub fn narrowed_to(self, stored: Self) -> Option<Self> {
        (stored.0 & STORED & !self.0 == 0).then_some(Self(self.0 & stored.0))
    }
}

/// The names of those that a stored proof can rest on.
impl fmt::Display for Techniques {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let proving = &Technique::ALL[..Technique::Prices as usize];
        proving.iter().filter(|&&technique| self.has(technique)).format(", ").fmt(f)
    }
}

impl From<Vec<Technique>> for Techniques {
    fn from(list: Vec<Technique>) -> Self {
        Self(list.into_iter().fold(!STORED, |set, technique| set | 1 << technique as u32))
    }
}

impl From<Techniques> for Vec<Technique> {
    fn from(set: Techniques) -> Self {
        let stored = &Technique::ALL[..Technique::Patterns as usize];
        stored.iter().copied().filter(|&technique| set.has(technique)).collect()
    }
}
