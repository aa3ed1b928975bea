use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::geometry::Geometry;
use super::*;
use crate::find::fractional::{LimitRing, master};
use crate::library::Library;
use crate::model::check;
use crate::model::{Design, Direction, Routing, Trip};
use crate::run::WorkMeter;

const DEFAULT: Geometry = Geometry(Routing::SymmetricShortest);

fn adms(nodes: usize, capacity: usize, method: Method, stock: &[Stored<'_>]) -> usize {
    let tournament = Instance::all_to_all(nodes, capacity).unwrap();
    from_stock(&tournament, method, stock, &[], &Stop::new())
        .unwrap_or_else(|error| panic!("{error:?}"))
        .0
        .adms()
}

/// Every small N, and a few large ones.
fn ring_sizes(seed: u64) -> impl Iterator<Item = usize> {
    let mut rng = Rng::with_seed(seed);
    (2..=100).chain((0..6).map(move |_| rng.usize(101..=500)))
}

#[test]
fn c1_has_the_exact_value() {
    for (n, method) in iproduct!(ring_sizes(1), [Method::Best, Method::Cycles]) {
        assert_eq!(adms(n, 1, method, &[]), n * (n - n % 2) / 2, "N={n}");
    }
}

#[test]
fn twelve_elevenths_has_the_reports_costs() {
    for n in ring_sizes(2) {
        let q = n / 4;
        let expected = 6 * q * q + [0, 2 * q, 6 * q + 2, 8 * q + 3][n % 4];
        assert_eq!(adms(n, 2, Method::TwelveElevenths, &[]), expected, "N={n}");
    }
}

#[test]
fn thirty_four_thirty_thirds_has_the_reports_costs_and_is_never_the_better() {
    let k444 = Library::shipped().get("c2-k4x3").unwrap();
    let stock = [Stored { name: "K4,4,4", design: k444.design() }];
    assert!(has_k444(&stock) && !has_k444(&[]));
    for n in ring_sizes(3).filter(|&n| n >= 12) {
        let (cost, p) = (adms(n, 2, Method::ThirtyFourThirtyThirds, &stock), n / 4);
        assert!(adms(n, 2, Method::Best, &stock) <= cost, "N={n}");
        if n % 4 < 2 && matches!(p % 6, 1 | 3) {
            assert_eq!(cost, 34 * p * (p - 1) / 6 + [6, 8][n % 4] * p, "N={n}");
        }
    }
}

#[test]
fn c3_has_the_reports_cost_in_every_class() {
    for n in ring_sizes(4) {
        let expected = match n % 12 {
            0 | 4 => n * n / 4,
            1 | 5 => n * (n - 1) / 4,
            8 => n * n / 4 + 2,
            9 => n * (n - 1) / 4 + 3,
            2 => n * n / 4 + (n + 4) / 6,
            6 => n * n / 4 + n / 6,
            10 => n * n / 4 + (n + 8) / 6,
            3 => n * n / 4 + 1,
            _ => n * n / 4 + usize::from(n == 11 || n == 35),
        };
        assert_eq!(adms(n, 3, Method::Triples, &[]), expected, "N={n}");
        assert!(adms(n, 3, Method::Best, &[]) <= expected, "N={n}");
    }
}

#[test]
fn every_triangle_packing_is_found_at_its_price() {
    for nodes in 2..60 {
        let Some(price) = packing::price(DEFAULT, nodes) else { continue };
        let mut design = Design::new();
        packing::build(&subring::Subring::whole(nodes, DEFAULT), &mut design).unwrap();
        assert_eq!(check(&Instance::all_to_all(nodes, 3).unwrap(), design).unwrap().adms(), price);
    }
}

#[test]
fn bibds_meet_the_general_bound() {
    let fours = (7..=300).filter(|n| matches!(n % 24, 1 | 7)).map(|n| (3, n));
    let fives = (9..=201).filter(|n| matches!(n % 40, 1 | 9)).map(|n| (4, n));
    let planes = [(5, 61), (6, 97), (7, 113), (7, 127), (8, 145), (8, 161)];
    for ((k, n), method) in
        iproduct!(fours.chain(fives).chain(planes), [Method::Bibd, Method::Best])
    {
        let c = k * (k + 1) / 2;
        assert_eq!(adms(n, c, method, &[]), n * (n - 1) / (2 * k), "C={c} N={n}");
        assert!(adms(n - 1, c, method, &[]) <= (n - 1).pow(2) / (2 * k), "C={c} N={}", n - 1);
    }
}

/// A valid design with nothing regular about it: each request takes the first block with room.
fn random_design(instance: &Instance, rng: &mut Rng) -> CheckedDesign {
    let n = instance.nodes();
    let mut demands = instance.demands().collect_vec();
    rng.shuffle(&mut demands);
    let mut blocks: Vec<(Vec<usize>, Vec<Trip>, Direction)> = Vec::new();
    for demand in demands {
        let routes = instance.routing().routes(n, demand.from, demand.to).collect_vec();
        let route = routes[rng.usize(..routes.len())];
        let has_room =
            |loads: &[usize]| route.links(n).all(|link| loads[link] < instance.capacity());
        let takes_it =
            |(loads, _, way): &(Vec<_>, _, _)| *way == route.direction && has_room(loads);
        let index = blocks.iter().position(takes_it).unwrap_or(blocks.len());
        blocks.resize(blocks.len().max(index + 1), (vec![0; n], Vec::new(), route.direction));
        route.links(n).for_each(|link| blocks[index].0[link] += 1);
        blocks[index].1.push(Trip::new(route.from, route.to));
    }
    let mut design = Design::new();
    blocks.into_iter().for_each(|(_, trips, direction)| design.push(direction, trips));
    check(instance, design).unwrap()
}

#[test]
fn every_excerpt_is_valid_and_costs_its_price() {
    let mut rng = Rng::with_seed(5);
    for (weight, points, is_odd) in iproduct!([2, 4, 6], 2..=6, [false, true]) {
        let graph = |points: usize, is_odd| match weight {
            2 => Instance::all_to_all(2 * points + usize::from(is_odd), 3).unwrap(),
            _ => Instance::multipartite(&vec![weight; points], 3).unwrap(),
        };
        let design = random_design(&graph(points, is_odd), &mut rng);
        for keeps_odd_node in [false, is_odd && weight == 2] {
            let stored = Stored { name: "random", design: &design };
            for excerpt in &excerpt::Excerpt::cheapest(stored, DEFAULT, weight, keeps_odd_node)[2..]
            {
                let checked =
                    check(&graph(excerpt.points, keeps_odd_node), excerpt.design(DEFAULT));
                assert_eq!(checked.unwrap().adms(), excerpt.adms);
            }
        }
    }
}

#[test]
fn every_hollow_excerpt_is_valid_and_costs_its_price() {
    let mut rng = Rng::with_seed(12);
    for (nodes, c) in iproduct!(4..=15, [1, 3, 8]) {
        let design = random_design(&Instance::all_to_all(nodes, c).unwrap(), &mut rng);
        let (stored, axes) = (Stored { name: "random", design: &design }, nodes / 2);
        for excerpt in &excerpt::Excerpt::cheapest_hollow(stored, DEFAULT, 2)[1..] {
            let is_hollow = |node: usize| node == 2 * axes || node % axes >= excerpt.points;
            assert_eq!((0..nodes).filter(|&it| is_hollow(it)).count(), excerpt.hollow_nodes());
            let parts = (0..nodes).map(|node| if is_hollow(node) { nodes } else { node });
            let graph = Instance::from_order(&parts.collect_vec(), c).unwrap();
            assert_eq!(check(&graph, excerpt.design(DEFAULT)).unwrap().adms(), excerpt.adms);
        }
    }
}

/// Adding an axis costs far more than giving it to every group.
#[test]
fn groups_share_axes() {
    let names = ["c8-k2x31", "c8-t16", "c8-t17", "c8-t18", "c8-t19"];
    let entries = names.map(|name| Library::shipped().get(name).unwrap());
    let stock = entries.each_ref().map(|it| Stored { name: it.name(), design: it.design() });
    for (shared, fill) in (2..).zip(&stock[1..]) {
        let most = 49 * stock[0].design.adms() + 31 * fill.design.adms();
        assert!(adms(62 * 7 + shared, 8, Method::Best, &stock) <= most, "{shared} shared");
        assert!(under(Routing::Shortest, 62 * 7 + shared, 8, &stock) <= 2 * most);
        assert!(under(Routing::Free, 62 * 7 + shared, 8, &stock) <= 2 * most);
    }
}

#[test]
fn every_inflation_is_valid_and_costs_its_price() {
    let (mut rng, catalogue, mut built) = (Rng::with_seed(10), &mut Catalogue::default(), [0; 2]);
    for (routing, c, weight) in iproduct!(Routing::ALL.iter().copied(), [1, 3, 9], [1, 2, 4]) {
        let graph = Instance::multipartite(&vec![weight; rng.usize(3..7)], c).unwrap();
        let design = random_design(&graph.with_routing(routing).unwrap(), &mut rng);
        let stock = [Stored { name: "random", design: &design }];
        for n in (0..12).map(|_| rng.usize(10..120)) {
            let ring = Instance::all_to_all(n, c).unwrap().with_routing(routing).unwrap();
            let mut recipe = Recipe::cheapest(&ring, &stock, &[], catalogue).unwrap();
            // Any price will do, so that poor gadgets are inflated too.
            let mut forced = (usize::MAX, recipe::Step::Nothing);
            recipe.try_inflations(n, catalogue, &mut forced);
            (recipe.prices[n], recipe.steps[n]) = forced;
            recipe.secure(n, catalogue).unwrap();
            let recipe::Step::Inflate(groups, ..) = recipe.steps[n] else { continue };
            let design = check(&ring, build::build(&recipe, n, catalogue).unwrap()).unwrap();
            let paid = recipe.geometry.price(routing, design.adms(), design.design().wavelengths());
            assert_eq!(paid, recipe.prices[n], "{ring}");
            built[usize::from(groups.deleted() > 0)] += 1;
        }
    }
    assert!(built.iter().all(|&count| count > 5), "whole, and with nodes deleted: {built:?}");
}

#[test]
fn a_gadget_of_many_parts_serves_a_ring_too_small_for_its_transversal_design() {
    let gadget = Library::shipped().get("c8-k2x31").unwrap();
    let stock = [Stored { name: "gadget", design: gadget.design() }];
    let fill = adms(15, 8, Method::Best, &stock);
    assert_eq!(adms(62 * 7 + 1, 8, Method::Best, &stock), 49 * gadget.design().adms() + 31 * fill);
}

#[test]
fn every_lifting_is_valid_and_costs_its_price() {
    let (mut rng, catalogue, mut built) = (Rng::with_seed(11), &mut Catalogue::default(), [0; 2]);
    let routings = [Routing::SymmetricShortest, Routing::Shortest, Routing::Free];
    for (routing, (c, nodes, index)) in
        iproduct!(routings, [(2, 10, 1), (4, 12, 3), (5, 14, 2), (8, 10, 4)])
    {
        let meter = WorkMeter::new(Default::default()).limited(20_000_000);
        let small = LimitRing { nodes, capacity: c, routing: DEFAULT.0 };
        let masters = [master::cheapest(small, index, &mut rng, &meter)];
        let layers = [0, 1].map(|odd| Instance::all_to_all(nodes + odd, c).unwrap());
        let design = random_design(&layers[rng.usize(..2)], &mut rng);
        let stock = [Stored { name: "random", design: &design }];
        let shortened = [(13, 1), (13, rng.usize(2..13)), (16, 1), (17, rng.usize(1..17))];
        for (order, deleted) in [(9, 0), (13, 0), (25, 0)].into_iter().chain(shortened) {
            let n = nodes * order - 2 * deleted + rng.usize(..2);
            let ring = Instance::all_to_all(n, c).unwrap().with_routing(routing).unwrap();
            let mut recipe = Recipe::cheapest(&ring, &stock, &masters, catalogue).unwrap();
            let mut forced = (usize::MAX, recipe::Step::Nothing);
            recipe.try_liftings(n, &mut forced);
            let recipe::Step::Lift(groups, _) = forced.1 else { continue };
            assert!(recipe.liftable[0].secure(groups.kind.group_size, &Stop::new()), "{ring}");
            (recipe.prices[n], recipe.steps[n]) = forced;
            // A group may lack its block design, and then another step is taken.
            recipe.secure(n, catalogue).unwrap();
            let recipe::Step::Lift(groups, _) = recipe.steps[n] else { continue };
            let design = check(&ring, build::build(&recipe, n, catalogue).unwrap()).unwrap();
            assert_eq!(design.adms(), recipe.prices[n], "{ring}");
            built[usize::from(groups.deleted() > 0)] += 1;
        }
    }
    assert!(built.iter().all(|&count| count > 5), "whole, and with nodes deleted: {built:?}");
}

#[test]
fn designs_that_do_not_compose_are_passed_over() {
    // One wavelength each, so that a recipe would take them if it could.
    let graphs = [
        Instance::multipartite(&[3, 3, 3], 9),
        Instance::multipartite(&[2, 4, 4], 9),
        Instance::from_order(&[0, 0, 1, 1, 2, 2, 3, 3], 9),
        Instance::multipartite(&[2; 8], 28),
        Instance::all_to_all(6, 9).and_then(|ring| ring.with_routing(Routing::Path)),
    ];
    let designs = graphs.map(|graph| random_design(&graph.unwrap(), &mut Rng::with_seed(6)));
    let stock = designs.iter().map(|design| Stored { name: "unfit", design }).collect_vec();
    for n in 2..=60 {
        assert_eq!(adms(n, 9, Method::Best, &stock), adms(n, 9, Method::Best, &[]), "N={n}");
    }
}

#[test]
fn a_larger_c_or_a_library_never_costs_more() {
    let (entries, mut rng) = (Library::shipped().entries(), Rng::with_seed(7));
    let stock =
        entries.iter().map(|it| Stored { name: it.name(), design: it.design() }).collect_vec();
    for n in (0..12).map(|_| rng.usize(2..=160)) {
        let capacities = || (1..=16).chain([21, 28, 36, 100, 1000, 1_000_000]);
        let costs = |stock| capacities().map(|c| adms(n, c, Method::Best, stock)).collect_vec();
        let (bare, stocked) = (costs(&[]), costs(&stock));
        assert!(bare.iter().rev().is_sorted() && stocked.iter().rev().is_sorted(), "N={n}");
        assert!(stocked.iter().zip(&bare).all(|(with, without)| with <= without), "N={n}");
        assert_eq!(bare.last(), Some(&n));
    }
}

fn under(routing: Routing, nodes: usize, capacity: usize, stock: &[Stored<'_>]) -> usize {
    let ring = Instance::all_to_all(nodes, capacity).unwrap().with_routing(routing).unwrap();
    from_stock(&ring, Method::Best, stock, &[], &Stop::new())
        .unwrap_or_else(|error| panic!("{error:?}"))
        .0
        .adms()
}

/// Building checks the design and its price, so this tries excerpts, gadgets and partial fills of
/// every routing under every other.
#[test]
fn any_stock_gives_valid_designs_under_every_routing() {
    let (mut rng, mut gains) = (Rng::with_seed(8), 0);
    for (source, c) in iproduct!(Routing::ALL.iter().copied(), [1, 2, 5, 14]) {
        let partial = |nodes: usize, last| (0..nodes).map(|node| node.min(last)).collect_vec();
        let graphs = [
            Instance::all_to_all(rng.usize(3..12), c),
            Instance::multipartite(&vec![rng.usize(2..5); rng.usize(2..5)], c),
            Instance::from_order(&partial(6, 4), c),
            Instance::from_order(&partial(7, 4), c),
        ];
        let graphs = graphs.map(|graph| graph.unwrap().with_routing(source).unwrap());
        let designs = graphs.map(|graph| random_design(&graph, &mut rng));
        let good = Library::shipped().entries_where(|it| it.routing() == source && it.nodes() < 18);
        let designs =
            designs.iter().chain(good.iter().map(|it| it.design()).filter(|_| rng.bool()));
        let stock = designs.map(|design| Stored { name: "random", design }).collect_vec();
        for (routing, n) in
            iproduct!(Routing::ALL.iter().copied(), [2, 3, 5, 7, 10, rng.usize(11..40)])
        {
            let (stocked, bare) = (under(routing, n, c, &stock), under(routing, n, c, &[]));
            assert!(Geometry(routing).takes(source) || stocked == bare, "{source} for {routing}");
            gains += usize::from(stocked < bare);
        }
    }
    assert!(gains > 10, "the stock gained only {gains} times");
}

#[test]
fn with_the_shipped_designs_the_small_capacities_meet_the_counting_bound_or_nearly() {
    let (entries, mut rng) = (Library::shipped().entries(), Rng::with_seed(9));
    let stock =
        entries.iter().map(|it| Stored { name: it.name(), design: it.design() }).collect_vec();
    for n in (50..62).chain([79, 82, rng.usize(100..200)]) {
        let excess = |routing, c| {
            let ring = Instance::all_to_all(n, c).unwrap().with_routing(routing).unwrap();
            under(routing, n, c, &stock) - crate::lower_bound(&ring).adms()
        };
        let one_way = [1, 2, 3, 4, 5, 6].map(|c| excess(Routing::Unidirectional, c));
        let of_triples = usize::from(n % 6 == 5 || n % 12 == 8);
        assert_eq!(one_way[..4], [0, 0, of_triples, 0], "N={n}");
        assert!(one_way[4] <= 1 && 300 * one_way[5] <= n * n, "N={n}: {one_way:?}");
        assert_eq!([1, 2].map(|c| excess(Routing::Path, c)), [0, 0], "N={n}");
        if matches!(n % 12, 1 | 4) {
            assert_eq!([one_way[5], excess(Routing::Free, 2)], [0, 0], "N={n}");
        }
    }
}

#[test]
fn a_freer_routing_never_costs_more() {
    let entries = Library::shipped().entries();
    let stock =
        entries.iter().map(|it| Stored { name: it.name(), design: it.design() }).collect_vec();
    for (n, c) in iproduct!([6, 17, 30, 45], [1, 2, 4, 9]) {
        let [default, shortest, free] =
            [Routing::SymmetricShortest, Routing::Shortest, Routing::Free]
                .map(|it| under(it, n, c, &stock));
        assert!(free <= shortest && shortest <= 2 * default, "N={n} C={c}");
    }
}
