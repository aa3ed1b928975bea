//! A table as text.

use std::io::{self, Write};

use itertools::Itertools;
use serde::Serialize;

use super::cell::DesignSource;
use super::{Cell, Table};
use crate::bounds::{BoundSource, Checker};
use crate::model::{Routing, named};
use crate::state::Status;

/// The forms in which a [`Table`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Markdown.
    Markdown,
    /// A row for each cell, under a header.
    Csv,
    /// A `tabular`.
    Latex,
    /// An array with an object for each cell.
    Json,
}

named!(TableFormat, "format", [Markdown: "markdown", Csv: "csv", Latex: "latex", Json: "json"]);

/// A cell as CSV and JSON have it.
#[derive(Serialize)]
struct CellRecord {
    c: usize,
    n: usize,
    lower: usize,
    upper: usize,
    status: Status,
    routing: Routing,
    lower_kind: &'static str,
    lower_source: String,
    upper_kind: &'static str,
    upper_source: String,
    certified: bool,
    checked_by: Option<Checker>,
}

impl From<&Cell> for CellRecord {
    fn from(cell: &Cell) -> Self {
        Self {
            c: cell.instance.capacity(),
            n: cell.instance.nodes(),
            lower: cell.lower.adms(),
            upper: cell.upper.adms,
            status: if cell.is_open() { Status::Feasible } else { Status::Optimal },
            routing: cell.instance.routing(),
            lower_kind: match cell.lower.source() {
                BoundSource::Counting(_) => "counting",
                BoundSource::Refutation | BoundSource::Logged => "refutation",
                BoundSource::Recorded(_) | BoundSource::Extended(_) => "recorded",
            },
            lower_source: cell.lower.source().to_string(),
            upper_kind: design_kind(cell).0,
            upper_source: cell.upper.source.to_string(),
            certified: cell.lower.is_certified(),
            checked_by: cell.lower.checker(),
        }
    }
}

/// The kind of its design: as records name it, as a letter of the grid, and in the grid's notes.
fn design_kind(cell: &Cell) -> (&'static str, char, &'static str) {
    match cell.upper.source {
        DesignSource::Stored(_) => ("stored", 'S', "stored design"),
        DesignSource::Recipe(_) => ("recipe", 'R', "recipe"),
        DesignSource::Greedy => ("greedy", 'G', "greedy design"),
        DesignSource::Trivial => ("trivial", 'T', "trivial, for lack of time or memory"),
        DesignSource::Search => ("search", 'F', "found by search in this run"),
    }
}

fn with_certificate(source: String, is_certified: bool) -> String {
    if is_certified { source + ", certified" } else { source }
}

/// A table for people. The first row is the header.
struct TextTable {
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
}

impl Table {
    /// Writes the table. Markdown and LaTeX have a row for each N and a column for each C, with
    /// letters for the sources; or with `details`, a row for each cell that names them in full.
    pub fn write(&self, out: &mut dyn Write, format: TableFormat, details: bool) -> io::Result<()> {
        let mut records = self.cells.iter().map(CellRecord::from);
        let sheet = || if details { self.list() } else { self.grid() };
        match format {
            TableFormat::Markdown => sheet().write_markdown(out),
            TableFormat::Latex => sheet().write_latex(out),
            TableFormat::Json => {
                serde_json::to_writer(&mut *out, &records.collect_vec())?;
                writeln!(out)
            }
            TableFormat::Csv => {
                // Through memory, because the csv crate would hide that a pipe was closed.
                let mut writer = csv::Writer::from_writer(Vec::new());
                records.try_for_each(|record| writer.serialize(record))?;
                out.write_all(&writer.into_inner().map_err(|cause| cause.into_error())?)
            }
        }
    }

    fn list(&self) -> TextTable {
        let header = ["C", "N", "lower", "upper", "lower bound from", "design from"];
        let rows = self.cells.iter().map(CellRecord::from).map(|it| {
            let figures = [it.c, it.n, it.lower, it.upper].map(|figure| figure.to_string());
            let sources = [with_certificate(it.lower_source, it.certified), it.upper_source];
            figures.into_iter().chain(sources).collect()
        });
        let rows = [header.map(String::from).to_vec()].into_iter().chain(rows).collect();
        TextTable { rows, notes: vec![format!("ADMs under {} routing.", self.routing)] }
    }

    fn grid(&self) -> TextTable {
        let bound_kind = |cell: &Cell| match cell.lower.source() {
            BoundSource::Recorded(_) => "refutation recorded earlier".to_owned(),
            source => with_certificate(source.to_string(), cell.lower.is_certified()),
        };
        let bounds = ('a'..).zip(self.cells.iter().map(bound_kind).sorted().dedup()).collect_vec();
        let entry = |cell: &Cell| {
            let kind = bound_kind(cell);
            let bound = bounds.iter().find(|known| known.1 == kind).map_or('?', |known| known.0);
            let figures = [cell.lower.adms(), cell.upper.adms].into_iter().dedup().join("–");
            format!("{figures} ({bound},{})", design_kind(cell).1)
        };
        let row = |index: usize| {
            let entries = self.cells[index..].iter().step_by(self.rows).map(entry);
            [self.cells[index].instance.nodes().to_string()].into_iter().chain(entries).collect()
        };
        let columns = self.cells.iter().map(|cell| format!("C={}", cell.instance.capacity()));
        let header = ["N".to_owned()].into_iter().chain(columns.dedup()).collect();
        let designs = self.cells.iter().map(design_kind).dedup();
        let designs = designs.map(|(_, mark, it)| format!("{mark} {it}"));
        let mut bound_notes = bounds.iter().map(|(mark, it)| format!("{mark} {it}"));
        let notes = vec![
            format!("ADMs under {} routing: the optimum, or lower–upper bound.", self.routing),
            format!("Lower bounds: {}.", bound_notes.join("; ")),
            format!("Designs: {}.", designs.sorted().dedup().join("; ")),
        ];
        TextTable { rows: [header].into_iter().chain((0..self.rows).map(row)).collect(), notes }
    }
}

impl TextTable {
    fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        /// Columns are padded to read well as plain text, but not to the length of a recipe.
        const MAX_PADDING: usize = 48;
        let width = |column: usize| {
            let lengths = self.rows.iter().map(|row| row[column].chars().count());
            lengths.max().unwrap_or(0).clamp(3, MAX_PADDING)
        };
        let widths = (0..self.rows[0].len()).map(width).collect_vec();
        let rule = widths.iter().map(|&width| "-".repeat(width)).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            let mut cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}"));
            writeln!(out, "| {} |", cells.join(" | "))?;
        }
        writeln!(out, "\n{}", self.notes.join("\n"))
    }

    fn write_latex(&self, out: &mut dyn Write) -> io::Result<()> {
        // The text is all the program's own, and has no other special character.
        let escape =
            |text: &String| text.replace('_', r"\_").replace('^', r"\^{}").replace('–', "--");
        writeln!(out, "\\begin{{tabular}}{{r{}}}", "l".repeat(self.rows[0].len() - 1))?;
        for (index, row) in self.rows.iter().enumerate() {
            let rule = if index <= 1 { "\\hline\n" } else { "" };
            writeln!(out, "{rule}{} \\\\", row.iter().map(escape).join(" & "))?;
        }
        writeln!(out, "\\hline\n\\end{{tabular}}\n\n{}", self.notes.iter().map(escape).join("\n"))
    }
}
