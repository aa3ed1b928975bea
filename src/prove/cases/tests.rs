use std::collections::BTreeSet;
use std::ops::ControlFlow::{Break, Continue};

use itertools::{Itertools, iproduct};

use super::*;
use crate::encode::Formula;
use crate::model::brute_force::brute_force;
use crate::model::random_instances::seeded_instances;
use crate::model::{Instance, Routing};
use crate::run::{Stop, Technique, WorkMeter};
use crate::sat::Solver;
use crate::state::Context;

fn meter() -> WorkMeter {
    WorkMeter::new(Stop::new())
}

fn is_satisfiable(formula: &Formula) -> bool {
    Solver::default().backend().unwrap().solve(&formula.cnf, 0, None, &meter()).unwrap().is_some()
}

fn has_design(context: &Context, family: &Family, shards: usize) -> bool {
    let prepared = Prepared::new(family, context, &meter()).unwrap();
    let mut visit =
        |formula: &Formula| if is_satisfiable(formula) { Ok(Break(())) } else { Ok(Continue(())) };
    Shard::all(shards)
        .any(|shard| prepared.formulas(context, shard, &meter(), &mut visit).unwrap().is_break())
}

#[test]
fn the_shards_of_a_family_lose_no_design() {
    for (instance, shards) in seeded_instances(6, 80).zip([2, 3, 7].into_iter().cycle()) {
        let Some(adms) = brute_force(&instance) else { continue };
        let context = Context::new(&instance, Technique::ALL.to_vec().into()).unwrap();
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
