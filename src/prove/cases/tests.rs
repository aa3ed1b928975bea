use std::collections::BTreeSet;

use clap::ValueEnum;
use itertools::{Itertools, iproduct};

use super::formulas::node_sets;
use super::*;
use crate::bounds::ProfileTable;
use crate::encode::{Context, Formula};
use crate::model::brute_force::brute_force;
use crate::model::random_instances::seeded_instances;
use crate::model::{Instance, Motion, Routing};
use crate::run::{Halt, Stop, Technique, Techniques, WorkMeter};
use crate::sat::Solver;

fn meter() -> WorkMeter {
    WorkMeter::new(Stop::new())
}

fn tournament(n: usize, c: usize, techniques: Techniques) -> Context {
    Context::new(&Instance::all_to_all(n, c).unwrap(), techniques).unwrap()
}

fn is_satisfiable(formula: &Formula) -> bool {
    Solver::default().backend().unwrap().solve(&formula.cnf, 0, None, &meter()).unwrap().is_some()
}

fn has_design(context: &Context, family: &Family, shards: usize) -> bool {
    let prepared = Prepared::new(family, context, &meter()).unwrap();
    let mut visit =
        |formula: &Formula| if is_satisfiable(formula) { Err(Halt::Interrupted) } else { Ok(()) };
    Shard::all(shards).any(|shard| prepared.formulas(context, shard, &meter(), &mut visit).is_err())
}

fn profiles(context: &Context, adms: usize) -> Vec<Vec<usize>> {
    let mut table = ProfileTable::new(&context.counts);
    (1..=5).flat_map(|blocks| table.profiles(adms, blocks, 1000, &meter()).unwrap()).collect()
}

/// The least form of a ring of node types, over all turns, mirrorings and renamings of blocks.
fn least_form(ring: &[u16], sizes: &[usize], symmetries: &[Motion]) -> Vec<u16> {
    let renamings = (0..sizes.len()).permutations(sizes.len());
    let renamings =
        renamings.filter(|to| to.iter().zip(sizes).all(|(&to, &size)| sizes[to] == size));
    let image = |(to, motion): (Vec<usize>, &Motion)| {
        let renamed = |own| crowding::blocks_of(own).map(|block| 1 << to[block]).sum();
        (0..ring.len()).map(|node| renamed(ring[motion.node(ring.len(), node)])).collect()
    };
    renamings.cartesian_product(symmetries).map(image).min().unwrap()
}

fn listed_rings(context: &Context, sizes: &[usize], shards: usize) -> BTreeSet<Vec<u16>> {
    let mut rings = BTreeSet::new();
    let mut keep = |ring: &[u16]| {
        rings.insert(least_form(ring, sizes, &context.symmetries));
        Ok(())
    };
    Shard::all(shards)
        .try_for_each(|shard| node_sets(context, sizes, shard, &meter(), &mut keep))
        .unwrap();
    rings
}

/// Every choice of node sets in which each pair shares a block.
fn all_rings(context: &Context, sizes: &[usize]) -> BTreeSet<Vec<u16>> {
    let n = context.problem.nodes;
    let ring = |sets: Vec<Vec<usize>>| {
        (0..n)
            .map(|node| {
                sets.iter().positions(|set| set.contains(&node)).map(|block| 1 << block).sum()
            })
            .collect()
    };
    let choices =
        sizes.iter().map(|&size| (0..n).combinations(size).collect_vec()).multi_cartesian_product();
    let covering = choices
        .map(ring)
        .filter(|ring: &Vec<u16>| ring.iter().tuple_combinations().all(|(a, b)| a & b != 0));
    covering.map(|ring| least_form(&ring, sizes, &context.symmetries)).collect()
}

/// Whether the requests fit into blocks with these node sets, by trying every way.
fn can_route(context: &Context, ring: &[u16], next: usize, loads: &mut [Vec<usize>]) -> bool {
    let Some(request) = context.problem.requests.get(next) else { return true };
    let common = crowding::blocks_of(ring[request.ends[0]] & ring[request.ends[1]]);
    common.cartesian_product(&request.routes).any(|(block, route)| {
        route.links(ring.len()).for_each(|link| loads[block][link] += 1);
        let fits = loads[block].iter().all(|&load| load <= context.problem.capacity)
            && can_route(context, ring, next + 1, loads);
        route.links(ring.len()).for_each(|link| loads[block][link] -= 1);
        fits
    })
}

const COUNTS: [Technique; 3] =
    [Technique::PatternCounts, Technique::HalfRings, Technique::LinkWeights];
const SMALL_PROFILES: [(usize, usize, &[usize]); 12] = [
    (8, 6, &[8, 4]),
    (5, 1, &[3, 3, 3, 2, 2, 2]),
    (4, 1, &[4, 2, 2]),
    (5, 1, &[4, 3, 3]),
    (6, 2, &[4, 4, 4]),
    (6, 2, &[5, 4, 3]),
    (6, 2, &[4, 4, 4, 3]),
    (7, 2, &[5, 5, 5]),
    (7, 2, &[6, 5, 5]),
    (7, 4, &[6, 5, 3]),
    (8, 3, &[6, 6, 5]),
    (8, 4, &[6, 6, 4]),
];

#[test]
fn with_no_counts_the_split_by_node_sets_meets_every_choice_of_them() {
    let symmetry_alone = COUNTS.into_iter().fold(Techniques::all(), Techniques::without);
    let breaks = [Technique::BlockOrder, Technique::RingSymmetry, Technique::Cover];
    for (n, c, sizes) in SMALL_PROFILES {
        let expected = all_rings(&tournament(n, c, symmetry_alone), sizes);
        assert!(!expected.is_empty(), "{sizes:?}");
        for (off, shards) in breaks.into_iter().zip([1, 1, 3]) {
            let context = tournament(n, c, symmetry_alone.without(off));
            assert_eq!(listed_rings(&context, sizes, shards), expected, "N={n} {sizes:?} {off:?}");
        }
    }
}

#[test]
fn each_count_drops_some_node_sets_and_none_that_can_be_routed() {
    let symmetry_alone = COUNTS.into_iter().fold(Techniques::all(), Techniques::without);
    let (mut dropped, mut routable) = ([0; 4], 0);
    for (n, c, sizes) in SMALL_PROFILES {
        let context = tournament(n, c, symmetry_alone);
        let all = listed_rings(&context, sizes, 1);
        let fits =
            |ring: &&Vec<u16>| can_route(&context, ring, 0, &mut vec![vec![0; n]; sizes.len()]);
        let needed = all.iter().filter(fits).cloned().collect::<BTreeSet<_>>();
        routable += needed.len();
        let alone = COUNTS.map(|count| vec![count]).into_iter();
        let choices = alone.chain([vec![Technique::LinkWeights, Technique::Diameters]]);
        for (counts, dropped) in choices.zip(&mut dropped) {
            let techniques =
                [Vec::from(symmetry_alone.without(Technique::Diameters)), counts.clone()].concat();
            let kept = listed_rings(&tournament(n, c, techniques.into()), sizes, 1);
            assert!(kept.is_superset(&needed), "N={n} C={c} {sizes:?} {counts:?}");
            *dropped += all.len() - kept.len();
        }
    }
    assert!(dropped[3] > dropped[2], "deciding the diameters never helped");
    assert!(routable > 10 && dropped.iter().all(|&dropped| dropped > 0), "{routable} {dropped:?}");
}

#[test]
fn node_sets_and_plain_formulas_agree_on_every_profile_near_the_bound() {
    let mut answers = [0, 0];
    for (n, c) in iproduct!(5..=7, 2..=5).chain([(8, 4), (8, 5), (8, 6)]) {
        let context = tournament(n, c, Techniques::all());
        let bound = crate::lower_bound(&context.problem.instance).adms();
        for (sizes, shards) in (bound..bound + 2)
            .flat_map(|adms| profiles(&context, adms))
            .zip([1, 5].into_iter().cycle())
        {
            let expected = has_design(&context, &Family::Profile(sizes.clone()), 1);
            assert_eq!(
                has_design(&context, &Family::NodeSets(sizes.clone()), shards),
                expected,
                "{n} {c} {sizes:?}"
            );
            answers[usize::from(expected)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

#[test]
fn the_shards_of_a_family_lose_no_design() {
    for (instance, shards) in seeded_instances(6, 80).zip([2, 3, 7].into_iter().cycle()) {
        let Some(adms) = brute_force(&instance) else { continue };
        let context = Context::new(&instance, Technique::value_variants().to_vec().into()).unwrap();
        assert!(has_design(&context, &Family::Whole { adms }, shards), "{instance:?}");
        assert!(!has_design(&context, &Family::Whole { adms: adms - 1 }, shards), "{instance:?}");
        let by_types = |adms| {
            (1..=adms / 2)
                .any(|blocks| has_design(&context, &Family::NodeTypes { adms, blocks }, shards))
        };
        assert!(by_types(adms) && !by_types(adms - 1), "{instance:?}");
        if context.problem.has_unit_requests() {
            let mut covers = (1..=adms / 2).map(|blocks| Family::Cover { adms, blocks });
            assert!(covers.any(|cover| has_design(&context, &cover, shards)), "{instance:?}");
        }
    }
}

#[test]
fn the_ring_orders_match_a_direct_count() {
    let cases: [(&[usize], Routing); 6] = [
        (&[2, 2, 2], Routing::SymmetricShortest),
        (&[3, 2, 2], Routing::SymmetricShortest),
        (&[1, 2, 3, 2], Routing::SymmetricShortest),
        (&[4, 4], Routing::Free),
        (&[3, 3, 1], Routing::Path),
        (&[4, 4, 4], Routing::SymmetricShortest),
    ];
    for (parts, routing) in cases {
        let instance = Instance::multipartite(parts, 2).unwrap().with_routing(routing).unwrap();
        let n = instance.nodes();
        // An order is its set of parts, each a set of positions, so no renaming is needed.
        let least_image = |word: &[usize]| {
            let turns = if routing == Routing::Path { 0..1 } else { 0..n };
            let image = |(turn, mirror): (usize, bool)| -> BTreeSet<u32> {
                let moved = |at: usize| 1 << ((turn + if mirror { n - 1 - at } else { at }) % n);
                (0..parts.len())
                    .map(|part| word.iter().positions(|&p| p == part).map(moved).sum())
                    .collect()
            };
            iproduct!(turns, [false, true]).map(image).min()
        };
        let words = (0..n).map(|_| 0..parts.len()).multi_cartesian_product();
        let words = words.filter(|word| {
            (0..parts.len()).all(|p| word.iter().filter(|&&q| q == p).count() == parts[p])
        });
        let expected: BTreeSet<_> = words.map(|word| least_image(&word)).collect();
        let listed = ring_orders(&instance, &meter()).unwrap();
        let word = |order: &Instance| {
            order.spelled_order().unwrap().bytes().map(|b| usize::from(b - b'A')).collect_vec()
        };
        assert_eq!(
            listed.iter().map(|order| least_image(&word(order))).collect::<BTreeSet<_>>(),
            expected
        );
        assert_eq!(listed.len(), expected.len());
    }
    assert_eq!(
        ring_orders(&Instance::multipartite(&[4, 4, 4], 2).unwrap(), &meter()).unwrap().len(),
        297
    );
}
