//! The hunt for gadgets that compose and have few ADMs for each request.
//!
//! Each graph gets attempts of growing effort, and more of them the closer it has come to the
//! gadget that it must beat. An attempt is a one-thread `solve`, so its command repeats it.

use std::collections::HashSet;
use std::sync::Mutex;

use itertools::Itertools;
use num_rational::Ratio;

use super::ledger::{Ledger, Record};
use crate::bounds::lower_bound;
use crate::error::Result;
use crate::library::{Entry, Library, name_of};
use crate::model::Instance;
use crate::pace::{Stop, lock};
use crate::sat::Solver;
use crate::search::{Settings, Start, search};
use crate::solve::outcome_of;
use crate::threads::each_in_parallel;

const WEIGHTS: [usize; 4] = [2, 4, 6, 8];
/// Up to this many parts, a gadget is worth having even if one with more parts is better,
/// because it composes for more N.
const FEW_PARTS: usize = 9;
/// Above this many nodes a proof is out of reach, and the attempt only looks for designs.
const PROOF_NODES: usize = 20;
/// In milliseconds. The cap keeps restarts frequent, and loses little to an interruption.
const EFFORTS: (u32, u32) = (40, 30_000);

pub(crate) struct Goal {
    pub c: usize,
    /// Stop at a gadget with at most this ratio, and skip graphs that cannot reach it.
    pub ratio: Option<Ratio<usize>>,
    pub max_nodes: usize,
}

struct Graph {
    instance: Instance,
    name: String,
    weight: usize,
    parts: usize,
    counting_bound: usize,
}

impl Graph {
    /// Enough to fold the graph by each of its groups, and to anneal each a few times.
    fn least_effort(&self) -> u32 {
        EFFORTS.0 + self.instance.total_units() as u32 / 3
    }
}

/// Where the hunt stands with one graph.
pub(crate) struct GraphReport {
    pub name: String,
    pub lower: Ratio<usize>,
    pub best: Option<Ratio<usize>>,
    pub record: Record,
    /// It cannot reach the goal, or beat the gadgets that are known.
    pub is_ruled_out: bool,
}

struct State<'a> {
    library: &'a mut Library,
    ledger: Ledger,
    running: HashSet<String>,
}

struct Hunt<'a> {
    goal: &'a Goal,
    settings: &'a Settings,
    graphs: Vec<Graph>,
    state: Mutex<State<'a>>,
    on_attempt: &'a (dyn Fn(&str, Option<&Entry>) + Sync),
}

/// The best gadget for `c` that composes; of equals, the smallest.
pub(crate) fn best_gadget(library: &Library, c: usize) -> Option<&Entry> {
    gadgets(library, c).min_by_key(|entry| (entry.ratio(), entry.instance().nodes()))
}

fn gadgets(library: &Library, c: usize) -> impl Iterator<Item = &Entry> {
    library.entries().filter(move |e| e.instance().capacity() == c && e.composing_shape().is_some())
}

/// `on_attempt` hears of each graph as it is tried, and of the best gadget so far.
pub(crate) fn hunt(
    goal: &Goal,
    library: &mut Library,
    settings: &Settings,
    on_attempt: &(dyn Fn(&str, Option<&Entry>) + Sync),
) -> Result<Vec<GraphReport>> {
    let mut graphs = Vec::new();
    for weight in WEIGHTS {
        for parts in 2..=goal.max_nodes / weight {
            let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
            let (name, counting_bound) = (name_of(&instance), lower_bound(&instance).adms());
            graphs.push(Graph { instance, name, weight, parts, counting_bound });
        }
    }
    let ledger = Ledger::load(library.folder(), goal.c)?;
    let state = Mutex::new(State { library, ledger, running: HashSet::new() });
    let hunt = Hunt { goal, settings, graphs, state, on_attempt };
    each_in_parallel(vec![(); settings.threads], settings.threads, &settings.stop, |(), stop| {
        while let Some((graph, record)) = hunt.next_graph().filter(|_| !stop.has_fired()) {
            hunt.attempt(graph, record, stop)?;
        }
        Ok(())
    })?;
    let state = lock(&hunt.state);
    Ok(hunt.graphs.iter().map(|graph| hunt.report(graph, &state)).collect())
}

impl Hunt<'_> {
    /// The ratio that a design for this graph has to beat.
    fn rival(&self, graph: &Graph, library: &Library) -> Option<Ratio<usize>> {
        let is_rival = |entry: &&Entry| {
            graph.parts > FEW_PARTS
                || entry.composing_shape().is_some_and(|(_, parts)| parts == graph.parts)
        };
        gadgets(library, self.goal.c).filter(is_rival).map(Entry::ratio).min()
    }

    fn report(&self, graph: &Graph, state: &State<'_>) -> GraphReport {
        let record = state.ledger.graphs.get(&graph.name).copied().unwrap_or_default();
        let least = graph.counting_bound.max(record.lower_bound as usize);
        let lower = Ratio::new(least, graph.instance.total_units());
        let is_ruled_out = match self.goal.ratio {
            Some(ratio) => lower > ratio,
            None => self.rival(graph, state.library).is_some_and(|rival| lower >= rival),
        };
        let best = state.library.entry_for(&graph.instance).map(Entry::ratio);
        GraphReport { name: graph.instance.graph_name(), lower, best, record, is_ruled_out }
    }

    fn next_graph(&self) -> Option<(&Graph, Record)> {
        let mut state = lock(&self.state);
        let leader = best_gadget(state.library, self.goal.c);
        if leader.zip(self.goal.ratio).is_some_and(|(best, ratio)| best.ratio() <= ratio) {
            return None;
        }
        let float = |ratio: Ratio<usize>| *ratio.numer() as f64 / *ratio.denom() as f64;
        let urgency = |graph: &Graph, report: &GraphReport| {
            // Each 3% behind its rival halves a graph's share, and each 6% behind the leader.
            let behind = |other: Option<Ratio<usize>>| {
                report.best.zip(other).map_or(0.0, |(own, other)| float(own) / float(other) - 1.0)
            };
            let halvings = behind(self.rival(graph, state.library)) / 0.03
                + behind(leader.map(Entry::ratio)) / 0.06;
            let size =
                (graph.instance.nodes() as f64).powi(if self.goal.ratio.is_some() { 4 } else { 1 });
            f64::from(report.record.effort.max(graph.least_effort() / 2))
                * halvings.clamp(0.0, 5.0).exp2()
                * size
                * float(report.lower)
        };
        let idle = self.graphs.iter().filter(|graph| !state.running.contains(&graph.name));
        let open =
            idle.map(|graph| (graph, self.report(graph, &state))).filter(|(_, r)| !r.is_ruled_out);
        let (graph, report) =
            open.min_by(|a, b| urgency(a.0, &a.1).total_cmp(&urgency(b.0, &b.1)))?;
        (self.on_attempt)(&report.name, leader);
        state.running.insert(graph.name.clone());
        Some((graph, report.record))
    }

    fn attempt(&self, graph: &Graph, record: Record, stop: &Stop) -> Result<()> {
        let effort = record.effort.max(graph.least_effort()).min(EFFORTS.1);
        let settings = Settings {
            threads: 1,
            seed: self.settings.seed.wrapping_mul(1000).wrapping_add(record.attempts.into()),
            effort: Some(u64::from(effort) * 1_000_000),
            proves: graph.instance.nodes() <= PROOF_NODES && effort < EFFORTS.1,
            stop: stop.child(None),
            ..self.settings.clone()
        };
        let command = self.command(graph, &settings, effort);
        let standing =
            search(&graph.instance, None, Start::default(), &settings, &|_, standing| {
                let outcome = outcome_of(&graph.instance, None, standing, &settings);
                let Some(entry) = Entry::from_outcome(&outcome, &command) else { return Ok(()) };
                if self.goal.ratio.is_some_and(|ratio| entry.ratio() <= ratio) {
                    stop.stop();
                }
                let library = &mut lock(&self.state).library;
                let stored = library.entry_for(&graph.instance).map(|stored| stored.design.adms());
                if stored.is_none_or(|adms| entry.design.adms() < adms) {
                    library.store(entry)?;
                }
                Ok(())
            })?;
        let State { library, ledger, running } = &mut *lock(&self.state);
        running.remove(&graph.name);
        let outcome = outcome_of(&graph.instance, None, &standing, &settings);
        Entry::from_outcome(&outcome, &command).map(|entry| library.store(entry)).transpose()?;
        let record = Record {
            attempts: record.attempts.saturating_add(1),
            effort: record.effort.saturating_add(if stop.has_fired() { 0 } else { effort }),
            lower_bound: record.lower_bound.max(standing.lower.adms() as u32),
        };
        ledger.graphs.insert(graph.name.clone(), record);
        library.folder().map_or(Ok(()), |folder| ledger.save(folder, self.goal.c))
    }

    fn command(&self, graph: &Graph, settings: &Settings, effort: u32) -> String {
        let (Graph { weight, parts, .. }, c, seed) = (graph, self.goal.c, settings.seed);
        let seconds = f64::from(effort) / 1000.0;
        let words = [
            Some(format!(
                "ringgroom solve --parts {weight}^{parts} -c {c} --no-library --threads 1"
            )),
            Some(format!("--seed {seed} --effort {seconds}")),
            (!settings.proves).then(|| "--find-only".into()),
            (settings.solver == Solver::Varisat).then(|| "--solver varisat".into()),
            settings.evidence.is_checked().then(|| "--certify".into()),
        ];
        words.into_iter().flatten().join(" ")
    }
}
