//! Chooses the base blocks one after another from the lister, each among the orbits that are left.
//!
//! Where every block must be nearly full this is far quicker than annealing, because the last block
//! is found, or seen not to exist, in microseconds.

use std::ops::ControlFlow::{Break, Continue};

use fastrand::Rng;
use itertools::Itertools;

use crate::bounds::{BaseProfile, BaseSize, Spare};
use crate::model::BaseBlock;
use crate::prove::symmetric::{BaseBlockLister, FoldedGraph, Listing, OpenOrbits};
use crate::run::{Halt, Visited, WorkMeter, go_on};

struct Backtracking<'a> {
    lister: &'a BaseBlockLister,
    /// Each size with its room.
    sizes: Vec<(BaseSize, usize)>,
    chosen: Vec<BaseBlock>,
    rng: &'a mut Rng,
    meter: &'a WorkMeter,
}

/// Base blocks with this profile, or `None` once every choice has been tried.
pub(super) fn search(
    FoldedGraph { folding, counts, lister }: FoldedGraph<'_>,
    profile: &BaseProfile,
    spare: Spare,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<Option<Vec<BaseBlock>>, Halt> {
    // Small blocks come first, since there are fewest of them.
    let sizes = profile.sizes().iter().map(|&size| (size, size.room(counts)));
    let sizes = sizes.sorted_by_key(|&(size, room)| (size.vertices, room)).collect();
    let mut search = Backtracking { lister, sizes, chosen: Vec::new(), rng, meter };
    Ok(search.extend(&mut OpenOrbits::new(folding)?, spare)?.is_break().then_some(search.chosen))
}

impl Backtracking<'_> {
    /// It breaks off once all blocks are chosen.
    fn extend(&mut self, open: &mut OpenOrbits, spare: Spare) -> Visited {
        let Some(&(size, room)) = self.sizes.get(self.chosen.len()) else {
            return Ok(Break(()));
        };
        let is_last = self.chosen.len() + 1 == self.sizes.len();
        let (lister, meter) = (self.lister, self.meter);
        for lacking in (if is_last { spare.room } else { 0 }..=spare.room).filter(|&it| it < room) {
            let listing = Listing { size, orbits: room - lacking, spare_load: spare.load };
            go_on!(lister.each(
                listing,
                open,
                self.rng.u64(..),
                meter,
                &mut |chords, open, unused| {
                    meter.spend(300)?;
                    self.chosen
                        .push(BaseBlock { fixed_by: size.fixed_by, chords: chords.to_vec() });
                    let left = Spare { room: spare.room - lacking, load: spare.load - unused };
                    go_on!(self.extend(open, left));
                    self.chosen.pop();
                    Ok(Continue(()))
                }
            ));
        }
        Ok(Continue(()))
    }
}
