use itertools::iproduct;

use super::program::Gains;
use super::*;
use crate::bounds::{LowerBound, best_bound};
use crate::model::brute_force::{all_blocks, brute_force};
use crate::model::random_instances::seeded_instances;
use crate::model::{Demand, Instance, Problem};
use crate::run::{Stop, Techniques};

fn meter() -> WorkMeter {
    WorkMeter::new(Stop::new())
}

/// What each block gains, as brute force lists them, when an ADM costs the same at every node.
fn most_gained(instance: &Instance, prices: &[i64], adm_cost: i64) -> Option<i64> {
    let requests = Problem::new(instance).requests;
    let pieces = requests.iter().zip(prices).flat_map(|(it, &price)| vec![price; it.copies]);
    let pieces = pieces.collect_vec();
    let gain = |(set, block): (usize, Option<(usize, usize)>)| {
        let earned: i64 =
            (0..pieces.len()).filter(|it| set >> it & 1 == 1).map(|it| pieces[it]).sum();
        // The programs let a block that carries nothing have two idle ADMs.
        Some(earned - adm_cost * block?.0.max(2) as i64)
    };
    all_blocks(instance).into_iter().enumerate().filter_map(gain).max()
}

#[test]
fn a_gainful_block_is_found_just_when_brute_force_has_one() {
    let mut rng = Rng::with_seed(3);
    for (instance, scale) in iproduct!(seeded_instances(21, 150).collect_vec(), [1, ADM / 8]) {
        let problem = Problem::new(&instance);
        let prices = problem.requests.iter().map(|_| scale * rng.i64(0..9)).collect_vec();
        let most = most_gained(&instance, &prices, 4 * scale).unwrap();
        for base in [-most, 1 - most] {
            let is_found = problem.directions().iter().any(|&direction| {
                let program = BlockProgram::new(&problem, direction);
                let of_ways = program.ways.iter().map(|way| prices[way.request]);
                let each = vec![-4 * scale; problem.nodes].into_iter().chain(of_ways).collect();
                gainful_block(&program, &Gains { base, each }, &meter()).unwrap().is_some()
            });
            assert_eq!(is_found, most + base > 0, "{instance:?} {prices:?}");
        }
    }
}

fn priced_bound(context: &Context) -> usize {
    let instance = &context.problem.instance;
    let best_so_far =
        BestSoFar::new(instance, None, None, LowerBound::trivial(), Stop::new(), &|_| Ok(()));
    bound_by_prices(context, &best_so_far, &meter()).unwrap();
    best_so_far.lower()
}

#[test]
fn the_bound_is_never_above_brute_force_and_often_above_counting() {
    let (mut met, mut above_counting) = (0, 0);
    for instance in seeded_instances(22, 300) {
        let context = Context::new(&instance, Techniques::all()).unwrap();
        let (bound, least) = (priced_bound(&context), brute_force(&instance));
        assert!(least.is_none_or(|least| bound <= least), "{instance:?}");
        met += usize::from(least == Some(bound));
        above_counting += usize::from(bound > best_bound(&instance, &context.counts).adms());
    }
    assert!(met > 200 && above_counting > 30, "{met} met, {above_counting} above counting");
}

/// Splitting each unit into many can only make designs cheaper.
#[test]
fn the_size_of_the_units_does_not_lift_the_bound_above_a_design() {
    for instance in seeded_instances(23, 100).filter(|it| !it.has_caps()) {
        let Some(least) = brute_force(&instance) else { continue };
        let finer = instance.demands().map(|it| Demand::new(it.from, it.to, it.units * 250_000));
        let (nodes, capacity) = (instance.nodes(), instance.capacity() * 250_000);
        let finer = Instance::from_demands(nodes, capacity, instance.routing(), finer).unwrap();
        let context = Context::new(&finer, Techniques::all()).unwrap();
        assert!(priced_bound(&context) <= least, "{instance:?}");
    }
}
