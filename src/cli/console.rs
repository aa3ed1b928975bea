//! Standard output and standard error, which may be closed at any moment.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use crate::io::{Destination, write_output};
use crate::model::Result;

/// Writes results.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    print_to(None, write)
}

pub(super) fn print_json(document: &impl serde::Serialize) -> Result<()> {
    print(|out| {
        serde_json::to_writer(&mut *out, document)?;
        writeln!(out)
    })
}

/// Writes to the file if there is one, and otherwise to standard output.
pub(super) fn print_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write_output(path.unwrap_or(Path::new("-")), write)
}

pub(super) fn is_standard_output(path: Option<&Path>) -> bool {
    path.is_some_and(|path| Destination::of(path) == Destination::StandardOutput)
}

/// Saves and prints, each even if the other fails. A pipe may wait for its reader, so it comes last.
/// If the file is standard output, nothing else is printed.
pub(super) fn save_and_print(
    path: Option<&Path>,
    save: impl FnOnce(&Path) -> Result<()>,
    print: impl FnOnce() -> Result<()>,
) -> Result<()> {
    match path.map(|path| (path, Destination::of(path))) {
        None => print(),
        Some((path, Destination::StandardOutput)) => save(path),
        Some((path, Destination::File(_))) => save(path).and(print()),
        Some((path, _)) => print().and(save(path)),
    }
}

/// Writes a message. If that fails, there is nowhere left to say so.
pub(super) fn say(message: impl Display) {
    drop(writeln!(io::stderr(), "{message}"));
}

/// Writes rows in columns, with no space at the end of a line.
pub(super) fn columns(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    rows.iter().try_for_each(|row| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| format!("{cell:width$}  ", width = width.min(200)));
        writeln!(out, "{}", cells.collect::<String>().trim_end())
    })
}
