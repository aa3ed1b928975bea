//! The file that names an instance, in whichever format its content shows.

use std::io::Read;
use std::path::Path;

use num_traits::Zero;

use super::formats::{self, Source};
use super::instance::parse_instance;
use super::text::{excerpt, read_start, require_modest_size};
use super::traffic::{Rules, amount};
use crate::model::{Error, Instance, Result, Routing, Traffic, bad_input};

/// What [`read_instance`] needs beside the file. By default it takes everything from the file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) capacity: Option<usize>,
    pub(crate) routing: Option<Routing>,
    pub(crate) sites: Option<String>,
    pub(crate) unit: Option<String>,
    pub(crate) sums_repeats: bool,
    pub(crate) amount_column: Option<String>,
    pub(crate) sheet: Option<String>,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The grooming factor C, in place of the file's. A traffic table needs one.
    #[must_use]
    pub fn capacity(self, capacity: usize) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// The routing, in place of the file's.
    #[must_use]
    pub fn routing(self, routing: Routing) -> Self {
        Self { routing: Some(routing), ..self }
    }

    /// The clockwise order of a traffic table's sites, as one row of CSV: `Oslo,Bergen,Bodo`.
    #[must_use]
    pub fn sites(self, sites: impl Into<String>) -> Self {
        Self { sites: Some(sites.into()), ..self }
    }

    /// Divides each amount by this decimal number, exactly, and rounds up: `"2.5"`.
    #[must_use]
    pub fn unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }

    /// Adds up the amounts of a pair that is listed more than once, instead of refusing the file.
    #[must_use]
    pub fn sum_repeats(self, sums_repeats: bool) -> Self {
        Self { sums_repeats, ..self }
    }

    /// The column of a list, or the attribute of a graph's edges, that holds the amounts.
    #[must_use]
    pub fn amount_column(self, name: impl Into<String>) -> Self {
        Self { amount_column: Some(name.into()), ..self }
    }

    /// The sheet of a workbook, or the layer of a Net2Plan file, where several hold traffic.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    fn rules(&self) -> Result<Rules> {
        let unit = |text: &String| match amount::value(text.trim()) {
            Ok(unit) if !unit.is_zero() && !text.contains(',') => Ok(unit),
            _ => bad_input!("--unit must be a number above 0, such as 2.5, not {}", excerpt(text)),
        };
        Ok(Rules {
            unit: self.unit.as_ref().map(unit).transpose()?,
            sums_repeats: self.sums_repeats,
            amount_column: self.amount_column.clone(),
            sheet: self.sheet.clone(),
        })
    }

    /// A flag that was given, and that only a traffic file can obey.
    fn flag_for_traffic(&self) -> Option<&'static str> {
        let flags = [
            ("--sites", self.sites.is_some()),
            ("--unit", self.unit.is_some()),
            ("--sum-repeats", self.sums_repeats),
            ("--amount-column", self.amount_column.is_some()),
            ("--sheet", self.sheet.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

/// An instance as it was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The instance.
    pub instance: Instance,
    /// What its author might not expect of the way that the file was read, a line each.
    pub notes: Vec<String>,
}

/// Reads an instance in JSON, a traffic file or a graph, in whichever format the content shows.
///
/// ```
/// use ringgroom::{ReadOptions, read_instance};
///
/// let gadget = read_instance("instances/k4444-c2.json", &ReadOptions::new())?.instance;
/// assert_eq!((gadget.nodes(), gadget.capacity()), (16, 2));
///
/// let table = read_instance("instances/valley-matrix.csv", &ReadOptions::new().capacity(8))?;
/// table.notes.iter().for_each(|note| eprintln!("note: {note}"));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reading> {
    let (path, sites) = (path.as_ref(), options.sites.as_deref());
    let name = path.display();
    match (read_source(path, &options.rules()?)?, options.capacity) {
        (Source::Complete(instance), capacity) => {
            if let Some(flag) = options.flag_for_traffic() {
                bad_input!("{flag} is for traffic tables, and {name} is a whole instance");
            }
            let stated = instance.routing();
            let instance = capacity.into_iter().try_fold(instance, Instance::with_capacity)?;
            let instance =
                options.routing.into_iter().try_fold(instance, Instance::with_routing)?;
            let is_doubled = matches!(instance.traffic(), Traffic::Listed(_))
                && instance.routing().is_directed()
                && !stated.is_directed();
            let note = is_doubled.then(|| {
                format!("the file's routing is {stated}, so each demand counts in both directions")
            });
            Ok(Reading { instance, notes: note.into_iter().collect() })
        }
        (Source::Table(table), _)
            if options.amount_column.is_some() && !table.has_named_amounts() =>
        {
            bad_input!("--amount-column is for lists with a header, and {name} is none")
        }
        (Source::Table(_), None) => {
            bad_input!("{name} is a traffic table, which has no grooming factor: add -c C")
        }
        (Source::Table(table), Some(c)) => {
            let routing = options.routing.unwrap_or_default();
            let instance = table.instance(c, routing, sites).map_err(|e| e.within(&name))?;
            let notes = table.notes(&instance, sites.is_some()).into_iter();
            let notes = notes.map(|note| note.replace(char::is_control, " ")).collect();
            Ok(Reading { instance, notes })
        }
    }
}

/// The extension counts only where the content leaves a doubt.
fn read_source(path: &Path, rules: &Rules) -> Result<Source> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let in_file = |error: Error| error.within(path.display());
    let mut reader = super::open(path)?;
    let start = read_start(&mut reader).map_err(in_file)?;
    if formats::is_own_json(&start, &extension) {
        // An instance may be far larger than other files, so the rest of it is streamed.
        return parse_instance(start.chain(reader), path).map(Source::Complete);
    }
    require_modest_size(&start).map_err(in_file)?;
    match formats::read(&start, &extension, rules) {
        Err(_) if extension == "json" && !formats::is_named_by_content(&start) => {
            parse_instance(&start[..], path).map(Source::Complete)
        }
        source => source.map_err(in_file),
    }
}
