//! Traffic as a [`TrafficTable`], and the layouts that rows of cells may have: a matrix or a list.

pub(super) mod amount;
mod bare_matrix;
mod comments;
mod demands;
pub(super) mod graph;
mod headings;
mod list;
mod matrix;
mod order;
pub(super) mod rows;
mod sites;
mod table;
mod totals;

pub(super) use demands::ReadRules;
pub(super) use headings::{end_columns, header_fault};
use rows::Row;
pub(super) use table::{TableForm, TrafficTable};

use crate::model::Result;

/// `None` if the rows have no known layout.
pub(super) fn from_rows(rows: Vec<Row>, rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let comments::Uncommented { mut rows, header, notes } = comments::set_aside(rows);
    let with_header = |rows: &[Row]| {
        list::with_header(rows, rules)
            .or_else(|| bare_matrix::with_names(rows, rules))
            .or_else(|| matrix::read(rows, rules))
    };
    let mut table = with_header(&rows);
    if let Some((at, header)) = header.filter(|_| table.is_none()) {
        rows.insert(at, header);
        table = with_header(&rows);
        // Without its header a list is read by position, which this one would contradict.
        if table.is_none() && headings::end_columns(&rows[at]).is_some_and(|ends| ends != [0, 1]) {
            table = header_fault(&rows[at..=at], rules).map(Err);
        }
        rows.remove(at);
    }
    let table = table
        .or_else(|| bare_matrix::without_names(&rows, rules))
        .or_else(|| bare_matrix::below_title(&rows, rules))
        .or_else(|| list::without_header(&rows, rules))?;
    Some(table.map(|table| notes.into_iter().fold(table, TrafficTable::with_note)))
}
