//! A sheet of any workbook, and how it becomes rows.
//!
//! What a sheet shows is not always what its cells hold. Where that could change the traffic, a
//! cell gets a flaw, for which a table that uses it is refused, or the sheet gets a note.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::budget::Budget;
use super::cell::{Address, CellKind, Range, SheetCell, column_name, row_name};
use crate::io::traffic::ReadRules;
use crate::io::traffic::amount::is_blank;
use crate::io::traffic::rows::{self, Flaw, Row};
use crate::model::Result;

/// A note stays one readable line with so many rows or cells named in it.
const MOST_NAMED: usize = 10;

#[derive(Default)]
pub(super) struct Sheet {
    pub name: String,
    pub is_hidden: bool,
    /// Empty ones need not be here, unless they are formulas.
    pub cells: BTreeMap<Address, SheetCell>,
    pub merged: Vec<Range>,
    pub hidden_rows: Vec<RangeInclusive<usize>>,
    pub hidden_columns: Vec<RangeInclusive<usize>>,
    /// The last row of each holds the totals of one of the workbook's own tables.
    pub totals: Vec<Range>,
    /// Whether the program that saved it may have left its formulas uncalculated.
    pub may_be_stale: bool,
}

pub(super) struct Content {
    pub rows: Vec<Row>,
    pub notes: Vec<String>,
}

/// What is known of a cell from outside it.
struct Surroundings {
    /// The range of each cell that is merged over several rows or columns of the table.
    merged: HashMap<Address, Range>,
    totals: HashSet<Address>,
    /// Whether the values of all formulas are mere placeholders.
    is_uncalculated: bool,
}

impl Sheet {
    /// Whether the user has named this sheet, or none.
    pub fn is_wanted(&self, rules: &ReadRules) -> bool {
        rules.sheet.as_ref().is_none_or(|name| *name == self.name)
    }

    pub fn into_content(mut self, budget: &mut Budget) -> Result<Content> {
        // Writers that cannot calculate save 0 for each formula, unless they are given its value.
        let mut formulas = self.cells.values().filter(|cell| cell.is_formula);
        let are_formulas_zero = formulas.all(|cell| cell.text == "0" || cell.is_empty());
        let is_uncalculated = self.may_be_stale && are_formulas_zero;
        self.cells.retain(|_, cell| !cell.is_empty());
        let merged = self.resolve_merged(budget)?;
        let mut totals = HashSet::new();
        for range in &self.totals {
            let cells = self.cells.range(range.in_row(range.last.row));
            budget.spend_on_places(cells.clone().count())?;
            totals.extend(cells.map(|(&address, _)| address));
        }
        let surroundings = Surroundings { merged, totals, is_uncalculated };
        let rows = self.rows(&surroundings, budget)?;
        Ok(Content { rows, notes: self.notes(are_formulas_zero) })
    }

    fn filled_rows(&self) -> BTreeSet<usize> {
        self.cells.keys().map(|address| address.row).dedup().collect()
    }

    fn filled_columns(&self) -> BTreeSet<usize> {
        self.cells.keys().map(|address| address.column).collect()
    }

    /// Repeats each merged cell in all its rows, but not across its columns, where a title would
    /// become a header. Rows and columns that hold nothing else do not count: merging over those
    /// only makes a cell larger.
    fn resolve_merged(&mut self, budget: &mut Budget) -> Result<HashMap<Address, Range>> {
        // A merged cell may cover other values, which the sheet does not show.
        let rows = self.filled_rows();
        for range in &self.merged {
            for &row in rows.range(range.rows()) {
                budget.spend_on_places(1)?;
                let within = self.cells.range(range.in_row(row)).map(|(&address, _)| address);
                for covered in within.filter(|&address| address != range.first).collect_vec() {
                    self.cells.remove(&covered);
                }
            }
        }
        let (rows, columns) = (self.filled_rows(), self.filled_columns());
        let mut merged = HashMap::new();
        for &range in &self.merged {
            let is_wide = columns.range(range.columns()).nth(1).is_some();
            let is_tall = rows.range(range.rows()).nth(1).is_some();
            let cell = self.cells.get(&range.first).filter(|_| is_wide || is_tall);
            let Some(cell) = cell.cloned() else { continue };
            for &row in rows.range(range.rows()) {
                budget.spend_on_cells(1, &cell.text)?;
                self.cells.insert(Address { row, ..range.first }, cell.clone());
                merged.insert(Address { row, ..range.first }, range);
            }
        }
        Ok(merged)
    }

    fn rows(&self, surroundings: &Surroundings, budget: &mut Budget) -> Result<Vec<Row>> {
        let columns = self.cells.keys().map(|address| address.column).minmax().into_option();
        let (left, right) = columns.unwrap_or_default();
        budget.spend_on_places(self.filled_rows().len().saturating_mul(right - left + 1))?;
        let by_row = self.cells.iter().chunk_by(|(address, _)| address.row);
        rows::gather(&mut by_row.into_iter().map(|(row, cells)| {
            let (mut texts, mut flaws) = (vec![""; right - left + 1], Vec::new());
            for (&address, cell) in cells {
                texts[address.column - left] = &cell.text;
                flaws.extend(surroundings.flaw(address, cell, address.column - left));
            }
            Ok(Row::new(row + 1, texts).with_flaws(flaws))
        }))
    }

    fn notes(&self, are_formulas_zero: bool) -> Vec<String> {
        let cells = |is_meant: fn(&SheetCell) -> bool| {
            listed(self.cells.iter().filter(|(_, cell)| is_meant(cell)).map(|it| it.0.to_string()))
        };
        let rows = among(self.filled_rows(), &self.hidden_rows).into_iter().map(row_name);
        let columns =
            among(self.filled_columns(), &self.hidden_columns).into_iter().map(column_name);
        let mut notes = Vec::new();
        let mut note = |what: &str, places: Option<String>| {
            notes.extend(places.map(|places| format!("{what}: {places}")));
        };
        note("hidden rows are read like the others", listed(rows));
        note("hidden columns are read like the others", listed(columns));
        let percentages = cells(|cell| cell.kind == CellKind::Percentage);
        note("a percentage counts as a fraction, so 50% is 0.5", percentages);
        let doubt = match (self.may_be_stale, are_formulas_zero) {
            (true, false) => {
                "the formulas' saved values are used, though they may not have been calculated"
            }
            // LibreOffice keeps the placeholders when it saves such a workbook, but not the warning.
            (false, true) => "every formula has the value 0, as if it had never been calculated",
            _ => return notes,
        };
        note(doubt, cells(|cell| cell.is_formula));
        notes
    }
}

impl Surroundings {
    /// `column` is where the cell lies in its [`Row`].
    fn flaw(&self, address: Address, cell: &SheetCell, column: usize) -> Option<Flaw> {
        let remedy = "open the workbook, recalculate all its formulas, and save it";
        let cause = match cell.kind {
            _ if self.totals.contains(&address) => {
                format!("{address} is in a table's row of totals: remove the sums")
            }
            CellKind::Unset => format!("a formula has no value, in {address}: {remedy}"),
            _ if cell.is_formula && self.is_uncalculated => {
                format!("the formula in {address} was never calculated, and only holds 0: {remedy}")
            }
            CellKind::Other => {
                format!("{address} holds {}, which is neither text nor a number", cell.text)
            }
            CellKind::Plain | CellKind::Percentage => {
                // A zero or a blank is the same traffic whether it counts once or for each cell.
                let has_traffic = cell.text != "0" && !is_blank(&cell.text);
                let range = self.merged.get(&address).filter(|_| has_traffic)?;
                let cause = format!(
                    "the cells {range} are merged, so their amount may count once or for each: \
                     unmerge them"
                );
                return Some(Flaw { column, cause, allows_name: true });
            }
        };
        Some(Flaw { column, cause, allows_name: false })
    }
}

/// The numbers that lie in any of the ranges. Each is looked at once, however the ranges overlap.
fn among(mut numbers: BTreeSet<usize>, ranges: &[RangeInclusive<usize>]) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    for range in ranges.iter().filter(|range| !range.is_empty()) {
        while let Some(&number) = numbers.range(range.clone()).next() {
            numbers.remove(&number);
            found.insert(number);
        }
    }
    found
}

/// `None` if there are no names.
fn listed(mut names: impl Iterator<Item = String>) -> Option<String> {
    let first = names.by_ref().take(MOST_NAMED).join(", ");
    match names.count() {
        _ if first.is_empty() => None,
        0 => Some(first),
        more => Some(format!("{first} and {more} more")),
    }
}
