//! A family: the designs of one cost that one method takes on together.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::model::Instance;
use crate::prove::frames;
use crate::prove::patterns::{Rules, Tree, is_refereed};
use crate::run::{Technique, Techniques};
use crate::state::Context;
use crate::state::limits::{
    MAX_FRAME_BLOCKS, MAX_NODE_SET_NODES, MAX_NODE_TYPE_BLOCKS, MAX_PATTERN_BLOCKS,
};

/// Far below the leaves of any tree.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Family {
    /// Every design of this cost, in one formula.
    Whole { adms: usize },
    /// The designs of this cost and number of blocks, as an exact cover by low-waste blocks.
    Cover { adms: usize, blocks: usize },
    /// The same designs, split by the node sets of their blocks, for any traffic.
    NodeTypes { adms: usize, blocks: usize },
    /// The same designs, split by the frames of their blocks. Each shard is the whole.
    Frames { adms: usize, blocks: usize },
    /// The designs with these block sizes, in one formula.
    Profile(Vec<usize>),
    /// The same designs, by the pattern search.
    Patterns(Tree),
    /// The same designs, in stored files only: see `format_1.rs`.
    NodeSets(Vec<usize>),
}

impl Family {
    /// The families that each hold all designs of this cost and number of blocks.
    pub fn of_all_profiles(adms: usize, blocks: usize) -> [Self; 3] {
        [
            Self::Cover { adms, blocks },
            Self::NodeTypes { adms, blocks },
            Self::Frames { adms, blocks },
        ]
    }

    pub fn adms(&self) -> usize {
        match self {
            Self::Whole { adms }
            | Self::Cover { adms, .. }
            | Self::NodeTypes { adms, .. }
            | Self::Frames { adms, .. } => *adms,
            Self::Profile(sizes) | Self::NodeSets(sizes) | Self::Patterns(Tree { sizes, .. }) => {
                sizes.iter().fold(0, |sum, &size| size.saturating_add(sum))
            }
        }
    }

    /// The sizes of its blocks, if it is about one profile.
    pub fn profile(&self) -> Option<&[usize]> {
        match self {
            Self::Profile(sizes) | Self::NodeSets(sizes) | Self::Patterns(Tree { sizes, .. }) => {
                Some(sizes)
            }
            _ => None,
        }
    }

    pub fn patterns_apply(context: &Context, blocks: usize) -> bool {
        blocks <= MAX_PATTERN_BLOCKS && Rules::in_context(context).is_some()
    }

    /// Whether its refutation can be stored and checked. That of frames follows floating point, and
    /// the referee knows no paths.
    pub fn has_evidence(&self, instance: &Instance) -> bool {
        match self {
            Self::Frames { .. } => false,
            Self::Patterns(_) | Self::NodeSets(_) => is_refereed(instance),
            _ => true,
        }
    }

    /// Whether each of its cases leaves a file in a proof folder. The engine's counting may leave
    /// nothing of the others for a formula.
    pub fn always_has_files(&self) -> bool {
        !matches!(self, Self::NodeTypes { .. } | Self::NodeSets(_))
    }

    pub fn is_allowed_by(&self, techniques: Techniques) -> bool {
        match self {
            Self::Whole { .. } => true,
            _ if !techniques.has(Technique::Profiles) => false,
            Self::Profile(_) => true,
            Self::Cover { .. } => techniques.has(Technique::Cover),
            Self::Frames { .. } if !techniques.has(Technique::Prices) => false,
            Self::NodeTypes { .. }
            | Self::Frames { .. }
            | Self::Patterns(_)
            | Self::NodeSets(_) => techniques.has(Technique::NodeSets),
        }
    }

    /// Whether it can be worked on. Only a file from outside can name a family that cannot.
    pub fn is_possible(&self, context: &Context) -> bool {
        let counts = &context.counts;
        let is_profile = |sizes: &[usize]| {
            !sizes.is_empty()
                && sizes.is_sorted_by(|a, b| a >= b)
                && sizes.iter().all(|size| counts.sizes().contains(size))
        };
        self.adms() <= counts.most_adms
            && self.is_allowed_by(context.techniques)
            && match self {
                Self::Whole { .. } => true,
                Self::Cover { adms, blocks } => (1..=*adms).contains(blocks),
                Self::NodeTypes { blocks, .. } => {
                    context.problem.nodes <= MAX_NODE_SET_NODES
                        && (1..=MAX_NODE_TYPE_BLOCKS).contains(blocks)
                }
                Self::Frames { blocks, .. } => {
                    frames::are_few(context) && (1..=MAX_FRAME_BLOCKS).contains(blocks)
                }
                Self::Profile(sizes) => is_profile(sizes),
                Self::Patterns(Tree { depth: MAX_DEPTH.., .. }) => false,
                Self::Patterns(Tree { sizes, .. }) | Self::NodeSets(sizes) => {
                    is_profile(sizes) && Self::patterns_apply(context, sizes.len())
                }
            }
    }

    /// Whether its shards together are little more work than the whole. The shards of a single
    /// formula each learn the same clauses again.
    pub fn divides_freely(&self) -> bool {
        matches!(self, Self::Patterns(_) | Self::NodeTypes { .. })
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole { adms } => write!(f, "{adms} ADMs"),
            Self::Cover { adms, blocks }
            | Self::NodeTypes { adms, blocks }
            | Self::Frames { adms, blocks } => {
                write!(f, "{adms} ADMs in {blocks} blocks")
            }
            Self::Profile(sizes) | Self::NodeSets(sizes) | Self::Patterns(Tree { sizes, .. }) => {
                write!(f, "block sizes {}", sizes.iter().join("+"))
            }
        }
    }
}
