//! Adds spokes to a design.
//!
//! The requests between two spokes load a link once at most, so one wavelength can join a new
//! spokes to ⌊C/a⌋ old ones. The first wavelength carries the new spokes' own requests, and as many
//! old spokes as it still has room for. One axis at a time, this is the report's exact construction
//! for C = 1 and its 12/11 construction for C = 2. With no old spokes it is a single wavelength.

use itertools::{Itertools, iproduct};

use super::geometry::Geometry;
use super::subring::Subring;
use crate::model::Design;

#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    geometry: Geometry,
    added: usize,
    /// The old spokes on the first wavelength, and on each later one.
    first: usize,
    later: usize,
}

impl Growth {
    /// The step that adds this many spokes to reach `nodes`, if their own requests fit a wavelength.
    pub fn new(geometry: Geometry, added: usize, capacity: usize, nodes: usize) -> Option<Self> {
        let diameters = match (geometry.span(), nodes % 2) {
            (1, _) => 0,
            (_, 1) => added,
            _ => added / 2 + 1,
        };
        let room = capacity.checked_sub(added * (added - 1) / 2 + diameters)?;
        let (first, later) = (room / added, capacity / added);
        (added <= capacity).then_some(Self { geometry, added, first, later })
    }

    pub fn added_nodes(self) -> usize {
        self.added * self.geometry.span()
    }

    /// The price of the step that reaches this many nodes.
    pub fn price(self, nodes: usize) -> usize {
        let old = nodes / self.geometry.span() - self.added;
        let later = old.saturating_sub(self.first).div_ceil(self.later);
        self.geometry.price(self.geometry.of_steps(), nodes + self.added_nodes() * later, 1 + later)
    }

    /// Serves the requests that the ring has and its old spokes alone lack.
    pub fn build(self, ring: &Subring, design: &mut Design) {
        let old = ring.spokes() - self.added;
        let (new, first) = (old..ring.spokes(), self.first.min(old));
        let joining = |some| iproduct!(some, new.clone()).flat_map(|(a, b)| ring.between(a, b));
        let among_new = new.clone().tuple_combinations().flat_map(|(a, b)| ring.between(a, b));
        let own = new.clone().flat_map(|spoke| ring.within(spoke)).chain(among_new);
        self.geometry.push(design, own.chain(joining(0..first)));
        for start in (first..old).step_by(self.later) {
            self.geometry.push(design, joining(start..old.min(start + self.later)));
        }
    }
}
