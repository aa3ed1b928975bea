use itertools::iproduct;

use super::promise::{Rest, Scales, Weights};
use super::*;
use crate::encode::Context;
use crate::model::{Instance, check};
use crate::run::{Stop, Techniques};

fn ring(nodes: usize, capacity: usize) -> Context {
    Context::new(&Instance::all_to_all(nodes, capacity).unwrap(), Techniques::all()).unwrap()
}

fn puzzle(context: &Context, size: (usize, usize), motion: Motion) -> Puzzle {
    let meter = &WorkMeter::new(Stop::new());
    let blocks = Rc::new(Blocks::list(context, size, meter).unwrap());
    Puzzle::new(&context.problem, motion, blocks, meter).unwrap().unwrap()
}

/// The cost of the checked design that wider and wider beams come to.
fn cost_found(context: &Context, puzzle: &Puzzle) -> Option<usize> {
    let (mut beam, rng) = (Beam::first(puzzle), &mut Rng::with_seed(1));
    loop {
        match beam.search(puzzle, rng, &WorkMeter::new(Stop::new())).unwrap() {
            End::Found(choices) => {
                let design = puzzle.design(&context.problem, &choices);
                return Some(check(&context.problem.instance, design).unwrap().adms());
            }
            End::Open => {}
            End::GivenUp => return None,
        }
    }
}

fn covers_by_brute_force(puzzle: &Puzzle, open: puzzle::Items, blocks: u32) -> usize {
    let mut first = None;
    open.for_each(|item| first = first.or(Some(item)));
    let Some(first) = first else { return 1 };
    let takeable = puzzle.choices.iter().map(|it| it.items).filter(|items| {
        let mut holds_first = false;
        items.for_each(|item| holds_first |= item == first);
        holds_first && blocks > 0 && items.without(&open).is_empty()
    });
    takeable.map(|items| covers_by_brute_force(puzzle, open.without(&items), blocks - 1)).sum()
}

#[test]
fn the_promise_bounds_the_number_of_covers() {
    let (mut scales, mut with_covers) = (Scales::default(), 0);
    // At C=2, these costs leave no waste.
    for (nodes, adms, blocks) in [(5, 8, 2), (6, 12, 3), (7, 15, 3), (6, 15, 5), (8, 20, 4)] {
        let puzzle = puzzle(&ring(nodes, 2), (adms, blocks), Motion::IDENTITY);
        assert_eq!(puzzle.budget, [0, blocks as u32]);
        let covers = covers_by_brute_force(&puzzle, puzzle.items, blocks as u32);
        with_covers += usize::from(covers > 0);
        for sweeps in [1, 2, 30] {
            let (choices, weights) =
                ((0..puzzle.choices.len() as u32).collect(), Weights::even(&puzzle));
            let mut rest = Rest { open: puzzle.items, left: puzzle.budget, choices, weights };
            let promise = scales.promise(&puzzle, &mut rest, sweeps, &WorkMeter::new(Stop::new()));
            let bound =
                promise.unwrap().map_or(0.0, |it| (it + f64::from(puzzle.items.len())).exp());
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
            let cost = cost_found(&context, &puzzle(&context, (adms, blocks), motion));
            assert!(cost.is_some() || motion != Motion::IDENTITY, "T_{nodes} with {adms}");
            assert!(cost.is_none_or(|cost| cost <= adms), "T_{nodes} with {adms}");
            found += usize::from(cost.is_some());
        }
    }
    assert!(found > sizes.len());
}

#[test]
fn a_puzzle_without_a_cover_is_given_up() {
    let context = ring(8, 2);
    assert_eq!(cost_found(&context, &puzzle(&context, (21, 4), Motion::IDENTITY)), None);
}

#[test]
fn tight_blocks_that_give_up_a_request_reach_a_cost_that_needs_waste() {
    let context = ring(16, 2);
    let puzzle = puzzle(&context, (86, 17), Motion::IDENTITY);
    let is_tight = |choice| puzzle.spending(choice, &puzzle.items) == Some([0, 1]);
    assert!((0..puzzle.choices.len() as u32).all(is_tight));
    assert_eq!((puzzle.budget, cost_found(&context, &puzzle)), ([1, 17], Some(86)));
}
