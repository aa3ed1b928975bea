//! The hunt among small graphs, by the whole search, which can also close a graph.
//!
//! Each graph gets attempts of growing effort, and more of them the closer it has come to the
//! gadget that it must beat. An attempt is a one-thread `solve`, so its command repeats it.

use itertools::Itertools;
use num_rational::Ratio;

use super::Goal;
use super::ledger::{Ledger, Tally};
use super::rivals::{Rivals, float};
use crate::bounds::lower_bound;
use crate::library::{Library, name_of};
use crate::model::{Instance, Result};
use crate::questions::search::Settings;
use crate::sat::Solver;

/// Beyond these, only base blocks get anywhere.
const MAX_WEIGHT: usize = 8;
const MAX_NODES: usize = 64;
/// Above this many nodes a proof is out of reach, and the attempt only looks for designs.
const PROOF_NODES: usize = 20;
/// In milliseconds. The cap keeps restarts frequent, and loses little to an interruption.
const EFFORTS: (u32, u32) = (40, 30_000);

pub(super) struct Graph {
    pub instance: Instance,
    pub name: String,
    weight: usize,
    parts: usize,
    counting_bound: usize,
}

/// Where the hunt stands with one small graph.
#[derive(Clone, Debug)]
pub(crate) struct GraphStatus {
    pub name: String,
    pub lower: Ratio<usize>,
    pub best: Option<Ratio<usize>>,
    pub tally: Tally,
    /// It cannot reach the goal, or beat the gadgets that are known.
    pub is_ruled_out: bool,
}

pub(super) fn graphs(goal: &Goal) -> Result<Vec<Graph>> {
    let small = goal
        .graphs()
        .filter(|&(weight, parts)| weight <= MAX_WEIGHT && weight * parts <= MAX_NODES);
    let graph = |(weight, parts)| {
        let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
        let (name, counting_bound) = (name_of(&instance), lower_bound(&instance).adms());
        Ok(Graph { instance, name, weight, parts, counting_bound })
    };
    small.map(graph).collect()
}

impl Graph {
    /// Enough to fold the graph by each of its groups, and to anneal each a few times.
    fn least_effort(&self) -> u32 {
        EFFORTS.0 + self.instance.total_units() as u32 / 3
    }

    pub fn status(&self, ledger: &Ledger, rivals: &Rivals, library: &Library) -> GraphStatus {
        let tally = ledger.graphs.get(&self.name).copied().unwrap_or_default();
        let (least, requests) =
            (self.counting_bound.max(tally.lower_bound as usize), self.instance.total_units());
        GraphStatus {
            name: self.instance.graph_name(),
            lower: Ratio::new(least, requests),
            best: library.entry_for(&self.instance).map(|entry| entry.ratio()),
            tally,
            is_ruled_out: least > rivals.dearest_news(self.parts, requests),
        }
    }

    /// The graph with the lowest value is tried next.
    pub fn claim(&self, status: &GraphStatus, goal: &Goal, rivals: &Rivals) -> f64 {
        // Each 3% behind its rival halves a graph's share, and each 6% behind the leader.
        let behind_rival = status
            .best
            .zip(rivals.rival(self.parts))
            .map_or(0.0, |(own, rival)| float(own) / float(rival) - 1.0);
        let halvings =
            behind_rival / 0.03 + status.best.map_or(0.0, |own| rivals.behind_leader(own)) / 0.06;
        let size =
            (self.instance.nodes() as f64).powi(if goal.wanted_ratio().is_some() { 4 } else { 1 });
        f64::from(status.tally.effort.max(self.least_effort() / 2))
            * halvings.clamp(0.0, 5.0).exp2()
            * size
            * float(status.lower)
    }

    /// In milliseconds: as much as all its earlier attempts together.
    pub fn next_effort(&self, tally: Tally) -> u32 {
        tally.effort.max(self.least_effort()).min(EFFORTS.1)
    }

    /// The settings of its next attempt, the command that repeats that, and its effort.
    pub fn next_attempt(&self, tally: Tally, hunt: &Settings) -> (Settings, String, u32) {
        let effort = self.next_effort(tally);
        let settings = Settings {
            threads: 1,
            seed: hunt.seed.wrapping_mul(1000).wrapping_add(tally.attempts.into()),
            effort: Some(u64::from(effort) * 1_000_000),
            proves: self.instance.nodes() <= PROOF_NODES && effort < EFFORTS.1,
            ..hunt.clone()
        };
        let (Self { weight, parts, .. }, c, seed) = (self, self.instance.capacity(), settings.seed);
        let words = [
            Some(format!(
                "ringgroom solve --parts {weight}^{parts} -c {c} --no-library --threads 1"
            )),
            Some(format!("--seed {seed} --effort {}", f64::from(effort) / 1000.0)),
            (!settings.proves).then(|| "--find-only".into()),
            (settings.solver == Solver::Varisat).then(|| "--solver varisat".into()),
            settings.evidence.is_checked().then(|| "--certify".into()),
        ];
        (settings, words.into_iter().flatten().join(" "), effort)
    }
}
