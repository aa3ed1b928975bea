//! Standard output and standard error, which may be closed at any moment.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::model::{Error, Result};

/// Writes results. A reader that has left, as `head` does, is no failure.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing(Path::new("standard output"), cause))
        }
        _ => Ok(()),
    }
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
    match path {
        Some(path) => crate::io::write_atomically(path, write),
        None => print(write),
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
