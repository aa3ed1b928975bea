//! The options that the library's calls share, and what a watcher is told.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::search::Settings;
use crate::library::Library;
use crate::model::{Instance, Result};
use crate::prove::proof::Evidence;
use crate::run::{Stop, Technique};
use crate::sat::Solver;
use crate::state::{Change, Outcome};

/// What [`Options::watch`] is told.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Work begins on this instance: a cell of a table, a graph of a hunt, a routing that is
    /// compared, or the ring of a fractional gadget.
    Started(&'a Instance),
    /// A search has begun, or has a cheaper design or a higher bound. This is its answer so far.
    Improved(&'a Outcome),
    /// This many cases are known and still open, in a search or in the check of a proof.
    CasesLeft(usize),
    /// So many cases of an argument have been begun, where their number is not known.
    CasesBegun(usize),
    /// A question about all ring orders has come this far.
    #[non_exhaustive]
    OrdersSettled {
        /// The orders that have their answer.
        settled: usize,
        /// The number of orders.
        all: usize,
    },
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
    settings: Settings,
    pub(super) time_limit: Option<Duration>,
    library: Option<Library>,
    pub(super) proof: Option<PathBuf>,
    pub(super) overwrites_proof: bool,
    pub(super) checkpoint: Option<PathBuf>,
    pub(super) symmetry: Option<String>,
    pub(super) base_blocks: Option<String>,
    pub(super) command: Option<String>,
    watcher: Option<Watcher>,
}

impl Options {
    /// The most that [`threads`](Self::threads) takes.
    pub const MAX_THREADS: usize = 1024;

    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of cores to use, from 1 to 1024. With one, a run that finishes repeats exactly.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.settings.threads = threads.clamp(1, Self::MAX_THREADS);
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

    /// Stops each thread after about this much work. Unlike a time limit, it repeats exactly.
    #[must_use]
    pub fn effort(mut self, effort: Duration) -> Self {
        self.settings.effort = Some(effort.as_nanos().try_into().unwrap_or(u64::MAX));
        self
    }

    /// Switches off a part of the engine. It may be called for several.
    #[must_use]
    pub fn without(mut self, technique: Technique) -> Self {
        self.settings.techniques = self.settings.techniques.without(technique);
        self
    }

    /// Looks for designs only, and leaves the lower bound to counting.
    #[must_use]
    pub fn find_only(mut self, find_only: bool) -> Self {
        self.settings.proves = !find_only;
        self
    }

    /// Has [`solve`](crate::solve) and [`decide`](crate::decide) look only for designs that this
    /// maps to themselves: `rotate:STEP`, `reflect:SUM` or `half-turn`. Such a search seldom ends
    /// in a proof, so give it a limit.
    #[must_use]
    pub fn symmetry(mut self, symmetry: impl Into<String>) -> Self {
        self.symmetry = Some(symmetry.into());
        self
    }

    /// With a rotation as the symmetry, looks only for base blocks with these numbers of nodes, such
    /// as `7,8,8`. A block that 3 rotations fix is written `12/3`.
    #[must_use]
    pub fn base_blocks(mut self, sizes: impl Into<String>) -> Self {
        self.base_blocks = Some(sizes.into());
        self
    }

    /// What a table stores with its finds, to tell what found them.
    #[must_use]
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.command = Some(command.into());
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

    /// Replaces the proof that the [`proof`](Self::proof) folder holds.
    #[must_use]
    pub fn overwrite(mut self, overwrite: bool) -> Self {
        self.overwrites_proof = overwrite;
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

    /// Calls `watcher` as the work goes on. It is called from one of the working threads, which
    /// waits for it while the others go on, and no lock of the search is held. To end the work
    /// from there, fire the [`Stop`].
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
        let stop = self.settings.stop.child(self.time_limit);
        Settings { stop, began: Instant::now(), ..self.settings.clone() }
    }

    /// The caller's own signal, without the time limit.
    pub(super) fn signal(&self) -> &Stop {
        &self.settings.stop
    }

    /// Without a library, each call has an empty one of its own.
    pub(super) fn library_or_empty(&self) -> Library {
        self.library.clone().unwrap_or_default()
    }

    pub(super) fn tell(&self, event: Event<'_>) {
        self.watcher.iter().for_each(|watcher| (watcher.0.0)(event));
    }

    /// The observer of a search that only tells the watcher.
    pub(super) fn tell_of(&self, change: &Change) -> Result<()> {
        self.tell(match change {
            Change::Design(_, outcome) | Change::Bound(outcome) => Event::Improved(outcome),
            Change::CasesLeft(left) => Event::CasesLeft(*left),
        });
        Ok(())
    }
}
