//! The race between splits: what each has left to do, and which costs are refuted.
//!
//! A *goal* is the designs of one cost and number of blocks. It is refuted once any one split has
//! ended every task of it in a refutation. A task that is stopped or too large never ends, so it
//! can only leave the goal to the other splits.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cases::Split;
use crate::run::tuning::RIVALS_DIVISOR;
use crate::run::{Halt, Stop, TurnLength};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Goal {
    pub adms: usize,
    /// `None` stands for all numbers of blocks.
    pub blocks: Option<usize>,
}

/// One split, with its share of each core.
struct Entrant<T> {
    split: Split,
    /// By cost, and then newest batch first, so that few prepared families are held at once.
    waiting: BTreeMap<(usize, isize), (Goal, T)>,
    /// The tasks that have not ended, for each open goal that it has taken on.
    unfinished: BTreeMap<Goal, usize>,
    running: usize,
    workers: usize,
    /// The work that all splits had done on the goals that this one won.
    credit: u64,
    turn: TurnLength,
}

struct Progress {
    /// It fires when the goal is refuted.
    refuted: Stop,
    /// The work that all splits have done on it, judged by those whose tasks have ended.
    work: u64,
}

pub(super) struct Agenda<T> {
    entrants: Vec<Entrant<T>>,
    open: BTreeMap<Goal, Progress>,
    tickets: isize,
    /// The turn of the leading split.
    full_turn: u64,
    pub next_cost: usize,
}

impl<T> Agenda<T> {
    pub fn new(splits: &[Split], workers: usize, full_turn: u64, next_cost: usize) -> Self {
        let entrant = |&split| Entrant {
            split,
            waiting: BTreeMap::new(),
            unfinished: BTreeMap::new(),
            running: 0,
            workers,
            credit: 0,
            turn: TurnLength::new(full_turn),
        };
        let entrants = splits.iter().map(entrant).collect();
        Self { entrants, open: BTreeMap::new(), tickets: 0, full_turn, next_cost }
    }

    pub fn turn_of(&self, entrant: usize) -> TurnLength {
        self.entrants[entrant].turn.clone()
    }

    /// Gives every split its first task for each goal of the next cost. With no `block_counts` the
    /// cost is one goal.
    pub fn open_next_cost(&mut self, block_counts: Option<&[usize]>, first_task: impl Fn() -> T) {
        let (adms, whole) = (self.next_cost, Stop::new());
        self.next_cost += 1;
        if block_counts.is_some_and(<[usize]>::is_empty) {
            return;
        }
        let by_blocks = block_counts.unwrap_or_default().iter().map(|&blocks| Some(blocks));
        for blocks in by_blocks.rev().chain([None]) {
            let goal = Goal { adms, blocks };
            let refuted = if blocks.is_some() { whole.child(None) } else { whole.clone() };
            self.open.insert(goal, Progress { refuted, work: 0 });
            for entrant in 0..self.entrants.len() {
                if (self.entrants[entrant].split == Split::Whole) == blocks.is_none() {
                    self.add(entrant, goal, vec![first_task()]);
                }
            }
        }
        self.share_out_turns();
    }

    fn add(&mut self, entrant: usize, goal: Goal, tasks: Vec<T>) {
        let entrant = &mut self.entrants[entrant];
        *entrant.unfinished.entry(goal).or_default() += tasks.len();
        for task in tasks.into_iter().rev() {
            self.tickets -= 1;
            entrant.waiting.insert((goal.adms, self.tickets), (goal, task));
        }
    }

    /// The split's next task below the ceiling, and a signal that fires when its goal is refuted.
    pub fn take(&mut self, entrant: usize, ceiling: usize) -> Option<(Goal, T, Stop)> {
        let own = &mut self.entrants[entrant];
        let mut waiting = std::iter::from_fn(|| own.waiting.pop_first());
        let (_, (goal, task)) = waiting.find(|((adms, _), _)| *adms < ceiling)?;
        own.running += 1;
        Some((goal, task, self.open[&goal].refuted.clone()))
    }

    /// `outcome` has the tasks that replace one that was taken, and cost this much `work`.
    pub fn conclude(
        &mut self,
        entrant: usize,
        goal: Goal,
        (outcome, work): (Result<Vec<T>, Halt>, u64),
    ) -> Result<(), Halt> {
        let own = &mut self.entrants[entrant];
        own.running -= 1;
        match (outcome, self.open.get_mut(&goal)) {
            (Err(Halt::Failed(error)), _) => return Err(error.into()),
            (Ok(tasks), Some(progress)) => {
                progress.work += work * (self.full_turn / own.turn.get());
                own.unfinished.entry(goal).and_modify(|count| *count -= 1);
                self.add(entrant, goal, tasks);
                if self.entrants[entrant].unfinished[&goal] == 0 {
                    self.entrants[entrant].credit += self.open[&goal].work;
                    self.close(goal);
                }
            }
            _ => {}
        }
        self.share_out_turns();
        Ok(())
    }

    fn close(&mut self, goal: Goal) {
        self.open[&goal].refuted.stop();
        let whole = Goal { blocks: None, ..goal };
        let mut of_cost = self.open.range(whole..Goal { adms: goal.adms + 1, ..whole });
        if of_cost.all(|(other, it)| *other == whole || it.refuted.has_fired()) {
            self.open[&whole].refuted.stop();
        }
        self.forget_refuted();
    }

    /// Drops the costs below a bound that was proved elsewhere.
    pub fn skip_to(&mut self, lower: usize) {
        if lower > self.least_open_cost() {
            self.next_cost = self.next_cost.max(lower);
            let passed = self.open.range(..Goal { adms: lower, blocks: None });
            passed.for_each(|(_, progress)| progress.refuted.stop());
            self.forget_refuted();
        }
    }

    fn forget_refuted(&mut self) {
        self.open.retain(|_, progress| !progress.refuted.has_fired());
        for entrant in &mut self.entrants {
            entrant.waiting.retain(|_, (goal, _)| self.open.contains_key(goal));
            entrant.unfinished.retain(|goal, _| self.open.contains_key(goal));
        }
    }

    /// Of the splits that have work, that with most credit.
    fn leader(&self) -> Option<&Entrant<T>> {
        self.entrants.iter().filter(|it| it.is_busy()).min_by_key(|it| Reverse(it.credit))
    }

    fn share_out_turns(&self) {
        let rivals = self.entrants.iter().filter(|it| it.is_busy()).count().max(2) - 1;
        let leader = self.leader().map(|leader| leader.split);
        for entrant in &self.entrants {
            let leads = Some(entrant.split) == leader;
            entrant
                .turn
                .set(self.full_turn / if leads { 1 } else { RIVALS_DIVISOR * rivals as u64 });
        }
    }

    /// Every cost that was opened below this one is refuted.
    pub fn least_open_cost(&self) -> usize {
        self.open.keys().next().map_or(self.next_cost, |goal| goal.adms)
    }

    /// Whether the split has given up an open goal. Higher costs are then of no use to it.
    pub fn is_stuck(&self, entrant: usize) -> bool {
        let own = &self.entrants[entrant];
        own.unfinished.values().sum::<usize>() > own.running + own.waiting.len()
    }

    pub fn waiting(&self, entrant: usize) -> usize {
        self.entrants[entrant].waiting.len()
    }

    pub fn is_anyone_busy(&self) -> bool {
        self.entrants.iter().any(Entrant::is_busy)
    }

    pub fn worker_left(&mut self, entrant: usize) {
        self.entrants[entrant].workers -= 1;
    }

    /// Those of the leading split.
    pub fn cases_left(&self, ceiling: usize) -> usize {
        let unfinished = &self.leader().unwrap_or(&self.entrants[0]).unfinished;
        unfinished.range(..Goal { adms: ceiling, blocks: None }).map(|(_, tasks)| tasks).sum()
    }
}

impl<T> Entrant<T> {
    fn is_busy(&self) -> bool {
        self.running > 0 || self.workers > 0 && !self.waiting.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPLITS: [Split; 3] = [Split::Cover, Split::Profiles, Split::Whole];

    /// Cost 10 is open, with 3 or 4 blocks.
    fn agenda() -> Agenda<()> {
        let mut agenda = Agenda::new(&SPLITS, 1, 800, 10);
        agenda.open_next_cost(Some(&[3, 4]), || ());
        agenda
    }

    fn run(
        agenda: &mut Agenda<()>,
        entrant: usize,
        outcome: Result<Vec<()>, Halt>,
    ) -> Option<usize> {
        let (goal, ..) = agenda.take(entrant, usize::MAX).unwrap();
        agenda.conclude(entrant, goal, (outcome, 1)).unwrap();
        goal.blocks
    }

    #[test]
    fn a_cost_falls_only_when_each_goal_has_a_split_that_ended_all_its_tasks() {
        let mut agenda = agenda();
        assert_eq!(run(&mut agenda, 0, Err(Halt::TooLarge)), Some(3));
        assert_eq!(run(&mut agenda, 0, Ok(vec![])), Some(4));
        run(&mut agenda, 2, Err(Halt::Interrupted));
        run(&mut agenda, 1, Ok(vec![(), ()]));
        run(&mut agenda, 1, Ok(vec![]));
        assert!(agenda.least_open_cost() == 10 && agenda.is_stuck(0));
        assert_eq!(run(&mut agenda, 1, Ok(vec![])), Some(3));
        assert!(agenda.least_open_cost() == 11 && !agenda.is_stuck(0) && !agenda.is_anyone_busy());
    }

    #[test]
    fn a_bound_from_elsewhere_drops_only_the_costs_below_it() {
        let mut agenda = agenda();
        agenda.open_next_cost(Some(&[5]), || ());
        let (goal, (), refuted) = agenda.take(0, usize::MAX).unwrap();
        agenda.skip_to(11);
        agenda.conclude(0, goal, (Err(Halt::Interrupted), 1)).unwrap();
        assert!(refuted.has_fired() && agenda.least_open_cost() == 11 && !agenda.is_stuck(0));
        agenda.skip_to(14);
        assert!(agenda.least_open_cost() == 14 && !agenda.is_anyone_busy());
    }

    #[test]
    fn a_winner_stops_its_rivals_and_takes_the_lead() {
        let mut agenda = agenda();
        let turns = |agenda: &Agenda<()>| [0, 1, 2].map(|entrant| agenda.turn_of(entrant).get());
        assert_eq!(turns(&agenda), [800, 200, 200]);
        let (goal, (), refuted) = agenda.take(0, usize::MAX).unwrap();
        agenda.open_next_cost(Some(&[3]), || ());
        run(&mut agenda, 2, Ok(vec![]));
        assert!(refuted.has_fired() && agenda.least_open_cost() == 11);
        agenda.conclude(0, goal, (Ok(vec![]), 1)).unwrap();
        assert_eq!((agenda.least_open_cost(), turns(&agenda)), (11, [200, 200, 800]));
    }
}
