//! BIBDs on point sets of a plane that every line meets in 0, 1 or k points. Two points lie on one
//! line, so the lines with k of the points are the blocks. The horizontal ones lie in a parallel
//! class, and taking that for the groups gives a GDD of type k^u.
//!
//! Whole affine and projective spaces need no code here: filling and weighting a field's
//! transversal designs gives designs with the parameters of their lines.

use itertools::{Itertools, iproduct};

use super::GddType;
use super::checked::RawBlocks;
use super::field::{Field, prime_under};

#[derive(Clone, Copy, Debug)]
pub(super) enum PointSet {
    /// The q³ + 1 points of the Hermitian curve over GF(q²), with k = q + 1.
    Unital,
    /// Denniston's maximal arc of (k - 1)q + k points, where k < q are powers of 2.
    MaximalArc { order: usize },
}

impl PointSet {
    pub fn for_type(kind: GddType) -> Option<Self> {
        let (k, v) = (kind.block_size, kind.points());
        if kind.hole > 0 || ![1, k].contains(&kind.group_size) {
            return None;
        }
        if v == (k - 1).pow(3) + 1 && prime_under(k - 1).is_some() {
            return Some(Self::Unital);
        }
        let order = (v - k) / (k - 1);
        (k.is_power_of_two() && order.is_power_of_two() && k < order)
            .then_some(Self::MaximalArc { order })
    }

    pub fn blocks(self, kind: GddType) -> Option<RawBlocks> {
        let k = kind.block_size;
        let order = match self {
            Self::Unital => (k - 1).pow(2),
            Self::MaximalArc { order } => order,
        };
        let field = Field::new(order)?;
        let by_rows = iproduct!(0..order, 0..order).map(|(y, x)| (x, y));
        let points = match self {
            Self::Unital => {
                let trace = |y| field.add(field.power(y, k - 1), y);
                let curve = by_rows.filter(|&(x, y)| field.power(x, k) == trace(y));
                // Points with x = 0 are alone in their rows, and make the last group.
                let (last, others): (Vec<_>, Vec<_>) = curve.partition(|&(x, _)| x == 0);
                [others, last].concat()
            }
            Self::MaximalArc { .. } => {
                let form = |b, x, y| {
                    field.multiply(x, field.add(x, field.multiply(b, y))) ^ field.multiply(y, y)
                };
                let irreducible = (1..order).find(|&b| (0..order).all(|x| form(b, x, 1) != 0))?;
                // The numbers below k are an additive subgroup.
                by_rows.filter(|&(x, y)| form(irreducible, x, y) < k).collect_vec()
            }
        };
        Some(secants(kind, &field, &points))
    }
}

/// The lines that join two groups. Those that lack a point are the unital's vertical lines, and
/// get its one point at infinity.
fn secants(kind: GddType, field: &Field, points: &[(usize, usize)]) -> RawBlocks {
    let mut blocks = RawBlocks::default();
    for direction in (0..field.order()).map(Some).chain([None]) {
        let mut lines = vec![Vec::new(); field.order()];
        for (number, &(x, y)) in points.iter().enumerate() {
            lines[direction.map_or(x, |a| field.add(field.multiply(a, x), y))].push(number);
        }
        for line in lines {
            if !line.iter().map(|&point| kind.group_of(point)).all_equal() {
                blocks.push(line.into_iter().chain([points.len()]).take(kind.block_size));
            }
        }
    }
    blocks
}
