//! Looks for an exact cover by low-waste blocks, or by their whole orbits under a symmetry.
//! Failure here says nothing about the instance.

mod beam;
mod blocks;
mod cover;
mod entropy;

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use self::beam::{Beam, BeamEnd};
use self::blocks::BlockStore;
use self::cover::CoverProblem;
use super::Workspace;
use super::finder::Finder;
use crate::bounds::{Level, ProfileTable};
use crate::model::Motion;
use crate::run::{Halt, Priority, WorkMeter, next_of};

/// The cheapest designs nearly always have one of the fewest possible numbers of wavelengths, and
/// each number that is tried costs a list of blocks.
const COVERING_WAVELENGTH_CHOICES: usize = 2;
/// A list of blocks is given up after the first of these, and tried again later with three times
/// as much, up to the second.
const FIRST_LISTING_WORK: u64 = 20_000_000;
const LAST_LISTING_WORK: u64 = 60_000_000_000;
/// A problem that is expected to have covers gets so many times the work of another.
const HOPEFUL_FAVOUR: f64 = 8.0;

struct OpenCover {
    adms: usize,
    cover: CoverProblem,
    beam: Beam,
    spent: u64,
}

impl OpenCover {
    fn favour(&self) -> f64 {
        if self.beam.is_hopeful { HOPEFUL_FAVOUR } else { 1.0 }
    }
}

pub(super) struct Covering<'a> {
    workspace: &'a Workspace<'a>,
    motions: Vec<Motion>,
    /// The next cost to list blocks for, until a list is too long.
    next_cost: Option<usize>,
    listing_work: u64,
    covers: Vec<OpenCover>,
}

impl<'a> Covering<'a> {
    pub fn new(workspace: &'a Workspace<'a>, motions: Vec<Motion>) -> Self {
        Self {
            workspace,
            motions,
            next_cost: Some(0),
            listing_work: FIRST_LISTING_WORK,
            covers: vec![],
        }
    }

    /// Adds the problems of this cost.
    fn ask(&mut self, adms: usize, meter: &WorkMeter) -> Result<(), Halt> {
        let context = self.workspace.context;
        if !ProfileTable::is_small(&context.counts, adms) {
            return Err(Halt::TooLarge);
        }
        let wavelengths = ProfileTable::new(&context.counts).wavelengths(adms);
        let list = |blocks| {
            BlockStore::list(context, Level { adms, blocks }, &meter.limited(self.listing_work))
        };
        let lists: Vec<_> =
            wavelengths.into_iter().take(COVERING_WAVELENGTH_CHOICES).map(list).try_collect()?;
        for (blocks, &motion) in lists.into_iter().map(Rc::new).cartesian_product(&self.motions) {
            if let Some(cover) = CoverProblem::new(&context.problem, motion, blocks, meter)? {
                self.covers.push(OpenCover { adms, beam: Beam::first(&cover), cover, spent: 0 });
            }
        }
        Ok(())
    }
}

impl Finder for Covering<'_> {
    fn favour(&self) -> f64 {
        self.covers.iter().map(OpenCover::favour).fold(1.0, f64::max)
    }

    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let (problem, best_so_far) = (&self.workspace.context.problem, self.workspace.best_so_far);
        let (lower, ceiling) = (best_so_far.lower(), best_so_far.ceiling());
        self.covers.retain(|it| (lower..ceiling).contains(&it.adms));
        // A list is not begun until the search as a whole, and the open problems, have had as
        // much work as it may cost.
        let searched: u64 = self.covers.iter().map(|it| it.spent).sum();
        let next_cost = self.next_cost.map(|adms| adms.max(lower)).filter(|&adms| adms < ceiling);
        let is_due = self.listing_work <= meter.spent() + FIRST_LISTING_WORK
            && (self.covers.is_empty() || self.listing_work < searched);
        if let Some(adms) = next_cost.filter(|_| is_due) {
            match self.ask(adms, meter) {
                Ok(()) => self.next_cost = Some(adms + 1),
                Err(Halt::Interrupted) => self.listing_work = self.listing_work.saturating_mul(3),
                Err(_) => self.next_cost = None,
            }
            return Ok(true);
        }
        let priority = |it: &OpenCover| Priority::after(it.spent).with_share(it.favour());
        let Some(index) = next_of(0..self.covers.len(), |&index| priority(&self.covers[index]))
        else {
            return Ok(next_cost.is_some() && self.listing_work <= LAST_LISTING_WORK);
        };
        let (open, before) = (&mut self.covers[index], meter.spent());
        let end = open.beam.search(&open.cover, rng, &best_so_far.meter_for(open.adms, meter));
        open.spent += meter.spent() - before;
        match end? {
            BeamEnd::Open => return Ok(true),
            BeamEnd::Found(choices) => {
                best_so_far.offer(open.cover.design(problem, &choices))?;
            }
            BeamEnd::GivenUp => {}
        }
        self.covers.remove(index);
        Ok(true)
    }
}

#[cfg(test)]
mod tests;
