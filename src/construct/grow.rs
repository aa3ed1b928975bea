//! Adds axes to a design.
//!
//! Two axes exchange four requests that load each link once, so one wavelength can join a new
//! axes to ⌊C/a⌋ old ones. The first wavelength carries the new axes' own requests, and as many
//! old axes as it still has room for. One axis at a time, this is the report's exact construction
//! for C = 1 and its 12/11 construction for C = 2. With no old axes it is a single wavelength.

use itertools::{Itertools, iproduct};

use super::subring::Subring;
use crate::model::{Design, Direction};

#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    pub added: usize,
    /// The old axes on the first wavelength, and on each later one.
    first: usize,
    later: usize,
}

impl Growth {
    /// The step that adds this many axes, if their own requests fit one wavelength.
    pub fn new(added: usize, capacity: usize, is_odd: bool) -> Option<Self> {
        let diameters = if is_odd { added } else { added / 2 + 1 };
        let room = capacity.checked_sub(added * (added - 1) / 2 + diameters)?;
        Some(Self { added, first: room / added, later: capacity / added })
    }

    /// The ADMs that the step spends to reach this many axes.
    pub fn adms(self, axes: usize, is_odd: bool) -> usize {
        let old = axes - self.added;
        let wavelengths = 1 + old.saturating_sub(self.first).div_ceil(self.later);
        2 * (old + self.added * wavelengths) + usize::from(is_odd)
    }

    /// Serves the requests that the ring's first `axes` axes have and the old ones alone lack.
    pub fn build(self, ring: &Subring, axes: usize, design: &mut Design) {
        let old = axes - self.added;
        let (new, first) = (old..axes, self.first.min(old));
        let joining =
            |some_old| iproduct!(some_old, old..axes).flat_map(|(a, b)| ring.square(a, b));
        let among_new = new.clone().tuple_combinations().flat_map(|(a, b)| ring.square(a, b));
        let own = new.flat_map(|axis| ring.diameter(axis)).chain(among_new);
        design.push(Direction::Clockwise, own.chain(joining(0..first)));
        for start in (first..old).step_by(self.later) {
            design.push(Direction::Clockwise, joining(start..old.min(start + self.later)));
        }
    }
}
