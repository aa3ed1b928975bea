//! Exact cover by whole orbits of low-waste blocks. Failure here says nothing about the instance.

use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;

use super::Engine;
use super::finder::Strategy;
use super::orbits::representatives;
use crate::bounds::ProfileTable;
use crate::cases::blocks;
use crate::encode::{Candidate, CoverBudget, cover_formula};
use crate::model::{Motion, Problem, Routed};
use crate::pace::{Halt, Pace};
use crate::tuning::COVER_LISTING_WORK;

const FIRST_BUDGET: u64 = 100_000_000;

struct Question {
    adms: usize,
    motion: Motion,
    blocks: Rc<(Vec<Candidate>, CoverBudget)>,
    work: u64,
}

pub(super) struct SymmetricCover<'a> {
    engine: &'a Engine<'a>,
    motions: Vec<Motion>,
    /// The next cost to list blocks for, until a list is too long.
    next_cost: Option<usize>,
    questions: VecDeque<Question>,
}

impl<'a> SymmetricCover<'a> {
    pub fn new(engine: &'a Engine<'a>, motions: Vec<Motion>) -> Self {
        Self { engine, motions, next_cost: Some(0), questions: VecDeque::new() }
    }

    /// Adds the questions of this cost, for as many numbers of wavelengths as have a short list.
    fn ask(&mut self, adms: usize, pace: &Pace) -> Result<(), Halt> {
        let context = self.engine.context;
        for wavelengths in ProfileTable::new(&context.counts).wavelengths(adms) {
            let blocks = Rc::new(blocks::list(
                context,
                adms,
                wavelengths,
                &pace.limited(COVER_LISTING_WORK),
            )?);
            let question =
                |&motion| Question { adms, motion, blocks: blocks.clone(), work: FIRST_BUDGET };
            self.motions.iter().map(question).rev().for_each(|q| self.questions.push_front(q));
        }
        self.next_cost = Some(adms + 1);
        Ok(())
    }
}

impl Strategy for SymmetricCover<'_> {
    fn attempt(&mut self, rng: &mut Rng, pace: &Pace) -> Result<bool, Halt> {
        let Engine { context, board, settings } = self.engine;
        let (lower, ceiling) = (board.lower(), board.ceiling());
        self.questions.retain(|question| (lower..ceiling).contains(&question.adms));
        if self.questions.iter().all(|question| question.work > FIRST_BUDGET)
            && let Some(adms) = self.next_cost.take().map(|adms| adms.max(lower))
            && adms < ceiling
            && ProfileTable::is_small(&context.counts, adms)
        {
            return self.ask(adms, pace).or_else(|_| pace.poll()).map(|()| true);
        }
        let Some(question) = self.questions.pop_front() else { return Ok(false) };
        let (problem, (blocks, budget)) = (&context.problem, &*question.blocks);
        pace.spend(500 * blocks.len())?;
        let orbits = blocks.iter().filter_map(|block| whole_orbit(problem, question.motion, block));
        let orbits = orbits.filter(|orbit| orbit.waste <= budget.waste).collect_vec();
        let items = representatives(problem, question.motion);
        let formula = cover_formula(problem, &items, orbits.iter(), *budget, pace)?;
        let pace = board.pace_for(question.adms, pace).limited(question.work);
        match settings.solver.backend()?.solve(&formula.cnf, rng.u64(..), None, &pace) {
            Ok(Some(model)) => drop(board.offer(formula.design(&model))?),
            Ok(None) => {}
            Err(halt) => {
                self.questions.push_back(Question { work: 2 * question.work, ..question });
                return Err(halt);
            }
        }
        Ok(true)
    }
}

/// The images of the block, if it is the least of them and no two share a request.
fn whole_orbit(problem: &Problem, motion: Motion, block: &Candidate) -> Option<Candidate> {
    let first: Vec<Routed> = block.blocks[0].iter().copied().sorted().collect();
    let mut blocks = vec![first];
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
    let is_disjoint = blocks.iter().flatten().map(|routed| routed.request).all_unique();
    is_disjoint.then(|| Candidate { waste: block.waste * blocks.len(), blocks })
}
