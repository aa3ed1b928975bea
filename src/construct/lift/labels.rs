//! Field elements for the seats of a master, found by a seeded search.
//!
//! They are right when the λ arcs of each length have their differences in the λ cosets of the λ-th
//! powers. One seat at a time takes a label that serves the most weight, and a coset gains weight
//! while it lacks an arc.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use crate::construct::gdd::Field;

/// Labels weighed before the search is given up: a few tenths of a second.
const EFFORT: usize = 12_000_000;
/// How much more freedom the labels must have than the cosets take away, for it to end in time.
const LEAST_FREEDOM: f64 = 1.17;
/// In units of an average coset's weight.
const HEAT: f32 = 0.15;
const WEIGHT_STEP: f32 = 0.04;
/// The moves between two changes of the weights.
const SWEEP: usize = 8;

/// An arc of the master.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub seats: [usize; 2],
    pub length: usize,
}

/// Whether a search is likely to succeed, by the logarithm of the number of labellings, against that
/// of the chance that one is right. A shift of a block's labels, or a factor, gives nothing new.
pub(super) fn are_likely(free_seats: usize, arcs: usize, index: usize, order: usize) -> bool {
    let q = order as f64;
    let of_length: f64 = (1..=index).map(|left| (left as f64 / index as f64).ln()).sum();
    let of_arc = of_length / index as f64 + (1.0 - 1.0 / q).ln();
    free_seats as f64 * q.ln() >= -LEAST_FREEDOM * arcs as f64 * of_arc
}

struct Search<'a> {
    ties: &'a [Tie],
    order: usize,
    /// For each length there are the λ cosets, and then a class for the difference 0.
    classes: usize,
    /// By the end of the arc that is given, its label, and the label at the other end.
    class_of: [Vec<u8>; 2],
    labels: Vec<usize>,
    /// These two go by length and class.
    arcs: Vec<u8>,
    weights: Vec<f32>,
}

pub(super) fn search(
    ties: &[Tie],
    seats: usize,
    index: usize,
    field: &Field,
) -> Option<Vec<usize>> {
    let (order, classes, mut rng) = (field.order(), index + 1, Rng::with_seed(0));
    let mut class_of = [(); 2].map(|()| vec![index as u8; order * order]);
    for (tail, exponent) in iproduct!(0..order, 0..order - 1) {
        let head = field.add(tail, field.primitive_power(exponent));
        class_of[0][tail * order + head] = (exponent % index) as u8;
        class_of[1][head * order + tail] = (exponent % index) as u8;
    }
    let places = ties.len() / index * classes;
    let weights = (0..places).map(|place| f32::from(place % classes < index)).collect();
    let labels = (0..seats).map(|_| rng.usize(..order)).collect();
    Search { ties, order, classes, class_of, labels, arcs: vec![0; places], weights }.run(&mut rng)
}

impl Search<'_> {
    fn row(&self, tie: Tie) -> usize {
        (tie.length - 1) * self.classes
    }

    fn count(&mut self, ties: &[Tie], change: i8) {
        for &tie in ties {
            let [tail, head] = tie.seats.map(|seat| self.labels[seat]);
            let place = self.row(tie) + usize::from(self.class_of[0][tail * self.order + head]);
            self.arcs[place] = self.arcs[place].wrapping_add_signed(change);
        }
    }

    fn run(mut self, rng: &mut Rng) -> Option<Vec<usize>> {
        let at =
            |seat| self.ties.iter().copied().filter(|it| it.seats.contains(&seat)).collect_vec();
        let ties_at = (0..self.labels.len()).map(at).collect_vec();
        // The best label after this noise is one drawn by the heat.
        let noise = (0..4096 + self.order).map(|_| -HEAT * (-rng.f32().max(1e-6).ln()).ln());
        let (noise, mut scores) = (noise.collect_vec(), vec![0.0; self.order]);
        self.count(self.ties, 1);
        for _ in 0..EFFORT / (SWEEP * self.order) {
            for _ in 0..SWEEP {
                let seat = rng.usize(..ties_at.len());
                scores.copy_from_slice(&noise[rng.usize(..4096)..][..self.order]);
                self.count(&ties_at[seat], -1);
                ties_at[seat].iter().for_each(|&tie| self.score(tie, seat, &mut scores));
                self.labels[seat] = scores.iter().position_max_by(|a, b| a.total_cmp(b))?;
                self.count(&ties_at[seat], 1);
            }
            if self.reweigh() == 0 {
                return Some(self.labels);
            }
        }
        None
    }

    /// Adds what the arc would serve, for each label of the seat.
    fn score(&self, tie: Tie, seat: usize, scores: &mut [f32]) {
        let (given, row) = (usize::from(tie.seats[0] == seat), self.row(tie));
        let classes = &self.class_of[given][self.labels[tie.seats[given]] * self.order..];
        for (score, &class) in scores.iter_mut().zip(classes) {
            let place = row + usize::from(class);
            *score += f32::from(self.arcs[place] == 0) * self.weights[place];
        }
    }

    /// Returns the number of cosets that lack an arc.
    fn reweigh(&mut self) -> usize {
        let mut open = 0;
        for (weight, _) in
            self.weights.iter_mut().zip(&self.arcs).filter(|it| *it.1 == 0 && *it.0 > 0.0)
        {
            (*weight, open) = (*weight + WEIGHT_STEP, open + 1);
        }
        let scale = self.ties.len() as f32 / self.weights.iter().sum::<f32>();
        // A weight of 0 marks the class that is no coset, so none may decay to it.
        for weight in self.weights.iter_mut().filter(|weight| **weight > 0.0) {
            *weight = (*weight * scale).max(WEIGHT_STEP);
        }
        open
    }
}
