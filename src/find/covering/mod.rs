//! Looks for an exact cover by low-waste blocks, or by their whole orbits under a symmetry.
//! Failure here says nothing about the instance.

mod beam;
mod blocks;
mod promise;
mod puzzle;

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use self::beam::{Beam, End};
use self::blocks::Blocks;
use self::puzzle::Puzzle;
use super::Workspace;
use super::finder::Finder;
use crate::bounds::ProfileTable;
use crate::model::Motion;
use crate::run::tuning::COVERING_WAVELENGTH_CHOICES;
use crate::run::{Halt, WorkMeter};

const FIRST_LISTING_WORK: u64 = 20_000_000;
const LAST_LISTING_WORK: u64 = 60_000_000_000;
/// A puzzle that is expected to have covers gets so many times the work of another.
const HOPEFUL_FAVOUR: u64 = 8;

struct OpenPuzzle {
    adms: usize,
    puzzle: Puzzle,
    beam: Beam,
    spent: u64,
}

impl OpenPuzzle {
    fn favour(&self) -> u64 {
        if self.beam.is_hopeful { HOPEFUL_FAVOUR } else { 1 }
    }
}

pub(super) struct Covering<'a> {
    workspace: &'a Workspace<'a>,
    motions: Vec<Motion>,
    /// The next cost to list blocks for, until a list is too long.
    next_cost: Option<usize>,
    listing_work: u64,
    puzzles: Vec<OpenPuzzle>,
}

impl<'a> Covering<'a> {
    pub fn new(workspace: &'a Workspace<'a>, motions: Vec<Motion>) -> Self {
        Self {
            workspace,
            motions,
            next_cost: Some(0),
            listing_work: FIRST_LISTING_WORK,
            puzzles: vec![],
        }
    }

    /// Adds the puzzles of this cost.
    fn ask(&mut self, adms: usize, meter: &WorkMeter) -> Result<(), Halt> {
        let context = self.workspace.context;
        if !ProfileTable::is_small(&context.counts, adms) {
            return Err(Halt::TooLarge);
        }
        let wavelengths = ProfileTable::new(&context.counts).wavelengths(adms);
        let list = |count| Blocks::list(context, (adms, count), &meter.limited(self.listing_work));
        let lists: Vec<_> =
            wavelengths.into_iter().take(COVERING_WAVELENGTH_CHOICES).map(list).try_collect()?;
        for (blocks, &motion) in lists.into_iter().map(Rc::new).cartesian_product(&self.motions) {
            if let Some(puzzle) = Puzzle::new(&context.problem, motion, blocks, meter)? {
                self.puzzles.push(OpenPuzzle {
                    adms,
                    beam: Beam::first(&puzzle),
                    puzzle,
                    spent: 0,
                });
            }
        }
        Ok(())
    }
}

impl Finder for Covering<'_> {
    fn favour(&self) -> u64 {
        self.puzzles.iter().map(OpenPuzzle::favour).max().unwrap_or(1)
    }

    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let (problem, best_so_far) = (&self.workspace.context.problem, self.workspace.best_so_far);
        let (lower, ceiling) = (best_so_far.lower(), best_so_far.ceiling());
        self.puzzles.retain(|it| (lower..ceiling).contains(&it.adms));
        // A list is not begun until the search as a whole, and the open puzzles, have had as
        // much work as it may cost.
        let searched: u64 = self.puzzles.iter().map(|it| it.spent).sum();
        let next_cost = self.next_cost.map(|adms| adms.max(lower)).filter(|&adms| adms < ceiling);
        let is_due = self.listing_work <= meter.spent() + FIRST_LISTING_WORK
            && (self.puzzles.is_empty() || self.listing_work < searched);
        if let Some(adms) = next_cost.filter(|_| is_due) {
            match self.ask(adms, meter) {
                Ok(()) => self.next_cost = Some(adms + 1),
                Err(Halt::Interrupted) => self.listing_work = self.listing_work.saturating_mul(3),
                Err(_) => self.next_cost = None,
            }
            return Ok(true);
        }
        let Some(index) = self.puzzles.iter().position_min_by_key(|it| it.spent / it.favour())
        else {
            return Ok(next_cost.is_some() && self.listing_work <= LAST_LISTING_WORK);
        };
        let (open, before) = (&mut self.puzzles[index], meter.spent());
        let end = open.beam.search(&open.puzzle, rng, &best_so_far.meter_for(open.adms, meter));
        open.spent += meter.spent() - before;
        match end? {
            End::Open => return Ok(true),
            End::Found(choices) => {
                best_so_far.offer(open.puzzle.design(problem, &choices))?;
            }
            End::GivenUp => {}
        }
        self.puzzles.remove(index);
        Ok(true)
    }
}

#[cfg(test)]
mod tests;
