use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};

use super::pattern::Pattern;
use super::search::By;
use super::sets::{BlockSet, Nodes, members};
use super::walk::{Leaf, NotRefuted, Share, Walk};
use super::*;
use crate::bounds::{Counts, Level, ProfileTable};
use crate::encode::Formula;
use crate::model::{Instance, Routing, check};
use crate::prove::cases::{Family, Prepared, Shard, ring_orders};
use crate::referee;
use crate::run::{Stop, Technique, Techniques, WorkMeter};
use crate::sat::Solver;
use crate::state::Context;

const PRUNINGS: [Technique; 5] = [
    Technique::PatternCounts,
    Technique::BlockOrder,
    Technique::HalfRings,
    Technique::RingSymmetry,
    Technique::LinkWeights,
];
const WHOLE: Share = Share { depth: 0, index: 0, of: 1 };

fn meter() -> WorkMeter {
    WorkMeter::new(Stop::new())
}

fn ring(n: usize, c: usize) -> Instance {
    Instance::all_to_all(n, c).unwrap()
}

fn rules_of(instance: &Instance, techniques: Techniques) -> Rules {
    Rules::of(instance, true, &Counts::new(instance), techniques).unwrap()
}

fn profiles(instance: &Instance, adms: usize) -> Vec<Vec<usize>> {
    let counts = Counts { least_wavelengths: 1, ..Counts::new(instance) };
    let mut table = ProfileTable::new(&counts);
    (1..=6)
        .flat_map(|blocks| table.profiles(Level { adms, blocks }, 1000, &meter()).unwrap())
        .collect()
}

fn referee_on(text: &[u8]) -> Result<referee::Ruling, String> {
    referee::check(&mut &text[..], &mut |_| true, &|| true)
}

/// Whether some shard has a design. Each design is checked, and each argument refereed.
fn has_design(instance: &Instance, rules: &Rules, tree: &Tree, shards: usize) -> bool {
    let has_one = |index| {
        let mut text = claim_line(instance, true, 0).unwrap_or_default().into_bytes();
        let mut sink = |piece: &[u8]| {
            text.extend(piece);
            Ok(())
        };
        let found =
            tree.search(rules, Shard { index, of: shards }, Some(&mut sink), &meter()).unwrap();
        match (&found, referee_on(&text)) {
            (None, ruling) if is_refereed(instance) => {
                assert_eq!(ruling.map(|it| it.cases_checked), Ok(1), "{instance} {tree:?}")
            }
            (Some(found), _) if instance.spelled_order().is_none() => {
                assert!(check(instance, found.design()).unwrap().adms() <= tree.sizes.iter().sum());
            }
            _ => {}
        }
        found.is_some()
    };
    (0..shards).any(has_one)
}

/// The plain formula of the profile. Its designs use every ADM, and a pattern's need not.
fn sat_finds(instance: &Instance, sizes: &[usize]) -> bool {
    let context = Context::new(instance, Techniques::all()).unwrap();
    let prepared = Prepared::new(&Family::Profile(sizes.to_vec()), &context, &meter()).unwrap();
    let mut visit = |formula: &Formula| {
        let model = Solver::default().backend().unwrap().solve(&formula.cnf, 0, None, &meter())?;
        Ok(model.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(())))
    };
    prepared.formulas(&context, Shard::WHOLE, &meter(), &mut visit).unwrap().is_break()
}

/// Tries each block and route for each of the requests, which are between positions.
fn fits(
    instance: &Instance,
    types: &[BlockSet],
    requests: &[(usize, usize)],
    loads: &mut [Vec<usize>],
) -> bool {
    let (n, Some((&(u, v), rest))) = (types.len(), requests.split_first()) else { return true };
    let ways = match instance.routing() {
        Routing::Unidirectional => vec![(0, n)],
        Routing::Path => vec![(u, v - u)],
        _ => [(u, v - u), (v, n + u - v)].into_iter().filter(|way| 2 * way.1 <= n).collect(),
    };
    iproduct!(members(types[u] & types[v]), ways).any(|(block, (from, length))| {
        let links = || (from..from + length).map(|link| link % n);
        links().for_each(|link| loads[block][link] += 1);
        let is_fine = links().all(|link| loads[block][link] <= instance.capacity())
            && fits(instance, types, rest, loads);
        links().for_each(|link| loads[block][link] -= 1);
        is_fine
    })
}

/// Whether nodes of these types have a design in some ring order, by trying every way.
fn is_routable(instance: &Instance, types: &[BlockSet], blocks: usize) -> bool {
    let n = types.len();
    // On a ring, one node can stay where it is.
    let moved = if instance.routing() == Routing::Path { n } else { n - 1 };
    types[..moved].iter().copied().permutations(moved).unique().any(|mut order| {
        order.extend(&types[moved..]);
        let freedom = |&(u, v): &(usize, usize)| (order[u] & order[v]).count_ones();
        let requests = (0..n).tuple_combinations().sorted_by_key(freedom).collect_vec();
        fits(instance, &order, &requests, &mut vec![vec![0; n]; blocks])
    })
}

/// The least sorted list of types under all renamings of equal-sized blocks.
fn least_form(types: &[BlockSet], sizes: &[usize]) -> Vec<BlockSet> {
    let keeps_sizes = |to: &Vec<usize>| to.iter().zip(sizes).all(|(&to, &size)| sizes[to] == size);
    let image = |to: Vec<usize>| {
        types.iter().map(|&own| members(own).map(|block| 1 << to[block]).sum()).sorted().collect()
    };
    (0..sizes.len()).permutations(sizes.len()).filter(keeps_sizes).map(image).min().unwrap()
}

/// Every choice of node sets in which each pair shares a block.
fn all_patterns(n: usize, sizes: &[usize]) -> BTreeSet<Vec<BlockSet>> {
    let sets = |(block, &size): (usize, &usize)| {
        (0..if block == 0 { size } else { n }).combinations(size).collect_vec()
    };
    let types = |sets: Vec<Vec<usize>>| {
        let own = |node| sets.iter().positions(|set| set.contains(&node)).map(|b| 1 << b).sum();
        (0..n).map(own).sorted().collect::<Vec<BlockSet>>()
    };
    let patterns = sizes.iter().enumerate().map(sets).multi_cartesian_product().map(types).unique();
    let covering =
        patterns.filter(|types| types.iter().tuple_combinations().all(|(a, b)| a & b != 0));
    covering.map(|types| least_form(&types, sizes)).collect()
}

fn listed_patterns(rules: &Rules, tree: &Tree, shards: u64) -> Vec<Vec<BlockSet>> {
    let listed = RefCell::new(Vec::new());
    let keep = |_: &mut Walk, pattern: &Pattern| {
        listed.borrow_mut().push(least_form(&pattern.types[..rules.nodes], &tree.sizes));
        Ok(())
    };
    for index in 0..shards {
        let share = Share { depth: tree.depth, index, of: shards };
        tree.each_pattern(&mut Walk::new(rules, share, None, &meter()), &keep).unwrap();
    }
    listed.into_inner()
}

fn leaf_finds(rules: &Rules, sizes: &[usize], types: &[BlockSet]) -> bool {
    let mut pattern = Pattern::new(rules, sizes);
    for block in 0..sizes.len() {
        let nodes: Nodes =
            types.iter().positions(|own| own >> block & 1 == 1).map(|v| 1 << v).sum();
        pattern.set_block(rules, block, nodes);
    }
    matches!(
        leaf::refute(&mut Walk::new(rules, WHOLE, None, &meter()), &pattern),
        Err(NotRefuted::Found(_))
    )
}

#[test]
fn no_pruning_loses_a_pattern_or_a_ring_order_that_brute_force_can_route() {
    let small: [(usize, usize, &[usize]); 20] = [
        (4, 1, &[4, 2, 2]),
        (5, 1, &[4, 3, 3]),
        (5, 1, &[3, 3, 3, 2, 2]),
        (6, 1, &[4, 4, 4, 3, 3]),
        (6, 2, &[4, 4, 4]),
        (6, 2, &[5, 4, 3]),
        (6, 2, &[4, 4, 4, 3]),
        (7, 2, &[5, 5, 5]),
        (7, 2, &[6, 5, 5]),
        (7, 3, &[6, 6]),
        (7, 4, &[6, 5, 3]),
        (8, 3, &[6, 6, 5]),
        (8, 4, &[6, 6, 4]),
        (8, 6, &[8, 4]),
        (7, 2, &[5, 5, 4, 4]),
        (7, 2, &[6, 4, 4, 3]),
        (8, 3, &[7, 5, 5]),
        (8, 4, &[7, 6, 3]),
        (8, 2, &[6, 5, 5, 5]),
        (9, 4, &[7, 6, 6]),
    ];
    let one_way = |n, c| ring(n, c).with_routing(Routing::Unidirectional).unwrap();
    let path = |n, c| ring(n, c).with_routing(Routing::Path).unwrap();
    let others = [
        (path(5, 2), &[4, 3, 3][..]),
        (path(6, 2), &[4, 4, 3, 3, 2]),
        (path(6, 3), &[5, 4, 4]),
        (path(7, 4), &[6, 5, 4]),
        (path(7, 3), &[5, 5, 4, 4]),
        (path(7, 6), &[7, 5]),
        (one_way(6, 4), &[4, 4, 4, 3]),
        (one_way(6, 5), &[5, 4, 4]),
        (one_way(7, 6), &[5, 5, 4, 4]),
    ];
    let (mut answers, mut counted_out) = ([0; 2], 0);
    for (instance, sizes) in
        small.map(|(n, c, sizes)| (ring(n, c), sizes)).into_iter().chain(others)
    {
        let all = all_patterns(instance.nodes(), sizes);
        let (routable, others): (BTreeSet<_>, _) =
            all.iter().cloned().partition(|types| is_routable(&instance, types, sizes.len()));
        answers = [answers[0] + others.len(), answers[1] + routable.len()];
        for off in PRUNINGS.into_iter().chain([Technique::Cover]) {
            let rules = rules_of(&instance, Techniques::all().without(off));
            for types in &all {
                assert_eq!(
                    leaf_finds(&rules, sizes, types),
                    routable.contains(types),
                    "{instance} {types:?}"
                );
            }
            for (by, (depth, shards)) in iproduct!([By::Blocks, By::Nodes], [(0, 1), (2, 3)]) {
                let listed =
                    listed_patterns(&rules, &Tree { sizes: sizes.to_vec(), by, depth }, shards);
                assert!(
                    routable.iter().all(|it| listed.contains(it)),
                    "{instance} {sizes:?} {by:?} {off:?}"
                );
                assert!(off == Technique::BlockOrder || listed.iter().all_unique());
                counted_out += others.iter().filter(|it| !listed.contains(it)).count();
            }
        }
    }
    assert!(answers[0] > 30 && answers[1] > 30 && counted_out > 100, "{answers:?} {counted_out}");
}

#[test]
fn both_trees_and_the_referee_agree_with_plain_formulas_near_the_bound() {
    let both_ways = iproduct!(4..=7, 2..=5)
        .chain([(8, 4), (8, 5), (8, 6), (5, 1), (6, 1), (8, 3), (9, 6)])
        .map(|(n, c)| ring(n, c));
    let one_way = iproduct!(5..=6, 3..=7)
        .map(|(n, c)| ring(n, c).with_routing(Routing::Unidirectional).unwrap());
    let paths =
        iproduct!(5..=7, 3..=6).map(|(n, c)| ring(n, c).with_routing(Routing::Path).unwrap());
    let (mut answers, mut rng) = ([0, 0], fastrand::Rng::with_seed(3));
    for instance in both_ways.chain(one_way).chain(paths) {
        let (bound, mut is_past_the_least) = (crate::lower_bound(&instance).adms(), false);
        for adms in bound.. {
            for sizes in profiles(&instance, adms) {
                let expected = sat_finds(&instance, &sizes);
                answers[usize::from(expected)] += 1;
                is_past_the_least |= expected;
                for by in [By::Blocks, By::Nodes] {
                    let off = PRUNINGS.get(rng.usize(..8)).unwrap_or(&Technique::Cover);
                    let rules = rules_of(&instance, Techniques::all().without(*off));
                    let tree = Tree { sizes: sizes.clone(), by, depth: rng.usize(1..12) };
                    let found = has_design(&instance, &rules, &tree, rng.usize(1..4));
                    assert_eq!(found, expected, "{instance} {tree:?} {off:?}");
                }
            }
            if is_past_the_least {
                break;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 40), "{answers:?}");
}

#[test]
fn a_multipartite_profile_is_refuted_just_when_no_ring_order_has_it() {
    let mut answers = [0, 0];
    let graphs: [&[usize]; 5] = [&[2, 2, 2], &[3, 3], &[1, 2, 3], &[3, 4], &[2, 2, 3]];
    for (parts, c) in iproduct!(graphs, 1..=3) {
        let instance = Instance::multipartite(parts, c).unwrap();
        let (rules, orders) =
            (rules_of(&instance, Techniques::all()), ring_orders(&instance, &meter()).unwrap());
        let feasible = answers[1];
        for adms in 2..=16 {
            for sizes in profiles(&instance, adms).into_iter().filter(|sizes| sizes.len() <= 4) {
                let expected = orders.iter().any(|order| sat_finds(order, &sizes));
                assert!(
                    !expected || rules.needs_a_case(&sizes) && sizes.len() >= rules.fewest_blocks()
                );
                let tree = Tree { depth: 2, ..Tree::first(sizes) };
                assert_eq!(
                    has_design(&instance, &rules, &tree, 2),
                    expected,
                    "{instance} {tree:?}"
                );
                answers[usize::from(expected)] += 1;
            }
            if answers[1] > feasible {
                break;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}

/// Each of these engines "refutes" a profile that has a design.
#[test]
fn the_referee_refuses_an_engine_that_prunes_too_much() {
    type Sabotage = fn(&mut Rules);
    let skips_orders: Leaf = &|walk, _| Ok(walk.record("watch", [1])?);
    let sabotages: [(Sabotage, Leaf); 4] = [
        (|rules| rules.capacity -= 1, &leaf::refute),
        (
            |rules| rules.room.iter_mut().for_each(|room| *room = room.saturating_sub(3)),
            &leaf::refute,
        ),
        (|rules| rules.routing = Routing::Unidirectional, &leaf::refute),
        (|_| {}, skips_orders),
    ];
    let feasible = [(ring(9, 3), vec![6, 5, 5, 5]), (ring(12, 4), vec![7, 7, 7, 6, 6])];
    for ((sabotage, leaf), (instance, sizes), by) in
        iproduct!(sabotages, feasible, [By::Blocks, By::Nodes])
    {
        let (mut rules, tree) =
            (rules_of(&instance, Techniques::all()), Tree { sizes, by, depth: 0 });
        assert!(has_design(&instance, &rules, &tree, 1));
        sabotage(&mut rules);
        let mut text =
            (claim_line(&instance, false, 0).unwrap() + &tree.heading(Shard::WHOLE)).into_bytes();
        let mut sink = |piece: &[u8]| {
            text.extend(piece);
            Ok(())
        };
        let meter = meter();
        let mut walk = Walk::new(&rules, WHOLE, Some(&mut sink), &meter);
        tree.each_pattern(&mut walk, leaf).unwrap();
        walk.flush().unwrap();
        assert!(referee_on(&text).is_err(), "{instance} {tree:?}");
    }
}

#[test]
fn the_referee_counts_as_high_as_the_engine_and_no_higher_than_a_design() {
    let sizes = (2..=26).chain([31, 40, 63, 100, 257]);
    let routings = [Routing::SymmetricShortest, Routing::Unidirectional];
    for (n, c, routing) in iproduct!(sizes, (1..=11).chain([16, 48, 1000]), routings) {
        let plain = ring(n, c).with_routing(routing).unwrap();
        let capped =
            [plain.clone().with_max_adms_per_wavelength(4), plain.clone().with_max_wavelengths(n)];
        for instance in capped.map(Result::unwrap).into_iter().chain([plain]) {
            let claim = |bound| referee_on(claim_line(&instance, false, bound).unwrap().as_bytes());
            let counted = claim(crate::lower_bound(&instance).adms());
            assert_eq!(counted.map(|it| it.cases), Ok(0), "{instance}");
            if instance.is_tournament() && !instance.has_caps() && n <= 26 && n > 2 {
                let built = crate::construct(
                    &instance,
                    crate::Method::default(),
                    &crate::Library::shipped(),
                );
                let adms = built.unwrap().outcome().design().unwrap().adms();
                assert!(claim(adms + 1).is_err(), "{instance}");
            }
        }
    }
}
