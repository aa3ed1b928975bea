//! Splits a small graph into triangles by Stinson's hill-climb.
//!
//! A step takes two uncovered edges at a point and closes their triangle, evicting the triangle
//! that held the third edge. Triangles never share an edge, so the climb is done when no edge is
//! uncovered.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

/// A set of points is one machine word.
pub(super) const MAX_POINTS: usize = u128::BITS as usize;
/// Far more than a climb needs, unless the graph has few ways to be split.
const STEPS_PER_EDGE: usize = 400;
/// Steps for each edge between kicks. The last triangles take a few, and a kick undoes one.
const KICK_PERIOD: usize = 20;

/// Triangles that partition the edges, or `None` if the climb gives up. It repeats exactly.
pub(crate) fn split_into_triangles(
    points: usize,
    is_edge: impl Fn(usize, usize) -> bool,
) -> Option<Vec<[usize; 3]>> {
    if points > MAX_POINTS {
        return None;
    }
    let neighbours_of = |x| (0..points).filter(|&y| is_edge(x, y)).map(|y| 1 << y).sum();
    let neighbours: Vec<u128> = (0..points).map(neighbours_of).collect();
    let edges = neighbours.iter().map(|set| set.count_ones() as usize).sum::<usize>() / 2;
    let mut packing = TrianglePacking {
        uncovered: neighbours.clone(),
        unfinished: (0..points).filter(|&x| neighbours[x] != 0).map(|x| 1 << x).sum(),
        third: vec![vec![None; points]; points],
    };
    let mut rng = Rng::with_seed(0);
    for step in 1..=STEPS_PER_EDGE * edges + 1 {
        let Some(x) = pick(&mut rng, packing.unfinished) else { return Some(packing.triangles()) };
        let y = pick(&mut rng, packing.uncovered[x])?;
        if step % (KICK_PERIOD * edges) == 0 {
            // A rare eviction for nothing frees a climb that is cornered.
            packing.evict(x, pick(&mut rng, neighbours[x] & neighbours[y])?);
        } else if let Some(z) = pick(&mut rng, packing.uncovered[x] & neighbours[y]) {
            packing.evict(y, z);
            packing.toggle([x, y, z]);
        }
    }
    None
}

fn pick(rng: &mut Rng, set: u128) -> Option<usize> {
    let skipped = (set != 0).then(|| rng.u32(..set.count_ones()))?;
    Some((0..skipped).fold(set, |rest, _| rest & (rest - 1)).trailing_zeros() as usize)
}

struct TrianglePacking {
    /// For each point, the other ends of its uncovered edges.
    uncovered: Vec<u128>,
    /// The points with an uncovered edge.
    unfinished: u128,
    /// The third point of the triangle on each edge.
    third: Vec<Vec<Option<u8>>>,
}

impl TrianglePacking {
    fn evict(&mut self, x: usize, y: usize) {
        if let Some(z) = self.third[x][y] {
            self.toggle([x, y, z.into()]);
        }
    }

    /// Adds a triangle of uncovered edges, or removes one that is there.
    fn toggle(&mut self, [a, b, c]: [usize; 3]) {
        for [x, y, z] in [[a, b, c], [b, c, a], [c, a, b]] {
            self.third[x][y] = self.third[x][y].xor(Some(z as u8));
            self.third[y][x] = self.third[x][y];
            self.uncovered[x] ^= 1 << y | 1 << z;
            self.unfinished &= !(1 << x);
            self.unfinished |= u128::from(self.uncovered[x] != 0) << x;
        }
    }

    fn triangles(&self) -> Vec<[usize; 3]> {
        let points = 0..self.third.len();
        iproduct!(points.clone(), points)
            .filter_map(|(x, y)| Some([x, y, self.third[x][y]?.into()]))
            .filter(|triangle| triangle.is_sorted())
            .collect_vec()
    }
}
