//! Text as rows of trimmed cells, each row with the line on which it begins.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::model::{Error, Result, bad_input};

pub(super) const MAX_SITES: usize = 1000;
/// The header must be among this many rows.
pub(super) const MAX_HEADER_ROW: usize = 50;
const MAX_ROWS: usize = MAX_SITES * MAX_SITES + MAX_HEADER_ROW;

pub(super) struct Row {
    pub line: usize,
    cells: StringRecord,
}

impl Row {
    /// Beyond the end of the row, cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// The number of cells, empty ones too.
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// The number of cells up to the last that is not empty.
    pub fn filled_width(&self) -> usize {
        self.filled().last().map_or(0, |(column, _)| column + 1)
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Error {
        Error::Input(format!("line {}: {cause}", self.line))
    }

    pub fn ragged(&self, expected: usize) -> Error {
        let found = if self.width() < expected { self.width() } else { self.filled_width() };
        self.fault(format_args!("the row is ragged: expected {expected} cells, found {found}"))
    }
}

/// The rows that are not empty.
pub(super) fn split(text: &str, separator: char) -> Result<Vec<Row>> {
    let text = with_plain_quotes(text, separator)?;
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator as u8).has_headers(false).flexible(true).trim(Trim::All);
    let mut rows = Vec::new();
    for cells in builder.from_reader(text.as_bytes()).into_records() {
        let cells = cells.map_err(|cause| Error::Input(cause.to_string()))?;
        // A record's position is that of the empty lines before it.
        let line = cells.position().map_or(1, |at| {
            let skipped = text.bytes().skip(at.byte() as usize).take_while(|&b| b == b'\n');
            at.line() as usize + skipped.count()
        });
        let row = Row { line, cells };
        if row.filled().nth(MAX_SITES + 1).is_some() || rows.len() == MAX_ROWS {
            bad_input!("line {line}: the table is beyond the limit of {MAX_SITES} sites");
        }
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// Removes the spaces before each cell, after which the csv crate would not see a quote, and
/// refuses a quote that is never closed, which it would let swallow the rest of the file.
fn with_plain_quotes(text: &str, separator: char) -> Result<String> {
    enum Place {
        /// At the start of a cell, or just after a closing quote: a quote here opens.
        Edge {
            is_start: bool,
        },
        Bare,
        Quoted {
            since_line: usize,
        },
    }
    let (mut place, mut line) = (Place::Edge { is_start: true }, 1);
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        line += usize::from(c == '\n');
        place = match place {
            Place::Quoted { .. } if c == '"' => Place::Edge { is_start: false },
            Place::Quoted { .. } => place,
            _ if c == separator || c == '\n' => Place::Edge { is_start: true },
            Place::Edge { is_start: true } if c.is_whitespace() => continue,
            Place::Edge { .. } if c == '"' => Place::Quoted { since_line: line },
            _ => Place::Bare,
        };
        plain.push(c);
    }
    if let Place::Quoted { since_line } = place {
        bad_input!("line {since_line}: a quote is opened and never closed");
    }
    Ok(plain)
}
