//! The prover: refutes one cost after another, from the lower bound up.
//!
//! Several splits race for each cost, each with workers of its own. `agenda.rs` keeps the score.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::agenda::{Agenda, RIVALS_DIVISOR, Target};
use super::cases::{Case, Coverage, Family, Prepared, Shard, Split};
use super::checkpoint::Checkpoint;
use super::patterns::{Estimate, Rules, shards_for};
use super::proof::on_trust;
use super::{CaseSolver, Verdict};
use crate::bounds::{Level, ProfileTable};
use crate::model::Error;
use crate::run::{Halt, TURN_WORK, TurnLength, WorkMeter, lock};
use crate::state::limits::MAX_NODE_SET_NODES;
use crate::state::{BestSoFar, Context};

/// On a multipartite graph with more nodes than this, a refutation is seldom within reach.
const PROVABLE_NODES: usize = 32;
/// The provers' turns are then this many times shorter than the finders'.
const DIVISOR_BEYOND_PROOF: u64 = 8;
/// Most profiles are refuted well within this. The others are sampled before they are searched.
const PATTERN_TRIAL_WORK: u64 = 3_000_000;
/// Any other family that takes longer than this is cut into shards.
const UNDIVIDED_WORK: u64 = 40_000_000;
/// Enough shards to keep the threads level, and few enough that their formulas stay worth building.
const SHARDS_PER_THREAD: usize = 4;
/// A worker with no task waits this long before it passes its turn, so that an idle core does not spin.
const IDLE_WAIT: Duration = Duration::from_micros(50);

/// The tasks that replace one, or `None` if it has met a design, so that its target cannot be refuted.
type Next = Result<Option<Vec<Task>>, Halt>;

enum Task {
    /// List the families of the target.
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
    /// Whether a refutation is unlikely to be within reach.
    pub is_beyond_proof: bool,
    splits: Vec<Split>,
    agenda: Mutex<Agenda<Task>>,
    /// What an earlier run refuted.
    done: Coverage,
    checkpoint: Option<&'a Checkpoint>,
    /// Those cases, and the ones of this run.
    refuted: Mutex<Vec<Case>>,
}

impl<'a> Prover<'a> {
    pub fn new(
        context: &'a Context,
        best_so_far: &'a BestSoFar<'a>,
        case_solver: CaseSolver,
        threads: usize,
        refuted: Vec<Case>,
        checkpoint: Option<&'a Checkpoint>,
    ) -> Result<Self, Error> {
        let splits = Split::candidates(context, case_solver.evidence.is_wanted());
        let problem = &context.problem;
        let is_beyond_proof = match problem.instance.part_sizes() {
            Some(_) => problem.nodes > PROVABLE_NODES,
            None => problem.nodes > MAX_NODE_SET_NODES && !case_solver.evidence.is_wanted(),
        };
        let turn = TURN_WORK / if is_beyond_proof { DIVISOR_BEYOND_PROOF } else { 1 };
        let agenda = Mutex::new(Agenda::new(&splits, threads, turn, best_so_far.lower()));
        let (done, refuted) = (Coverage::new(&refuted)?, Mutex::new(refuted));
        Ok(Self {
            context,
            best_so_far,
            case_solver,
            threads,
            is_beyond_proof,
            splits,
            agenda,
            done,
            checkpoint,
            refuted,
        })
    }

    pub fn into_refuted(self) -> Vec<Case> {
        std::mem::take(&mut lock(&self.refuted))
    }

    /// The number of splits. Each wants one worker for each thread.
    pub fn splits(&self) -> usize {
        self.splits.len()
    }

    /// The split's part of a limit on work, in proportion to its first turns.
    pub fn effort_of(&self, entrant: usize, effort: u64) -> u64 {
        let rivals = self.splits.len() as u64 - 1;
        if entrant == 0 { effort } else { effort / (RIVALS_DIVISOR * rivals) }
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
            if let Some((target, task, refuted)) = agenda.take(entrant, ceiling) {
                drop(agenda);
                let (before, meter) =
                    (meter.spent(), self.best_so_far.meter_to_refute(target.adms, meter));
                let meter = meter.only_while(move || !refuted.has_fired());
                let outcome = self.run(entrant, target, task, &meter);
                let tasks = Halt::unless_stopped(outcome)?.flatten();
                let mut agenda = lock(&self.agenda);
                agenda.conclude(entrant, target, tasks, meter.spent() - before);
                self.publish(agenda);
            } else if adms < ceiling
                && !agenda.is_stuck(entrant)
                && (!by_blocks || ProfileTable::is_small(counts, adms))
            {
                let block_counts = by_blocks.then(|| ProfileTable::new(counts).wavelengths(adms));
                agenda.open_next_cost(block_counts.as_deref(), || Task::Begin);
                self.publish(agenda);
            } else if agenda.is_anyone_busy() {
                drop(agenda);
                std::thread::sleep(IDLE_WAIT);
                meter.pass_turn();
            } else {
                return Ok(());
            }
        }
    }

    fn run(&self, entrant: usize, target: Target, task: Task, meter: &WorkMeter) -> Next {
        let context = self.context;
        match task {
            Task::Begin => {
                let level = Level { adms: target.adms, blocks: target.blocks.unwrap_or(0) };
                let at_once = Family::of_all_profiles(level.adms, level.blocks);
                if target.blocks.is_some() && at_once.iter().any(|it| self.done.is_done(it)) {
                    return Ok(Some(vec![]));
                }
                let families = self.splits[entrant].families(context, level, meter)?;
                Ok(Some(families.into_iter().map(Task::Prepare).collect()))
            }
            Task::Prepare(family) if self.is_done(&family) => Ok(Some(vec![])),
            Task::Prepare(family) => {
                let begun = match &family {
                    Family::Patterns(tree) => self.done.begun(&tree.sizes),
                    _ => None,
                };
                let prepared = Arc::new(Prepared::new(begun.unwrap_or(&family), context, meter)?);
                let solve = |shard| Task::Solve(prepared.clone(), shard);
                Ok(Some(match self.done.shards_left(&prepared.family) {
                    Some(left) => left.into_iter().map(solve).collect(),
                    None if prepared.family.divides_freely() => vec![Task::Try(prepared)],
                    None => vec![solve(Shard::WHOLE)],
                }))
            }
            Task::Try(prepared) => {
                let is_patterns = matches!(prepared.family, Family::Patterns(_));
                let budget = if is_patterns { PATTERN_TRIAL_WORK } else { UNDIVIDED_WORK };
                match self.solve(&prepared, Shard::WHOLE, &meter.limited(budget)) {
                    Err(Halt::Interrupted) => {
                        meter.poll().and_then(|()| self.cut_up(entrant, prepared, meter))
                    }
                    outcome => outcome,
                }
            }
            Task::Solve(prepared, shard) => self.solve(&prepared, shard, meter),
        }
    }

    fn solve(&self, prepared: &Prepared, shard: Shard, meter: &WorkMeter) -> Next {
        match self.case_solver.settle(self.context, prepared, shard, meter)? {
            Verdict::Refuted(case) => {
                let instance = &self.context.problem.instance;
                self.checkpoint.iter().try_for_each(|log| log.note_case(instance, &case))?;
                lock(&self.refuted).push(case);
                Ok(Some(vec![]))
            }
            Verdict::Design(design) => {
                self.best_so_far.offer_checked(design);
                Ok(None)
            }
        }
    }

    fn cut_up(&self, entrant: usize, mut prepared: Arc<Prepared>, meter: &WorkMeter) -> Next {
        let mut shards = SHARDS_PER_THREAD * self.threads.max(2);
        if let (Family::Patterns(tree), Some(rules)) =
            (&prepared.family, Rules::in_context(self.context))
        {
            let estimate = Estimate::best(&rules, &tree.sizes, meter)?;
            if let Some(found) = &estimate.found {
                self.best_so_far.offer(found.design())?;
                return Ok(None);
            }
            // While other tasks keep the threads busy, more shards would only repeat work.
            let is_near_end = lock(&self.agenda).waiting(entrant) < self.threads;
            shards = shards_for(estimate.work(), if is_near_end { self.threads } else { 1 });
            let family = Family::Patterns(estimate.cut_into(shards));
            prepared = Arc::new(Prepared::new(&family, self.context, meter)?);
        }
        Ok(Some(Shard::all(shards).map(|shard| Task::Solve(prepared.clone(), shard)).collect()))
    }

    fn is_done(&self, family: &Family) -> bool {
        let earlier = family.in_format_1().filter(|_| !self.case_solver.evidence.is_wanted());
        self.done.is_done(family) || earlier.is_some_and(|earlier| self.done.is_done(&earlier))
    }

    /// The agenda is let go first, since the observer hears of what has changed.
    fn publish(&self, agenda: MutexGuard<'_, Agenda<Task>>) {
        let (bound, left) =
            (agenda.least_open_cost(), agenda.cases_left(self.best_so_far.ceiling()));
        drop(agenda);
        self.best_so_far.raise_bound(bound, |cost| {
            on_trust(lock(&self.refuted).iter().filter(|case| case.family.adms() == cost))
        });
        self.best_so_far.set_cases_left(left);
    }
}
