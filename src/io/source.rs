//! The file that names an instance, in whichever format its content shows.

use std::io::Read;
use std::path::Path;

use num_traits::Zero;

use super::formats::{self, Source};
use super::instance::parse_own;
use super::json::TEXT;
use super::text::{excerpt, read_start, require_modest_size};
use super::traffic::{ReadRules, amount};
use crate::model::{Error, Instance, Result, Routing, Traffic, bad_input};

/// What [`read_instance`] needs beside the file. By default it takes everything from the file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    capacity: Option<usize>,
    routing: Option<Routing>,
    sites: Option<String>,
    unit: Option<String>,
    sums_repeats: bool,
    amount_column: Option<String>,
    sheet: Option<String>,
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

    /// The same as [`sheet`](Self::sheet).
    #[must_use]
    pub fn layer(self, name: impl Into<String>) -> Self {
        self.sheet(name)
    }

    fn rules(&self) -> Result<ReadRules> {
        let unit = |text: &String| match amount::value(text.trim()) {
            Ok(unit) if !unit.is_zero() && !text.contains(',') => Ok(unit),
            _ => bad_input!(
                "the option `unit` must be a number above 0, such as 2.5, not {}",
                excerpt(text)
            ),
        };
        Ok(ReadRules {
            unit: self.unit.as_ref().map(unit).transpose()?,
            sums_repeats: self.sums_repeats,
            amount_column: self.amount_column.clone(),
            sheet: self.sheet.clone(),
        })
    }

    /// An option that was given, and that only a traffic file can obey.
    fn option_for_traffic(&self) -> Option<&'static str> {
        let options = [
            ("sites", self.sites.is_some()),
            ("unit", self.unit.is_some()),
            ("sum_repeats", self.sums_repeats),
            ("amount_column", self.amount_column.is_some()),
            ("sheet", self.sheet.is_some()),
        ];
        options.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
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
    let rules = options.rules()?;
    instance_in(&mut super::open(path.as_ref())?, path.as_ref(), &rules, options)
}

/// As [`read_instance`], from the text or the bytes of such a file.
///
/// ```
/// use ringgroom::{ReadOptions, parse_instance};
///
/// let traffic = "from,to,amount\nMill,Abbey,3\nAbbey,Bridge,5\n";
/// let instance = parse_instance(traffic, &ReadOptions::new().capacity(4))?.instance;
/// assert_eq!((instance.name(2), instance.total_units()), ("Bridge".into(), 8));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn parse_instance(content: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading> {
    instance_in(&mut content.as_ref(), Path::new(TEXT), &options.rules()?, options)
}

fn instance_in(
    reader: &mut dyn Read,
    path: &Path,
    rules: &ReadRules,
    options: &ReadOptions,
) -> Result<Reading> {
    let (name, sites) = (path.display(), options.sites.as_deref());
    match (read_source(reader, path, rules)?, options.capacity) {
        (Source::Complete(instance), capacity) => {
            if let Some(option) = options.option_for_traffic() {
                bad_input!(
                    "the option `{option}` is for traffic tables, and {name} is a whole instance"
                );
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
            bad_input!("the option `amount_column` is for lists with a header, and {name} is none")
        }
        (Source::Table(_), None) => {
            bad_input!(
                "{name} is a traffic table, which has no grooming factor: add the option `capacity`"
            )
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
fn read_source(reader: &mut dyn Read, path: &Path, rules: &ReadRules) -> Result<Source> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let in_file = |error: Error| error.within(path.display());
    let start = read_start(reader).map_err(in_file)?;
    if formats::is_own_json(&start, &extension) {
        // An instance may be far larger than other files, so the rest of it is streamed.
        return parse_own(&mut start.chain(reader), path).map(Source::Complete);
    }
    require_modest_size(&start).map_err(in_file)?;
    match formats::read(&start, &extension, rules) {
        Err(_) if extension == "json" && !formats::is_named_by_content(&start) => {
            parse_own(&mut &start[..], path).map(Source::Complete)
        }
        source => source.map_err(in_file),
    }
}
