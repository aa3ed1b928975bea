use itertools::{Itertools, iproduct};

use super::design::PartialDesign;
use super::moves::Cooling;
use super::pairs::{PairLists, PairOrbits, Permutation};
use super::transfer::{design_of, from_axes, resized};
use super::*;
use crate::bounds::lower_bound;
use crate::find::annealing::Ramp;
use crate::find::greedy;
use crate::library::Library;
use crate::model::check;
use crate::run::{Stop, Techniques};
use crate::state::{BestSoFar, Context};

const HOT: Cooling =
    Cooling { moves: 4000, heat: Ramp(0.4, 0.1), price: Ramp(0.5, 1.0), pressure: 0.02 };

fn ring_of(instance: &Instance, step: usize) -> PairOrbits {
    PairOrbits::on_nodes(&Folding::new(instance, step).unwrap(), instance.capacity())
}

/// The unfolded blocks after a short run, and their cost by the design's own count.
fn after_a_run(graph: &PairOrbits, rng: &mut Rng) -> (PairLists, f32) {
    let mut partial = PartialDesign::random(graph, rng.usize(1..8), rng.usize(2..20), rng);
    partial.least_vertices = rng.u32(..5);
    partial.anneal(HOT, &WorkMeter::new(Stop::new())).unwrap();
    partial.complete();
    (graph.unfold(&partial.pairs()), partial.cost() * graph.group.order as f32)
}

#[test]
fn moves_on_nodes_keep_a_valid_design_of_the_counted_cost() {
    let rng = &mut Rng::with_seed(1);
    for (capacity, (weight, parts, step)) in
        iproduct!([1, 2, 5, 9, 24], [(1, 13, 13), (1, 18, 18), (1, 18, 6), (1, 21, 3), (4, 5, 4)])
    {
        let instance = Instance::multipartite(&vec![weight; parts], capacity).unwrap();
        let (blocks, cost) = after_a_run(&ring_of(&instance, step), rng);
        assert_eq!(check(&instance, design_of(&blocks)).unwrap().adms() as f32, cost, "{instance}");
    }
}

#[test]
fn blocks_of_axes_fit_wherever_a_permutation_takes_them() {
    let rng = &mut Rng::with_seed(2);
    let groups = [(1, 0), (13, 0), (3, 1)].map(|(order, fixed)| Permutation { order, fixed });
    for (capacity, nodes, group) in iproduct!([1, 3, 7, 9], [24, 25], groups) {
        let instance = Instance::all_to_all(nodes, capacity).unwrap();
        let (blocks, cost) = after_a_run(&PairOrbits::on_axes(nodes, group, capacity), rng);
        let adms = check(&instance, design_of(&from_axes(nodes, &blocks))).unwrap().adms() as f32;
        // A hub that the group moves is counted as an axis.
        assert!(adms == 2.0 * cost || group.order == 13 && adms < 2.0 * cost, "{instance}");
    }
}

#[test]
fn a_design_adapts_to_every_ring_nearby_and_costs_no_more_on_a_smaller_one() {
    let (rng, library) = (&mut Rng::with_seed(3), Library::shipped());
    for (name, nodes, capacity) in iproduct!(["c5-t16", "c5-t17"], 14..20, 4..7) {
        let (entry, ring) = (library.get(name).unwrap(), Instance::all_to_all(nodes, capacity));
        let (known, ring) = (entry.design(), ring.unwrap());
        let (old, graph) = (known.instance().nodes(), ring_of(&ring, nodes));
        let mut partial =
            PartialDesign::copying(&graph, &resized(known.design(), [old, nodes], rng), rng);
        partial.complete();
        let adms = check(&ring, design_of(&partial.pairs())).unwrap().adms();
        let is_part = capacity >= 5 && nodes < old && nodes % 2 <= old % 2;
        assert!(!is_part || adms < known.adms(), "{name} to {ring}");
    }
}

/// Each kind of plan must improve on the greedy design, and so must the finder that chooses among them.
#[test]
fn every_kind_of_plan_comes_near_the_best_known_design() {
    let (ring, library) = (Instance::all_to_all(21, 4).unwrap(), Library::shipped());
    let context = &Context::new(&ring, Techniques::all()).unwrap();
    let known = library.entry_for(&ring).unwrap().design().adms();
    let first = check(&ring, greedy::design(&ring).unwrap()).unwrap();
    let near_enough = known + known / 8;
    assert!(first.adms() > near_enough);
    let best_so_far =
        &BestSoFar::new(&ring, None, None, lower_bound(&ring), Stop::new(), &|_| Ok(()));
    best_so_far.offer_checked(first);
    let neighbours = &[library.get("c4-t20").unwrap().design().clone()];
    let (seed, threads, symmetry, has_prover) = (0, 1, None, false);
    let workspace =
        &Workspace { context, best_so_far, neighbours, seed, threads, symmetry, has_prover };
    let (rng, meter) = (&mut Rng::with_seed(4), &WorkMeter::new(Stop::new()));
    let plans = Plan::all(workspace).into_iter().map(|(plan, _)| plan);
    let kinds = plans.unique_by(std::mem::discriminant).collect_vec();
    assert_eq!(kinds.len(), 4);
    for plan in kinds {
        let design = plan.run(workspace, &ring_of(&ring, 21), 100_000, rng, meter).unwrap();
        let adms = check(&ring, design).unwrap().adms();
        assert!(adms <= near_enough, "{plan:?} gives {adms}, and {known} is known");
    }
    let mut finder = PartialDesigns::new(workspace);
    (0..8).for_each(|_| assert!(finder.attempt(rng, meter).unwrap()));
    assert!(best_so_far.ceiling() <= known + known / 12);
}
