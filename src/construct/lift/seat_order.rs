//! The order in which the seats of a master get their labels, and the work that it promises.
//!
//! If differences fell into cosets at random, each seat would multiply the number of right partial
//! labellings by a known factor. That number rises, and then falls as cosets run out. A search
//! tries about its peak over its last value, so the order is chosen from the end to keep that low.

use itertools::Itertools;

/// The order hardly depends on the field, so one serves for all.
const USUAL_LABELS: usize = 50;
/// The best orders that are kept for each number of last seats.
const BEAM: usize = 6;
/// Where fewer right labellings are expected, there is often none.
const LEAST_LABELLINGS: f64 = 30.0;

/// An arc of the master.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub seats: [usize; 2],
    pub length: usize,
}

/// The labelling of one seat.
#[derive(Clone)]
pub(super) struct Turn {
    pub seat: usize,
    pub earlier_in_block: usize,
    /// Its arcs to earlier seats.
    pub ties: Vec<Tie>,
    /// That they all fall into open cosets, if no difference is 0.
    chance: f64,
}

#[derive(Clone)]
pub(super) struct SeatOrder {
    pub index: usize,
    pub longest: usize,
    pub turns: Vec<Turn>,
}

impl SeatOrder {
    pub fn new(ties: &[Tie], block_of_seat: &[usize], index: usize) -> Self {
        let empty = Self { index, longest: ties.len() / index, turns: Vec::new() };
        let mut beam = vec![empty];
        for _ in block_of_seat {
            let longer = beam.iter().flat_map(|last| last.with_one_more(ties, block_of_seat));
            let scored = longer.map(|order| (order.peak_and_first(USUAL_LABELS), order));
            let best_first =
                scored.sorted_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let seats = |it: &Self| it.turns.iter().map(|turn| turn.seat).sorted().collect_vec();
            beam = best_first.map(|(_, order)| order).unique_by(seats).take(BEAM).collect();
        }
        beam.swap_remove(0)
    }

    /// Each way to put one more seat before these last ones.
    fn with_one_more(&self, ties: &[Tie], block_of_seat: &[usize]) -> Vec<Self> {
        let mut is_early = vec![true; block_of_seat.len()];
        self.turns.iter().for_each(|turn| is_early[turn.seat] = false);
        let early = is_early.iter().positions(|&it| it).collect_vec();
        let (early_ties, late_ties): (Vec<Tie>, Vec<Tie>) =
            ties.iter().partition(|tie| tie.seats.iter().all(|&seat| is_early[seat]));
        let mut left_open = vec![0; self.longest + 1];
        late_ties.iter().for_each(|tie| left_open[tie.length] += 1);
        let turn_of = |&seat: &usize| {
            let ties = early_ties.iter().copied().filter(|it| it.seats.contains(&seat));
            let (ties, mut open, mut chance) = (ties.collect_vec(), left_open.clone(), 1.0);
            for tie in &ties {
                open[tie.length] += 1;
                chance *= f64::from(open[tie.length]) / self.index as f64;
            }
            let in_block = early.iter().filter(|&&it| block_of_seat[it] == block_of_seat[seat]);
            Turn { seat, earlier_in_block: in_block.count() - 1, ties, chance }
        };
        let before = |turn| [turn].into_iter().chain(self.turns.iter().cloned()).collect();
        early.iter().map(turn_of).map(|turn| Self { turns: before(turn), ..*self }).collect()
    }

    /// The greatest number of partial labellings and the first, for each one that is complete.
    fn peak_and_first(&self, labels: usize) -> (f64, f64) {
        let (mut peak, mut count) = (1.0f64, 1.0);
        for turn in self.turns.iter().rev() {
            let tried = [1, self.index, labels][turn.earlier_in_block.min(2)] as f64;
            count /= tried * turn.chance * (1.0 - 1.0 / labels as f64).powi(turn.ties.len() as i32);
            peak = peak.max(count);
        }
        (peak, count)
    }

    /// The labels to be tried, if there are so many to choose from. It is endless if there is likely
    /// no labelling.
    pub fn expected_work(&self, labels: usize) -> f64 {
        let (peak, first) = self.peak_and_first(labels);
        if first * LEAST_LABELLINGS < 1.0 { peak } else { f64::INFINITY }
    }
}
