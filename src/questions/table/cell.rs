//! One cell of a table: what is at hand for it, and a search to improve on that.

use std::fmt;

use crate::bounds::{BoundSource, LowerBound, bound_in_no_time};
use crate::construct::Method;
use crate::find::greedy;
use crate::library::Library;
use crate::model::{Error, Instance, Result};
use crate::prove::proof::certified_by;
use crate::questions::Options;
use crate::questions::construct::construct_until;
use crate::questions::search::{Search, Settings};
use crate::questions::start::{obstacle_to_search, starting_point};
use crate::run::{Halt, Stop};
use crate::state::vouched_for;

/// With few wavelengths, recipes have little to choose from, and a greedy design can be cheaper.
const MAX_GREEDY_NODES: usize = 100;

/// The best known bounds for one C and N.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) instance: Instance,
    pub(super) lower: LowerBound,
    pub(super) upper: UpperBound,
}

#[derive(Clone, Debug)]
pub(super) struct UpperBound {
    pub adms: usize,
    pub source: DesignSource,
}

#[derive(Clone, Debug)]
pub(super) enum DesignSource {
    Stored(String),
    Recipe(Vec<String>),
    Greedy,
    Trivial,
    Search,
}

impl fmt::Display for DesignSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stored(name) => write!(f, "stored design ({name})"),
            Self::Recipe(lines) => write!(f, "recipe ({})", lines.join("; ")),
            Self::Greedy => write!(f, "greedy design"),
            Self::Trivial => write!(f, "a wavelength for each request, for lack of time or memory"),
            Self::Search => write!(f, "search in this run"),
        }
    }
}

impl Cell {
    /// The ring that it is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// The best bound that is proved or recorded.
    pub fn lower_bound(&self) -> &LowerBound {
        &self.lower
    }

    /// The cost of the cheapest design, which was checked and then dropped to save memory.
    pub fn adms(&self) -> usize {
        self.upper.adms
    }

    /// Where that design is from, in words.
    pub fn design_source(&self) -> String {
        self.upper.source.to_string()
    }

    pub(super) fn trivial(instance: Instance) -> Self {
        let upper = UpperBound { adms: 2 * instance.total_units(), source: DesignSource::Trivial };
        Self { lower: bound_in_no_time(&instance), upper, instance }
    }

    /// Whether its cost is only that of a wavelength for each request, for lack of time or memory.
    pub fn is_trivial(&self) -> bool {
        matches!(self.upper.source, DesignSource::Trivial)
    }

    pub(super) fn new(instance: &Instance, library: &Library, stop: &Stop) -> Result<Self, Halt> {
        let built = construct_until(stop, instance, Method::Best, library)?;
        let (outcome, recipe) = (built.outcome(), built.recipe.clone());
        let source = recipe.stored.map_or(DesignSource::Recipe(recipe.lines), DesignSource::Stored);
        let missing = || Error::Failure(format!("no design for {instance} was made"));
        let upper = UpperBound { adms: outcome.design().ok_or_else(missing)?.adms(), source };
        let mut cell =
            Self { instance: instance.clone(), lower: outcome.lower_bound().clone(), upper };
        if !instance.is_tournament()
            && instance.nodes() <= MAX_GREEDY_NODES
            && let Some(design) = greedy::design(instance)
        {
            let adms = vouched_for(instance, design)?.adms();
            cell.offer(UpperBound { adms, source: DesignSource::Greedy });
        }
        Ok(cell)
    }

    pub(super) fn offer(&mut self, upper: UpperBound) {
        if upper.adms < self.upper.adms {
            self.upper = upper;
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.lower.adms() < self.upper.adms
    }

    /// Whether bounds are to be checked, and this one is only a record of the library.
    pub(super) fn needs_proof(&self, settings: &Settings) -> bool {
        settings.evidence.is_checked() && self.lower.is_recorded()
    }

    /// Has a bound that counting gives checked, as a search would at its end.
    pub(super) fn certify_counting(&mut self) -> Result<()> {
        if let BoundSource::Counting(_) = self.lower.source() {
            self.lower = certified_by(&self.instance, false, self.lower.clone(), &[])?;
        }
        Ok(())
    }

    /// Looks for a better design and a better bound, or with `max_adms` only refutes that budget.
    pub(super) fn search(
        &mut self,
        max_adms: Option<usize>,
        settings: &Settings,
        grace: &Stop,
        options: &Options,
    ) -> Result<()> {
        let library = &options.library_or_empty();
        let mut start = starting_point(&self.instance, library, settings, grace)?;
        if start.design.is_none() && obstacle_to_search(&self.instance, grace).is_some() {
            return Ok(());
        }
        let at_hand = start.design.as_ref().map_or(usize::MAX, |design| design.adms());
        // The cell's bound may be a record, which does not count where a proof is wanted.
        if !settings.evidence.is_wanted() {
            start.bound = Some(self.lower.clone());
        }
        let observer = &|change: &_| options.tell_of(change);
        let (outcome, _) =
            Search { max_adms, observer, ..Search::new(&self.instance, settings) }.run(start)?;
        let found = outcome.design().map(|design| design.adms());
        if let Some(adms) = found.filter(|&adms| adms < self.lower.adms()) {
            let (ring, bound, source) = (&self.instance, self.lower.adms(), self.lower.source());
            return Err(Error::Invalid(format!(
                "a design for {ring} has {adms} ADMs, but {source} says at least {bound}"
            )));
        }
        let found = found.filter(|&adms| adms < at_hand.min(self.upper.adms));
        let least_news = self.lower.adms() + usize::from(!self.needs_proof(settings));
        let is_stronger = outcome.lower_bound().adms() >= least_news;
        if let Some(adms) = found {
            self.offer(UpperBound { adms, source: DesignSource::Search });
        }
        if is_stronger {
            self.lower = outcome.lower_bound().clone();
        }
        let command = options.command.as_deref().unwrap_or("ringgroom::Table::improve");
        if is_stronger || found.is_some() {
            library.record(&outcome, command)?;
        }
        Ok(())
    }
}

pub(super) fn small_rings_first(mut cells: Vec<&mut Cell>) -> std::vec::IntoIter<&mut Cell> {
    cells.sort_by_key(|cell| cell.instance.nodes());
    cells.into_iter()
}
