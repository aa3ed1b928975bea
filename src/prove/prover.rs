//! The prover: refutes one cost after another, from the lower bound up.
//!
//! Several splits race for each cost, each with workers of its own. `agenda.rs` keeps the score.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::agenda::{Agenda, Goal};
use super::cases::{Coverage, Family, Prepared, Shard, Split};
use super::patterns::{Estimate, Rules, shards_for};
use super::{BestSoFar, CaseSolver, Change, Verdict};
use crate::bounds::ProfileTable;
use crate::encode::Context;
use crate::run::tuning::{
    DEMOTION, MAX_NODE_SET_NODES, PATTERN_TRIAL_WORK, PROVABLE_NODES, SHARDS_PER_THREAD, TURN_WORK,
    UNDIVIDED_WORK,
};
use crate::run::{Halt, TurnLength, WorkMeter, lock};

enum Task {
    /// List the families of the goal.
    Begin,
    Prepare(Family),
    /// Solve a whole family on a budget. If that is not enough it is cut up, for the other threads
    /// and for checkpoints.
    Try(Arc<Prepared>),
    Solve(Arc<Prepared>, Shard),
}

/// One prover serves all threads, which take its tasks.
pub(crate) struct Prover<'a> {
    context: &'a Context,
    best_so_far: &'a BestSoFar<'a>,
    case_solver: CaseSolver,
    threads: usize,
    splits: Vec<Split>,
    agenda: Mutex<Agenda<Task>>,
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
        let splits = Split::candidates(context, case_solver.evidence.is_wanted());
        let problem = &context.problem;
        let is_beyond_proof = match problem.instance.part_sizes() {
            Some(_) => problem.nodes > PROVABLE_NODES,
            None => problem.nodes > MAX_NODE_SET_NODES && !case_solver.evidence.is_wanted(),
        };
        let turn = TURN_WORK / if is_beyond_proof { DEMOTION } else { 1 };
        let agenda = Mutex::new(Agenda::new(&splits, threads, turn, best_so_far.lower()));
        Self { context, best_so_far, case_solver, threads, splits, agenda, done }
    }

    /// The number of splits. Each wants one worker for each thread.
    pub fn entrants(&self) -> usize {
        self.splits.len()
    }

    pub fn turn_of(&self, entrant: usize) -> TurnLength {
        lock(&self.agenda).turn_of(entrant)
    }

    pub fn work(&self, entrant: usize, meter: &WorkMeter) -> Result<(), Halt> {
        let outcome = self.take_tasks(entrant, meter);
        lock(&self.agenda).worker_left(entrant);
        outcome
    }

    fn take_tasks(&self, entrant: usize, meter: &WorkMeter) -> Result<(), Halt> {
        loop {
            meter.poll()?;
            let mut agenda = lock(&self.agenda);
            agenda.skip_to(self.best_so_far.lower());
            let (adms, ceiling) = (agenda.next_cost, self.best_so_far.ceiling());
            let (counts, by_blocks) = (&self.context.counts, self.splits != [Split::Whole]);
            if let Some((goal, task, refuted)) = agenda.take(entrant, ceiling) {
                drop(agenda);
                let (before, meter) =
                    (meter.spent(), self.best_so_far.meter_to_refute(goal.adms, meter));
                let outcome =
                    self.run(entrant, goal, task, &meter.only_while(move || !refuted.has_fired()));
                let mut agenda = lock(&self.agenda);
                agenda.conclude(entrant, goal, (outcome, meter.spent() - before))?;
                self.publish(&agenda);
            } else if adms < ceiling
                && !agenda.is_stuck(entrant)
                && (!by_blocks || ProfileTable::is_small(counts, adms))
            {
                let block_counts = by_blocks.then(|| ProfileTable::new(counts).wavelengths(adms));
                agenda.open_next_cost(block_counts.as_deref(), || Task::Begin);
                self.publish(&agenda);
            } else if agenda.is_anyone_busy() {
                drop(agenda);
                std::thread::sleep(Duration::from_micros(50));
                meter.pass_turn();
            } else {
                return Ok(());
            }
        }
    }

    /// The tasks that replace this one.
    fn run(
        &self,
        entrant: usize,
        Goal { adms, blocks }: Goal,
        task: Task,
        meter: &WorkMeter,
    ) -> Result<Vec<Task>, Halt> {
        let (context, goal) = (self.context, (adms, blocks.unwrap_or(0)));
        match task {
            Task::Begin
                if blocks.is_some_and(|blocks| {
                    Family::of_all_profiles(adms, blocks).iter().any(|it| self.done.is_done(it))
                }) =>
            {
                Ok(vec![])
            }
            Task::Begin => {
                let families = self.splits[entrant].families(context, goal, meter)?;
                Ok(families.into_iter().map(Task::Prepare).collect())
            }
            Task::Prepare(family) if self.is_done(&family) => Ok(vec![]),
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
                        meter.poll().and_then(|()| self.cut_up(entrant, prepared, meter))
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

    fn cut_up(
        &self,
        entrant: usize,
        mut prepared: Arc<Prepared>,
        meter: &WorkMeter,
    ) -> Result<Vec<Task>, Halt> {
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
            let is_near_end = lock(&self.agenda).waiting(entrant) < self.threads;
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

    fn publish(&self, agenda: &Agenda<Task>) {
        let best_so_far = &self.best_so_far;
        best_so_far.raise_bound(agenda.least_open_cost());
        let cases_left = agenda.cases_left(best_so_far.ceiling());
        best_so_far.update(Change::CasesLeft, |standing| {
            std::mem::replace(&mut standing.cases_left, cases_left) != cases_left
        });
    }
}
