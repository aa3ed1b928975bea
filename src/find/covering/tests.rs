use itertools::iproduct;

use super::entropy::{Rest, Scaling, Weights};
use super::*;
use crate::model::{Instance, check};
use crate::run::{Stop, Techniques};
use crate::state::Context;

fn ring(nodes: usize, capacity: usize) -> Context {
    Context::new(&Instance::all_to_all(nodes, capacity).unwrap(), Techniques::all()).unwrap()
}

fn cover(context: &Context, (adms, blocks): (usize, usize), motion: Motion) -> CoverProblem {
    let meter = &WorkMeter::new(Stop::new());
    let blocks = Rc::new(BlockStore::list(context, Level { adms, blocks }, meter).unwrap());
    CoverProblem::new(&context.problem, motion, blocks, meter).unwrap().unwrap()
}

/// The cost of the checked design that wider and wider beams come to.
fn cost_found(context: &Context, cover: &CoverProblem) -> Option<usize> {
    let (mut beam, rng) = (Beam::first(cover), &mut Rng::with_seed(1));
    loop {
        match beam.search(cover, rng, &WorkMeter::new(Stop::new())).unwrap() {
            BeamEnd::Found(choices) => {
                let design = cover.design(&context.problem, &choices);
                return Some(check(&context.problem.instance, design).unwrap().adms());
            }
            BeamEnd::Open => {}
            BeamEnd::GivenUp => return None,
        }
    }
}

fn covers_by_brute_force(cover: &CoverProblem, open: cover::Items, blocks: u32) -> usize {
    let mut first = None;
    open.for_each(|item| first = first.or(Some(item)));
    let Some(first) = first else { return 1 };
    let takeable = cover.choices.iter().map(|it| it.items).filter(|items| {
        let mut holds_first = false;
        items.for_each(|item| holds_first |= item == first);
        holds_first && blocks > 0 && items.without(&open).is_empty()
    });
    takeable.map(|items| covers_by_brute_force(cover, open.without(&items), blocks - 1)).sum()
}

#[test]
fn the_entropy_bounds_the_number_of_covers() {
    let (mut scales, mut with_covers) = (Scaling::default(), 0);
    // At C=2, these costs leave no waste.
    for (nodes, adms, blocks) in [(5, 8, 2), (6, 12, 3), (7, 15, 3), (6, 15, 5), (8, 20, 4)] {
        let cover = cover(&ring(nodes, 2), (adms, blocks), Motion::IDENTITY);
        assert_eq!(cover.budget, [0, blocks as u32]);
        let covers = covers_by_brute_force(&cover, cover.items, blocks as u32);
        with_covers += usize::from(covers > 0);
        for sweeps in [1, 2, 30] {
            let (choices, weights) =
                ((0..cover.choices.len() as u32).collect(), Weights::even(&cover));
            let mut rest = Rest { open: cover.items, left: cover.budget, choices, weights };
            let entropy = scales.entropy(&cover, &mut rest, sweeps, &WorkMeter::new(Stop::new()));
            let bound =
                entropy.unwrap().map_or(0.0, |it| (it + f64::from(cover.items.len())).exp());
            assert!(covers as f64 <= bound, "T_{nodes}: {covers} covers, but a bound of {bound}");
        }
    }
    assert!(with_covers >= 3);
}

#[test]
fn a_cover_keeps_to_its_cost_under_every_motion() {
    let mut found = 0;
    let sizes = [(7, 2, 15, 3), (7, 2, 17, 4), (8, 2, 22, 5), (9, 2, 27, 5), (6, 3, 10, 2)];
    let motions = [Motion::IDENTITY, Motion::Rotation { step: 3 }];
    for ((nodes, capacity, adms, blocks), motion) in iproduct!(sizes, motions) {
        let context = ring(nodes, capacity);
        if context.symmetries.contains(&motion) {
            let cost = cost_found(&context, &cover(&context, (adms, blocks), motion));
            assert!(cost.is_some() || motion != Motion::IDENTITY, "T_{nodes} with {adms}");
            assert!(cost.is_none_or(|cost| cost <= adms), "T_{nodes} with {adms}");
            found += usize::from(cost.is_some());
        }
    }
    assert!(found > sizes.len());
}

#[test]
fn a_problem_without_a_cover_is_given_up() {
    let context = ring(8, 2);
    assert_eq!(cost_found(&context, &cover(&context, (21, 4), Motion::IDENTITY)), None);
}

#[test]
fn tight_blocks_that_give_up_a_request_reach_a_cost_that_needs_waste() {
    let context = ring(16, 2);
    let cover = cover(&context, (86, 17), Motion::IDENTITY);
    let is_tight = |choice| cover.spending(choice, &cover.items) == Some([0, 1]);
    assert!((0..cover.choices.len() as u32).all(is_tight));
    assert_eq!((cover.budget, cost_found(&context, &cover)), ([1, 17], Some(86)));
}
