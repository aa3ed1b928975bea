//! A plain table: CSV and its kin, or cells between spaces, as numpy, R and Octave write them.

use crate::io::text::{at_line, content_lines};
use crate::io::traffic::{ReadRules, TrafficTable, from_rows, header_fault, rows};
use crate::model::Result;

/// The separator is the one under which the text has a known layout. `None` if there is none.
pub(super) fn parse(text: &str, rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let has = |marks: &[char]| content_lines(text, &['#', '%', '/']).any(|it| it.1.contains(marks));
    let separators = ['\t', ';', ','].into_iter().filter(|&mark| text.contains(mark));
    let mut fault = None;
    for separator in separators.chain((!has(&[';', ','])).then_some(' ')) {
        match rows::split(text, separator) {
            Ok(rows) => {
                fault = fault.or_else(|| header_fault(&rows, rules));
                match from_rows(rows, rules) {
                    None => {}
                    Some(Ok(it)) if separator == ' ' => return Some(Ok(it.with_decimal_points())),
                    table => return table,
                }
            }
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    fault.map(Err)
}

/// The table in the rows of a format that has nothing else.
pub(super) fn required(rows: Vec<rows::Row>, rules: &ReadRules) -> Result<TrafficTable> {
    let line = rows.first().map_or(1, |row| row.line);
    let cause = "this is neither a square matrix nor a list of from, to and amount";
    let fault = header_fault(&rows, rules).unwrap_or_else(|| at_line(line)(cause));
    from_rows(rows, rules).unwrap_or(Err(fault))
}
