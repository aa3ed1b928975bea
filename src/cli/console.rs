//! Standard output and standard error, which may be closed at any moment.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use ringgroom::ToJson;
use ringgroom::program::{Destination, write_output};

use super::exit::Result;

/// One very long cell does not push the later columns of all other rows out of sight.
const MAX_PADDING: usize = 200;

/// What writes a result as text for people.
pub(super) type Text<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// Writes results.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    print_to(None, write)
}

/// Prints the document if `json` is set, and otherwise the text.
pub(super) fn print_either(json: bool, document: &dyn ToJson, text: Text<'_>) -> Result<()> {
    print(|out| if json { document.write_json(out) } else { text(out) })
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

/// Writes a message. If that fails, there is nowhere left to say so.
pub(super) fn say(message: impl Display) {
    drop(writeln!(io::stderr(), "{message}"));
}

/// Says what the library has said, with each of its options written as the flag that sets it.
pub(super) fn pass_on(label: &str, message: impl Display) {
    let message = message.to_string();
    let mut pieces = message.split("the option `");
    let start = pieces.next().unwrap_or_default().to_owned();
    let text = pieces.fold(start, |text, piece| {
        let Some((name, rest)) = piece.split_once('`') else {
            return format!("{text}the option `{piece}");
        };
        let flag = match name {
            "capacity" => "-c C".into(),
            "nodes" => "-n N".into(),
            _ => format!("--{}", name.replace('_', "-")),
        };
        format!("{text}{flag}{}", rest.strip_prefix(" set to").unwrap_or(rest))
    });
    say(format_args!("{label}: {text}"));
}

/// Writes rows in columns, under a header.
pub(super) fn table(
    out: &mut dyn Write,
    header: &[&str],
    mut rows: Vec<Vec<String>>,
) -> io::Result<()> {
    rows.insert(0, header.iter().map(|&title| title.into()).collect());
    columns(out, &rows)
}

/// Writes rows in columns, with no space at the end of a line.
pub(super) fn columns(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let padded = |(cell, &width): (&String, &usize)| format!("{cell:0$}  ", width.min(MAX_PADDING));
    for row in rows {
        writeln!(out, "{}", row.iter().zip(&widths).map(padded).collect::<String>().trim_end())?;
    }
    Ok(())
}
