//! The file that names an instance, in whichever format its content shows.

use std::io::BufRead;
use std::path::Path;

use super::text::{Text, read_text};
use super::traffic::{self, TrafficTable};
use super::{instance, sonet};
use crate::model::{Error, Instance, Result, Routing, bad_input};

/// What [`read_instance`] needs beside the file. By default it takes everything from the file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(crate) capacity: Option<usize>,
    pub(crate) routing: Option<Routing>,
    pub(crate) sites: Option<String>,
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

/// Reads an instance in JSON, a traffic table or a SONET file, whichever the content shows.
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
    match (read_source(path)?, options.capacity) {
        (Source::Complete(_), _) if sites.is_some() => {
            bad_input!("--sites is for traffic tables, and {name} has its own ring order")
        }
        (Source::Complete(instance), capacity) => {
            let instance = capacity.into_iter().try_fold(instance, Instance::with_capacity)?;
            let instance =
                options.routing.into_iter().try_fold(instance, Instance::with_routing)?;
            Ok(Reading { instance, notes: Vec::new() })
        }
        (Source::Table(_), None) => {
            bad_input!("{name} is a traffic table, which has no grooming factor: add -c C")
        }
        (Source::Table(table), Some(c)) => {
            let routing = options.routing.unwrap_or_default();
            let instance = table.instance(c, routing, sites).map_err(|e| e.within(&name))?;
            let notes = table.notes(routing, sites.is_some()).into_iter();
            let notes = notes.map(|note| note.replace(char::is_control, " ")).collect();
            Ok(Reading { instance, notes })
        }
    }
}

enum Source {
    Complete(Instance),
    /// It needs a grooming factor and a routing to become an instance.
    Table(TrafficTable),
}

/// The extension counts only where the content is no format at all, and then picks the message.
fn read_source(path: &Path) -> Result<Source> {
    let has_extension = |wanted| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted));
    let mut reader = super::open(path)?;
    let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
    if let Some(rest) = start.trim_ascii_start().strip_prefix(b"{")
        && (rest.trim_ascii_start().starts_with(b"\"") || !has_extension("csv"))
    {
        return instance::parse_instance(reader, path).map(Source::Complete);
    }
    let in_file = |error: Error| error.within(path.display());
    let Text { content: text, is_windows_1252 } = read_text(reader).map_err(in_file)?;
    let source = match sonet::is_recognised(&text) {
        true => sonet::parse(&text).map(Source::Complete),
        false => traffic::parse(&text, is_windows_1252).map(Source::Table),
    };
    match source {
        Err(_) if has_extension("json") => {
            instance::parse_instance(text.as_bytes(), path).map(Source::Complete)
        }
        Err(_) if has_extension("sonet") => {
            sonet::parse(&text).map(Source::Complete).map_err(in_file)
        }
        source => source.map_err(in_file),
    }
}
