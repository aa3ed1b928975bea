//! Transversal designs from fields, and Wilson's construction for other orders.

use itertools::{Itertools, iproduct};

use super::Gdd;
use super::checked::RawBlocks;
use super::field::Field;

/// TD(k,q) for k ≤ q + 1. A block holds the values of a linear polynomial at k - 1 places, and
/// its slope. Any two of these determine the polynomial.
pub(super) fn from_field(block_size: usize, field: &Field) -> RawBlocks {
    let q = field.order();
    let mut blocks = RawBlocks::default();
    for (slope, constant) in iproduct!(0..q, 0..q) {
        let values = (0..block_size - 1).map(|x| field.add(field.multiply(slope, x), constant));
        blocks.push(values.chain([slope]).enumerate().map(|(group, value)| group * q + value));
    }
    blocks
}

/// TD(k, mt + u) from TD(k+1,t), TD(k,m), TD(k,m+1) and TD(k,u), for 0 < u ≤ t (Wilson, 1974).
///
/// Each point of the master's first k groups becomes m points, and each of u points of its last
/// group becomes one extra point in every group. A master block without such a point carries
/// `plain`. One with it carries `extended`, less one block that is laid on the extra points, whose
/// pairs `corner` covers.
pub(super) fn wilson(master: &Gdd, plain: &Gdd, extended: &Gdd, corner: &Gdd) -> RawBlocks {
    let k = plain.kind().block_size;
    let [t, m, u] = [master, plain, corner].map(|design| design.kind().group_size);
    let order = m * t + u;
    let levels = |design: &Gdd| {
        let size = design.kind().group_size;
        design.blocks().map(|block| block.map(|point| point % size).collect_vec()).collect_vec()
    };
    let (plain, extended) = (levels(plain), levels(extended));
    let mut blocks = RawBlocks::default();
    for base in levels(master) {
        let copy = |group: usize, level: usize| group * order + base[group] * m + level;
        if base[k] >= u {
            plain.iter().for_each(|block| blocks.push((0..k).map(|i| copy(i, block[i]))));
            continue;
        }
        for block in &extended[1..] {
            // Shifted so that the block left out is on level m in every group.
            blocks.push((0..k).map(|i| match (block[i] + 2 * m + 1 - extended[0][i]) % (m + 1) {
                level if level == m => i * order + m * t + base[k],
                level => copy(i, level),
            }));
        }
    }
    for block in levels(corner) {
        blocks.push((0..k).map(|i| i * order + m * t + block[i]));
    }
    blocks
}
