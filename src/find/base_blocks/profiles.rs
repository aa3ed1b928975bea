//! The base profiles that are worth a search, by arithmetic.
//!
//! Room is concave in the size of a block, so the sizes are as even as they can be, or one step
//! from that. Up to two blocks with short orbits stand beside them.

use itertools::{Itertools, iproduct};

use super::vertices::MAX_NODES;
use crate::bounds::{BaseProfile, BaseSize, Counts, MAX_VERTICES};
use crate::model::Folding;

/// How many numbers of blocks are tried, from the least that has enough room and capacity.
const BLOCK_COUNTS: usize = 2;
/// An extra block must have this share of the requests for each ADM that the design needs.
const LEAST_DENSITY: f32 = 0.8;

pub(super) fn is_workable(size: BaseSize, folding: &Folding) -> bool {
    (1..=MAX_VERTICES).contains(&size.vertices)
        && (2..=MAX_NODES.min(folding.nodes)).contains(&size.nodes())
}

/// Profiles with this many vertices, the most promising first.
pub(crate) fn promising(
    folding: &Folding,
    counts: &Counts,
    capacity: usize,
    vertices: usize,
) -> Vec<BaseProfile> {
    let mut sizes = BaseSize::all(folding, counts, vertices.min(MAX_VERTICES));
    sizes.retain(|&size| is_workable(size, folding));
    let density = |size: &BaseSize| size.room(counts) as f32 / size.vertices as f32;
    let needed = folding.orbits.len() as f32 / vertices as f32;
    let is_dense = |size: &&BaseSize| density(size) >= needed;
    let main_kinds = sizes.iter().filter(is_dense).map(|size| size.fixed_by).dedup().collect_vec();
    let extras =
        sizes.iter().filter(|size| size.fixed_by > 1 && density(size) >= LEAST_DENSITY * needed);
    let extras =
        (0..=2).flat_map(|count| extras.clone().copied().combinations_with_replacement(count));

    let mut found = Vec::new();
    for (extra, &fixed_by) in iproduct!(extras, &main_kinds) {
        let Some(rest) = vertices.checked_sub(extra.iter().map(|size| size.vertices).sum()) else {
            continue;
        };
        if extra.iter().any(|size| size.fixed_by <= fixed_by) {
            continue;
        }
        let with = |main: Vec<usize>| {
            let main = main.into_iter().map(|vertices| BaseSize { fixed_by, vertices });
            let profile = BaseProfile::new(main.chain(extra.iter().copied()));
            let spare = profile.spare(folding, counts, capacity)?;
            profile
                .sizes()
                .iter()
                .all(|&size| is_workable(size, folding))
                .then_some((spare.room, profile))
        };
        let even = |blocks: usize| (0..blocks).map(|block| (rest + block) / blocks).collect_vec();
        // No block is much smaller than a clique that fills its links.
        let most_blocks = rest * fixed_by / capacity.isqrt().max(2).min(folding.nodes);
        let counts = (rest.div_ceil(MAX_VERTICES).max(1)..=most_blocks)
            .filter(|&blocks| with(even(blocks)).is_some());
        for blocks in counts.take(BLOCK_COUNTS) {
            let mut uneven = even(blocks);
            uneven[blocks - 1] += 1;
            uneven[0] -= 1;
            found.extend([even(blocks), uneven].into_iter().filter_map(with));
        }
    }
    // A block with a short orbit makes a design about as much rarer as one request less to spare does.
    let merit = |(spare, profile): &(usize, BaseProfile)| {
        *spare as isize - profile.sizes().iter().filter(|size| size.fixed_by > 1).count() as isize
    };
    found.sort_by_cached_key(|it| (-merit(it), it.1.clone()));
    found.into_iter().map(|(_, profile)| profile).dedup().collect()
}
