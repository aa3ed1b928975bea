//! The prover: refutes one cost after another, from the lower bound up.
//!
//! The bound passes a cost only when every task of that cost has ended in a refutation. A task
//! that is stopped or too large stays open for ever, so it can only leave the answer unknown.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::cases::{Coverage, Family, Prepared, Shard, choice};
use super::patterns::{Estimate, Rules, shards_for};
use super::{BestSoFar, CaseSolver, Change, Verdict};
use crate::bounds::ProfileTable;
use crate::encode::Context;
use crate::run::tuning::{PATTERN_TRIAL_WORK, SHARDS_PER_THREAD, UNDIVIDED_WORK};
use crate::run::{Halt, Technique, WorkMeter, lock};

enum Task {
    /// Choose the families for this number of blocks.
    Choose(usize),
    Prepare(Family),
    /// Solve a whole family on a budget. If that is not enough it is cut up, for the other threads
    /// and for checkpoints.
    Try(Arc<Prepared>),
    Solve(Arc<Prepared>, Shard),
}

#[derive(Default)]
struct Agenda {
    /// By cost, and then newest batch first, so that few prepared families are held at once.
    waiting: BTreeMap<(usize, isize), Task>,
    tickets: isize,
    /// For each cost that has been opened and not passed, its unfinished tasks.
    open: BTreeMap<usize, usize>,
    next_cost: usize,
    running: usize,
    /// Some task was too large, so there is no use in opening higher costs.
    is_stuck: bool,
}

impl Agenda {
    fn add(&mut self, adms: usize, tasks: Vec<Task>) {
        *self.open.entry(adms).or_default() += tasks.len();
        for task in tasks.into_iter().rev() {
            self.tickets -= 1;
            self.waiting.insert((adms, self.tickets), task);
        }
    }
}

/// One prover serves all threads, which take its tasks.
pub(crate) struct Prover<'a> {
    context: &'a Context,
    best_so_far: &'a BestSoFar<'a>,
    case_solver: CaseSolver,
    threads: usize,
    agenda: Mutex<Agenda>,
    /// What an earlier run refuted.
    done: Coverage,
}

impl<'a> Prover<'a> {
    pub fn new(
        context: &'a Context,
        best_so_far: &'a BestSoFar<'a>,
        case_solver: CaseSolver,
        threads: usize,
        done: Coverage,
    ) -> Self {
        let agenda = Agenda { next_cost: best_so_far.lower(), ..Agenda::default() };
        Self { context, best_so_far, case_solver, threads, agenda: Mutex::new(agenda), done }
    }

    pub fn work(&self, meter: &WorkMeter) -> Result<(), Halt> {
        loop {
            meter.poll()?;
            let mut agenda = lock(&self.agenda);
            let ceiling = self.best_so_far.ceiling();
            if let Some(((adms, _), task)) = agenda.waiting.pop_first() {
                if adms < ceiling {
                    agenda.running += 1;
                    drop(agenda);
                    let outcome = self.run(adms, task, &self.best_so_far.meter_for(adms, meter));
                    self.conclude(adms, outcome)?;
                }
            } else if agenda.next_cost < ceiling && !agenda.is_stuck {
                self.open_next_cost(&mut agenda);
            } else if agenda.running == 0 {
                return Ok(());
            } else {
                drop(agenda);
                std::thread::sleep(Duration::from_micros(50));
                meter.pass_turn();
            }
        }
    }

    fn open_next_cost(&self, agenda: &mut Agenda) {
        let (context, adms) = (self.context, agenda.next_cost);
        let tasks = if !context.techniques.has(Technique::Profiles) {
            vec![Task::Prepare(Family::Whole { adms })]
        } else if ProfileTable::is_small(&context.counts, adms) {
            ProfileTable::new(&context.counts)
                .wavelengths(adms)
                .into_iter()
                .map(Task::Choose)
                .collect()
        } else {
            agenda.is_stuck = true;
            return;
        };
        agenda.next_cost += 1;
        agenda.add(adms, tasks);
        self.publish(agenda);
    }

    /// The tasks that replace this one.
    fn run(&self, adms: usize, task: Task, meter: &WorkMeter) -> Result<Vec<Task>, Halt> {
        let (context, for_referee) = (self.context, self.case_solver.evidence.is_wanted());
        match task {
            Task::Choose(blocks) if self.done.is_done(&Family::Cover { adms, blocks }) => {
                Ok(vec![])
            }
            Task::Prepare(family) if self.is_done(&family) => Ok(vec![]),
            Task::Choose(blocks) => {
                match choice::cover(context, (adms, blocks), for_referee, meter)? {
                    Some(prepared) => Ok(self.shards(prepared)),
                    None => {
                        let families = choice::families(context, adms, blocks, meter)?;
                        Ok(families.into_iter().map(Task::Prepare).collect())
                    }
                }
            }
            Task::Prepare(family) => {
                let begun = match &family {
                    Family::Patterns(tree) => self.done.begun(&tree.sizes),
                    _ => None,
                };
                Ok(self.shards(Prepared::new(begun.unwrap_or(&family), context, meter)?))
            }
            Task::Try(prepared) => {
                let is_patterns = matches!(prepared.family, Family::Patterns(_));
                let budget = if is_patterns { PATTERN_TRIAL_WORK } else { UNDIVIDED_WORK };
                match self.solve(&prepared, Shard::WHOLE, &meter.limited(budget)) {
                    Err(Halt::Interrupted) => {
                        meter.poll().and_then(|()| self.cut_up(prepared, meter))
                    }
                    outcome => outcome.map(|()| vec![]),
                }
            }
            Task::Solve(prepared, shard) => self.solve(&prepared, shard, meter).map(|()| vec![]),
        }
    }

    /// `Ok` only if the case is refuted.
    fn solve(&self, prepared: &Prepared, shard: Shard, meter: &WorkMeter) -> Result<(), Halt> {
        match self.case_solver.settle(self.context, prepared, shard, meter)? {
            Verdict::Refuted(case) => {
                self.best_so_far.update(Change::Refuted, |standing| {
                    standing.refuted.push(case);
                    true
                });
                Ok(())
            }
            Verdict::Design(design) => {
                self.best_so_far.offer_checked(design);
                Err(Halt::Interrupted)
            }
        }
    }

    fn cut_up(&self, mut prepared: Arc<Prepared>, meter: &WorkMeter) -> Result<Vec<Task>, Halt> {
        let mut shards = SHARDS_PER_THREAD * self.threads.max(2);
        if let (Family::Patterns(tree), Some(rules)) =
            (&prepared.family, Rules::in_context(self.context))
        {
            let estimate = Estimate::best(&rules, &tree.sizes, meter)?;
            if let Some(found) = &estimate.found {
                self.best_so_far.offer(found.design())?;
                return Err(Halt::Interrupted);
            }
            // While other tasks keep the threads busy, more shards would only repeat work.
            let is_near_end = lock(&self.agenda).waiting.len() < self.threads;
            shards = shards_for(estimate.work(), if is_near_end { self.threads } else { 1 });
            let family = Family::Patterns(estimate.cut_into(shards));
            prepared = Arc::new(Prepared::new(&family, self.context, meter)?);
        }
        Ok(Shard::all(shards).map(|shard| Task::Solve(prepared.clone(), shard)).collect())
    }

    /// A profile that a checkpoint of format 1 has as refuted stays so, unless evidence is wanted.
    fn is_done(&self, family: &Family) -> bool {
        let is_done_as = |earlier: Family| self.done.is_done(&earlier);
        self.done.is_done(family)
            || matches!(family, Family::Patterns(tree) if !self.case_solver.evidence.is_wanted()
                && is_done_as(Family::NodeSets(tree.sizes.clone())))
    }

    fn shards(&self, prepared: Prepared) -> Vec<Task> {
        let prepared = Arc::new(prepared);
        match self.done.shards_left(&prepared.family) {
            Some(left) => {
                left.into_iter().map(|shard| Task::Solve(prepared.clone(), shard)).collect()
            }
            None if prepared.family.divides_freely() => vec![Task::Try(prepared)],
            None => vec![Task::Solve(prepared, Shard::WHOLE)],
        }
    }

    fn conclude(&self, adms: usize, outcome: Result<Vec<Task>, Halt>) -> Result<(), Halt> {
        let mut agenda = lock(&self.agenda);
        agenda.running -= 1;
        match outcome {
            Ok(tasks) => {
                agenda.add(adms, tasks);
                *agenda.open.entry(adms).or_default() -= 1;
            }
            Err(Halt::TooLarge) => agenda.is_stuck = true,
            Err(Halt::Interrupted) => {}
            Err(failure) => return Err(failure),
        }
        self.publish(&mut agenda);
        Ok(())
    }

    fn publish(&self, agenda: &mut Agenda) {
        let best_so_far = &self.best_so_far;
        while let Some(finished) = agenda.open.first_entry().filter(|open| *open.get() == 0) {
            let (adms, _) = finished.remove_entry();
            best_so_far.update(Change::BetterBound, |standing| {
                let is_next = standing.lower.adms() == adms;
                if is_next {
                    standing.lower = standing.lower.after_refutation();
                }
                is_next
            });
        }
        let cases_left = agenda.open.range(..best_so_far.ceiling()).map(|(_, tasks)| tasks).sum();
        best_so_far.update(Change::CasesLeft, |standing| {
            std::mem::replace(&mut standing.cases_left, cases_left) != cases_left
        });
    }
}
