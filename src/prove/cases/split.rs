//! The ways to split the designs of one cost into families. Each is sound, and none is always quick.

use super::{Family, Prepared};
use crate::bounds::{Level, ProfileTable};
use crate::model::{Routing, Traffic};
use crate::prove::frames;
use crate::prove::patterns::{Rules, Tree, is_refereed};
use crate::run::{Halt, Technique, WorkMeter};
use crate::state::Context;
use crate::state::limits::{MAX_PATTERN_BLOCKS, MAX_PROFILES};

/// With up to this many blocks, the pattern search also finds designs quickly.
pub(crate) const FEW_BLOCKS: usize = 7;
/// Up to this many nodes, frames are the likeliest split, and one formula for a whole cost has a chance.
pub(crate) const TINY_NODES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    Cover,
    Frames,
    Patterns,
    NodeTypes,
    /// As `NodeTypes`, unless a cover applies, since only that gets a certificate.
    NodeTypesWithoutCover,
    Profiles,
    /// It takes all numbers of blocks at once.
    Whole,
}

impl Split {
    /// Those that are worth trying, the likeliest first.
    pub fn candidates(context: &Context, needs_evidence: bool) -> Vec<Self> {
        let Context { problem, counts, techniques, .. } = context;
        if !techniques.has(Technique::Profiles) {
            return vec![Self::Whole];
        }
        let instance = &problem.instance;
        let may_cover = techniques.has(Technique::ExactCover) && problem.has_unit_requests();
        let has_patterns = techniques.has(Technique::Patterns)
            && Rules::in_context(context).is_some()
            && (is_refereed(instance) || !needs_evidence);
        let splits = if has_patterns {
            // With C ≤ 2 on a large ring, blocks have few shapes and patterns are very many.
            let has_few_shapes = instance.routing() == Routing::SymmetricShortest
                && problem.capacity <= 2
                && counts.least_wavelengths > FEW_BLOCKS;
            let has_too_many = counts.least_wavelengths > MAX_PATTERN_BLOCKS;
            let wants_cover = has_few_shapes && !needs_evidence || has_too_many;
            vec![(Self::Cover, may_cover && wants_cover), (Self::Patterns, true)]
        } else {
            // Uneven traffic has no symmetry to lose, and its block sizes say little.
            let by_nodes = matches!(instance.traffic(), Traffic::Listed(_))
                && techniques.has(Technique::NodeTypes);
            let by_frames =
                techniques.has(Technique::Frames) && frames::are_few(context) && !needs_evidence;
            let is_tiny = problem.nodes <= TINY_NODES;
            vec![
                (Self::Frames, by_frames && is_tiny),
                (Self::Cover, may_cover),
                (Self::Frames, by_frames && !is_tiny),
                (Self::NodeTypesWithoutCover, by_nodes && needs_evidence),
                (Self::NodeTypes, by_nodes && !needs_evidence),
                (Self::Profiles, techniques.has(Technique::ProfileFormulas)),
                (Self::Whole, is_tiny && techniques.has(Technique::WholeFormula)),
            ]
        };
        let splits: Vec<_> =
            splits.into_iter().filter_map(|(split, applies)| applies.then_some(split)).collect();
        if splits.is_empty() { vec![Self::Whole] } else { splits }
    }

    /// Families that hold every design with this cost and number of blocks.
    pub fn families(
        self,
        context: &Context,
        level: Level,
        meter: &WorkMeter,
    ) -> Result<Vec<Family>, Halt> {
        let Level { adms, blocks } = level;
        let family = match self {
            Self::Whole => Family::Whole { adms },
            Self::Cover => Family::Cover { adms, blocks },
            Self::Frames => Family::Frames { adms, blocks },
            Self::NodeTypesWithoutCover if cover_applies(context, level, meter)? => {
                return Err(Halt::TooLarge);
            }
            Self::NodeTypes | Self::NodeTypesWithoutCover => Family::NodeTypes { adms, blocks },
            Self::Patterns | Self::Profiles => {
                let mut table = ProfileTable::new(&context.counts);
                let profiles = table.profiles(level, MAX_PROFILES, meter)?.into_iter();
                let by_patterns = self == Self::Patterns && blocks <= MAX_PATTERN_BLOCKS;
                return Ok(match Rules::in_context(context).filter(|_| by_patterns) {
                    Some(rules) => {
                        let needed = profiles.filter(|sizes| rules.needs_a_case(sizes));
                        needed.map(|sizes| Family::Patterns(Tree::first(sizes))).collect()
                    }
                    None => profiles.map(Family::Profile).collect(),
                });
            }
        };
        if family.is_possible(context) { Ok(vec![family]) } else { Err(Halt::TooLarge) }
    }

    /// The families of the first of `splits` that takes these designs.
    pub fn first_families(
        splits: impl IntoIterator<Item = Self>,
        context: &Context,
        level: Level,
        meter: &WorkMeter,
    ) -> Result<Vec<Family>, Halt> {
        for split in splits {
            if split != Self::Cover || cover_applies(context, level, meter)? {
                match split.families(context, level, meter) {
                    Err(Halt::TooLarge) => {}
                    outcome => return outcome,
                }
            }
        }
        Err(Halt::TooLarge)
    }
}

/// Whether the list of blocks for a cover is short.
fn cover_applies(context: &Context, level: Level, meter: &WorkMeter) -> Result<bool, Halt> {
    let Level { adms, blocks } = level;
    match Prepared::new(&Family::Cover { adms, blocks }, context, meter) {
        Err(Halt::TooLarge) => Ok(false),
        prepared => prepared.map(|_| true),
    }
}
