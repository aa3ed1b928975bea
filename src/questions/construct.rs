//! A design for a large ring, from the library's small ones.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::Instant;

use super::Options;
use super::search::{Search, Settings, Start};
use crate::bounds::lower_bound;
use crate::construct::{
    K444_ADMS, Method, RecipeText, Stored, from_stock, has_k444, may_serve, require_memory,
};
use crate::io::result::ResultDocument;
use crate::io::{ToJson, write_line};
use crate::library::{Library, LibraryEntry};
use crate::model::{CheckedDesign, Error, Instance, Master, Result, Traffic, bad_input, check};
use crate::run::{Ending, Halt, Stop};
use crate::sat::Solver;
use crate::state::Outcome;

/// Work, not time, so that every machine finds the same K4,4,4. It needs a small part of this.
const K444_EFFORT: u64 = 20_000_000_000;

/// A smaller ring gains nothing from a master, and need not wait for their check.
const LEAST_LIFTED_RING: usize = 150;

/// What [`construct`] built.
#[derive(Clone, Debug)]
pub struct Construction {
    outcome: Outcome,
    method: Method,
    pub(super) recipe: RecipeText,
}

impl Construction {
    /// The design, beside the best bound at hand.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// How it was made: a line for the whole ring, then one for each smaller ring in it.
    pub fn recipe(&self) -> &[String] {
        &self.recipe.lines
    }

    /// The method that was asked for.
    pub fn method(&self) -> Method {
        self.method
    }
}

/// The result document, with `method` and `recipe`.
impl ToJson for Construction {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let document = ResultDocument::new(&self.outcome).with("method", self.method.to_string());
        write_line(out, &document.with("recipe", self.recipe()))
    }
}

/// Builds a checked design for all-to-all traffic under any routing, by placing small designs on block designs.
///
/// ```
/// use ringgroom::{Instance, Library, Method, Status, construct};
///
/// let ring = Instance::all_to_all(65, 2)?;
/// let built = construct(&ring, Method::Best, &Library::shipped())?;
/// assert_eq!(built.outcome().status(), Status::Optimal);
/// assert_eq!(built.outcome().design().map(|best| best.adms()), Some(1436));
/// println!("{}", built.recipe().join("\n"));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn construct(instance: &Instance, method: Method, library: &Library) -> Result<Construction> {
    construct_with(instance, method, &Options::new().library(library))
}

/// As [`construct`], from the options' library. Half a design is of no use, so being stopped or out
/// of time is a failure.
pub fn construct_with(
    instance: &Instance,
    method: Method,
    options: &Options,
) -> Result<Construction> {
    if *instance.traffic() != Traffic::AllToAll || instance.has_caps() {
        bad_input!("constructions need T_N with no cap, not {instance}");
    }
    let built =
        construct_until(&options.start_clock().stop, instance, method, &options.library_or_empty());
    Halt::unless_stopped(built)?.ok_or_else(|| {
        Error::Failure(format!("stopped before the design for {instance} was built"))
    })
}

pub(super) fn construct_until(
    stop: &Stop,
    instance: &Instance,
    method: Method,
    library: &Library,
) -> Result<Construction, Halt> {
    let began = Instant::now();
    let entries = entries_for(instance, library);
    require_memory(instance)?;
    let mut stock = stock_of(&entries);
    if method.needs_k444(instance) && !has_k444(&stock) {
        stock.push(Stored { name: "K4,4,4 by search", design: k444_by_search(stop)? });
    }
    let (design, recipe) =
        from_stock(instance, method, &stock, masters_for(instance, library), stop)?;
    let known = library.entry_for(instance).map(|entry| entry.outcome());
    let bound = known.map_or_else(|| lower_bound(instance), |known| known.lower_bound().clone());
    if bound.adms() > design.adms() {
        let (adms, source) = (design.adms(), bound.source());
        let fault = format!("{adms} ADMs for {instance} contradict the {source}");
        return Err(Error::Failure(fault).into());
    }
    let outcome = Outcome::new(instance, None, Some(design), bound).ended(Ending::Exhausted, began);
    Ok(Construction { outcome, method, recipe })
}

/// A design for a search to start from, if the instance is T_N and the design keeps its caps
/// and fits the memory. It is quick, because it searches for no gadget.
pub(super) fn starting_design(
    instance: &Instance,
    library: &Library,
    stop: &Stop,
) -> Result<Option<CheckedDesign>> {
    if *instance.traffic() != Traffic::AllToAll {
        return Ok(None);
    }
    let plain = Instance::all_to_all(instance.nodes(), instance.capacity())?
        .with_routing(instance.routing())?;
    let entries = entries_for(&plain, library);
    if require_memory(&plain).is_err() {
        return Ok(None);
    }
    let (stock, masters) = (stock_of(&entries), masters_for(&plain, library));
    let built = Halt::unless_stopped(from_stock(&plain, Method::Best, &stock, masters, stop))?;
    Ok(built.and_then(|(design, _)| match plain == *instance {
        true => Some(design),
        false => check(instance, design.design().clone()).ok(),
    }))
}

fn entries_for(ring: &Instance, library: &Library) -> Vec<LibraryEntry> {
    library.entries_where(|small| may_serve(small, ring))
}

fn masters_for(ring: &Instance, library: &Library) -> &'static [Master] {
    if ring.nodes() >= LEAST_LIFTED_RING { library.masters() } else { &[] }
}

fn stock_of(entries: &[LibraryEntry]) -> Vec<Stored<'_>> {
    entries.iter().map(|entry| Stored { name: entry.name(), design: entry.design() }).collect()
}

/// The one gadget of the report's constructions that takes a search.
fn k444_by_search(stop: &Stop) -> Result<&'static CheckedDesign, Halt> {
    static FOUND: OnceLock<CheckedDesign> = OnceLock::new();
    if let Some(design) = FOUND.get() {
        return Ok(design);
    }
    let instance = Instance::multipartite(&[4, 4, 4], 2)?;
    let settings = Settings {
        threads: 1,
        // Every build has this solver.
        solver: Solver::Varisat,
        effort: Some(K444_EFFORT),
        stop: stop.clone(),
        ..Settings::default()
    };
    let search = Search { max_adms: Some(K444_ADMS), ..Search::new(&instance, &settings) };
    let (outcome, _) = search.run(Start::default())?;
    stop.poll()?;
    let missed = || Error::Failure(format!("no design for {instance} with {K444_ADMS} was found"));
    let design = outcome.design().ok_or_else(missed)?;
    Ok(FOUND.get_or_init(|| design.clone()))
}
