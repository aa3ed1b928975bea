//! The options that the library's calls share, and what a watcher is told.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::search::{Settings, outcome_of};
use crate::bounds::Outcome;
use crate::library::Library;
use crate::model::Instance;
use crate::prove::proof::Evidence;
use crate::prove::{Change, Standing};
use crate::run::{MAX_THREADS, Stop};
use crate::sat::Solver;

/// What [`Options::watch`] is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Work begins on this instance: a cell of a table, or a graph of a hunt.
    Started(&'a Instance),
    /// A search has begun, or has a cheaper design or a higher bound. This is its answer so far.
    Improved(&'a Outcome),
    /// This many cases are known and still open, in a search or in the check of a proof.
    CasesLeft(usize),
}

/// The wrapper keeps `Options` usable inside `catch_unwind`.
#[derive(Clone)]
struct Watcher(Arc<AssertUnwindSafe<Box<OnEvent>>>);
type OnEvent = dyn Fn(Event<'_>) + Send + Sync;

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Watcher")
    }
}

/// How a question is worked on. By default: all cores, seed 0, no time limit, no library, and
/// nothing written.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) settings: Settings,
    pub(crate) time_limit: Option<Duration>,
    pub(super) library: Option<Library>,
    pub(crate) proof: Option<PathBuf>,
    pub(crate) overwrites_proof: bool,
    pub(crate) checkpoint: Option<PathBuf>,
    /// What is stored with a find, if the call came from the command line.
    pub(crate) command: Option<String>,
    watcher: Option<Watcher>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of cores to use, from 1 to 1024. With one, a run that finishes repeats exactly.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.clamp(1, MAX_THREADS);
        self
    }

    /// The seed of all random choices.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The SAT solver.
    #[must_use]
    pub fn solver(mut self, solver: Solver) -> Self {
        self.settings.solver = solver;
        self
    }

    /// Returns the best so far after this long.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Returns the best so far once `stop` fires.
    #[must_use]
    pub fn stop(mut self, stop: Stop) -> Self {
        self.settings.stop = stop;
        self
    }

    /// Checks the proof of each refutation as it is made. Those of an earlier run are checked from
    /// their files if there is a [`proof`](Self::proof) folder, and else leave the bound uncertified.
    #[must_use]
    pub fn certify(mut self, certify: bool) -> Self {
        self.settings.evidence = if certify { Evidence::Checked } else { Evidence::None };
        self
    }

    /// Starts from this library's designs and recorded bounds. A hunt and a table also store their
    /// finds in it.
    #[must_use]
    pub fn library(mut self, library: &Library) -> Self {
        self.library = Some(library.clone());
        self
    }

    /// Has [`solve`](crate::solve) and [`decide`](crate::decide) write a proof folder, for
    /// [`verify_proof`](crate::verify_proof). The folder must be new or empty, or hold the same
    /// question unfinished, in which case the search goes on from there. It is complete only once
    /// the question is settled.
    #[must_use]
    pub fn proof(mut self, folder: impl Into<PathBuf>) -> Self {
        self.proof = Some(folder.into());
        self
    }

    /// Has [`solve`](crate::solve) and [`decide`](crate::decide) log their refuted cases and
    /// designs in this file, and go on from it if it exists. A file that another run is using is
    /// refused.
    #[must_use]
    pub fn checkpoint(mut self, file: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(file.into());
        self
    }

    /// Calls `watcher` as the work goes on. It is called from the working threads, which wait for
    /// it, so it should be quick. To end the work from there, fire the [`Stop`].
    ///
    /// ```
    /// use std::sync::mpsc;
    ///
    /// use ringgroom::{Event, Instance, Options, solve};
    ///
    /// let (sender, bounds) = mpsc::channel();
    /// let options = Options::new().watch(move |event| {
    ///     if let Event::Improved(so_far) = event {
    ///         let upper = so_far.design().map(|best| best.adms());
    ///         let _ = sender.send((so_far.lower_bound().adms(), upper));
    ///     }
    /// });
    /// solve(&Instance::all_to_all(9, 3)?, &options)?;
    /// assert_eq!(bounds.try_iter().last(), Some((21, Some(21))));
    /// # Ok::<(), ringgroom::Error>(())
    /// ```
    #[must_use]
    pub fn watch(mut self, watcher: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.watcher = Some(Watcher(Arc::new(AssertUnwindSafe(Box::new(watcher)))));
        self
    }

    /// The settings of one call. Its time runs from now.
    pub(super) fn start_clock(&self) -> Settings {
        Settings { stop: self.settings.stop.child(self.time_limit), ..self.settings.clone() }
    }

    /// Without a library, each call has an empty one of its own.
    pub(super) fn library_or_empty(&self) -> Library {
        self.library.clone().unwrap_or_default()
    }

    pub(super) fn tell(&self, event: Event<'_>) {
        self.watcher.iter().for_each(|watcher| (watcher.0.0)(event));
    }

    /// Tells of a change in a search for `instance`.
    pub(super) fn tell_of(
        &self,
        (instance, max_adms): (&Instance, Option<usize>),
        change: Change,
        standing: &Standing,
    ) {
        match change {
            _ if self.watcher.is_none() => {}
            Change::BetterDesign | Change::BetterBound => {
                self.tell(Event::Improved(&outcome_of(
                    instance,
                    max_adms,
                    standing,
                    &self.settings,
                )));
            }
            Change::CasesLeft => self.tell(Event::CasesLeft(standing.cases_left)),
            Change::Refuted => {}
        }
    }
}
