use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::frame::{self, Frame};
use super::*;
use crate::bounds::Level;
use crate::model::brute_force::{all_blocks, costs_by_wavelengths};
use crate::model::random_instances::seeded_instances;
use crate::model::{Instance, Problem, Routing};
use crate::run::{Stop, Technique, Techniques, WorkMeter};
use crate::state::Context;

fn meter() -> WorkMeter {
    WorkMeter::new(Stop::new())
}

/// The most that the pieces from `next` on can earn in the frame, by trying every way.
fn most_earned(problem: &Problem, frame: &Frame, prices: &[i64]) -> i64 {
    fn most(ways: &[(i64, Vec<Vec<usize>>, usize)], spare: &mut [usize]) -> i64 {
        let Some(((price, routes, size), rest)) = ways.split_first() else { return 0 };
        let mut best = most(rest, spare);
        for links in routes {
            if links.iter().all(|&link| spare[link] >= *size) {
                links.iter().for_each(|&link| spare[link] -= size);
                best = best.max(price + most(rest, spare));
                links.iter().for_each(|&link| spare[link] += size);
            }
        }
        best
    }
    let inside = problem.requests.iter().zip(prices);
    let inside = inside.filter(|(it, _)| it.ends.iter().all(|end| frame.nodes.contains(end)));
    let pieces = inside.flat_map(|(request, &price)| {
        let routes = request.routes.iter().filter(|route| route.direction == frame.direction);
        let routes = routes.map(|route| route.links(problem.nodes).collect()).collect();
        vec![(price, routes, request.size); request.copies]
    });
    most(&pieces.collect_vec(), &mut vec![problem.capacity; problem.nodes])
}

#[test]
fn no_block_earns_more_than_its_frame_says_and_the_bound_is_nearly_always_met() {
    let rings = iproduct!(Routing::ALL.iter().copied(), 1..=3)
        .map(|(routing, c)| Instance::all_to_all(4, c).unwrap().with_routing(routing).unwrap());
    let (mut rng, mut tries, mut loose) = (Rng::with_seed(1), 0, 0);
    for instance in seeded_instances(11, 120).chain(rings) {
        let problem = Problem::new(&instance);
        for mut frame in frame::list(&problem, problem.nodes, &meter()).unwrap() {
            for scale in [1, 1 << 20, 1 << 29] {
                let prices = problem.requests.iter().map(|_| scale * rng.i64(0..8)).collect_vec();
                let most = most_earned(&problem, &frame, &prices);
                let asked = rng.i64(-scale..=most + scale);
                let bound = frame.pricer.earnings(&prices, asked, &meter()).unwrap().most;
                assert!(bound >= most, "{instance:?} {:?} {prices:?}", frame.nodes);
                tries += 1;
                loose += usize::from(bound > most.max(asked) + 200);
            }
        }
    }
    assert!(tries > 5000 && 100 * loose < tries, "{loose} of {tries}");
}

/// Whether the pieces can be shared among blocks within these node sets, each of which has one.
fn has_design_on(
    instance: &Instance,
    blocks: &[Option<(usize, usize)>],
    sets: &[&[usize]],
) -> bool {
    let requests = Problem::new(instance).requests;
    let ends = requests.iter().flat_map(|it| vec![it.ends; it.copies]).collect_vec();
    let mut served = BTreeSet::from([0]);
    for nodes in sets {
        let inside = ends.iter().positions(|ends| ends.iter().all(|end| nodes.contains(end)));
        let inside: usize = inside.map(|piece| 1 << piece).sum();
        let own = (1..blocks.len()).filter(|&set| set & !inside == 0 && blocks[set].is_some());
        let both = iproduct!(own, &served).filter(|&(own, earlier)| own & earlier == 0);
        served = both.map(|(own, earlier)| own | earlier).collect();
    }
    served.contains(&(blocks.len() - 1))
}

#[test]
fn a_choice_with_a_design_is_visited_just_when_brute_force_has_one() {
    let (mut answers, mut fruitless) = ([0, 0], 0);
    for (instance, is_symmetric) in
        seeded_instances(12, 240).zip([true, true, false].iter().cycle())
    {
        let off = if *is_symmetric { Technique::Cover } else { Technique::RingSymmetry };
        let context = Context::new(&instance, Techniques::all().without(off)).unwrap();
        let all = all_blocks(&instance);
        for (blocks, least) in costs_by_wavelengths(&instance).into_iter().enumerate().skip(1) {
            let near = least.unwrap_or(blocks * instance.largest_block());
            for adms in near - 1..=near {
                let mut visit = |sets: &[&[usize]]| {
                    assert_eq!(sets.len(), blocks);
                    assert!(sets.iter().map(|nodes| nodes.len()).sum::<usize>() <= adms);
                    if has_design_on(&instance, &all, sets) {
                        return Ok(Break(()));
                    }
                    fruitless += 1;
                    Ok(Continue(()))
                };
                let is_met = each_choice(&context, Level { adms, blocks }, &meter(), &mut visit)
                    .unwrap()
                    .is_break();
                assert_eq!(is_met, least == Some(adms), "{instance:?} {adms} in {blocks}");
                answers[usize::from(is_met)] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
    assert!(fruitless < answers[0], "prices let {fruitless} choices through");
}
