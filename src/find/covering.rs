//! Looks for an exact cover by low-waste blocks, or by their whole orbits under a symmetry.
//! Failure here says nothing about the instance.

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use super::Workspace;
use super::cover_walk::{self, Choice, MAX_ITEMS, Spending};
use super::finder::Finder;
use super::orbits::representatives;
use crate::bounds::ProfileTable;
use crate::encode::{Candidate, CoverBudget};
use crate::model::{Motion, Problem, Routed, assemble};
use crate::prove::cases::candidates;
use crate::run::tuning::{COVERING_WAVELENGTH_CHOICES, MAX_WALK_BLOCKS};
use crate::run::{Halt, WorkMeter};

const FIRST_LISTING_WORK: u64 = 20_000_000;
const LAST_LISTING_WORK: u64 = 60_000_000_000;
const FIRST_WALK_WORK: u64 = 5_000_000;

struct Puzzle {
    adms: usize,
    motion: Motion,
    blocks: Rc<Vec<Candidate>>,
    choices: Vec<Choice>,
    items: usize,
    budget: Spending,
    spent: u64,
}

pub(super) struct Covering<'a> {
    workspace: &'a Workspace<'a>,
    motions: Vec<Motion>,
    /// The next cost to list blocks for, until a list is too long.
    next_cost: Option<usize>,
    listing_work: u64,
    puzzles: Vec<Puzzle>,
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
        let mut limit = MAX_WALK_BLOCKS;
        let wavelengths = ProfileTable::new(&context.counts).wavelengths(adms);
        let mut lists = Vec::new();
        for count in wavelengths.into_iter().take(COVERING_WAVELENGTH_CHOICES) {
            let (blocks, budget) =
                candidates::list(context, (adms, count), limit, &meter.limited(self.listing_work))?;
            limit -= blocks.len();
            lists.push((Rc::new(blocks), budget));
        }
        for ((blocks, budget), &motion) in lists.iter().cartesian_product(&self.motions) {
            self.puzzles.extend(self.puzzle(adms, motion, blocks, *budget, meter)?);
        }
        Ok(())
    }

    fn puzzle(
        &self,
        adms: usize,
        motion: Motion,
        blocks: &Rc<Vec<Candidate>>,
        budget: CoverBudget,
        meter: &WorkMeter,
    ) -> Result<Option<Puzzle>, Halt> {
        let (problem, counts) = (&self.workspace.context.problem, &self.workspace.context.counts);
        let items = representatives(problem, motion);
        let capacity = (problem.capacity * problem.nodes) as u64;
        let unused = (capacity * budget.blocks as u64).saturating_sub(counts.total_load as u64);
        if items.len() > MAX_ITEMS || capacity * budget.blocks as u64 > u32::MAX.into() {
            return Ok(None);
        }
        let mut choices = Vec::new();
        for (id, block) in blocks.iter().enumerate() {
            meter.spend(500)?;
            let Some(orbit) = whole_orbit(problem, motion, block) else { continue };
            let load: usize = block.trips.iter().map(|&routed| problem.route(routed).length).sum();
            let spending = [block.waste, 1, capacity as usize - load]
                .map(|each| u32::try_from(each * orbit.len()).unwrap_or(u32::MAX));
            let held = orbit
                .iter()
                .flatten()
                .filter_map(|routed| items.binary_search(&routed.request).ok());
            choices.push(Choice::new(id, held, spending));
        }
        let budget = [budget.waste as u32, budget.blocks as u32, unused as u32];
        Ok(Some(Puzzle {
            adms,
            motion,
            blocks: blocks.clone(),
            choices,
            items: items.len(),
            budget,
            spent: 0,
        }))
    }
}

impl Finder for Covering<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let (problem, best_so_far) = (&self.workspace.context.problem, self.workspace.best_so_far);
        let (lower, ceiling) = (best_so_far.lower(), best_so_far.ceiling());
        self.puzzles.retain(|puzzle| (lower..ceiling).contains(&puzzle.adms));
        // A list is not begun until the search as a whole, and the open puzzles, have had as
        // much work as it may cost.
        let walked: u64 = self.puzzles.iter().map(|puzzle| puzzle.spent).sum();
        let next_cost = self.next_cost.map(|adms| adms.max(lower)).filter(|&adms| adms < ceiling);
        let is_due = self.listing_work <= meter.spent() + FIRST_LISTING_WORK
            && (self.puzzles.is_empty() || self.listing_work < walked);
        if let Some(adms) = next_cost.filter(|_| is_due) {
            match self.ask(adms, meter) {
                Ok(()) => self.next_cost = Some(adms + 1),
                Err(Halt::Interrupted) => self.listing_work = self.listing_work.saturating_mul(3),
                Err(_) => self.next_cost = None,
            }
            return Ok(true);
        }
        let Some(index) = self.puzzles.iter().position_min_by_key(|puzzle| puzzle.spent) else {
            return Ok(next_cost.is_some() && self.listing_work <= LAST_LISTING_WORK);
        };
        let puzzle = &mut self.puzzles[index];
        let work =
            FIRST_WALK_WORK.max(puzzle.spent >> rng.u32(1..8)) + 200 * puzzle.choices.len() as u64;
        puzzle.spent += work;
        let meter = best_so_far.meter_for(puzzle.adms, meter).limited(work);
        let open = (0..puzzle.items).collect_vec();
        if let Some(ids) = cover_walk::cover(&puzzle.choices, &open, puzzle.budget, rng, &meter)? {
            let orbits = ids
                .into_iter()
                .filter_map(|id| whole_orbit(problem, puzzle.motion, &puzzle.blocks[id]));
            let pieces = orbits.flatten().enumerate().flat_map(|(block, trips)| {
                trips.into_iter().map(move |routed| (block, problem.route(routed), 1))
            });
            best_so_far.offer(assemble(pieces))?;
        }
        self.puzzles.remove(index);
        Ok(true)
    }
}

/// The images of the block, if it is the least of them and no two share a request.
fn whole_orbit(problem: &Problem, motion: Motion, block: &Candidate) -> Option<Vec<Vec<Routed>>> {
    let mut blocks = vec![block.trips.iter().copied().sorted().collect_vec()];
    loop {
        let last = blocks.last()?.iter();
        let mut image: Vec<Routed> =
            last.map(|&r| motion.routed(problem, r)).collect::<Option<_>>()?;
        image.sort_unstable();
        match image.cmp(&blocks[0]) {
            std::cmp::Ordering::Less => return None,
            std::cmp::Ordering::Equal => break,
            std::cmp::Ordering::Greater => blocks.push(image),
        }
    }
    let requests = blocks.iter().flatten().map(|routed| routed.request).sorted_unstable();
    requests.tuple_windows().all(|(a, b)| a != b).then_some(blocks)
}
