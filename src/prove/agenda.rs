//! The race between splits: what each has left to do, and which costs are refuted.
//!
//! A *target* is the designs of one cost and number of blocks. It is refuted once any one split has
//! ended every task of it in a refutation. A task that is stopped or too large never ends, so it
//! can only leave the target to the other splits.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::cases::Split;
use crate::run::{Stop, TurnLength};

/// The splits that do not lead get, between them, turns this many times shorter than the leader's.
pub(super) const RIVALS_DIVISOR: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Target {
    pub adms: usize,
    /// `None` stands for all numbers of blocks.
    pub blocks: Option<usize>,
}

/// One split, with its share of each core.
struct Entrant<T> {
    split: Split,
    /// By cost, and then newest batch first, so that few prepared families are held at once.
    waiting: BTreeMap<(usize, isize), (Target, T)>,
    /// The tasks that have not ended, for each open target that it has taken on.
    unfinished: BTreeMap<Target, usize>,
    running: usize,
    workers: usize,
    /// The work that all splits had done on the targets that this one won.
    credit: u64,
    turn: TurnLength,
}

struct OpenTarget {
    /// It fires when the target is refuted.
    refuted: Stop,
    /// The work that all splits have done on it, judged by those whose tasks have ended.
    work: u64,
}

pub(super) struct Agenda<T> {
    entrants: Vec<Entrant<T>>,
    open: BTreeMap<Target, OpenTarget>,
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

    /// Gives every split its first task for each target of the next cost. With no `block_counts` the
    /// cost is one target.
    pub fn open_next_cost(&mut self, block_counts: Option<&[usize]>, first_task: impl Fn() -> T) {
        let (adms, whole) = (self.next_cost, Stop::new());
        self.next_cost += 1;
        if block_counts.is_some_and(<[usize]>::is_empty) {
            return;
        }
        let by_blocks = block_counts.unwrap_or_default().iter().map(|&blocks| Some(blocks));
        for blocks in by_blocks.rev().chain([None]) {
            let target = Target { adms, blocks };
            let refuted = if blocks.is_some() { whole.child(None) } else { whole.clone() };
            self.open.insert(target, OpenTarget { refuted, work: 0 });
            for entrant in 0..self.entrants.len() {
                if (self.entrants[entrant].split == Split::Whole) == blocks.is_none() {
                    self.add(entrant, target, vec![first_task()]);
                }
            }
        }
        self.share_out_turns();
    }

    fn add(&mut self, entrant: usize, target: Target, tasks: Vec<T>) {
        let entrant = &mut self.entrants[entrant];
        *entrant.unfinished.entry(target).or_default() += tasks.len();
        for task in tasks.into_iter().rev() {
            self.tickets -= 1;
            entrant.waiting.insert((target.adms, self.tickets), (target, task));
        }
    }

    /// The split's next task below the ceiling, and a signal that fires when its target is refuted.
    pub fn take(&mut self, entrant: usize, ceiling: usize) -> Option<(Target, T, Stop)> {
        let own = &mut self.entrants[entrant];
        let mut waiting = std::iter::from_fn(|| own.waiting.pop_first());
        let (_, (target, task)) = waiting.find(|((adms, _), _)| *adms < ceiling)?;
        own.running += 1;
        Some((target, task, self.open[&target].refuted.clone()))
    }

    /// `tasks` replace one that was taken, and cost this much `work`. With `None`, the split has
    /// given up the target.
    pub fn conclude(&mut self, entrant: usize, target: Target, tasks: Option<Vec<T>>, work: u64) {
        let own = &mut self.entrants[entrant];
        own.running -= 1;
        if let (Some(tasks), Some(progress)) = (tasks, self.open.get_mut(&target)) {
            // The other splits have had their turns meanwhile.
            progress.work += work * (self.full_turn / own.turn.get());
            own.unfinished.entry(target).and_modify(|count| *count -= 1);
            self.add(entrant, target, tasks);
            if self.entrants[entrant].unfinished[&target] == 0 {
                self.entrants[entrant].credit += self.open[&target].work;
                self.close(target);
            }
        }
        self.share_out_turns();
    }

    fn close(&mut self, target: Target) {
        self.open[&target].refuted.stop();
        let whole = Target { blocks: None, ..target };
        let mut of_cost = self.open.range(whole..Target { adms: target.adms + 1, ..whole });
        if of_cost.all(|(other, it)| *other == whole || it.refuted.has_fired()) {
            self.open[&whole].refuted.stop();
        }
        self.forget_refuted();
    }

    /// Drops the costs below a bound that was proved elsewhere.
    pub fn skip_to(&mut self, lower: usize) {
        if lower > self.least_open_cost() {
            self.next_cost = self.next_cost.max(lower);
            let passed = self.open.range(..Target { adms: lower, blocks: None });
            passed.for_each(|(_, progress)| progress.refuted.stop());
            self.forget_refuted();
        }
    }

    fn forget_refuted(&mut self) {
        self.open.retain(|_, progress| !progress.refuted.has_fired());
        for entrant in &mut self.entrants {
            entrant.waiting.retain(|_, (target, _)| self.open.contains_key(target));
            entrant.unfinished.retain(|target, _| self.open.contains_key(target));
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
            let divisor = if leads { 1 } else { RIVALS_DIVISOR * rivals as u64 };
            entrant.turn.set(self.full_turn / divisor);
        }
    }

    /// Every cost that was opened below this one is refuted.
    pub fn least_open_cost(&self) -> usize {
        self.open.keys().next().map_or(self.next_cost, |target| target.adms)
    }

    /// Whether the split has given up an open target. Higher costs are then of no use to it.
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
        unfinished.range(..Target { adms: ceiling, blocks: None }).map(|(_, tasks)| tasks).sum()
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

    fn run(agenda: &mut Agenda<()>, entrant: usize, outcome: Option<Vec<()>>) -> Option<usize> {
        let (target, ..) = agenda.take(entrant, usize::MAX).unwrap();
        agenda.conclude(entrant, target, outcome, 1);
        target.blocks
    }

    #[test]
    fn a_cost_falls_only_when_each_goal_has_a_split_that_ended_all_its_tasks() {
        let mut agenda = agenda();
        assert_eq!(run(&mut agenda, 0, None), Some(3));
        assert_eq!(run(&mut agenda, 0, Some(vec![])), Some(4));
        run(&mut agenda, 2, None);
        run(&mut agenda, 1, Some(vec![(), ()]));
        run(&mut agenda, 1, Some(vec![]));
        assert!(agenda.least_open_cost() == 10 && agenda.is_stuck(0));
        assert_eq!(run(&mut agenda, 1, Some(vec![])), Some(3));
        assert!(agenda.least_open_cost() == 11 && !agenda.is_stuck(0) && !agenda.is_anyone_busy());
    }

    #[test]
    fn a_bound_from_elsewhere_drops_only_the_costs_below_it() {
        let mut agenda = agenda();
        agenda.open_next_cost(Some(&[5]), || ());
        let (target, (), refuted) = agenda.take(0, usize::MAX).unwrap();
        agenda.skip_to(11);
        agenda.conclude(0, target, None, 1);
        assert!(refuted.has_fired() && agenda.least_open_cost() == 11 && !agenda.is_stuck(0));
        agenda.skip_to(14);
        assert!(agenda.least_open_cost() == 14 && !agenda.is_anyone_busy());
    }

    #[test]
    fn a_winner_stops_its_rivals_and_takes_the_lead() {
        let mut agenda = agenda();
        let turns = |agenda: &Agenda<()>| [0, 1, 2].map(|entrant| agenda.turn_of(entrant).get());
        assert_eq!(turns(&agenda), [800, 200, 200]);
        let (target, (), refuted) = agenda.take(0, usize::MAX).unwrap();
        agenda.open_next_cost(Some(&[3]), || ());
        run(&mut agenda, 2, Some(vec![]));
        assert!(refuted.has_fired() && agenda.least_open_cost() == 11);
        agenda.conclude(0, target, Some(vec![]), 1);
        assert_eq!((agenda.least_open_cost(), turns(&agenda)), (11, [200, 200, 800]));
    }
}
