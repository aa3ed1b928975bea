//! Notes on the ring order. It changes the cost, and most files only imply it.

use itertools::Itertools;

use super::amount::whole_number;
use super::sites::Sites;
use crate::io::text::quoted_list;

/// For a list, whose rows introduce the sites.
pub(super) fn of_mentions(sites: &Sites) -> String {
    let Some(ring) = sites.in_numeric_order() else {
        return format!(
            "without the option `sites`, the ring order is that of first mention: {}",
            shown(sites)
        );
    };
    let numbers = ring.numbers().into_iter().flatten();
    let gap = numbers.tuple_windows().find(|&(one, next)| next - one > 1);
    let gap = gap.map(|(one, _)| format!("; no site has the number {}", one + 1));
    let (sites, gap) = (shown(&ring), gap.unwrap_or_default());
    format!("without the option `sites`, numbered sites lie in numeric order: {sites}{gap}")
}

/// For a file that declares its nodes.
pub(super) fn of_nodes(sites: &Sites) -> String {
    let is_unsorted = sites.numbers().is_some_and(|numbers| !numbers.is_sorted());
    let warning = if is_unsorted { ", not of their numbers" } else { "" };
    format!(
        "without the option `sites`, the ring order is that of the file's nodes{warning}: {}",
        shown(sites)
    )
}

fn shown(sites: &Sites) -> String {
    let names = sites.names();
    let is_next = |(one, next): (&String, &String)| {
        whole_number(one).zip(whole_number(next)).is_some_and(|(a, b)| b.checked_sub(a) == Some(1))
    };
    match &names[..] {
        [first, _, .., last] if names.iter().tuple_windows().all(is_next) => {
            format!("{first} to {last}")
        }
        _ => quoted_list(&names),
    }
}

/// A note on a file's links, unless they are just the ring that is used, whose names are `ring`.
pub(super) fn against_links(
    sites: &Sites,
    links: &[[usize; 2]],
    ring: &[String],
) -> Option<String> {
    if links.is_empty() {
        return None;
    }
    let Some(cycle) = cycle_through_all(sites.count(), links) else {
        return Some(
            "the file's links are not one ring through all sites, and are not used".into(),
        );
    };
    let mut used = ring.iter().filter_map(|name| sites.find(name)).collect_vec();
    let start = used.iter().position(|&site| site == cycle[0])?;
    used.rotate_left(start);
    let is_same = used == cycle || used[1..].iter().rev().eq(&cycle[1..]);
    let names = quoted_list(cycle.iter().map(|&site| sites.name(site)));
    (!is_same).then(|| {
        format!("the file's links form another ring, which the option `sites` can give: {names}")
    })
}

/// The sites in the order of the links, if those form one cycle. A link may be listed repeatedly.
fn cycle_through_all(count: usize, links: &[[usize; 2]]) -> Option<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for (u, v) in links.iter().flat_map(|&[u, v]| [(u, v), (v, u)]).unique() {
        neighbours[u].push(v);
    }
    if neighbours.iter().any(|beside| beside.len() != 2) {
        return None;
    }
    let mut cycle = vec![0];
    while let Some(&next) = neighbours[*cycle.last()?].iter().find(|it| !cycle.contains(it)) {
        cycle.push(next);
    }
    (cycle.len() == count).then_some(cycle)
}
