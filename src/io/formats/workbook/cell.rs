//! A cell of a sheet, and its address.

use std::fmt;
use std::ops::RangeInclusive;

/// Both count from 0. Addresses are ordered as a sheet is read, row by row.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Address {
    pub row: usize,
    pub column: usize,
}

impl Address {
    /// From a text such as `C4`.
    pub fn parse(text: &str) -> Option<Self> {
        let (letters, digits) = text.split_at(text.find(|c: char| !c.is_ascii_alphabetic())?);
        let column = letters.bytes().try_fold(0usize, |column, letter| {
            column.checked_mul(26)?.checked_add(usize::from(letter.to_ascii_uppercase() - b'A') + 1)
        })?;
        Some(Self {
            row: digits.parse::<usize>().ok()?.checked_sub(1)?,
            column: column.checked_sub(1)?,
        })
    }
}

pub(super) fn row_name(row: usize) -> String {
    (row + 1).to_string()
}

pub(super) fn column_name(column: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<_> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    letters.into_iter().rev().collect()
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", column_name(self.column), row_name(self.row))
    }
}

/// A rectangle of cells. `first` is neither below `last` nor to the right of it.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub first: Address,
    pub last: Address,
}

impl Range {
    /// From a text such as `C2:E2`, or a single address.
    pub fn parse(text: &str) -> Option<Self> {
        let (one, other) = text.split_once(':').unwrap_or((text, text));
        let (one, other) = (Address::parse(one)?, Address::parse(other)?);
        Some(Self {
            first: Address { row: one.row.min(other.row), column: one.column.min(other.column) },
            last: Address { row: one.row.max(other.row), column: one.column.max(other.column) },
        })
    }

    pub fn rows(self) -> RangeInclusive<usize> {
        self.first.row..=self.last.row
    }

    pub fn columns(self) -> RangeInclusive<usize> {
        self.first.column..=self.last.column
    }

    /// Its columns in this row.
    pub fn in_row(self, row: usize) -> RangeInclusive<Address> {
        Address { row, ..self.first }..=Address { row, ..self.last }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.first, self.last)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CellKind {
    /// Text or a number.
    Plain,
    /// A number that is shown a hundred times as large.
    Percentage,
    /// Neither text nor a number. The cell's text says what it is.
    Other,
    /// A formula for which no value was saved.
    Unset,
}

#[derive(Clone)]
pub(super) struct SheetCell {
    pub text: String,
    pub kind: CellKind,
    pub is_formula: bool,
}

impl SheetCell {
    fn new(text: impl Into<String>, kind: CellKind) -> Self {
        Self { text: text.into(), kind, is_formula: false }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::new(text, CellKind::Plain)
    }

    pub fn number(number: f64, is_percentage: bool) -> Self {
        // A spreadsheet shows 15 digits: beyond them, 0.1 + 0.2 is not 0.3.
        let shown = format!("{number:.14e}").parse().unwrap_or(number).to_string();
        // With a fourth decimal, the point cannot be taken for a mark between thousands.
        let has_three = shown.split_once('.').is_some_and(|(_, rest)| rest.len() == 3);
        let kind = if is_percentage { CellKind::Percentage } else { CellKind::Plain };
        Self::new(if has_three { shown + "0" } else { shown }, kind)
    }

    pub fn date() -> Self {
        Self::new("a date or a time", CellKind::Other)
    }

    pub fn truth(is_true: bool) -> Self {
        let value = if is_true { "TRUE" } else { "FALSE" };
        Self::new(format!("the truth value {value}"), CellKind::Other)
    }

    pub fn error(code: &str) -> Self {
        match code {
            // As in CSV, this one may mark the diagonal of a matrix, and is refused elsewhere.
            "#N/A" => Self::text(code),
            _ => Self::new(format!("the error {code}"), CellKind::Other),
        }
    }

    /// It poses as a number, so that the table round it is recognised and its fault is reported.
    pub fn unset_formula() -> Self {
        Self { is_formula: true, ..Self::new("0", CellKind::Unset) }
    }

    pub fn is_empty(&self) -> bool {
        self.text.trim().is_empty()
    }
}
