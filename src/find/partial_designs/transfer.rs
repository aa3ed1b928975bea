//! PairLists carried from one set of points to another.

use fastrand::Rng;
use itertools::Itertools;

use super::pairs::PairLists;
use crate::model::{Design, Direction, Trip};

/// The requests that pairs of axes, and of an axis and the hub, stand for.
pub(super) fn from_axes(nodes: usize, blocks: &PairLists) -> PairLists {
    let (axes, odd_node) = ((nodes / 2) as u8, (nodes - 1) as u8);
    let requests = |pairs: &Vec<[u8; 2]>| {
        let (mut requests, mut is_reversed) = (Vec::new(), false);
        for (a, b) in pairs.iter().map(|&[u, v]| (u.min(v), u.max(v))).sorted() {
            if b < axes {
                requests.extend([[a, b], [b, a + axes], [a + axes, b + axes], [b + axes, a]]);
            } else if nodes % 2 == 1 {
                requests.extend([[a, a + axes], [a + axes, odd_node], [odd_node, a]]);
            } else {
                requests.push(if is_reversed { [a + axes, a] } else { [a, a + axes] });
                is_reversed = !is_reversed;
            }
        }
        requests
    };
    blocks.iter().map(requests).collect()
}

/// A design on `old` nodes, turned at random, with axes and the odd node deleted or left bare so
/// that there are `new` nodes. The requests that stay keep their ways, but for diameters.
pub(super) fn resized(design: &Design, [old, new]: [usize; 2], rng: &mut Rng) -> PairLists {
    let turn = rng.usize(..old);
    let renamed = |node: usize| match num_integer::div_rem((node + turn) % old, old / 2) {
        (2.., _) => (new % 2 == 1).then_some(new - 1),
        (end, axis) => (axis < new / 2).then_some(end * (new / 2) + axis),
    };
    renaming(design, renamed)
}

pub(super) fn renaming(design: &Design, renamed: impl Fn(usize) -> Option<usize>) -> PairLists {
    let pair = |trip: &Trip| Some([renamed(trip.from())? as u8, renamed(trip.to())? as u8]);
    design.blocks().map(|block| block.trips.iter().filter_map(pair).collect()).collect()
}

pub(super) fn design_of(blocks: &PairLists) -> Design {
    let mut design = Design::new();
    for pairs in blocks {
        design
            .push(Direction::Clockwise, pairs.iter().map(|&[u, v]| Trip::new(u.into(), v.into())));
    }
    design
}
