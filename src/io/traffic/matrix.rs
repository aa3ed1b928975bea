//! A table with a row and a column for each site. A cell is the traffic from its row to its column.

use std::collections::HashMap;

use itertools::Itertools;

use super::amount;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::{Sites, key};
use super::table::{Layout, StatedDemand, TrafficTable};
use crate::io::text::excerpt;
use crate::model::{Demand, Result};

/// Besides a blank, these say "does not apply" on the diagonal.
const DIAGONAL_MARKS: [&str; 7] = ["X", "\u{d7}", "*", ".", "\\", "NA", "N/A"];
const TOTALS: [&str; 4] = ["TOTAL", "TOTALS", "SUM", "GRAND TOTAL"];

/// `None` if no row is the header of a matrix.
pub(super) fn read(rows: &[Row]) -> Option<Result<TrafficTable>> {
    let at = find_header(rows)?;
    let header = &rows[at];
    // Where the rows have no names, a row of amounts can pass for the header of numbered sites.
    let is_amount = |(_, cell)| amount::is_number(cell) || amount::is_blank(cell);
    if let Some(above) = rows[..at].last()
        && header.filled().all(is_amount)
        && above.filled().count() >= header.filled().count().max(3)
    {
        return Some(Err(above.fault("the rows below must each begin with their site's name")));
    }
    Some(read_below(header, &rows[at + 1..]))
}

/// The header is the row that names the most rows below it. Whatever is above it is a title.
fn find_header(rows: &[Row]) -> Option<usize> {
    let labelled = |(at, row): (usize, &Row)| Some((key(row.filled().next()?.1), at));
    let last_with_label: HashMap<_, _> = rows.iter().enumerate().filter_map(labelled).collect();
    let score = |(at, row): (usize, &Row)| {
        let names = row.filled().filter(|&(column, _)| column > 0).map(|(_, name)| key(name));
        let names = names.collect_vec();
        let is_below = |name: &&String| last_with_label.get(*name).is_some_and(|&row| row > at);
        let matched = names.iter().filter(is_below).count();
        let needed = if row.cell(0).is_empty() { 1 } else { names.len() / 2 + 1 };
        (names.len() >= 2 && matched >= needed).then_some((at, matched))
    };
    let scores = rows.iter().enumerate().take(MAX_HEADER_ROW).filter_map(score);
    scores.min_by_key(|&(_, matched)| std::cmp::Reverse(matched)).map(|(at, _)| at)
}

fn read_below(header: &Row, rows: &[Row]) -> Result<TrafficTable> {
    // The table need not begin in the first column of its sheet.
    let labels = rows.iter().filter_map(|row| row.filled().next()).map(|cell| cell.0).min();
    let labels = labels.unwrap_or(0);
    let mut sites = column_sites(header, &rows[0], labels)?;
    let owners = row_sites(header, rows, labels, &sites)?;
    let cell = |row: usize, to: usize| rows[row].cell(labels + 1 + to);

    let count = sites.count();
    let filled = (0..count).cartesian_product(0..count);
    let filled = filled.filter(|&(row, to)| owners[row] != to && !amount::is_blank(cell(row, to)));
    let is_triangle = filled.clone().map(|(row, to)| owners[row] < to).all_equal();
    let is_lower_triangle = is_triangle && filled.clone().all(|(row, to)| to < owners[row]);

    let mut entries = Vec::new();
    for (index, (row, &from)) in rows.iter().zip(&owners).enumerate() {
        let needed = labels + 1 + if is_lower_triangle { from } else { count };
        // A row may leave out an empty diagonal at its end.
        let needed = needed - usize::from(!is_lower_triangle && from + 1 == count);
        if row.width() < needed || row.filled_width() > labels + 1 + count {
            return Err(row.ragged(labels + 1 + count));
        }
        for to in 0..count {
            let (cell, column) = (cell(index, to), || excerpt(sites.name(to)));
            if from == to && DIAGONAL_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(cell)) {
                continue;
            }
            let units = amount::units(cell)
                .map_err(|cause| row.fault(format_args!("under {}, {cause}", column())))?;
            if from == to && units > 0 {
                return Err(row.fault(format_args!("{} has a demand to itself", column())));
            }
            entries.push(StatedDemand { line: row.line, demand: Demand::new(from, to, units) });
        }
    }
    // Headers are the more often restyled, so the rows' spelling is the one to keep.
    for (row, &site) in rows.iter().zip(&owners) {
        sites.respell(site, row.cell(labels));
    }
    let displaced = owners.iter().enumerate().position(|(row, &site)| row != site);
    Ok(TrafficTable {
        layout: if is_triangle { Layout::Triangle } else { Layout::Matrix },
        sites,
        entries,
        displaced_row: displaced.map(|row| rows[row].line),
        notes: Vec::new(),
    })
}

fn column_sites(header: &Row, first_row: &Row, labels: usize) -> Result<Sites> {
    let corner = header.cell(labels);
    let is_dashed = !corner.is_empty() && amount::is_blank(corner);
    if amount::is_number(corner) || (is_dashed && amount::is_number(header.cell(labels + 1))) {
        return Err(header.fault(
            "a table of numbers needs a header: from, to and amount, or an empty cell and then \
             the sites' names",
        ));
    }
    // R writes no cell in the corner.
    let lacks_corner = key(corner) == key(first_row.cell(labels))
        && header.filled().filter(|(_, name)| key(name) == key(corner)).count() == 1;
    let mut sites = Sites::default();
    for column in labels + usize::from(!lacks_corner)..header.filled_width() {
        let name = header.cell(column);
        if column + 1 == header.filled_width() && TOTALS.contains(&key(name).as_str()) {
            return Err(header.fault(format_args!("{} is no site: remove the sums", excerpt(name))));
        }
        sites.add(name, header.line).map_err(|cause| header.fault(cause))?;
    }
    Ok(sites)
}

/// The site of each row. Every site has exactly one.
fn row_sites(header: &Row, rows: &[Row], labels: usize, sites: &Sites) -> Result<Vec<usize>> {
    let mut lines = vec![None; sites.count()];
    let site_of =
        |row: &Row| {
            let name = excerpt(row.cell(labels));
            let site = sites.find(row.cell(labels)).ok_or_else(|| match row.cell(labels) {
                "" => row.fault("the row has no site's name"),
                _ => row.fault(format_args!("{name} is not in the header on line {}", header.line)),
            })?;
            match lines[site].replace(row.line) {
                Some(first) => Err(row
                    .fault(format_args!("the site {name} is named twice, first on line {first}"))),
                None => Ok(site),
            }
        };
    let owners = rows.iter().map(site_of).try_collect()?;
    match lines.iter().position(Option::is_none).map(|site| excerpt(sites.name(site))) {
        Some(name) => Err(header.fault(format_args!("the site {name} has a column but no row"))),
        None => Ok(owners),
    }
}
