//! Hall's condition: the requests that only some blocks can take must fit into those blocks.

use super::sets::{BlockSet, Pairs};
use crate::run::accelerated;

/// The search for a violation gives up after this many steps. With up to 11 blocks it never does.
const MAX_STEPS: usize = 1 << 12;

/// What one block can do for a set of requests.
#[derive(Clone, Copy)]
pub(super) struct BlockOffer {
    pub block: usize,
    /// It can take these requests, and at most `unknown` others.
    pub takes: Pairs,
    pub unknown: usize,
    /// It takes at most this many in all.
    pub room: usize,
}

/// Looks for a set of blocks whose room is less than the requests of `wanted` that the others
/// cannot take. It returns the steps that it took as well. `offers` is used up.
#[inline(always)]
pub(super) fn overfull(
    mut wanted: Pairs,
    offers: &mut Vec<BlockOffer>,
) -> (Option<BlockSet>, usize) {
    // Where one of a block's two limits is always the lower, there is nothing to try.
    let (mut set, mut spare) = (0, 0);
    offers.retain(|offer| {
        if offer.room <= offer.unknown {
            (set, spare) = (set | 1 << offer.block, spare + offer.room);
        } else if (offer.takes & wanted).len() + offer.unknown <= offer.room {
            (wanted, spare) = (wanted - offer.takes, spare + offer.unknown);
        } else {
            return true;
        }
        false
    });
    let mut steps = offers.len();
    (choose(wanted, spare, offers, &mut steps).map(|chosen| chosen | set), steps)
}

fn choose(
    wanted: Pairs,
    mut spare: usize,
    offers: &[BlockOffer],
    steps: &mut usize,
) -> Option<BlockSet> {
    accelerated(
        #[inline(always)]
        || {
            let (left, mut set) = (wanted.len(), 0);
            for (index, offer) in offers.iter().enumerate() {
                *steps += 1;
                if left <= spare || *steps > MAX_STEPS {
                    return None;
                }
                let (rest, with_unknown) = (wanted - offer.takes, spare + offer.unknown);
                if rest.len() > with_unknown
                    && let Some(later) = choose(rest, with_unknown, &offers[index + 1..], steps)
                {
                    return Some(set | later);
                }
                (set, spare) = (set | 1 << offer.block, spare + offer.room);
            }
            (left > spare).then_some(set)
        },
    )
}
