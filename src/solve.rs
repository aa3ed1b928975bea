//! Answering a question: the search, started from whatever is already known.

use std::time::Duration;

use crate::check::{CheckedDesign, check};
use crate::construct::starting_design;
use crate::error::Result;
use crate::library::Library;
use crate::model::Instance;
use crate::outcome::Outcome;
use crate::pace::Stop;
use crate::proof::Evidence;
use crate::sat::Solver;
use crate::search::{MAX_THREADS, Settings, Standing, Start, require_searchable, search};

/// How [`solve`] and [`decide`] search. By default: all cores, seed 0, and no time limit.
#[derive(Clone, Debug, Default)]
pub struct Options {
    settings: Settings,
    time_limit: Option<Duration>,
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

    /// Checks the proof of each refutation as it is made.
    #[must_use]
    pub fn certify(mut self, certify: bool) -> Self {
        self.settings.evidence = if certify { Evidence::Checked } else { Evidence::None };
        self
    }

    fn answer(&self, instance: &Instance, max_adms: Option<usize>) -> Result<Outcome> {
        let stop = self.settings.stop.child(self.time_limit);
        let settings = Settings { stop, ..self.settings.clone() };
        let start = starting_point(instance, &Library::default(), &settings)?;
        let standing = search(instance, max_adms, start, &settings, &|_, _| Ok(()))?;
        Ok(outcome_of(instance, max_adms, &standing, &settings))
    }
}

/// Looks for the least number of ADMs, until it is proved least or the search is stopped. It uses
/// no stored design and no stored bound.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome> {
    options.answer(instance, None)
}

/// Asks whether there is a design with at most `max_adms` ADMs.
pub fn decide(instance: &Instance, max_adms: usize, options: &Options) -> Result<Outcome> {
    options.answer(instance, Some(max_adms))
}

/// The best design at hand, and the recorded bound unless a proof is wanted.
pub(crate) fn starting_point(
    instance: &Instance,
    library: &Library,
    settings: &Settings,
) -> Result<Start> {
    require_searchable(instance)?;
    // A design for a smaller C, or one that happens to keep the caps, serves as well.
    let similar = library.entries().filter(|entry| entry.instance().nodes() == instance.nodes());
    let stored = similar.filter_map(|entry| check(instance, entry.design.design().clone()).ok());
    let recorded = library.entry_for(instance).filter(|_| !settings.evidence.is_wanted());
    Ok(Start {
        design: stored.chain(starting_design(instance, library)?).min_by_key(CheckedDesign::adms),
        bound: recorded.and_then(|entry| entry.recorded_bound()),
        ..Start::default()
    })
}

pub(crate) fn outcome_of(
    instance: &Instance,
    max_adms: Option<usize>,
    standing: &Standing,
    settings: &Settings,
) -> Outcome {
    Outcome::new(instance, max_adms, standing.best.clone(), standing.lower.clone())
        .certified(settings.evidence.is_checked())
}
