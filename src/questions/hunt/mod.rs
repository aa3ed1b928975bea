//! The hunt for gadgets that compose and have few ADMs for each request. It shares its threads
//! between base blocks on graphs of every size, and the whole search on small ones.

mod goal;
mod leads;
mod ledger;
mod outcome;
mod rivals;
mod small_graphs;

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

pub use goal::Goal;
use leads::{Leads, Prospect};
use ledger::{GraphTally, Ledger};
pub use outcome::{GraphStatus, HuntOutcome, LeadStatus};
use rivals::Rivals;
use small_graphs::SmallGraph;

use super::search::{Search, Settings, Start};
use super::{Event, Options};
use crate::bounds::lower_bound;
use crate::library::{Library, LibraryEntry};
use crate::model::{Instance, Result};
use crate::run::{Ending, Priority, Stop, Technique, lock, next_of};
use crate::state::{Change, Outcome, vouched_for};

/// Leads get this many times the effort of the small graphs, since nearly all records are theirs.
const LEAD_SHARE: f64 = 5.0;
/// A hunt that is killed loses no more than this of its record of effort.
const LEDGER_INTERVAL: Duration = Duration::from_secs(10);
const LEADS_SHOWN: usize = 5;

struct HuntState {
    ledger: Ledger,
    saved: Instant,
    rivals: Rivals,
    leads: Leads,
    /// The small graphs that a thread is working on.
    running: HashSet<String>,
    /// The milliseconds of effort that this run has given to each kind of attempt.
    on_graphs: u64,
    on_leads: u64,
}

enum Attempt<'a> {
    Search(&'a SmallGraph, GraphTally),
    Follow(Prospect),
}

struct Hunt<'a> {
    goal: &'a Goal,
    options: &'a Options,
    settings: &'a Settings,
    library: &'a Library,
    graphs: Vec<SmallGraph>,
    state: Mutex<HuntState>,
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
    let state = Mutex::new(HuntState {
        ledger: Ledger::load(library.folder(), goal.c)?,
        saved: Instant::now(),
        leads: Leads::new(goal, &rivals)?,
        rivals,
        running: HashSet::new(),
        on_graphs: 0,
        on_leads: 0,
    });
    let hunt =
        Hunt { goal, options, settings, library, graphs: small_graphs::graphs(goal)?, state };
    let hunted = settings.threads().each(vec![(); settings.threads], |(), stop| {
        std::iter::from_fn(|| hunt.next_attempt(stop)).try_for_each(|attempt| match attempt {
            Attempt::Search(graph, tally) => hunt.search(graph, tally, stop),
            Attempt::Follow(prospect) => hunt.follow(prospect, stop),
        })
    });
    let state = &mut *lock(&hunt.state);
    hunted.and(hunt.save_ledger(state))?;
    let HuntState { ledger, rivals, leads, .. } = state;
    let (smallest, is_reached) =
        (Instance::multipartite(&[2, 2], goal.c)?, rivals.is_goal_reached());
    let ending = if is_reached { Some(Ending::Answered) } else { settings.stop.reason() };
    Ok(HuntOutcome {
        unknown: Outcome::new(&smallest, None, None, lower_bound(&smallest)),
        ending: ending.unwrap_or(Ending::Exhausted),
        elapsed: settings.began.elapsed(),
        meets_goal: is_reached || (goal.wanted_ratio().is_none() && rivals.leader.is_some()),
        best: rivals.leader.clone(),
        graphs: hunt.graphs.iter().map(|graph| graph.status(ledger, rivals, library)).collect(),
        leads_tried: ledger.leads.len(),
        leads_exhausted: ledger.leads.values().filter(|it| it.is_exhausted).count(),
        nearest_leads: leads.nearest(if is_reached { 0 } else { LEADS_SHOWN }),
    })
}

impl Hunt<'_> {
    fn next_attempt(&self, stop: &Stop) -> Option<Attempt<'_>> {
        let state = &mut *lock(&self.state);
        if stop.has_fired() || state.rivals.is_goal_reached() {
            return None;
        }
        let next_lead = |state: &mut HuntState| {
            let is_allowed = self.settings.techniques.has(Technique::BaseBlocks);
            let prospect =
                is_allowed.then(|| state.leads.next(&state.ledger, &state.rivals, stop))??;
            Some(Attempt::Follow(prospect))
        };
        let of_leads = Priority::after(state.on_leads).with_share(LEAD_SHARE);
        match of_leads <= Priority::after(state.on_graphs) {
            true => next_lead(state).or_else(|| self.next_graph(state)),
            false => self.next_graph(state).or_else(|| next_lead(state)),
        }
    }

    fn next_graph(&self, state: &mut HuntState) -> Option<Attempt<'_>> {
        let HuntState { ledger, rivals, running, on_graphs, .. } = state;
        let idle = self.graphs.iter().filter(|graph| !running.contains(&graph.name));
        let open = idle.filter(|graph| !graph.is_ruled_out(ledger, rivals));
        let graph = next_of(open, |graph| graph.priority(ledger, rivals, self.goal, self.library))?;
        let tally = graph.tally(ledger);
        running.insert(graph.name.clone());
        *on_graphs += u64::from(graph.next_effort(tally));
        Some(Attempt::Search(graph, tally))
    }

    fn search(&self, graph: &SmallGraph, tally: GraphTally, stop: &Stop) -> Result<()> {
        let (mut settings, command, effort) = graph.next_attempt(tally, self.settings);
        settings.stop = stop.child(None);
        let instance = &graph.instance;
        self.options.tell(Event::Started(instance));
        let keep = |outcome: &Outcome| {
            let entry = LibraryEntry::from_outcome(outcome, &command);
            entry.map_or(Ok(()), |entry| self.keep(entry, stop))
        };
        let observer = &|change: &Change| {
            self.options.tell_of(change)?;
            let stored = || self.library.entry_for(instance).map(|stored| stored.design().adms());
            match change {
                Change::Design(design, outcome) if stored().is_none_or(|it| design.adms() < it) => {
                    keep(outcome)
                }
                _ => Ok(()),
            }
        };
        let (outcome, _) =
            Search { observer, ..Search::new(instance, &settings) }.run(Start::default())?;
        keep(&outcome)?;
        let state = &mut *lock(&self.state);
        state.running.remove(&graph.name);
        let tally = GraphTally {
            attempts: tally.attempts.saturating_add(1),
            effort: tally.effort.saturating_add(if stop.has_fired() { 0 } else { effort }),
            lower_bound: tally.lower_bound.max(outcome.lower_bound().adms() as u32),
        };
        state.ledger.graphs.insert(graph.name.clone(), tally);
        self.save_ledger_if_due(state)
    }

    fn follow(&self, mut prospect: Prospect, stop: &Stop) -> Result<()> {
        self.options.tell(Event::Started(prospect.instance()));
        let before = prospect.tally.effort;
        if let Some((design, command)) = prospect.attempt(self.settings.seed, stop)? {
            let design = vouched_for(prospect.instance(), design)?;
            self.keep(LibraryEntry::new(design, &command), stop)?;
        }
        let state = &mut *lock(&self.state);
        state.on_leads += u64::from(prospect.tally.effort - before);
        state.ledger.leads.insert(prospect.name(), prospect.tally);
        state.leads.put_back(prospect, &state.rivals);
        self.save_ledger_if_due(state)
    }

    /// Stores a find, after which other finds must do better.
    fn keep(&self, entry: LibraryEntry, stop: &Stop) -> Result<()> {
        self.library.store(entry)?;
        let state = &mut *lock(&self.state);
        let rivals = Rivals::new(self.goal, self.library);
        if rivals.known != state.rivals.known {
            state.leads.review(&rivals);
        }
        state.rivals = rivals;
        if state.rivals.is_goal_reached() {
            stop.stop();
        }
        Ok(())
    }

    fn save_ledger_if_due(&self, state: &mut HuntState) -> Result<()> {
        if state.saved.elapsed() < LEDGER_INTERVAL { Ok(()) } else { self.save_ledger(state) }
    }

    fn save_ledger(&self, state: &mut HuntState) -> Result<()> {
        state.saved = Instant::now();
        let folder = self.library.folder().filter(|_| state.on_graphs + state.on_leads > 0);
        folder.map_or(Ok(()), |folder| state.ledger.save(folder, self.goal.c))
    }
}
