//! The best known bounds for a grid of C and N. Every upper bound is a design that was checked in
//! this run.

mod format;
mod improve;

use std::fmt;

pub(crate) use format::{Format, Layout};
use itertools::iproduct;

use crate::bounds::LowerBound;
use crate::construct::{Method, construct};
use crate::error::{Error, Result, bad_input};
use crate::library::Library;
use crate::model::{Instance, Routing};
use crate::search::{Settings, require_searchable, search};
use crate::solve::starting_point;

/// Far more than anyone reads, and few enough to hold in memory.
pub(crate) const MAX_CELLS: usize = 100_000;

pub(crate) struct Table {
    routing: Routing,
    /// By rising C, and for each C by rising N.
    cells: Vec<Cell>,
    rows: usize,
}

struct Cell {
    instance: Instance,
    lower: LowerBound,
    upper: UpperBound,
}

#[derive(Clone)]
struct UpperBound {
    adms: usize,
    source: DesignSource,
}

#[derive(Clone)]
enum DesignSource {
    Stored(String),
    Recipe(Vec<String>),
    /// The search's first design, for a routing that has no constructions.
    Greedy,
    Search,
}

impl fmt::Display for DesignSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(name) => write!(f, "stored design ({name})"),
            Self::Recipe(lines) => write!(f, "recipe ({})", lines.join("; ")),
            Self::Greedy => write!(f, "greedy design"),
            Self::Search => write!(f, "search in this run"),
        }
    }
}

/// Hears which cell is being worked on.
pub(crate) type Observer<'a> = &'a dyn Fn(&Instance);

impl Table {
    /// What is known with no search. Both lists must be rising.
    pub fn new(
        capacities: &[usize],
        ring_sizes: &[usize],
        routing: Routing,
        library: &Library,
        observer: Observer<'_>,
    ) -> Result<Self> {
        let size = capacities.len() * ring_sizes.len();
        if size > MAX_CELLS {
            bad_input!("{size} cells are beyond the limit of {MAX_CELLS}");
        }
        // Every cell is vetted before the first is worked on.
        let mut instances = Vec::new();
        for (&c, &n) in iproduct!(capacities, ring_sizes) {
            let instance = Instance::all_to_all(n, c)?.with_routing(routing)?;
            if !instance.is_tournament() {
                require_searchable(&instance)?;
            }
            instances.push(instance);
        }
        let cells =
            instances.into_iter().inspect(|it| observer(it)).map(|it| Cell::new(it, library));
        let mut table =
            Self { routing, cells: cells.collect::<Result<_>>()?, rows: ring_sizes.len() };
        table.pass_designs_to_larger_capacities();
        Ok(table)
    }

    fn pass_designs_to_larger_capacities(&mut self) {
        for index in self.rows..self.cells.len() {
            let before = self.cells[index - self.rows].upper.clone();
            self.cells[index].offer(before);
        }
    }
}

impl Cell {
    fn new(instance: Instance, library: &Library) -> Result<Self> {
        let (adms, lower, source) = if instance.is_tournament() {
            let (outcome, recipe) =
                construct(instance.nodes(), instance.capacity(), Method::Best, library)?;
            let source =
                recipe.stored.map_or(DesignSource::Recipe(recipe.lines), DesignSource::Stored);
            (outcome.design().map(|design| design.adms()), outcome.lower_bound().clone(), source)
        } else {
            // A search that is stopped before it starts gives what is at hand.
            let settings = Settings::default();
            settings.stop.stop();
            let start = starting_point(&instance, library, &settings)?;
            let standing = search(&instance, None, start, &settings, &|_, _| Ok(()))?;
            let best = standing.best.as_ref();
            let stored =
                library.entries().find(|it| Some(it.design.design()) == best.map(|b| b.design()));
            let source =
                stored.map_or(DesignSource::Greedy, |it| DesignSource::Stored(it.name.clone()));
            (best.map(|design| design.adms()), standing.lower, source)
        };
        let adms =
            adms.ok_or_else(|| Error::Failure(format!("no design for {instance} was made")))?;
        Ok(Self { instance, lower, upper: UpperBound { adms, source } })
    }

    fn offer(&mut self, upper: UpperBound) {
        if upper.adms < self.upper.adms {
            self.upper = upper;
        }
    }

    fn is_open(&self) -> bool {
        self.lower.adms() < self.upper.adms
    }
}
