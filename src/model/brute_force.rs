//! Brute force, against which the engine is tested.
//!
//! It knows no bound, cut or symmetry. It tries every subset of the pieces as a block.

use itertools::Itertools;

use super::{Instance, Problem, Route};

/// Each piece that rides one wavelength: its units and its routes.
pub(super) fn pieces(instance: &Instance) -> Vec<(usize, Vec<Route>)> {
    let requests = Problem::new(instance).requests.into_iter();
    requests.flat_map(|request| vec![(request.size, request.routes); request.copies]).collect()
}

/// The ADMs and units of the block with these pieces, if some choice of routes fits.
fn block(instance: &Instance, pieces: &[&(usize, Vec<Route>)]) -> Option<(usize, usize)> {
    let n = instance.nodes();
    let nodes =
        pieces.iter().flat_map(|(_, routes)| [routes[0].from, routes[0].to]).unique().count();
    let fits = |routes: Vec<&Route>| {
        let load = |link| {
            pieces
                .iter()
                .zip(&routes)
                .filter(|(_, r)| r.loads(link, n))
                .map(|(p, _)| p.0)
                .sum::<usize>()
        };
        routes.iter().map(|route| route.direction).all_equal()
            && (0..n).all(|link| load(link) <= instance.capacity())
    };
    let is_valid = nodes <= instance.largest_block()
        && pieces.iter().map(|(_, routes)| routes).multi_cartesian_product().any(fits);
    is_valid.then(|| (nodes, pieces.iter().map(|piece| piece.0).sum()))
}

/// For each subset of the pieces, its ADMs and units as a block.
pub fn all_blocks(instance: &Instance) -> Vec<Option<(usize, usize)>> {
    let pieces = pieces(instance);
    let subset = |set: usize| {
        (0..pieces.len()).filter(|i| set >> i & 1 == 1).map(|i| &pieces[i]).collect_vec()
    };
    (0..1 << pieces.len()).map(|set| block(instance, &subset(set))).collect()
}

/// `costs[w]`: the least cost with exactly `w` wavelengths.
pub fn costs_by_wavelengths(instance: &Instance) -> Vec<Option<usize>> {
    let blocks = all_blocks(instance);
    let mut least: Vec<Option<usize>> =
        (0..blocks.len()).map(|set| (set == 0).then_some(0)).collect();
    let mut costs = vec![None];
    for _ in 0..instance.max_wavelengths().unwrap_or(usize::MAX).min(blocks.len().ilog2() as usize)
    {
        let with_one_more = |set: usize| {
            let subsets =
                std::iter::successors(Some(set), |&part| Some(part.checked_sub(1)? & set));
            subsets
                .filter(|&part| part > 0)
                .filter_map(|part| Some(blocks[part]?.0 + least[set ^ part]?))
                .min()
        };
        least = (0..blocks.len()).map(with_one_more).collect();
        costs.push(least[blocks.len() - 1]);
    }
    costs
}

/// The least cost, or `None` if there is no design.
pub fn brute_force(instance: &Instance) -> Option<usize> {
    costs_by_wavelengths(instance).into_iter().flatten().min()
}

/// A block whose images under a rotation share no request.
pub struct SymmetricBlock {
    /// The set of the orbits of requests that it holds, numbered by start and then by length.
    pub orbits: usize,
    pub nodes: usize,
    /// The ADMs of all its images, for each rotation of the group.
    pub vertices: usize,
}

/// Every such block of a graph with no diameter. Those rotations that fix the block fix its share
/// of each orbit, so that share is empty or one coset.
pub fn symmetric_blocks(instance: &Instance, step: usize) -> Vec<SymmetricBlock> {
    let (n, pieces) = (instance.nodes(), pieces(instance));
    let orbits =
        pieces.iter().into_group_map_by(|(_, routes)| (routes[0].from % step, routes[0].length));
    let orbits =
        orbits.into_iter().sorted_by_key(|&(key, _)| key).map(|(_, orbit)| orbit).collect_vec();
    let mut found = Vec::new();
    for images in (1..=n / step).filter(|&images| (n / step).is_multiple_of(images)) {
        // Cosets are numbered up to `images`, which stands for none. Turning the ring makes the
        // first one 0.
        let choices = orbits.iter().map(|_| 0..=images).multi_cartesian_product();
        for cosets in choices.filter(|cosets| cosets.iter().find(|&&it| it < images) == Some(&0)) {
            let shares = orbits.iter().zip(&cosets).flat_map(|(orbit, &coset)| {
                orbit.iter().filter(move |(_, routes)| routes[0].from / step % images == coset)
            });
            if let Some((nodes, _)) = block(instance, &shares.copied().collect_vec()) {
                let orbits =
                    cosets.iter().positions(|&it| it < images).map(|orbit| 1 << orbit).sum();
                found.push(SymmetricBlock { orbits, nodes, vertices: nodes * images * step / n });
            }
        }
    }
    found
}
