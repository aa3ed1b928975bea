//! The prover: refutes one cost after another, from the lower bound up.
//!
//! The bound passes a cost only when every task of that cost has ended in a refutation. A task
//! that is stopped or too large stays open for ever, so it can only leave the answer unknown.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::board::Event;
use super::{Engine, Verdict, settle};
use crate::bounds::ProfileTable;
use crate::cases::{Coverage, Family, Part, Prepared, plan};
use crate::pace::{Halt, Pace, lock};
use crate::technique::Technique;
use crate::tuning::{PARTS_PER_THREAD, UNDIVIDED_WORK};

enum Task {
    /// Choose the families for this number of blocks.
    Plan(usize),
    Prepare(Family),
    Solve(Arc<Prepared>, Part),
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

pub(super) struct Ladder<'a> {
    engine: &'a Engine<'a>,
    agenda: Mutex<Agenda>,
    /// What an earlier run refuted.
    done: Coverage,
}

impl<'a> Ladder<'a> {
    pub fn new(engine: &'a Engine<'a>, done: Coverage) -> Self {
        let agenda = Agenda { next_cost: engine.board.lower(), ..Agenda::default() };
        Self { engine, agenda: Mutex::new(agenda), done }
    }

    pub fn work(&self, pace: &Pace) -> Result<(), Halt> {
        loop {
            pace.poll()?;
            let mut agenda = lock(&self.agenda);
            let ceiling = self.engine.board.ceiling();
            if let Some(((adms, _), task)) = agenda.waiting.pop_first() {
                if adms < ceiling {
                    agenda.running += 1;
                    drop(agenda);
                    let outcome = self.run(adms, task, &self.engine.board.pace_for(adms, pace));
                    self.conclude(adms, outcome)?;
                }
            } else if agenda.next_cost < ceiling && !agenda.is_stuck {
                self.open_next_cost(&mut agenda);
            } else if agenda.running == 0 {
                return Ok(());
            } else {
                drop(agenda);
                std::thread::sleep(Duration::from_micros(50));
                pace.pass_turn();
            }
        }
    }

    fn open_next_cost(&self, agenda: &mut Agenda) {
        let (context, adms) = (self.engine.context, agenda.next_cost);
        let tasks = if !context.techniques.has(Technique::Profiles) {
            vec![Task::Prepare(Family::Whole { adms })]
        } else if ProfileTable::is_small(&context.counts, adms) {
            ProfileTable::new(&context.counts)
                .wavelengths(adms)
                .into_iter()
                .map(Task::Plan)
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
    fn run(&self, adms: usize, task: Task, pace: &Pace) -> Result<Vec<Task>, Halt> {
        let Engine { context, board, settings } = self.engine;
        match task {
            Task::Plan(blocks) if self.is_done(&Family::Cover { adms, blocks }) => Ok(vec![]),
            Task::Prepare(family) if self.is_done(&family) => Ok(vec![]),
            Task::Plan(blocks) => match plan::cover(context, adms, blocks, pace)? {
                Some(prepared) => Ok(self.parts(prepared)),
                None => {
                    let families = plan::families(context, adms, blocks, pace)?;
                    Ok(families.into_iter().map(Task::Prepare).collect())
                }
            },
            Task::Prepare(family) => Ok(self.parts(family.prepare(context, pace)?)),
            Task::Solve(prepared, part) => {
                // A family that proves long is cut up, for the other threads and for checkpoints.
                let is_trial = part == Part::WHOLE && prepared.family.divides_freely();
                let own = if is_trial { pace.limited(UNDIVIDED_WORK) } else { pace.clone() };
                match settle(context, &prepared, part, settings, &own) {
                    Ok(Verdict::Refuted(case)) => board.update(Event::Refuted, |standing| {
                        standing.refuted.push(case);
                        true
                    }),
                    Ok(Verdict::Design(design)) => {
                        board.offer_checked(design);
                        return Err(Halt::Interrupted);
                    }
                    Err(Halt::Interrupted) if is_trial => {
                        pace.poll()?;
                        let parts = Part::all(PARTS_PER_THREAD * settings.threads.max(2));
                        return Ok(parts.map(|part| Task::Solve(prepared.clone(), part)).collect());
                    }
                    Err(halt) => return Err(halt),
                }
                Ok(vec![])
            }
        }
    }

    fn is_done(&self, family: &Family) -> bool {
        self.done.parts_left(family).is_some_and(|parts| parts.is_empty())
    }

    fn parts(&self, prepared: Prepared) -> Vec<Task> {
        let parts = self.done.parts_left(&prepared.family).unwrap_or(vec![Part::WHOLE]);
        let prepared = Arc::new(prepared);
        parts.into_iter().map(|part| Task::Solve(prepared.clone(), part)).collect()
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
        let board = &self.engine.board;
        while let Some(finished) = agenda.open.first_entry().filter(|open| *open.get() == 0) {
            let (adms, _) = finished.remove_entry();
            board.update(Event::BetterBound, |standing| {
                let is_next = standing.lower.adms() == adms;
                if is_next {
                    standing.lower = standing.lower.after_refutation();
                }
                is_next
            });
        }
        let cases_left = agenda.open.range(..board.ceiling()).map(|(_, tasks)| tasks).sum();
        board.update(Event::CasesLeft, |standing| {
            std::mem::replace(&mut standing.cases_left, cases_left) != cases_left
        });
    }
}
