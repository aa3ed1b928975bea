//! The hunt for gadgets that compose and have few ADMs for each request.
//!
//! Each graph gets attempts of growing effort, and more of them the closer it has come to the
//! gadget that it must beat. An attempt is a one-thread `solve`, so its command repeats it.

mod ledger;

use std::collections::HashSet;
use std::sync::Mutex;

use itertools::Itertools;
use ledger::{Ledger, Tally};
use num_rational::Ratio;

use super::search::{Settings, outcome_of, search};
use super::{Event, Options};
use crate::bounds::lower_bound;
use crate::library::{Library, LibraryEntry, name_of};
use crate::model::{Instance, Result, bad_input};
use crate::prove::Start;
use crate::run::{Stop, each_in_parallel, lock};
use crate::sat::Solver;

const WEIGHTS: [usize; 4] = [2, 4, 6, 8];
/// Up to this many parts, a gadget is worth having even if one with more parts is better,
/// because it composes for more N.
const FEW_PARTS: usize = 9;
/// Above this many nodes a proof is out of reach, and the attempt only looks for designs.
const PROOF_NODES: usize = 20;
/// In milliseconds. The cap keeps restarts frequent, and loses little to an interruption.
const EFFORTS: (u32, u32) = (40, 30_000);

const NODE_LIMITS: std::ops::RangeInclusive<usize> = 4..=160;
pub(crate) const USUAL_NODE_LIMIT: usize = 64;

/// What [`hunt`] looks for.
#[derive(Clone, Debug)]
pub struct Goal {
    c: usize,
    ratio: Option<(usize, usize)>,
    max_nodes: usize,
}

impl Goal {
    /// Ever better gadgets for the grooming factor `c`, until the hunt is stopped.
    pub fn new(c: usize) -> Self {
        Self { c, ratio: None, max_nodes: USUAL_NODE_LIMIT }
    }

    /// Stops at a gadget with at most `adms` ADMs for every `requests` requests, and skips the
    /// graphs that cannot reach that.
    #[must_use]
    pub fn ratio(self, adms: usize, requests: usize) -> Self {
        Self { ratio: Some((adms, requests)), ..self }
    }

    /// The largest graph to try.
    #[must_use]
    pub fn max_nodes(self, max_nodes: usize) -> Self {
        Self { max_nodes, ..self }
    }

    fn require_sense(&self) -> Result<()> {
        Instance::all_to_all(2, self.c)?;
        if let Some((adms, requests)) = self.ratio.filter(|&(a, b)| a == 0 || b == 0) {
            bad_input!("the ratio must be a positive fraction, not {adms}/{requests}");
        }
        if !NODE_LIMITS.contains(&self.max_nodes) {
            let (least, most) = NODE_LIMITS.into_inner();
            bad_input!(
                "a hunt's limit must be from {least} to {most} nodes, not {}",
                self.max_nodes
            );
        }
        Ok(())
    }

    fn wanted_ratio(&self) -> Option<Ratio<usize>> {
        self.ratio.map(Ratio::from)
    }
}

/// What [`hunt`] came to.
#[derive(Clone, Debug)]
pub struct HuntOutcome {
    best: Option<LibraryEntry>,
    meets_goal: bool,
    pub(crate) graphs: Vec<GraphStatus>,
}

impl HuntOutcome {
    /// The best gadget that composes, whether it was found or was in the library already.
    pub fn best(&self) -> Option<&LibraryEntry> {
        self.best.as_ref()
    }

    /// Whether there is a gadget, and it has the goal's ratio if there is one.
    pub fn meets_goal(&self) -> bool {
        self.meets_goal
    }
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
#[derive(Clone, Debug)]
pub(crate) struct GraphStatus {
    pub name: String,
    pub lower: Ratio<usize>,
    pub best: Option<Ratio<usize>>,
    pub tally: Tally,
    /// It cannot reach the goal, or beat the gadgets that are known.
    pub is_ruled_out: bool,
}

struct State {
    ledger: Ledger,
    running: HashSet<String>,
}

struct Hunt<'a> {
    goal: &'a Goal,
    options: &'a Options,
    settings: &'a Settings,
    library: &'a Library,
    graphs: Vec<Graph>,
    state: Mutex<State>,
}

/// Looks for a gadget that composes, over multipartite graphs. Each find goes into the options'
/// library at once. Without a ratio or a time limit it may run for ever.
///
/// ```
/// use ringgroom::{Goal, Options, hunt};
///
/// let found = hunt(&Goal::new(3).ratio(1, 2), &Options::new())?;
/// let gadget = found.best().expect("K2,2,2 fits one wavelength").design();
/// assert_eq!(2 * gadget.adms(), gadget.instance().demands().count());
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn hunt(goal: &Goal, options: &Options) -> Result<HuntOutcome> {
    goal.require_sense()?;
    let (settings, library) = (&options.start_clock(), &options.library_or_empty());
    let mut graphs = Vec::new();
    for weight in WEIGHTS {
        for parts in 2..=goal.max_nodes / weight {
            let instance = Instance::multipartite(&vec![weight; parts], goal.c)?;
            let (name, counting_bound) = (name_of(&instance), lower_bound(&instance).adms());
            graphs.push(Graph { instance, name, weight, parts, counting_bound });
        }
    }
    let ledger = Ledger::load(library.folder(), goal.c)?;
    let state = Mutex::new(State { ledger, running: HashSet::new() });
    let hunt = Hunt { goal, options, settings, library, graphs, state };
    each_in_parallel(vec![(); settings.threads], settings.threads, &settings.stop, |(), stop| {
        while let Some((graph, tally)) = hunt.next_graph().filter(|_| !stop.has_fired()) {
            hunt.attempt(graph, tally, stop)?;
        }
        Ok(())
    })?;
    let state = lock(&hunt.state);
    let best = library.best_gadget(goal.c);
    let is_enough = |best: &LibraryEntry| goal.wanted_ratio().is_none_or(|it| best.ratio() <= it);
    let graphs = hunt.graphs.iter().map(|graph| hunt.status(graph, &state)).collect();
    Ok(HuntOutcome { meets_goal: best.as_ref().is_some_and(is_enough), best, graphs })
}

impl Hunt<'_> {
    /// The ratio that a design for this graph has to beat.
    fn rival(&self, graph: &Graph) -> Option<Ratio<usize>> {
        let is_rival = |entry: &&LibraryEntry| {
            graph.parts > FEW_PARTS
                || entry.weight_and_parts().is_some_and(|(_, parts)| parts == graph.parts)
        };
        self.library.gadgets(self.goal.c).iter().filter(is_rival).map(LibraryEntry::ratio).min()
    }

    fn status(&self, graph: &Graph, state: &State) -> GraphStatus {
        let tally = state.ledger.graphs.get(&graph.name).copied().unwrap_or_default();
        let least = graph.counting_bound.max(tally.lower_bound as usize);
        let lower = Ratio::new(least, graph.instance.total_units());
        let is_ruled_out = match self.goal.wanted_ratio() {
            Some(ratio) => lower > ratio,
            None => self.rival(graph).is_some_and(|rival| lower >= rival),
        };
        let best = self.library.entry_for(&graph.instance).map(|entry| entry.ratio());
        GraphStatus { name: graph.instance.graph_name(), lower, best, tally, is_ruled_out }
    }

    fn next_graph(&self) -> Option<(&Graph, Tally)> {
        let mut state = lock(&self.state);
        let leader = self.library.best_gadget(self.goal.c);
        let leader = leader.as_ref();
        if leader.zip(self.goal.wanted_ratio()).is_some_and(|(best, ratio)| best.ratio() <= ratio) {
            return None;
        }
        let float = |ratio: Ratio<usize>| *ratio.numer() as f64 / *ratio.denom() as f64;
        let urgency = |graph: &Graph, status: &GraphStatus| {
            // Each 3% behind its rival halves a graph's share, and each 6% behind the leader.
            let behind = |other: Option<Ratio<usize>>| {
                status.best.zip(other).map_or(0.0, |(own, other)| float(own) / float(other) - 1.0)
            };
            let halvings =
                behind(self.rival(graph)) / 0.03 + behind(leader.map(LibraryEntry::ratio)) / 0.06;
            let size = (graph.instance.nodes() as f64)
                .powi(if self.goal.wanted_ratio().is_some() { 4 } else { 1 });
            f64::from(status.tally.effort.max(graph.least_effort() / 2))
                * halvings.clamp(0.0, 5.0).exp2()
                * size
                * float(status.lower)
        };
        let idle = self.graphs.iter().filter(|graph| !state.running.contains(&graph.name));
        let open =
            idle.map(|graph| (graph, self.status(graph, &state))).filter(|(_, r)| !r.is_ruled_out);
        let (graph, status) =
            open.min_by(|a, b| urgency(a.0, &a.1).total_cmp(&urgency(b.0, &b.1)))?;
        self.options.tell(Event::Started(&graph.instance));
        state.running.insert(graph.name.clone());
        Some((graph, status.tally))
    }

    fn attempt(&self, graph: &Graph, tally: Tally, stop: &Stop) -> Result<()> {
        let effort = tally.effort.max(graph.least_effort()).min(EFFORTS.1);
        let settings = Settings {
            threads: 1,
            seed: self.settings.seed.wrapping_mul(1000).wrapping_add(tally.attempts.into()),
            effort: Some(u64::from(effort) * 1_000_000),
            proves: graph.instance.nodes() <= PROOF_NODES && effort < EFFORTS.1,
            stop: stop.child(None),
            ..self.settings.clone()
        };
        let command = self.command(graph, &settings, effort);
        let standing =
            search(&graph.instance, None, Start::default(), &settings, &|change, standing| {
                self.options.tell_of((&graph.instance, None), change, standing);
                let outcome = outcome_of(&graph.instance, None, standing, &settings);
                let Some(entry) = LibraryEntry::from_outcome(&outcome, &command) else {
                    return Ok(());
                };
                if self.goal.wanted_ratio().is_some_and(|ratio| entry.ratio() <= ratio) {
                    stop.stop();
                }
                let library = self.library;
                let stored =
                    library.entry_for(&graph.instance).map(|stored| stored.design().adms());
                if stored.is_none_or(|adms| entry.design().adms() < adms) {
                    library.store(entry)?;
                }
                Ok(())
            })?;
        let (State { ledger, running }, library) = (&mut *lock(&self.state), self.library);
        running.remove(&graph.name);
        let outcome = outcome_of(&graph.instance, None, &standing, &settings);
        LibraryEntry::from_outcome(&outcome, &command)
            .map(|entry| library.store(entry))
            .transpose()?;
        let tally = Tally {
            attempts: tally.attempts.saturating_add(1),
            effort: tally.effort.saturating_add(if stop.has_fired() { 0 } else { effort }),
            lower_bound: tally.lower_bound.max(standing.lower.adms() as u32),
        };
        ledger.graphs.insert(graph.name.clone(), tally);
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
