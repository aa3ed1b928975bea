//! The hunt for gadgets that compose and have few ADMs for each request. It shares its threads
//! between base blocks on graphs of every size, and the whole search on small ones.

mod goal;
mod leads;
mod ledger;
mod rivals;
mod small_graphs;

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

pub use goal::Goal;
pub(crate) use leads::LeadStatus;
use leads::{Leads, Prospect};
use ledger::{Ledger, Tally};
use rivals::Rivals;
use small_graphs::Graph;
pub(crate) use small_graphs::GraphStatus;

use super::search::{Settings, outcome_of, search};
use super::{Event, Options};
use crate::library::{Library, LibraryEntry};
use crate::model::Result;
use crate::prove::{Start, vouched_for};
use crate::run::{Stop, Technique, each_in_parallel, lock};

/// Base blocks get this many times the effort of the small graphs.
const LEAD_SHARE: u64 = 5;
const LEDGER_INTERVAL: Duration = Duration::from_secs(10);
const LEADS_SHOWN: usize = 5;

/// What [`hunt`] came to.
#[derive(Clone, Debug)]
pub struct HuntOutcome {
    best: Option<LibraryEntry>,
    meets_goal: bool,
    pub(crate) graphs: Vec<GraphStatus>,
    /// How many leads this and earlier hunts have tried, and how many of those are exhausted.
    pub(crate) leads_tried: (usize, usize),
    pub(crate) nearest_leads: Vec<LeadStatus>,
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

struct State {
    ledger: Ledger,
    saved: Instant,
    rivals: Rivals,
    leads: Leads,
    /// The small graphs that a thread is working on.
    running: HashSet<String>,
    /// The milliseconds of effort that this run has given to small graphs, and to leads.
    efforts: [u64; 2],
}

enum Attempt<'a> {
    Search(&'a Graph, Tally),
    Follow(Prospect),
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
    let rivals = Rivals::new(goal, library);
    let state = Mutex::new(State {
        ledger: Ledger::load(library.folder(), goal.c)?,
        saved: Instant::now(),
        leads: Leads::new(goal, &rivals)?,
        rivals,
        running: HashSet::new(),
        efforts: [0; 2],
    });
    let hunt =
        Hunt { goal, options, settings, library, graphs: small_graphs::graphs(goal)?, state };
    let hunted = each_in_parallel(
        vec![(); settings.threads],
        settings.threads,
        &settings.stop,
        |(), stop| {
            std::iter::from_fn(|| hunt.next_attempt(stop)).try_for_each(|attempt| match attempt {
                Attempt::Search(graph, tally) => hunt.search(graph, tally, stop),
                Attempt::Follow(prospect) => hunt.follow(prospect, stop),
            })
        },
    );
    let state = &mut *lock(&hunt.state);
    hunted.and(hunt.save_ledger(state))?;
    let State { ledger, rivals, leads, .. } = state;
    Ok(HuntOutcome {
        meets_goal: rivals.is_goal_reached()
            || (goal.wanted_ratio().is_none() && rivals.leader.is_some()),
        best: rivals.leader.clone(),
        graphs: hunt.graphs.iter().map(|graph| graph.status(ledger, rivals, library)).collect(),
        leads_tried: (
            ledger.leads.len(),
            ledger.leads.values().filter(|it| it.is_exhausted).count(),
        ),
        nearest_leads: leads.nearest(if rivals.is_goal_reached() { 0 } else { LEADS_SHOWN }),
    })
}

impl Hunt<'_> {
    fn next_attempt(&self, stop: &Stop) -> Option<Attempt<'_>> {
        let state = &mut *lock(&self.state);
        if stop.has_fired() || state.rivals.is_goal_reached() {
            return None;
        }
        let next_lead = |state: &mut State| {
            let is_allowed = self.settings.techniques.has(Technique::BaseBlocks);
            let prospect =
                is_allowed.then(|| state.leads.next(&state.ledger, &state.rivals, stop))??;
            Some(Attempt::Follow(prospect))
        };
        match state.efforts[1] <= LEAD_SHARE * state.efforts[0] {
            true => next_lead(state).or_else(|| self.next_graph(state)),
            false => self.next_graph(state).or_else(|| next_lead(state)),
        }
    }

    fn next_graph(&self, state: &mut State) -> Option<Attempt<'_>> {
        let State { ledger, rivals, running, efforts, .. } = state;
        let idle = self.graphs.iter().filter(|graph| !running.contains(&graph.name));
        let statuses = idle.map(|graph| (graph, graph.status(ledger, rivals, self.library)));
        let open = statuses.filter(|(_, status)| !status.is_ruled_out);
        let claims = open.map(|(graph, it)| (graph.claim(&it, self.goal, rivals), graph, it.tally));
        let (_, graph, tally) = claims.min_by(|a, b| a.0.total_cmp(&b.0))?;
        running.insert(graph.name.clone());
        efforts[0] += u64::from(graph.next_effort(tally));
        Some(Attempt::Search(graph, tally))
    }

    fn search(&self, graph: &Graph, tally: Tally, stop: &Stop) -> Result<()> {
        let (mut settings, command, effort) = graph.next_attempt(tally, self.settings);
        settings.stop = stop.child(None);
        let instance = &graph.instance;
        self.options.tell(Event::Started(instance));
        let entry_of = |standing: &_| {
            LibraryEntry::from_outcome(&outcome_of(instance, None, standing, &settings), &command)
        };
        let standing = search(instance, None, Start::default(), &settings, &|change, standing| {
            self.options.tell_of((instance, None), change, standing);
            let stored = self.library.entry_for(instance).map(|stored| stored.design().adms());
            let is_cheaper =
                standing.best.as_ref().is_some_and(|best| stored.is_none_or(|it| best.adms() < it));
            is_cheaper
                .then(|| entry_of(standing))
                .flatten()
                .map_or(Ok(()), |it| self.keep(it, stop))
        })?;
        entry_of(&standing).map_or(Ok(()), |entry| self.keep(entry, stop))?;
        let state = &mut *lock(&self.state);
        state.running.remove(&graph.name);
        let tally = Tally {
            attempts: tally.attempts.saturating_add(1),
            effort: tally.effort.saturating_add(if stop.has_fired() { 0 } else { effort }),
            lower_bound: tally.lower_bound.max(standing.lower.adms() as u32),
        };
        state.ledger.graphs.insert(graph.name.clone(), tally);
        self.save_ledger_if_due(state)
    }

    fn follow(&self, mut prospect: Prospect, stop: &Stop) -> Result<()> {
        self.options.tell(Event::Started(prospect.instance()));
        let before = prospect.tally.effort;
        if let Some((design, command)) = prospect.attempt(self.settings.seed, stop)? {
            self.keep(
                LibraryEntry::new(vouched_for(prospect.instance(), design)?, &command),
                stop,
            )?;
        }
        let state = &mut *lock(&self.state);
        state.efforts[1] += u64::from(prospect.tally.effort - before);
        state.ledger.leads.insert(prospect.name(), prospect.tally);
        state.leads.put_back(prospect, &state.rivals);
        self.save_ledger_if_due(state)
    }

    /// Stores a find, after which other finds must do better.
    fn keep(&self, entry: LibraryEntry, stop: &Stop) -> Result<()> {
        self.library.store(entry)?;
        let state = &mut *lock(&self.state);
        let rivals = Rivals::new(self.goal, self.library);
        if !rivals.are_those_of(&state.rivals) {
            state.leads.review(&rivals);
        }
        state.rivals = rivals;
        if state.rivals.is_goal_reached() {
            stop.stop();
        }
        Ok(())
    }

    fn save_ledger_if_due(&self, state: &mut State) -> Result<()> {
        if state.saved.elapsed() < LEDGER_INTERVAL { Ok(()) } else { self.save_ledger(state) }
    }

    fn save_ledger(&self, state: &mut State) -> Result<()> {
        state.saved = Instant::now();
        let folder = self.library.folder().filter(|_| state.efforts != [0; 2]);
        folder.map_or(Ok(()), |folder| state.ledger.save(folder, self.goal.c))
    }
}
