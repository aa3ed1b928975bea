//! Text as rows of trimmed cells, each row with the line on which it begins.

use csv::{ReaderBuilder, StringRecord, Trim};

use crate::model::{Error, Result, bad_input};

pub(super) const MAX_SITES: usize = 1000;
/// The header must be among this many rows.
pub(super) const MAX_HEADER_ROW: usize = 50;
const MAX_ROWS: usize = MAX_SITES * MAX_SITES + MAX_HEADER_ROW;

pub(super) const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// Why a cell of a workbook is not what its text says. It matters only if the table uses that cell:
/// a date may well stand in a title, or in a column of remarks.
#[derive(Clone)]
pub(crate) struct Flaw {
    pub column: usize,
    pub cause: String,
    /// Whether the cell may still name a site.
    pub allows_name: bool,
}

#[derive(Clone)]
pub(crate) struct Row {
    pub line: usize,
    /// Whether it begins with the mark of a comment, outside quotes.
    pub is_comment: bool,
    /// Whether spaces part its cells.
    pub is_spaced: bool,
    cells: StringRecord,
    flaws: Vec<Flaw>,
}

impl Row {
    pub fn new(line: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut cells: StringRecord = cells.into_iter().collect();
        cells.trim();
        let is_comment = cells.get(0).is_some_and(begins_as_comment);
        Self { line, is_comment, is_spaced: false, cells, flaws: Vec::new() }
    }

    pub fn with_flaws(self, flaws: Vec<Flaw>) -> Self {
        Self { flaws, ..self }
    }

    pub(super) fn without_mark(&self) -> Self {
        let first = self.cell(0).trim_start_matches(['#', '%', '/']);
        let cells = [first].into_iter().chain(self.cells.iter().skip(1));
        Self { is_spaced: self.is_spaced, flaws: self.flaws.clone(), ..Self::new(self.line, cells) }
    }

    /// Beyond the end of the row, cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or("")
    }

    /// A cell that is about to be used as the name of a site.
    pub(super) fn name(&self, column: usize) -> Result<&str> {
        let flaw = self.flaws.iter().find(|flaw| flaw.column == column && !flaw.allows_name);
        flaw.map_or(Ok(self.cell(column)), |flaw| Err(self.fault(&flaw.cause)))
    }

    /// A cell that is about to be used as an amount.
    pub(super) fn amount(&self, column: usize) -> Result<&str> {
        let flaw = self.flaws.iter().find(|flaw| flaw.column == column);
        flaw.map_or(Ok(self.cell(column)), |flaw| Err(self.fault(&flaw.cause)))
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

pub(super) fn begins_as_comment(text: &str) -> bool {
    COMMENT_MARKS.iter().any(|mark| text.trim_start().starts_with(mark))
}

/// The rows that are not empty, within the limit.
pub(crate) fn gather(all: &mut dyn Iterator<Item = Result<Row>>) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for row in all {
        let row = row?;
        if row.filled().nth(MAX_SITES + 1).is_some() || rows.len() == MAX_ROWS {
            bad_input!("line {}: the table is beyond the limit of {MAX_SITES} sites", row.line);
        }
        if row.filled().next().is_some() {
            rows.push(row);
        }
    }
    Ok(rows)
}

/// With a space as the separator, any run of white space is one.
pub(crate) fn split(text: &str, separator: char) -> Result<Vec<Row>> {
    let text = with_plain_quotes(text, separator)?;
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator as u8).has_headers(false).flexible(true).trim(Trim::All);
    gather(&mut builder.from_reader(text.as_bytes()).into_records().map(|cells| {
        let cells = cells.map_err(|cause| Error::Input(cause.to_string()))?;
        // A record's position is that of the empty lines before it.
        let (line, rest) = cells.position().map_or((1, ""), |at| {
            let from_there = text.get(at.byte() as usize..).unwrap_or_default();
            let rest = from_there.trim_start_matches('\n');
            (at.line() as usize + from_there.len() - rest.len(), rest)
        });
        let is_comment = COMMENT_MARKS.iter().any(|mark| rest.starts_with(mark));
        if separator != ' ' {
            return Ok(Row { line, is_comment, is_spaced: false, cells, flaws: Vec::new() });
        }
        // A mark that stands alone is no cell: it begins a comment, or a remark after the cells.
        let is_mark = |cell: &&str| COMMENT_MARKS.contains(cell);
        let words = cells.iter().skip_while(is_mark).take_while(|cell| !is_mark(cell));
        Ok(Row { line, is_comment, is_spaced: true, cells: words.collect(), flaws: Vec::new() })
    }))
}

/// Removes the spaces before each cell, after which the csv crate would not see a quote, and
/// refuses a quote that is never closed, which it would let swallow the rest of the file.
fn with_plain_quotes(text: &str, separator: char) -> Result<String> {
    enum Quoting {
        CellStart,
        /// A quote here opens again, which is how a cell holds one.
        AfterQuote,
        Bare,
        QuotedSince(usize),
    }
    let mut place = Quoting::CellStart;
    let mut plain = String::with_capacity(text.len());
    for (line, text_line) in (1..).zip(text.split_inclusive('\n')) {
        // The prose of a comment need not close its quotes.
        let is_prose = !matches!(place, Quoting::QuotedSince(_))
            && begins_as_comment(text_line)
            && text_line.matches('"').count() % 2 == 1;
        for c in text_line.chars().filter(|&c| !is_prose || c != '"') {
            let is_gap = separator == ' ' && c != '\n' && c.is_whitespace();
            let c = if is_gap && !matches!(place, Quoting::QuotedSince(_)) { ' ' } else { c };
            place = match place {
                Quoting::QuotedSince(_) if c == '"' => Quoting::AfterQuote,
                Quoting::QuotedSince(_) => place,
                Quoting::CellStart if is_gap => continue,
                _ if c == separator || c == '\n' => Quoting::CellStart,
                Quoting::CellStart if c.is_whitespace() => continue,
                Quoting::CellStart | Quoting::AfterQuote if c == '"' => Quoting::QuotedSince(line),
                _ => Quoting::Bare,
            };
            plain.push(c);
        }
    }
    if let Quoting::QuotedSince(line) = place {
        bad_input!("line {line}: a quote is opened and never closed");
    }
    Ok(plain)
}
