use itertools::iproduct;

use super::ground::{Blocks, Ground, Group};
use super::layout::Layout;
use super::moves::Cooling;
use super::transfer::{design_of, from_axes, resized};
use super::*;
use crate::library::Library;
use crate::model::check;
use crate::run::Stop;

const HOT: Cooling = Cooling { moves: 4000, heat: (0.4, 0.1), price: (0.5, 1.0), pressure: 0.02 };

fn ring_of(instance: &Instance, step: usize) -> Ground {
    Ground::on_nodes(&Folding::new(instance, step).unwrap(), instance.capacity())
}

/// The unfolded blocks after a short run, and their cost by the layout's own count.
fn after_a_run(ground: &Ground, rng: &mut Rng) -> (Blocks, f32) {
    let mut layout = Layout::random(ground, rng.usize(1..8), rng.usize(2..20), rng);
    layout.least_seats = rng.u32(..5);
    layout.anneal(HOT, &WorkMeter::new(Stop::new())).unwrap();
    layout.complete();
    (ground.unfold(&layout.pairs()), layout.cost() * ground.group.order as f32)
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
    let groups = [(1, 0), (13, 0), (3, 1)].map(|(order, fixed)| Group { order, fixed });
    for (capacity, nodes, group) in iproduct!([1, 3, 7, 9], [24, 25], groups) {
        let instance = Instance::all_to_all(nodes, capacity).unwrap();
        let (blocks, cost) = after_a_run(&Ground::on_axes(nodes, group, capacity), rng);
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
        let (old, ground) = (known.instance().nodes(), ring_of(&ring, nodes));
        let mut layout = Layout::copying(&ground, &resized(known.design(), [old, nodes], rng), rng);
        layout.complete();
        let adms = check(&ring, design_of(&layout.pairs())).unwrap().adms();
        let is_part = capacity >= 5 && nodes < old && nodes % 2 <= old % 2;
        assert!(!is_part || adms < known.adms(), "{name} to {ring}");
    }
}
