//! A randomised backtracking search for an exact cover, on bit masks.
//!
//! Where covers exist it meets one far sooner than a SAT solver, but it leaves no proof, so its
//! failure is never used as a refutation.

use fastrand::Rng;
use itertools::Itertools;

use crate::run::{Halt, WorkMeter};

const WORDS: usize = 4;
pub(super) const MAX_ITEMS: usize = 64 * WORDS;

/// Waste, blocks, and unused capacity.
pub(super) type Spending = [u32; 3];

#[derive(Clone, Copy)]
pub(super) struct Choice {
    items: [u64; WORDS],
    spending: Spending,
    id: u32,
}

impl Choice {
    pub fn new(id: usize, items: impl Iterator<Item = usize>, spending: Spending) -> Self {
        let mut mask = [0; WORDS];
        items.for_each(|item| mask[item / 64] |= 1 << (item % 64));
        Self { items: mask, spending, id: id as u32 }
    }

    fn holds(&self, item: usize) -> bool {
        self.items[item / 64] >> (item % 64) & 1 == 1
    }

    fn fits(&self, left: Spending) -> bool {
        (0..3).all(|kind| self.spending[kind] <= left[kind])
    }
}

/// The ids of choices that hold each of the `open` items once, within the budget; or `None` if
/// there are none.
pub(super) fn cover(
    choices: &[Choice],
    open: &[usize],
    budget: Spending,
    rng: &mut Rng,
    meter: &WorkMeter,
) -> Result<Option<Vec<usize>>, Halt> {
    meter.spend(100 + 20 * choices.len())?;
    let mut counts = [0u32; MAX_ITEMS];
    for choice in choices {
        for (word, mut bits) in choice.items.into_iter().enumerate() {
            while bits != 0 {
                counts[64 * word + bits.trailing_zeros() as usize] += 1;
                bits &= bits - 1;
            }
        }
    }
    let Some(&scarcest) = open.iter().min_by_key(|&&item| counts[item]) else {
        return Ok(Some(vec![]));
    };
    let mut holders = choices.iter().filter(|c| c.holds(scarcest) && c.fits(budget)).collect_vec();
    rng.shuffle(&mut holders);
    // Waste is saved for the end, when few blocks are left to choose from.
    holders.sort_by_key(|choice| choice.spending[0]);
    let mut rest = Vec::new();
    for chosen in holders {
        meter.spend(2 * choices.len())?;
        let left = std::array::from_fn(|kind| budget[kind] - chosen.spending[kind]);
        let is_apart = |other: &Choice| {
            (0..WORDS).fold(0, |shared, w| shared | other.items[w] & chosen.items[w]) == 0
        };
        rest.clear();
        rest.extend(choices.iter().filter(|other| is_apart(other) && other.fits(left)));
        let still_open = open.iter().copied().filter(|&item| !chosen.holds(item)).collect_vec();
        if let Some(mut ids) = cover(&rest, &still_open, left, rng, meter)? {
            ids.push(chosen.id as usize);
            return Ok(Some(ids));
        }
    }
    Ok(None)
}
