//! Traffic tables in CSV: a matrix, or a list of from, to and amount.
//!
//! Both layouts become a [`TrafficTable`].

mod amount;
mod list;
mod matrix;
mod rows;
mod sites;
mod table;

pub(crate) use table::TrafficTable;

use crate::model::{Error, Result, bad_input};

/// The separator is the one under which the text has a header.
pub(super) fn parse(text: &str, is_windows_1252: bool) -> Result<TrafficTable> {
    let mut fault = None;
    for separator in ['\t', ';', ','].into_iter().filter(|&mark| text.contains(mark)) {
        match rows::split(text, separator) {
            Ok(rows) => {
                let table = list::with_header(&rows)
                    .or_else(|| matrix::read(&rows))
                    .or_else(|| list::without_header(&rows));
                if let Some(table) = table {
                    let guess = "the file is not UTF-8, so its names are read as Windows-1252";
                    let mut table = table?;
                    table.notes.extend(is_windows_1252.then(|| guess.to_owned()));
                    return Ok(table);
                }
                fault = fault.or_else(|| list::header_fault(&rows));
            }
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    let Some(first) = text.lines().position(|line| !line.trim().is_empty()) else {
        bad_input!("the file is empty");
    };
    Err(fault.unwrap_or_else(|| {
        Error::Input(format!(
            "line {}: no header was found: a list has the columns from, to and amount, and a \
                 matrix has the sites' names along its top and down its side, with commas, \
                 semicolons or tabs between cells",
            first + 1
        ))
    }))
}
