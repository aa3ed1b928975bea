//! A square of amounts with the sites' names on one side, or with none.

use itertools::Itertools;

use super::amount::{are_counted, is_blank, is_number, value, whole_number};
use super::demands::ReadRules;
use super::matrix::{fill, is_diagonal_mark};
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::Sites;
use super::table::TrafficTable;
use crate::model::Result;

/// The rows from column `left` on.
struct Square<'a> {
    rows: &'a [Row],
    left: usize,
}

impl<'a> Square<'a> {
    /// The first row must hold amounts alone, and as many as there are rows.
    fn new(rows: &'a [Row], left: usize) -> Option<Self> {
        let (first, end) = (rows.first()?, left + rows.len());
        let is_amount = |cell| is_number(cell) || is_blank(cell) || is_diagonal_mark(cell);
        let fits = rows.len() >= 2 && first.filled_width() <= end && first.width() >= end;
        (fits && (left..end).all(|at| is_amount(first.cell(at)))).then_some(Self { rows, left })
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].cell(self.left + column)
    }

    fn has_empty_diagonal(&self) -> bool {
        let is_empty = |cell| is_diagonal_mark(cell) || value(cell) == value("0");
        (0..self.rows.len()).all(|site| is_empty(self.cell(site, site)))
    }

    /// Two or three columns may as well be a list.
    fn is_no_list(&self) -> bool {
        let is_symmetric =
            || (0..3).tuple_combinations().all(|(u, v)| self.cell(u, v) == self.cell(v, u));
        match self.left + self.rows.len() {
            4.. => true,
            3 => self.has_empty_diagonal() || (self.left == 0 && is_symmetric()),
            _ => self.has_empty_diagonal(),
        }
    }

    /// `name_of` gives the name of a site, and the row in which that stands.
    fn read(
        &self,
        name_of: &dyn Fn(usize) -> (&'a Row, Result<&'a str>),
        rules: &ReadRules,
    ) -> Result<TrafficTable> {
        let mut sites = Sites::default();
        for (row, name) in (0..self.rows.len()).map(name_of) {
            sites.add(name?, row.line).map_err(|cause| row.fault(cause))?;
        }
        fill(sites, self.rows, self.left, &(0..self.rows.len()).collect_vec(), rules)
    }
}

/// The names are along the top, as pandas writes them without its index, or down the side.
pub(super) fn with_names(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let (top, below) = rows.split_first()?;
    let is_name = |cell: &str| !is_blank(cell) && !is_number(cell) && !is_diagonal_mark(cell);
    if let Some(square) = Square::new(below, 0).filter(|_| top.filled_width() == below.len()) {
        let names = (0..below.len()).map(|column| top.cell(column)).collect_vec();
        let is_named = names.iter().any(|name| is_name(name)) && !names.contains(&"");
        if (are_counted(&names) && square.has_empty_diagonal()) || (is_named && square.is_no_list())
        {
            return Some(square.read(&|site| (top, top.name(site)), rules));
        }
    }
    let square = Square::new(rows, 1).filter(|it| rows.len() >= 3 && it.has_empty_diagonal())?;
    let is_named = rows.iter().all(|row| is_name(row.cell(0)));
    is_named.then(|| square.read(&|site| (&rows[site], rows[site].name(0)), rules))
}

pub(super) fn without_names(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let square = Square::new(rows, 0).filter(Square::is_no_list)?;
    let is_count = |at| [square.cell(0, at), square.cell(at, 0)].map(whole_number) == [Some(at); 2];
    if rows.len() > 3 && (1..rows.len()).all(is_count) {
        return Some(Err(rows[0].fault(
            "the first row and column may be traffic, or the sites' numbers: empty the corner if \
             they are the sites, or else put a row of names on top",
        )));
    }
    let names = (0..rows.len()).map(|site| site.to_string()).collect_vec();
    let note =
        format!("the matrix has no names, so its rows are the sites 0 to {}", rows.len() - 1);
    let table = square.read(&|site| (&rows[site], Ok(names[site].as_str())), rules);
    Some(table.map(|table| table.with_note(note)))
}

/// A title has no number in a cell of its own. The `A =` that MATLAB prints is one too.
pub(super) fn below_title(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let is_title = |row: &&Row| !row.filled().any(|(_, cell)| is_number(cell));
    let titles = rows.iter().take(MAX_HEADER_ROW).take_while(is_title).count();
    // The last of them may have the names. If it is as wide as the matrix, it is no title.
    let (last, below) = (&rows[titles.checked_sub(1)?], &rows[titles..]);
    let is_narrow =
        last.filled().count() <= 2 && below.len() > 2 || last.filled().last()?.1.ends_with('=');
    with_names(&rows[titles - 1..], rules).or_else(|| {
        is_narrow.then(|| with_names(below, rules).or_else(|| without_names(below, rules)))?
    })
}
