//! Large designs from small ones. Each function says which block covers which pair.

use std::rc::Rc;

use itertools::Itertools;

use super::checked::RawBlocks;
use super::{Gdd, GddType};

/// Wilson's fundamental construction. The master's first points each become `weight` points, and
/// the rest are dropped. Each block carries the ingredient with one group for each point that it
/// kept, which covers the pairs between copies of those points.
pub(super) fn weight(
    kind: GddType,
    weight: usize,
    master: &Gdd,
    ingredients: &[Rc<Gdd>],
) -> RawBlocks {
    let kept = kind.points() / weight;
    let mut blocks = RawBlocks::default();
    for base in master.blocks() {
        let base = base.filter(|&point| point < kept).collect_vec();
        let fitting = ingredients.iter().filter(|design| design.kind().groups == base.len());
        for block in fitting.flat_map(|design| design.blocks()) {
            blocks.push(block.map(|point| base[point / weight] * weight + point % weight));
        }
    }
    blocks
}

/// Breaks up the master's groups, after adding points that they all share. `filler` covers a group
/// and its pairs with the shared points, for each group but the last. `rest` covers what follows
/// those groups: the master's last group and the shared points.
pub(super) fn fill(kind: GddType, master: &Gdd, filler: &Gdd, rest: &Gdd) -> RawBlocks {
    let size = master.kind().group_size;
    let rest_start = kind.points() - rest.kind().points();
    let shared_start = master.kind().points();
    let mut blocks = RawBlocks::default();
    master.blocks().for_each(|block| blocks.push(block));
    for start in (0..rest_start).step_by(size) {
        let place = |point| if point < size { start + point } else { shared_start + point - size };
        filler.blocks().for_each(|block| blocks.push(block.map(place)));
    }
    rest.blocks().for_each(|block| blocks.push(block.map(|point| rest_start + point)));
    blocks
}

/// Deletes the last point of a design whose groups, but for the last, are single points. The
/// blocks on it are disjoint without it, and become groups.
pub(super) fn puncture(whole: &Gdd) -> RawBlocks {
    let last = whole.kind().points() - 1;
    let mut renamed = (0..last).collect_vec();
    let on_last = whole.blocks().filter(|block| block.clone().contains(&last));
    for (number, point) in on_last.flatten().filter(|&point| point != last).enumerate() {
        renamed[point] = number;
    }
    let mut blocks = RawBlocks::default();
    for block in whole.blocks().filter(|block| !block.clone().contains(&last)) {
        blocks.push(block.map(|point| renamed[point]));
    }
    blocks
}
