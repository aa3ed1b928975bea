use itertools::{Itertools, iproduct};

use super::closed_forms::least_ratio;
use super::closed_forms::{self, Fraction};
use super::*;
use crate::model::brute_force::{all_blocks, costs_by_wavelengths};
use crate::model::random_instances::seeded_instances;
use crate::model::{Demand, Instance, Routing};
use crate::run::{Stop, WorkMeter};

#[test]
fn gamma_and_rho_match_the_table_of_the_report() {
    let table: [([usize; 15], (u128, u128)); 10] = [
        ([1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16], (1, 1)),
        ([1, 3, 5, 7, 9, 10, 12, 13, 15, 16, 18, 19, 21, 22, 24], (3, 2)),
        ([1, 3, 6, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32], (2, 1)),
        ([1, 3, 6, 10, 13, 16, 18, 21, 23, 25, 28, 30, 32, 35, 37], (7, 3)),
        ([1, 3, 6, 10, 15, 18, 21, 24, 26, 29, 32, 34, 37, 40, 42], (8, 3)),
        ([1, 3, 6, 10, 15, 21, 24, 27, 30, 33, 36, 39, 42, 45, 48], (3, 1)),
        ([1, 3, 6, 10, 15, 21, 25, 29, 32, 35, 39, 42, 45, 48, 52], (13, 4)),
        ([1, 3, 6, 10, 15, 21, 27, 31, 35, 38, 42, 45, 49, 52, 56], (14, 4)),
        ([1, 3, 6, 10, 15, 21, 28, 33, 37, 41, 45, 48, 52, 56, 60], (15, 4)),
        ([1, 3, 6, 10, 15, 21, 28, 36, 40, 44, 48, 52, 56, 60, 64], (4, 1)),
    ];
    for (c, (row, (above, below))) in (1..).zip(table) {
        assert_eq!((2..=16).map(|p| closed_forms::gamma(c, p)).collect_vec(), row, "C={c}");
        assert_eq!(closed_forms::rho(c), Fraction::new(above, below));
    }
}

#[test]
fn gamma_is_the_most_that_any_orientation_on_p_nodes_carries() {
    fn most(pairs: &[(usize, usize)], free: &mut [usize]) -> usize {
        let Some((&(u, v), rest)) = pairs.split_first() else { return 0 };
        let (p, mut best) = (free.len(), most(rest, free));
        for links in [u..v, v..u + p] {
            if links.clone().all(|link| free[link % p] > 0) {
                links.clone().for_each(|link| free[link % p] -= 1);
                best = best.max(1 + most(rest, free));
                links.for_each(|link| free[link % p] += 1);
            }
        }
        best
    }
    for (c, p) in iproduct!(1..=5, 2..=6) {
        let pairs = (0..p).tuple_combinations().collect_vec();
        assert_eq!(closed_forms::gamma(c, p), most(&pairs, &mut vec![c; p]), "C={c}, p={p}");
    }
}

#[test]
fn the_wavelength_bound_is_the_best_choice_of_diameters() {
    for n in 2..=16usize {
        let routes = (0..n)
            .tuple_combinations()
            .map(|(u, v)| Routing::default().routes(n, u, v).collect_vec());
        let busiest = |routes: Vec<crate::model::Route>| {
            (0..n).map(|link| routes.iter().filter(|route| route.loads(link, n)).count()).max()
        };
        let least_load = routes.multi_cartesian_product().filter_map(busiest).min();
        assert_eq!(Some(closed_forms::wavelengths(1, n)), least_load, "N={n}");
    }
}

#[test]
fn the_named_bounds_have_the_values_of_their_formulas() {
    let value =
        |c, n, name| closed_forms::bounds(c, n).iter().find(|bound| bound.0 == name).unwrap().2;
    assert_eq!([value(1, 7, "c1"), value(1, 8, "c1")], [21, 32]);
    assert_eq!(
        [value(2, 17, "general"), value(2, 17, "c2"), value(2, 17, "chow-lin")],
        [91, 95, 68]
    );
    assert_eq!([value(3, 13, "c3"), value(3, 11, "c3"), value(3, 10, "c3")], [39, 30, 25]);
    assert_eq!([value(4, 20, "c4"), value(5, 20, "c5")], [84, 74]);
    assert_eq!(closed_forms::ring_comparison(3, 9), (Fraction::from(36), Fraction::from(36)));
    assert_eq!(closed_forms::ring_comparison(4, 8), (Fraction::from(24), Fraction::from(28)));
    let ratios = [2, 3, 4, 5, 7, 8, 9].map(|c| least_ratio(c).to_string());
    assert_eq!(ratios, ["11/16", "1/2", "7/16", "23/60", "5/16", "37/128", "13/48"]);
}

#[test]
fn no_count_or_bound_exceeds_brute_force() {
    for instance in seeded_instances(1, 400) {
        let counts = Counts::new(&instance);
        for (nodes, units) in all_blocks(&instance).into_iter().flatten() {
            assert!(units <= counts.room[nodes], "{instance:?}");
        }
        for (wavelengths, cost) in costs_by_wavelengths(&instance).into_iter().enumerate() {
            let Some(cost) = cost else { continue };
            assert!(cost <= counts.most_adms, "{instance:?}");
            assert!(
                ProfileTable::new(&counts).wavelengths(cost).contains(&wavelengths),
                "{instance:?}"
            );
            assert!(
                named_bounds(&instance, &counts).iter().all(|bound| bound.adms <= cost),
                "{instance:?}"
            );
        }
    }
}

#[test]
fn a_split_diameter_can_fill_both_halves_of_one_block() {
    let instance =
        Instance::from_demands(4, 2, Routing::default(), [Demand::new(0, 2, 4)]).unwrap();
    assert_eq!(lower_bound(&instance).adms(), 2);
}

#[test]
fn the_shortcut_for_all_to_all_traffic_counts_what_the_full_list_does() {
    for (routing, n, c) in iproduct!(Routing::ALL.iter().copied(), 2..12, 1..5) {
        let implicit = Instance::all_to_all(n, c).unwrap().with_routing(routing).unwrap();
        let demands: Vec<Demand> = implicit.demands().collect();
        let listed = Instance::from_demands(n, c, routing, demands).unwrap();
        let facts = |counts: Counts| {
            (counts.units, counts.room, counts.link_loads, counts.total_load, counts.node_adms)
        };
        assert_eq!(facts(Counts::new(&implicit)), facts(Counts::new(&listed)), "{implicit}");
    }
}

#[test]
fn the_profiles_are_all_partitions_with_enough_blocks_and_room() {
    let counts = Counts::new(&Instance::all_to_all(9, 3).unwrap());
    let mut table = ProfileTable::new(&counts);
    for (adms, blocks) in iproduct!(17..=23, 1..=8) {
        let expected = (2..=9).rev().combinations_with_replacement(blocks).filter(|sizes| {
            let room: usize = sizes.iter().map(|&p| closed_forms::gamma(3, p)).sum();
            sizes.iter().sum::<usize>() == adms && room >= 36 && blocks >= 4
        });
        let listed =
            table.profiles(Level { adms, blocks }, 1000, &WorkMeter::new(Stop::new())).unwrap();
        assert_eq!(listed, expected.sorted().collect_vec());
    }
}

#[test]
fn the_largest_ring_has_a_bound() {
    let ring = Instance::all_to_all(crate::model::MAX_NODES, 3).unwrap();
    assert_eq!(lower_bound(&ring).adms(), ring.nodes().pow(2) / 4);
    assert_eq!(
        lower_bound(&ring.clone().with_capacity(1_000_000).unwrap()).adms().min(ring.nodes()),
        ring.nodes()
    );
}

#[test]
fn the_limit_is_that_of_the_best_line_and_its_finite_form_is_never_above_the_profile_bound() {
    for c in 1..=300 {
        // A line's bound is linear in these two, so they can stand for a very large ring.
        let (units, wavelengths) = (4 * c, 1);
        let room = (0..=200).map(|p| closed_forms::gamma(c, p)).collect();
        let counts = Counts { units, room, ..Counts::default() };
        let by_line = Line::best(&counts, wavelengths).bound(&counts, wavelengths) / units as u128;
        assert_eq!(least_ratio(c).to_string(), by_line.to_string(), "C={c}");
    }
    for (c, n) in iproduct!(1..=30, (2..=24).chain([100, 1001])) {
        let counts = Counts::new(&Instance::all_to_all(n, c).unwrap());
        let limit = closed_forms::limit_bound(c, n).map_or(0, |bound| bound.2);
        assert!(limit <= super::profiles::profile_bound(&counts), "C={c}, N={n}");
    }
    assert_eq!(closed_forms::limit_bound(4, 1001).unwrap().2, 219_022);
}

/// Every graph with at most `most` edges and no isolated node, as its edges. Nodes are numbered in
/// the order in which the sorted edges meet them, which some numbering of each graph does.
fn each_graph(
    edges: &mut Vec<(usize, usize)>,
    most: usize,
    visit: &mut impl FnMut(&[(usize, usize)]),
) {
    let nodes = edges.iter().map(|edge| edge.1 + 1).max().unwrap_or(0);
    let pairs = (0..=nodes).tuple_combinations().chain([(nodes, nodes + 1)]);
    let last = edges.last().copied();
    for edge in pairs.filter(|&edge| Some(edge) > last && most > 0) {
        edges.push(edge);
        visit(edges);
        each_graph(edges, most - 1, visit);
        edges.pop();
    }
}

fn degrees(edges: &[(usize, usize)]) -> Vec<usize> {
    edges.iter().flat_map(|&(u, v)| [u, v]).counts().into_values().sorted().collect()
}

#[test]
fn every_unidirectional_block_keeps_the_inequalities_of_the_parity_bound() {
    let mut sequences = std::collections::BTreeSet::new();
    each_graph(&mut vec![], 6, &mut |edges| sequences.extend([degrees(edges)]));
    // The numbers of degree sequences with 1 to 6 edges are 1, 2, 5, 9, 17 and 31.
    assert_eq!(sequences.len(), 65);
    for degrees in sequences {
        let (p, e) = (degrees.len(), degrees.iter().sum::<usize>() / 2);
        let sum = |factor, modulus| degrees.iter().map(|d| factor * d % modulus).sum::<usize>();
        assert!(e > 3 || 4 * p >= 4 * e + sum(1, 2), "{degrees:?}");
        assert!(18 * p >= 12 * e + (2 * sum(1, 3)).max(3 * sum(2, 3)), "{degrees:?}");
    }
}

#[test]
fn every_block_on_a_path_keeps_the_lines_of_the_parity_bound() {
    for edges in (0..6).tuple_combinations::<(usize, usize)>().powerset().skip(1) {
        let load = |link| edges.iter().filter(|&&(u, v)| (u..v).contains(&link)).count();
        let (busiest, degrees) = ((0..6).map(load).max().unwrap(), degrees(&edges));
        let odd = degrees.iter().filter(|&degree| degree % 2 == 1).count();
        for (c, steps) in iproduct!(busiest..=busiest + 1, 1..=4) {
            let (slope, gap) = parity::on_a_path(c, steps);
            assert!(slope * degrees.len() >= steps * edges.len() + gap + odd / 2, "{edges:?} {c}");
        }
    }
}

#[test]
fn parity_gives_the_bounds_that_room_alone_misses() {
    let bound = |routing, c, n| {
        lower_bound(&Instance::all_to_all(n, c).unwrap().with_routing(routing).unwrap()).adms()
    };
    let one_way = [(3, 14), (3, 100), (6, 14), (6, 15), (6, 16), (6, 17)];
    assert_eq!(
        one_way.map(|(c, n)| bound(Routing::Unidirectional, c, n)),
        [95, 4975, 66, 74, 80, 97]
    );
    assert_eq!([8, 10, 11].map(|n| bound(Routing::Path, 2, n)), [28, 45, 52]);
}
