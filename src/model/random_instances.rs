//! Seeded random instances that are small enough for brute force.

use fastrand::Rng;
use itertools::Itertools;

use super::brute_force::pieces;
use super::{Demand, Instance, Motion, Routing};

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
