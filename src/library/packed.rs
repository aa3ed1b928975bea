//! The short form in which the blocks of larger rings are shipped. `scripts/ship_library.py` writes it.
//!
//! A block is its nodes, two hex digits each, then a colon, then a bit for each ordered pair of those
//! nodes whose clockwise way is a shortest one, four to a hex digit. Spaces stand between blocks.

use itertools::{Itertools, iproduct};

use crate::model::{Design, Direction, Trip};

/// `None` if the text is not of that form.
pub(super) fn unpack(text: &str, ring: usize) -> Option<Design> {
    let digits = |hex: &str| hex.chars().map(|it| it.to_digit(16)).collect::<Option<Vec<_>>>();
    let mut design = Design::new();
    for block in text.split(' ') {
        let (nodes, bits) = block.split_once(':')?;
        let nodes = digits(nodes)?.into_iter().tuples().map(|(high, low)| 16 * high + low);
        let nodes = nodes.map(|node| node as usize).collect_vec();
        let bits = digits(bits)?.into_iter().flat_map(|it| [8, 4, 2, 1].map(|bit| it & bit != 0));
        let is_short = |&(&u, &v): &(&usize, &usize)| {
            u != v && (2 * u.abs_diff(v) == ring || (u < v) == (2 * u.abs_diff(v) < ring))
        };
        let held = iproduct!(&nodes, &nodes).filter(is_short).zip(bits).filter(|&(_, bit)| bit);
        design.push(Direction::Clockwise, held.map(|((&from, &to), _)| Trip::new(from, to)));
    }
    Some(design)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diameter_has_a_bit_for_each_way_and_other_text_is_refused() {
        // Of 0>1, 0>11, 1>11 and 11>0, the first and the last; then 21>2.
        let design = unpack("00010b:9 0215:8", 22).unwrap();
        let trips = design.blocks().map(|block| block.trips.to_vec()).collect_vec();
        assert_eq!(trips, [vec![Trip::new(0, 1), Trip::new(11, 0)], vec![Trip::new(21, 2)]]);
        assert!(unpack("0001", 22).is_none() && unpack("00x1:8", 22).is_none());
    }
}
