//! Looks for an exact cover by low-waste blocks, or by their whole orbits under a symmetry.
//! Failure here says nothing about the instance.

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use super::Engine;
use super::cover_walk::{self, Choice, MAX_ITEMS, Spending};
use super::finder::Strategy;
use super::orbits::representatives;
use crate::bounds::ProfileTable;
use crate::cases::blocks;
use crate::encode::{Candidate, CoverBudget};
use crate::model::{Motion, Problem, Routed, assemble};
use crate::pace::{Halt, Pace};
use crate::tuning::MAX_WALK_BLOCKS;

const FIRST_LISTING_WORK: u64 = 20_000_000;
const LAST_LISTING_WORK: u64 = 60_000_000_000;
const FIRST_WALK_WORK: u64 = 5_000_000;
/// The cheapest designs nearly always have one of the fewest possible numbers of wavelengths.
const WAVELENGTH_CHOICES: usize = 2;

struct Question {
    adms: usize,
    motion: Motion,
    blocks: Rc<Vec<Candidate>>,
    choices: Vec<Choice>,
    items: usize,
    budget: Spending,
    spent: u64,
}

pub(super) struct Covering<'a> {
    engine: &'a Engine<'a>,
    motions: Vec<Motion>,
    /// The next cost to list blocks for, until a list is too long.
    next_cost: Option<usize>,
    listing_work: u64,
    questions: Vec<Question>,
}

impl<'a> Covering<'a> {
    pub fn new(engine: &'a Engine<'a>, motions: Vec<Motion>) -> Self {
        Self {
            engine,
            motions,
            next_cost: Some(0),
            listing_work: FIRST_LISTING_WORK,
            questions: vec![],
        }
    }

    /// Adds the questions of this cost.
    fn ask(&mut self, adms: usize, pace: &Pace) -> Result<(), Halt> {
        let context = self.engine.context;
        if !ProfileTable::is_small(&context.counts, adms) {
            return Err(Halt::TooLarge);
        }
        let mut limit = MAX_WALK_BLOCKS;
        let wavelengths = ProfileTable::new(&context.counts).wavelengths(adms);
        let mut lists = Vec::new();
        for count in wavelengths.into_iter().take(WAVELENGTH_CHOICES) {
            let (blocks, budget) =
                blocks::list(context, (adms, count), limit, &pace.limited(self.listing_work))?;
            limit -= blocks.len();
            lists.push((Rc::new(blocks), budget));
        }
        for ((blocks, budget), &motion) in lists.iter().cartesian_product(&self.motions) {
            self.questions.extend(self.question(adms, motion, blocks, *budget, pace)?);
        }
        Ok(())
    }

    fn question(
        &self,
        adms: usize,
        motion: Motion,
        blocks: &Rc<Vec<Candidate>>,
        budget: CoverBudget,
        pace: &Pace,
    ) -> Result<Option<Question>, Halt> {
        let (problem, counts) = (&self.engine.context.problem, &self.engine.context.counts);
        let items = representatives(problem, motion);
        let capacity = (problem.capacity * problem.nodes) as u64;
        let unused = (capacity * budget.blocks as u64).saturating_sub(counts.total_load as u64);
        if items.len() > MAX_ITEMS || capacity * budget.blocks as u64 > u32::MAX.into() {
            return Ok(None);
        }
        let mut choices = Vec::new();
        for (id, block) in blocks.iter().enumerate() {
            pace.spend(500)?;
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
        Ok(Some(Question {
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

impl Strategy for Covering<'_> {
    fn attempt(&mut self, rng: &mut Rng, pace: &Pace) -> Result<bool, Halt> {
        let (problem, board) = (&self.engine.context.problem, self.engine.board);
        let (lower, ceiling) = (board.lower(), board.ceiling());
        self.questions.retain(|question| (lower..ceiling).contains(&question.adms));
        // A list is not begun until the search as a whole, and the open questions, have had as
        // much work as it may cost.
        let walked: u64 = self.questions.iter().map(|question| question.spent).sum();
        let next_cost = self.next_cost.map(|adms| adms.max(lower)).filter(|&adms| adms < ceiling);
        let is_due = self.listing_work <= pace.spent() + FIRST_LISTING_WORK
            && (self.questions.is_empty() || self.listing_work < walked);
        if let Some(adms) = next_cost.filter(|_| is_due) {
            match self.ask(adms, pace) {
                Ok(()) => self.next_cost = Some(adms + 1),
                Err(Halt::Interrupted) => self.listing_work = self.listing_work.saturating_mul(3),
                Err(_) => self.next_cost = None,
            }
            return Ok(true);
        }
        let Some(index) = self.questions.iter().position_min_by_key(|question| question.spent)
        else {
            return Ok(next_cost.is_some() && self.listing_work <= LAST_LISTING_WORK);
        };
        let question = &mut self.questions[index];
        let work = FIRST_WALK_WORK.max(question.spent >> rng.u32(1..8))
            + 200 * question.choices.len() as u64;
        question.spent += work;
        let pace = board.pace_for(question.adms, pace).limited(work);
        let open = (0..question.items).collect_vec();
        if let Some(ids) = cover_walk::cover(&question.choices, &open, question.budget, rng, &pace)?
        {
            let orbits = ids
                .into_iter()
                .filter_map(|id| whole_orbit(problem, question.motion, &question.blocks[id]));
            let pieces = orbits.flatten().enumerate().flat_map(|(block, trips)| {
                trips.into_iter().map(move |routed| (block, problem.route(routed), 1))
            });
            board.offer(assemble(pieces))?;
        }
        self.questions.remove(index);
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
