//! The report's small cases for C = 3, from triangle packings.
//!
//! Take the complete graph on the axes and one more vertex, the hub. An edge between axes stands
//! for their four requests, and an edge at the hub for an axis's diameter and its requests with
//! the odd node. Either loads a link once at most, so any three edges fit one wavelength. A few
//! stars and paths take up the degrees' parity, and a hill-climb splits the rest into triangles.

use itertools::Itertools;

use super::gdd::split_into_triangles;
use super::geometry::Geometry;
use super::subring::Subring;
use crate::model::Design;

pub(super) const CAPACITY: usize = 3;
/// On more axes, the 3-GDDs do as well.
const MAX_AXES: usize = 23;
/// Axis i is vertex i + 1.
const HUB: usize = 0;

type Edges = Vec<[usize; 2]>;

/// The pieces that are not triangles. Without them all degrees are even, and the number of edges
/// is a multiple of 3.
fn leave(axes: usize) -> Option<Vec<Edges>> {
    let n = axes + 1;
    let star = |centre, first| vec![[first, centre], [centre, centre + 1], [centre, centre + 2]];
    let path = |stops: &[usize]| stops.windows(2).map(|ends| [ends[0], ends[1]]).collect_vec();
    let disjoint_stars = (0..n / 4).map(|index| star(4 * index + 1, 4 * index));
    Some(match n % 12 {
        _ if !(3..=MAX_AXES).contains(&axes) => return None,
        0 | 4 => disjoint_stars.collect(),
        6 | 10 => disjoint_stars.chain([path(&[n - 2, 2, 3, n - 1])]).collect(),
        2 | 8 => (1..axes).step_by(3).map(|at| star(at, HUB)).chain([path(&[HUB, axes])]).collect(),
        5 | 11 => vec![path(&[HUB, 1, 2, 3]), path(&[3, HUB])],
        _ => return None,
    })
}

/// The price, if the construction applies.
pub(super) fn price(geometry: Geometry, nodes: usize) -> Option<usize> {
    let axes = nodes / 2;
    let leave = leave(axes).filter(|_| geometry.span() == 2)?;
    let triangles = (axes * (axes + 1) / 2 - leave.iter().flatten().count()) / 3;
    let vertices = leave.iter().flat_map(|piece| piece.iter().flatten().unique()).collect_vec();
    let hub_edges = leave.iter().flatten().filter(|edge| edge.contains(&HUB)).count();
    let at_hub = vertices.iter().filter(|&&&vertex| vertex == HUB).count() + (axes - hub_edges) / 2;
    let adms = 2 * (3 * triangles + vertices.len() - at_hub) + nodes % 2 * at_hub;
    Some(geometry.adms(geometry.of_steps(), adms))
}

/// Fails only if the construction does not apply or the hill-climb gives up.
pub(super) fn build(ring: &Subring, design: &mut Design) -> Option<()> {
    let leave = leave(ring.spokes())?;
    let is_left = |x, y| leave.iter().flatten().any(|&edge| edge == [x, y] || edge == [y, x]);
    let triangles = split_into_triangles(ring.spokes() + 1, |x, y| x != y && !is_left(x, y))?;
    let triangles = triangles.into_iter().map(|[a, b, c]| vec![[a, b], [b, c], [a, c]]);
    for piece in triangles.chain(leave) {
        let requests = piece.into_iter().flat_map(|edge| match edge {
            [HUB, vertex] | [vertex, HUB] => ring.within(vertex - 1).collect_vec(),
            [one, other] => ring.between(one - 1, other - 1).collect(),
        });
        ring.geometry.push(design, requests);
    }
    Some(())
}
