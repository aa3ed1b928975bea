use itertools::{Itertools, iproduct};

use super::checked::RawBlocks;
use super::*;

fn assert_all_built(kinds: impl IntoIterator<Item = GddType>) {
    let mut catalogue = Catalogue::default();
    for kind in kinds {
        let design = catalogue.get(kind).unwrap_or_else(|missing| panic!("{missing}"));
        assert_eq!(design.blocks().count(), kind.blocks(), "{kind}");
    }
}

fn bibds(k: usize, up_to: usize) -> impl Iterator<Item = GddType> {
    let orders = (k..=up_to).filter(move |v| [1, k].contains(&(v % (k * k - k))));
    orders.map(move |v| GddType::bibd(k, v))
}

#[test]
fn triple_systems_of_every_type_in_the_report_are_built() {
    assert_all_built(bibds(3, 200));
    assert_all_built((3..100).filter(|u| u % 3 != 2).map(|u| GddType::uniform(3, 2, u)));
    assert_all_built((3..100).step_by(3).map(|u| GddType::with_hole(3, 2, u, 4)));
    for (hole, least) in [(1, 4), (3, 2), (5, 4), (11, 6)] {
        assert_all_built((least..70).step_by(2).map(|u| GddType::with_hole(3, 3, u, hole)));
    }
}

#[test]
fn blocks_of_four_and_five_are_built_for_every_small_order() {
    assert_all_built(bibds(4, 260));
    assert_all_built((4..=64).step_by(3).map(|u| GddType::uniform(4, 4, u)));
    assert_all_built((7..=25).step_by(3).map(|u| GddType::uniform(4, 2, u)));
    assert_all_built(bibds(5, 125));
}

#[test]
fn planes_spaces_unitals_and_arcs_are_built() {
    let planes = [5, 7, 8, 9, 11].into_iter().flat_map(|q| [(q, q * q), (q + 1, q * q + q + 1)]);
    let others = [(6, 156), (7, 343), (6, 126), (8, 344), (8, 120), (8, 232), (6, 151)];
    assert_all_built(planes.chain(others).map(|(k, v)| GddType::bibd(k, v)));
}

#[test]
fn transversal_designs_come_from_fields_products_and_wilsons_construction() {
    let orders = [(10, 9), (9, 27), (5, 20), (4, 18), (4, 22), (7, 57)];
    assert_all_built(orders.map(|(k, order)| GddType::transversal(k, order)));
}

#[test]
fn a_design_that_a_theorem_excludes_does_not_exist() {
    for (kind, reason) in [
        (GddType::bibd(3, 8), "evenly"),
        (GddType::bibd(3, 11), "whole"),
        (GddType::bibd(6, 16), "Fisher"),
        (GddType::bibd(6, 21), "Fisher"),
        (GddType::bibd(6, 36), "Bruck-Ryser"),
        (GddType::bibd(7, 43), "Bruck-Ryser"),
        (GddType::transversal(4, 2), "Latin squares"),
        (GddType::uniform(4, 3, 3), "more groups"),
        (GddType::with_hole(3, 3, 2, 1), "one size"),
        (GddType::with_hole(3, 3, 4, 11), "too large"),
    ] {
        let missing = Catalogue::default().get(kind).unwrap_err();
        assert!(
            matches!(missing, Missing::DoesNotExist(_, why) if why.contains(reason)),
            "{missing}"
        );
    }
}

#[test]
fn a_design_beyond_the_constructions_is_only_not_available() {
    // The first two are open problems, and the last exists.
    for kind in [GddType::bibd(6, 51), GddType::bibd(13, 157), GddType::bibd(6, 66)] {
        assert_eq!(Catalogue::default().get(kind).unwrap_err(), Missing::NotAvailable(kind));
    }
}

#[test]
fn a_failed_search_is_no_longer_expected() {
    // There is none (Tarry), but no theorem here says so, and so a search is tried.
    let (mut catalogue, kind) = (Catalogue::default(), GddType::transversal(4, 6));
    assert!(catalogue.expects(kind));
    assert_eq!(catalogue.get(kind).unwrap_err(), Missing::NotAvailable(kind));
    assert!(!catalogue.expects(kind));
}

/// Whether blocks of `k` points can cover exactly these pairs, by trying everything.
fn can_cover(pairs: &[(usize, usize)], k: usize) -> bool {
    let Some(&(x, y)) = pairs.first() else { return true };
    let partners = pairs[1..].iter().filter(|pair| pair.0 == x).map(|pair| pair.1);
    partners.combinations(k - 2).any(|others| {
        let block = [vec![x, y], others].concat();
        let is_outside = |(a, b): &(usize, usize)| !(block.contains(a) && block.contains(b));
        let rest = pairs.iter().copied().filter(is_outside).collect_vec();
        pairs.len() - rest.len() == k * (k - 1) / 2 && can_cover(&rest, k)
    })
}

#[test]
fn small_answers_agree_with_brute_force() {
    for (k, size, groups, hole) in iproduct!(2..=5, 1..=4, 1..=10, 0..=5) {
        let kind = GddType::with_hole(k, size, groups, hole);
        if kind.points() <= 10 {
            let pairs = (0..kind.points()).tuple_combinations();
            let pairs = pairs.filter(|&(x, y)| kind.group_of(x) != kind.group_of(y)).collect_vec();
            match Catalogue::default().get(kind) {
                Ok(_) => assert!(can_cover(&pairs, k), "{kind}"),
                Err(Missing::DoesNotExist(..)) => assert!(!can_cover(&pairs, k), "{kind}"),
                Err(missing) => panic!("{missing}"),
            }
        }
    }
}

#[test]
fn the_check_refuses_each_kind_of_damage() {
    let check = |blocks: &[[usize; 3]]| {
        Gdd::checked(GddType::transversal(3, 2), RawBlocks::from_iter(blocks.iter().copied()))
    };
    let sound = [[0, 2, 4], [0, 3, 5], [1, 2, 5]];
    assert!(check(&[&sound[..], &[[1, 3, 4]]].concat()).is_ok());
    assert!(check(&sound).unwrap_err().contains("number of blocks"));
    for (last, fault) in [
        ([1, 3, 5], "two blocks"),
        ([0, 1, 4], "may not share"),
        ([1, 3, 6], "may not share"),
        ([1, 1, 4], "may not share"),
    ] {
        assert!(check(&[&sound[..], &[last]].concat()).unwrap_err().contains(fault), "{last:?}");
    }
}
