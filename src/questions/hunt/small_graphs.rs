//! The hunt among small graphs, by the whole search, which can also close a graph.
//!
//! Each graph gets attempts of growing effort, and more of them the closer it has come to the
//! gadget that it must beat. An attempt is a one-thread `solve`, so its command repeats it.

use std::time::Duration;

use num_rational::Ratio;

use super::Goal;
use super::ledger::{GraphTally, Ledger};
use super::outcome::GraphStatus;
use super::rivals::{MAX_HALVINGS, Rivals, float};
use crate::bounds::{ExactRatio, lower_bound};
use crate::library::{Library, name_of};
use crate::model::{Instance, Result};
use crate::questions::search::Settings;
use crate::run::Priority;
use crate::sat::Solver;

/// Beyond these, only base blocks get anywhere.
const MAX_WEIGHT: usize = 8;
const MAX_NODES: usize = 64;
/// Above this many nodes a proof is out of reach, and the attempt only looks for designs.
const PROOF_NODES: usize = 20;
/// Efforts are in milliseconds. The first attempt has this many, and one more for every few requests.
/// That is enough to fold the graph by each of its groups, and to anneal each a few times.
const FIRST_EFFORT: u32 = 40;
const REQUESTS_PER_MILLISECOND: u32 = 3;
/// This keeps restarts frequent, and loses little to an interruption.
const MAX_EFFORT: u32 = 30_000;
/// A graph's share is halved for each such part of its ratio by which it is behind the gadget that
/// it must beat, and behind the best of all.
const HALVING_BEHIND_RIVAL: f64 = 0.03;
const HALVING_BEHIND_LEADER: f64 = 0.06;
/// With a ratio to reach, the smallest graph that has it is wanted, so shares fall with this power of the size.
const SIZE_EXPONENT_WITH_GOAL: i32 = 4;

pub(super) struct SmallGraph {
    pub instance: Instance,
    pub name: String,
    weight: usize,
    parts: usize,
    counting_bound: usize,
}

pub(super) fn graphs(goal: &Goal) -> Result<Vec<SmallGraph>> {
    let small = goal
        .graphs()
        .filter(|&(weight, parts)| weight <= MAX_WEIGHT && weight * parts <= MAX_NODES);
    let graph = |(weight, parts)| {
        let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
        let (name, counting_bound) = (name_of(&instance), lower_bound(&instance).adms());
        Ok(SmallGraph { instance, name, weight, parts, counting_bound })
    };
    small.map(graph).collect()
}

impl SmallGraph {
    fn least_effort(&self) -> u32 {
        FIRST_EFFORT + self.instance.total_units() as u32 / REQUESTS_PER_MILLISECOND
    }

    pub fn tally(&self, ledger: &Ledger) -> GraphTally {
        ledger.graphs.get(&self.name).copied().unwrap_or_default()
    }

    fn least_adms(&self, ledger: &Ledger) -> usize {
        self.counting_bound.max(self.tally(ledger).lower_bound as usize)
    }

    fn least_ratio(&self, ledger: &Ledger) -> Ratio<usize> {
        Ratio::new(self.least_adms(ledger), self.instance.total_units())
    }

    pub fn is_ruled_out(&self, ledger: &Ledger, rivals: &Rivals) -> bool {
        self.least_adms(ledger) > rivals.dearest_record(self.parts, self.instance.total_units())
    }

    pub fn status(&self, ledger: &Ledger, rivals: &Rivals, library: &Library) -> GraphStatus {
        GraphStatus {
            name: self.instance.graph_name(),
            lower: ExactRatio::of(self.least_ratio(ledger)),
            best: library.entry_for(&self.instance).map(|entry| entry.ratio()),
            attempts: self.tally(ledger).attempts as usize,
            effort: Duration::from_millis(self.tally(ledger).effort.into()),
            is_ruled_out: self.is_ruled_out(ledger, rivals),
        }
    }

    pub fn priority(
        &self,
        ledger: &Ledger,
        rivals: &Rivals,
        goal: &Goal,
        library: &Library,
    ) -> Priority {
        let best = library.entry_for(&self.instance).map(|entry| entry.small_ratio());
        let behind_rival = best
            .zip(rivals.rival(self.parts))
            .map_or(0.0, |(own, rival)| float(own) / float(rival) - 1.0);
        let behind_leader = best.map_or(0.0, |own| rivals.behind_leader(own));
        let halvings = behind_rival / HALVING_BEHIND_RIVAL + behind_leader / HALVING_BEHIND_LEADER;
        let exponent = if goal.wanted_ratio().is_some() { SIZE_EXPONENT_WITH_GOAL } else { 1 };
        Priority::after(self.tally(ledger).effort.max(self.least_effort() / 2).into())
            .halved(halvings.clamp(0.0, MAX_HALVINGS))
            .with_handicap((self.instance.nodes() as f64).powi(exponent))
            .with_handicap(float(self.least_ratio(ledger)))
    }

    /// In milliseconds: as much as all its earlier attempts together.
    pub fn next_effort(&self, tally: GraphTally) -> u32 {
        tally.effort.max(self.least_effort()).min(MAX_EFFORT)
    }

    /// The settings of its next attempt, the command that repeats that, and its effort.
    pub fn next_attempt(&self, tally: GraphTally, hunt: &Settings) -> (Settings, String, u32) {
        let effort = self.next_effort(tally);
        let settings = Settings {
            threads: 1,
            seed: hunt.seed.wrapping_mul(1000).wrapping_add(tally.attempts.into()),
            effort: Some(u64::from(effort) * 1_000_000),
            proves: self.instance.nodes() <= PROOF_NODES && effort < MAX_EFFORT,
            ..hunt.clone()
        };
        let (Self { weight, parts, .. }, c, seed) = (self, self.instance.capacity(), settings.seed);
        let flag = |is_given, flag| if is_given { flag } else { "" };
        let command = format!(
            "ringgroom solve --parts {weight}^{parts} -c {c} --no-library --threads 1 --seed {seed} --effort {}",
            f64::from(effort) / 1000.0
        ) + flag(!settings.proves, " --find-only")
            + flag(settings.solver == Solver::Varisat, " --solver varisat")
            + flag(settings.evidence.is_checked(), " --certify");
        (settings, command, effort)
    }
}
