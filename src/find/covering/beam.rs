//! A beam search for a cover. Each level adds one choice, and keeps the partial covers with the highest
//! [entropy bound](super::entropy) on their completions.
//!
//! Backtracking fails on a tight problem in its last few blocks, long after the choices that doomed
//! it. That estimate steers the early choices towards a rest that still has many blocks.

use std::collections::HashSet;

use fastrand::Rng;
use itertools::Itertools;

use super::cover::CoverProblem;
use super::entropy::{Rest, Scaling, Weights};
use crate::run::{Halt, WorkMeter};

/// A level with longer lists is narrower, so that all levels cost about the same.
const SHORT_LIST: usize = 300;
/// The lists and weights of a level then take at most about 100 MB.
const MAX_WIDTH: usize = 16_384;
/// Of each partial cover, when the level is full. The shares of later ones are too small.
const CHILDREN: usize = 6;
/// A child starts from its parent's weights, and needs few sweeps.
const SWEEPS: usize = 2;
const RELISTED_SWEEPS: usize = 8;
const ROOT_SWEEPS: usize = 16;
/// Longer lists have many equally good choices, and each search draws its own.
const LEAST_DRAWN_LIST: usize = 2000;

pub(super) enum BeamEnd {
    Found(Vec<u32>),
    /// The next search is wider, or may waste earlier.
    Open,
    GivenUp,
}

pub(super) struct Beam {
    width: usize,
    /// Whether waste is saved for the end, when few blocks are left to choose from.
    is_thrifty: bool,
    /// Whether the last search expected the problem to have covers.
    pub is_hopeful: bool,
}

struct Partial {
    taken: Vec<u32>,
    rest: Rest,
    entropy: f64,
}

impl Beam {
    /// The first levels cost as much at any smaller width.
    pub fn first(cover: &CoverProblem) -> Self {
        let width = (cover.choices.len() / SHORT_LIST / 4).max(4);
        Self { width, is_thrifty: cover.budget[0] > 0, is_hopeful: false }
    }

    pub fn search(
        &mut self,
        cover: &CoverProblem,
        rng: &mut Rng,
        meter: &WorkMeter,
    ) -> Result<BeamEnd, Halt> {
        let (scales, is_thrifty) = (Scaling::default(), self.is_thrifty);
        let mut search = BeamSearch { cover, rng, meter, scales, is_thrifty, is_narrow: false };
        let (open, left, weights) = (cover.items, cover.budget, Weights::even(cover));
        let mut rest = Rest { open, left, choices: vec![], weights };
        search.list_afresh(&mut rest)?;
        let entropy = search.scales.entropy(cover, &mut rest, ROOT_SWEEPS, meter)?;
        self.is_hopeful = entropy.is_some_and(|entropy| entropy > 0.0);
        // A root that seems to have no completion may have one once it can waste, so it is kept.
        let mut level = vec![Partial { taken: vec![], rest, entropy: 0.0 }];
        while !level.is_empty() {
            if let Some(done) = level.iter().find(|it| it.rest.open.is_empty()) {
                return Ok(BeamEnd::Found(done.taken.clone()));
            }
            level = search.next_level(level, self.width)?;
        }
        if search.is_narrow && self.width < MAX_WIDTH {
            self.width = MAX_WIDTH.min(2 * self.width);
        } else if !search.is_narrow && self.is_thrifty {
            self.is_thrifty = false;
        } else {
            return Ok(BeamEnd::GivenUp);
        }
        Ok(BeamEnd::Open)
    }
}

struct BeamSearch<'a> {
    cover: &'a CoverProblem,
    rng: &'a mut Rng,
    meter: &'a WorkMeter,
    scales: Scaling,
    is_thrifty: bool,
    /// Whether some partial covers were dropped for lack of room.
    is_narrow: bool,
}

impl BeamSearch<'_> {
    fn list_afresh(&self, rest: &mut Rest) -> Result<(), Halt> {
        self.keep_takeable(0..self.cover.choices.len() as u32, rest)
    }

    /// Lists for the rest those of the choices that it can take.
    fn keep_takeable(
        &self,
        choices: impl ExactSizeIterator<Item = u32>,
        rest: &mut Rest,
    ) -> Result<(), Halt> {
        self.meter.spend(100 + 5 * choices.len())?;
        let most_waste = if self.is_thrifty { 0 } else { rest.left[0] };
        let fits = |[waste, blocks]: [u32; 2]| waste <= most_waste && blocks <= rest.left[1];
        rest.choices =
            choices.filter(|&it| self.cover.spending(it, &rest.open).is_some_and(fits)).collect();
        Ok(())
    }

    fn next_level(&mut self, level: Vec<Partial>, widest: usize) -> Result<Vec<Partial>, Halt> {
        let length = level.iter().map(|it| it.rest.choices.len()).sum::<usize>() / level.len();
        let width = (widest * SHORT_LIST / length.max(SHORT_LIST)).max(1);
        let starts_wasting = length < SHORT_LIST && std::mem::take(&mut self.is_thrifty);
        let children = CHILDREN * (width / level.len()).max(1);
        let (mut next, mut seen) = (Vec::new(), HashSet::new());
        for Partial { taken, rest: mut parent, .. } in level {
            if starts_wasting {
                self.list_afresh(&mut parent)?;
            }
            let sweeps = if starts_wasting { RELISTED_SWEEPS } else { SWEEPS };
            for choice in self.best_choices(&mut parent, children, sweeps)? {
                let spending = self.cover.spending(choice, &parent.open).unwrap_or_default();
                let open = parent.open.without(&self.cover.choices[choice as usize].items);
                let left = [0, 1].map(|kind| parent.left[kind] - spending[kind]);
                if !seen.insert((open, left)) {
                    continue;
                }
                let mut rest =
                    Rest { open, left, choices: vec![], weights: parent.weights.clone() };
                self.keep_takeable(parent.choices.iter().copied(), &mut rest)?;
                let taken = [&taken[..], &[choice]].concat();
                if open.is_empty() {
                    return Ok(vec![Partial { taken, rest, entropy: 0.0 }]);
                }
                let entropy = self.scales.entropy(self.cover, &mut rest, SWEEPS, self.meter)?;
                next.extend(entropy.map(|entropy| Partial { taken, rest, entropy }));
                if next.len() > width + width / 2 {
                    self.keep_best(&mut next, width);
                }
            }
        }
        self.keep_best(&mut next, width);
        Ok(next)
    }

    /// Of the choices that hold one item, those with the largest shares.
    fn best_choices(
        &mut self,
        rest: &mut Rest,
        most: usize,
        sweeps: usize,
    ) -> Result<Vec<u32>, Halt> {
        if self.scales.entropy(self.cover, rest, sweeps, self.meter)?.is_none() {
            return Ok(vec![]);
        }
        // Dividing by exponential random numbers draws each in proportion to its share.
        let is_drawn = rest.choices.len() >= LEAST_DRAWN_LIST;
        let mut luck = || if is_drawn { -(1.0 - self.rng.f32()).ln() } else { 1.0 };
        let branches =
            self.scales.branches().map(|(place, share)| (place, share / luck())).collect_vec();
        self.is_narrow |= branches.len() > most;
        let best = branches.into_iter().k_largest_by(most, |a, b| a.1.total_cmp(&b.1));
        Ok(best.map(|(place, _)| rest.choices[place]).collect())
    }

    fn keep_best(&mut self, level: &mut Vec<Partial>, width: usize) {
        self.is_narrow |= level.len() > width;
        level.sort_by(|a, b| b.entropy.total_cmp(&a.entropy));
        level.truncate(width);
    }
}
