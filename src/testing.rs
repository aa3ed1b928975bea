//! Brute force and random instances, against which the engine is tested.
//!
//! The brute force knows no bound, cut or symmetry. It tries every subset of the pieces as a block.

use fastrand::Rng;
use itertools::Itertools;

use crate::model::{Demand, Instance, Motion, Problem, Route, Routing};
use crate::search::{Settings, Standing, Start, search};

/// Each piece that rides one wavelength: its units and its routes.
fn pieces(instance: &Instance) -> Vec<(usize, Vec<Route>)> {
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

/// Any routing, traffic and caps. Many have a symmetry, since random traffic would test no break.
fn random_instance(rng: &mut Rng, max_pieces: usize) -> Instance {
    loop {
        let (n, c) = (rng.usize(2..=8), rng.usize(1..=4));
        let routing = Routing::ALL[rng.usize(..7) % 6 % 5];
        let order = (0..n).map(|_| rng.usize(..3)).collect_vec();
        let instance = match rng.u8(..6) {
            0 => Instance::all_to_all(n, c).and_then(|instance| instance.with_routing(routing)),
            1 => {
                Instance::from_order(&order, c).and_then(|instance| instance.with_routing(routing))
            }
            _ => Instance::from_demands(n, c, routing, random_demands(rng, n, routing)),
        };
        let Ok(mut instance) =
            instance.map(|instance| instance.with_whole_demands(rng.u8(..3) == 0))
        else {
            continue;
        };
        if rng.u8(..4) == 0 {
            instance = instance.with_max_wavelengths(rng.usize(1..=4)).unwrap();
        }
        if rng.u8(..4) == 0 {
            instance = instance.with_max_adms_per_wavelength(rng.usize(2..=4)).unwrap();
        }
        let count = pieces(&instance).len();
        if count <= max_pieces && (2 * count > max_pieces || rng.u8(..10) == 0) {
            return instance;
        }
    }
}

fn random_demands(rng: &mut Rng, n: usize, routing: Routing) -> Vec<Demand> {
    let motions = [
        Motion::IDENTITY,
        Motion::Rotation { step: rng.usize(..n) },
        Motion::Reflection { sum: n - 1 },
    ];
    let (motion, most_units) = (motions[rng.usize(..3)], [1, 1, 3][rng.usize(..3)]);
    let mut demands = Vec::new();
    for _ in 0..rng.usize(1..12) {
        let (mut u, mut v, units) = (rng.usize(..n), rng.usize(..n), rng.usize(1..=most_units));
        for _ in 0..motion.order(n) {
            demands.push(Demand::new(u, v, units));
            (u, v) = (motion.node(n, u), motion.node(n, v));
            if matches!(motion, Motion::Reflection { .. }) {
                (u, v) = (v, u);
            }
        }
    }
    let ends = |d: &Demand| {
        if routing.is_directed() { (d.from, d.to) } else { (d.from.min(d.to), d.from.max(d.to)) }
    };
    demands.into_iter().filter(|d| d.from != d.to).unique_by(ends).collect()
}

/// Ten pieces are few enough for every partition to be tried.
pub fn seeded_instances(seed: u64, count: usize) -> impl Iterator<Item = Instance> {
    seeded_up_to(10, seed, count)
}

pub fn seeded_up_to(max_pieces: usize, seed: u64, count: usize) -> impl Iterator<Item = Instance> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| random_instance(&mut rng, max_pieces))
}

pub fn one_thread() -> Settings {
    Settings { threads: 1, ..Settings::default() }
}

pub fn run(instance: &Instance, target: Option<usize>, settings: &Settings) -> Standing {
    search(instance, target, Start::default(), settings, &|_, _| Ok(()))
        .unwrap_or_else(|error| panic!("{instance:?}: {error}"))
}
