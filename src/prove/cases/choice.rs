//! Which families the engine chooses. Any choice is sound; this one is meant to be quick.

use super::{Family, Prepared};
use crate::bounds::ProfileTable;
use crate::encode::Context;
use crate::model::Traffic;
use crate::prove::patterns::{Rules, Tree};
use crate::run::tuning::{FEW_BLOCKS, MAX_PATTERN_BLOCKS, MAX_PROFILES};
use crate::run::{Halt, Technique, WorkMeter};

/// With C ≤ 2 on a large ring, blocks have few shapes and patterns are very many. A cover then
/// meets a design much sooner.
fn has_tiny_blocks(context: &Context) -> bool {
    let problem = &context.problem;
    problem.instance.is_tournament()
        && problem.capacity <= 2
        && context.counts.least_wavelengths > FEW_BLOCKS
}

/// The designs of this cost and number of blocks as one exact cover, if the list is short.
/// `for_referee` leaves to the pattern search all that it takes.
pub(crate) fn cover(
    context: &Context,
    (adms, blocks): (usize, usize),
    for_referee: bool,
    meter: &WorkMeter,
) -> Result<Option<Prepared>, Halt> {
    let is_for_patterns =
        Family::patterns_apply(context, blocks) && (for_referee || !has_tiny_blocks(context));
    if !context.techniques.has(Technique::Cover) || is_for_patterns {
        return Ok(None);
    }
    match Prepared::new(&Family::Cover { adms, blocks }, context, meter) {
        Err(Halt::TooLarge) => Ok(None),
        prepared => prepared.map(Some),
    }
}

/// The same designs by node sets, or else one family for each profile that counting leaves.
pub(crate) fn families(
    context: &Context,
    adms: usize,
    blocks: usize,
    meter: &WorkMeter,
) -> Result<Vec<Family>, Halt> {
    // Uneven traffic has no symmetry to lose, and its block sizes say little.
    let is_listed = matches!(context.problem.instance.traffic(), Traffic::Listed(_));
    if is_listed
        && context.techniques.has(Technique::NodeSets)
        && Family::node_types_apply(context, blocks)
    {
        return Ok(vec![Family::NodeTypes { adms, blocks }]);
    }
    let profiles =
        ProfileTable::new(&context.counts).profiles(adms, blocks, MAX_PROFILES, meter)?;
    Ok(match Rules::in_context(context).filter(|_| blocks <= MAX_PATTERN_BLOCKS) {
        Some(rules) => {
            let admitted = profiles.into_iter().filter(|sizes| rules.admits(sizes));
            admitted.map(|sizes| Family::Patterns(Tree::first(sizes))).collect()
        }
        None => profiles.into_iter().map(Family::Profile).collect(),
    })
}
