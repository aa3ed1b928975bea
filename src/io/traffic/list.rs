//! A table with one demand in each row.

use std::collections::HashMap;

use itertools::Itertools;

use super::amount;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::Sites;
use super::table::{Layout, StatedDemand, TrafficTable};
use crate::io::text::excerpt;
use crate::model::{Demand, Error, Result};

/// The headings of the three columns, as [`heading`] leaves them.
const HEADINGS: [&[&str]; 3] = [
    &["from", "source", "src", "origin", "fromsite", "fromnode", "aend"],
    &["to", "target", "dst", "dest", "destination", "tosite", "tonode", "zend", "bend"],
    &["amount", "units", "demand", "traffic", "size", "volume", "circuits", "count", "value"],
];

/// The letters and digits of a heading, without a remark in brackets: `Amount (VC-4)` is `amount`.
fn heading(cell: &str) -> String {
    let letters = cell.chars().take_while(|c| !"([".contains(*c)).filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The columns of this row that could be from, to and amount.
fn candidates(row: &Row) -> [Vec<usize>; 3] {
    HEADINGS.map(|words| {
        let matching = row.filled().filter(|(_, cell)| words.contains(&heading(cell).as_str()));
        matching.map(|(column, _)| column).collect()
    })
}

/// `None` if no row is the header of a list.
pub(super) fn with_header(rows: &[Row]) -> Option<Result<TrafficTable>> {
    let (at, found) = (rows.iter().take(MAX_HEADER_ROW).map(candidates))
        .find_position(|found| found.iter().all(|columns| !columns.is_empty()))?;
    let header = &rows[at];
    if let Some(rivals) = found.iter().find(|columns| columns.len() > 1) {
        let [first, second] = [0, 1].map(|rival| excerpt(header.cell(rivals[rival])));
        let cause = format!("the columns {first} and {second} mean the same: rename one");
        return Some(Err(header.fault(cause)));
    }
    let columns = found.map(|columns| columns[0]);
    let unused = header.filled().filter(|(column, _)| !columns.contains(column));
    let notes = unused.map(|(_, name)| format!("the column {} is not used", excerpt(name)));
    Some(read(&rows[at + 1..], columns, header.filled_width()).and_then(|table| {
        match rows[..at].iter().find(|row| is_demand_like(row, columns, &table.sites)) {
            Some(row) => Err(row.fault("this looks like a demand, but stands above the header")),
            None => Ok(TrafficTable { notes: notes.collect(), ..table }),
        }
    }))
}

/// A title is passed over, so it must not be a demand that sorting has moved there.
fn is_demand_like(row: &Row, [from, to, amount]: [usize; 3], sites: &Sites) -> bool {
    let is_site = |column| sites.find(row.cell(column)).is_some();
    (is_site(from) || is_site(to)) && amount::is_number(row.cell(amount))
}

/// A list needs no header if it begins at once and its sites are not numbers.
pub(super) fn without_header(rows: &[Row]) -> Option<Result<TrafficTable>> {
    let first = rows.first()?;
    let is_name = |column| !first.cell(column).is_empty() && !amount::is_number(first.cell(column));
    let is_list = first.filled_width() == 3 && is_name(0) && amount::is_number(first.cell(2));
    is_list.then(|| read(rows, [0, 1, 2], 3))
}

/// What a row lacks that is nearly the header of a list.
pub(super) fn header_fault(rows: &[Row]) -> Option<Error> {
    rows.iter().take(MAX_HEADER_ROW).find_map(|row| {
        let missing = candidates(row).iter().positions(Vec::is_empty).exactly_one().ok()?;
        Some(row.fault(format_args!("the header has no column \"{}\"", HEADINGS[missing][0])))
    })
}

fn read(rows: &[Row], columns: [usize; 3], width: usize) -> Result<TrafficTable> {
    let (mut sites, mut entries, mut lines) = (Sites::default(), Vec::new(), HashMap::new());
    for row in rows {
        if row.filled_width() > width || columns.iter().any(|&column| column >= row.width()) {
            return Err(row.ragged(width));
        }
        let [from, to, amount] = columns.map(|column| row.cell(column));
        let mut site = |name| sites.mention(name, row.line).map_err(|cause| row.fault(cause));
        let ends = (site(from)?, site(to)?);
        if amount.is_empty() {
            return Err(row.fault("the amount is missing"));
        }
        let units = amount::units(amount).map_err(|cause| row.fault(cause))?;
        if ends.0 == ends.1 && units > 0 {
            return Err(row.fault(format_args!("{} has a demand to itself", excerpt(from))));
        }
        if let Some(earlier) = lines.insert(ends, row.line) {
            let [from, to] = [from, to].map(excerpt);
            let cause = format!("{from} to {to} is listed twice, first on line {earlier}");
            return Err(row.fault(cause));
        }
        entries.push(StatedDemand { line: row.line, demand: Demand::new(ends.0, ends.1, units) });
    }
    let layout = Layout::List;
    Ok(TrafficTable { layout, sites, entries, displaced_row: None, notes: Vec::new() })
}
