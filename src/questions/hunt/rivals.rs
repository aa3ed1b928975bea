//! The ratio that a find must beat, given the gadgets that are known.

use num_rational::Ratio;

use super::Goal;
use crate::library::{Library, LibraryEntry};

/// Up to this many parts, a gadget is worth having even if one with fewer is better, because each
/// number of parts composes for other rings.
const FEW_PARTS: usize = 9;
/// However far behind the known gadgets a graph or a lead is, its share is halved only so often.
pub(super) const MAX_HALVINGS: f64 = 5.0;

pub(super) fn float(ratio: Ratio<usize>) -> f64 {
    *ratio.numer() as f64 / *ratio.denom() as f64
}

pub(super) struct Rivals {
    wanted: Option<Ratio<usize>>,
    /// The parts and the ratio of each known gadget.
    pub known: Vec<(usize, Ratio<usize>)>,
    pub leader: Option<LibraryEntry>,
}

impl Rivals {
    pub fn new(goal: &Goal, library: &Library) -> Self {
        let with_parts =
            |entry: LibraryEntry| Some((entry.instance().weight_and_parts()?.1, entry));
        let gadgets = library.gadgets(goal.c).into_iter().filter_map(with_parts);
        let gadgets: Vec<_> = gadgets.filter(|&(parts, _)| parts <= goal.max_parts).collect();
        let known = gadgets.iter().map(|(parts, entry)| (*parts, entry.small_ratio())).collect();
        let leader = gadgets.into_iter().map(|(_, entry)| entry).min_by_key(LibraryEntry::rank);
        Self { wanted: goal.wanted_ratio(), known, leader }
    }

    pub fn is_goal_reached(&self) -> bool {
        let best = self.leader.as_ref().zip(self.wanted);
        best.is_some_and(|(best, wanted)| best.small_ratio() <= wanted)
    }

    /// The best ratio that is known with this many parts, or with fewer if they are many.
    pub fn rival(&self, parts: usize) -> Option<Ratio<usize>> {
        let is_rival = |other: usize| other == parts || (FEW_PARTS < parts && other < parts);
        self.known.iter().filter(|&&(other, _)| is_rival(other)).map(|&(_, ratio)| ratio).min()
    }

    /// The highest cost that would be a record for a graph with these parts and requests.
    pub fn dearest_record(&self, parts: usize, requests: usize) -> usize {
        // A goal may have any numbers, and no design has more than two ADMs for each request.
        let times_requests = |ratio: Ratio<usize>| {
            let ratio = ratio.min(Ratio::from(2));
            Ratio::new(*ratio.numer() as u128 * requests as u128, *ratio.denom() as u128)
        };
        match (self.wanted, self.rival(parts)) {
            (Some(wanted), _) => times_requests(wanted).to_integer() as usize,
            (None, Some(rival)) => times_requests(rival).ceil().to_integer() as usize - 1,
            (None, None) => requests,
        }
    }

    /// How far a ratio is behind the leader's, as a share of it.
    pub fn behind_leader(&self, ratio: Ratio<usize>) -> f64 {
        self.leader.as_ref().map_or(0.0, |leader| float(ratio) / float(leader.small_ratio()) - 1.0)
    }
}
