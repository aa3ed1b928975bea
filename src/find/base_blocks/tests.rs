use fastrand::Rng;
use itertools::iproduct;

use super::node_moves::NodeMoves;
use super::*;
use crate::bounds::{Counts, lower_bound};
use crate::find::annealing::{Breakout, Ramp};
use crate::model::{Instance, check};
use crate::run::Stop;

fn meter(work: u64) -> WorkMeter {
    WorkMeter::new(Stop::new()).limited(work)
}

#[test]
fn whatever_the_annealer_finds_is_valid_under_any_group_and_with_short_orbits() {
    let (mut rng, mut found, mut with_short_orbits) = (Rng::with_seed(1), 0, 0);
    for _ in 0..300 {
        let (weight, parts, c) =
            (rng.usize(1..=4), rng.usize(2..=9), [1, 2, 4, 7, 12, 200][rng.usize(..6)]);
        let instance = Instance::multipartite(&vec![weight; parts], c).unwrap();
        let Some(folding) = Folding::new(&instance, rng.usize(1..=3)) else { continue };
        let vertices = (3 * lower_bound(&instance).adms()).div_ceil(2 * folding.order());
        let profiles = promising(&folding, &Counts::new(&instance), c, vertices);
        let Some(profile) = rng.choice(profiles) else { continue };
        assert_eq!(
            (profile.vertices(), profile.to_string().parse()),
            (vertices, Ok(profile.clone()))
        );
        let mut annealer = NodeMoves::new(&folding, c, &profile, &mut rng);
        _ = annealer.anneal(Ramp(0.4, 0.2), 300_000, &mut rng, &meter(u64::MAX)).unwrap();
        if let Some(base_blocks) = annealer.found() {
            let design = check(&instance, folding.unfold(&base_blocks));
            let design = design.unwrap_or_else(|fault| panic!("{instance} {profile}: {fault}"));
            assert!(design.adms() <= vertices * folding.order());
            found += 1;
            with_short_orbits += usize::from(profile.to_string().contains('/'));
        }
    }
    assert!(found > 80 && with_short_orbits > 20, "{found}, {with_short_orbits}");
}

#[test]
fn each_method_alone_finds_the_7_16_gadget() {
    let instance = Instance::multipartite(&[4; 9], 4).unwrap();
    let (folding, counts) = (Folding::new(&instance, 1).unwrap(), Counts::new(&instance));
    let profile = promising(&folding, &counts, 4, 7).remove(0);
    let spare = profile.spare(&folding, &counts, 4).unwrap();
    assert_eq!((profile.to_string(), spare.room, spare.load), ("7".into(), 0, 0));
    for (seed, anneals) in iproduct!(0..3, [false, true]) {
        let (rng, meter) = (&mut Rng::with_seed(seed), &meter(1 << 30));
        let found = match anneals {
            true => {
                let mut annealer = NodeMoves::new(&folding, 4, &profile, rng);
                annealer.anneal(Ramp(0.4, 0.4), 1 << 30, rng, meter).map(|_| annealer.found())
            }
            false => {
                let graph = FoldedGraph {
                    folding: &folding,
                    counts: &counts,
                    lister: &BaseBlockLister::new(4),
                };
                backtracking::search(graph, &profile, spare, rng, meter)
            }
        };
        assert_eq!(check(&instance, folding.unfold(&found.unwrap().unwrap())).unwrap().adms(), 252);
    }
}
