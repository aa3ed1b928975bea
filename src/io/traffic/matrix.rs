//! A table with a row and a column for each site. A cell is the traffic from its row to its column.

use std::collections::HashMap;

use itertools::Itertools;

use super::amount;
use super::demands::ReadRules;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::{Sites, key};
use super::table::{TableForm, TrafficTable};
use super::totals::{self, is_total, sums_fault};
use crate::io::text::excerpt;
use crate::model::Result;

/// Besides a blank, these say "does not apply" on the diagonal.
const DIAGONAL_MARKS: [&str; 7] = ["X", "\u{d7}", "*", ".", "\\", "NA", "N/A"];
/// What programs write for a missing number.
const NON_NUMBERS: [&str; 7] = ["NaN", "Inf", "Infinity", "None", "null", "<NA>", "#N/A"];

fn is_among(marks: &[&str], cell: &str) -> bool {
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
}

pub(super) fn is_diagonal_mark(cell: &str) -> bool {
    is_among(&DIAGONAL_MARKS, cell) || is_among(&NON_NUMBERS, cell)
}

/// `None` if no row is the header of a matrix.
pub(super) fn read(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let at = find_header(rows)?;
    let header = &rows[at];
    // Where the rows have no names, a row of amounts can pass for the header of numbered sites. It
    // is none if the row above it is as full, or if both it and the first column repeat a value.
    let cells = header.filled().map(|(_, cell)| cell).collect_vec();
    let is_above_full = at > 0 && rows[at - 1].filled().count() >= cells.len().max(3);
    let mut labels = rows[at + 1..].iter().map(|row| row.cell(0)).filter(|it| !it.is_empty());
    if cells.iter().all(|cell| amount::is_number(cell) || amount::is_blank(cell))
        && (is_above_full || (!cells.into_iter().all_unique() && !labels.all_unique()))
    {
        return None;
    }
    read_below(header, &rows[at + 1..], rules)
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

/// `None` if the header begins with an amount, and so is none.
fn read_below(header: &Row, rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    // The table need not begin in the first column of its sheet.
    let labels = rows.iter().filter_map(|row| row.filled().next()).map(|cell| cell.0).min()?;
    let corner = header.cell(labels);
    let is_unset =
        (!corner.is_empty() && amount::is_blank(corner)) || is_among(&NON_NUMBERS, corner);
    // R writes no cell in the corner.
    let lacks_corner = key(corner) == key(rows[0].cell(labels))
        && header.filled().filter(|(_, name)| key(name) == key(corner)).count() == 1;
    let is_amount = match amount::is_number(corner) {
        true => !lacks_corner || rows[0].filled_width() <= header.filled_width(),
        false => is_unset && amount::is_number(header.cell(labels + 1)),
    };
    let read = || {
        let mut sites = column_sites(header, labels + usize::from(!lacks_corner))?;
        let owners = row_sites(header, rows, labels, &sites)?;
        // Headers are the more often restyled, so the rows' spelling is the one to keep.
        for (row, &site) in rows.iter().zip(&owners) {
            sites.respell(site, row.cell(labels));
        }
        let is_doubtful = header.filled().all(|(_, name)| amount::is_number(name))
            && sites.numbers().is_none_or(|numbers| !numbers.is_sorted());
        let note = format!("the numbers on line {} are read as the sites' names", header.line);
        let table = fill(sites, rows, labels + 1, &owners, rules)?;
        Ok(if is_doubtful { table.with_note(note) } else { table })
    };
    (!is_amount).then(read)
}

/// The amounts begin in column `left`, and each row belongs to its owner among the sites.
pub(super) fn fill(
    sites: Sites,
    rows: &[Row],
    left: usize,
    owners: &[usize],
    rules: &ReadRules,
) -> Result<TrafficTable> {
    let (count, cell) = (sites.count(), |row: usize, to: usize| rows[row].cell(left + to));
    let filled = (0..count).cartesian_product(0..count);
    let filled = filled.filter(|&(row, to)| owners[row] != to && !amount::is_blank(cell(row, to)));
    let is_triangle = filled.clone().map(|(row, to)| owners[row] < to).all_equal();
    let is_lower_triangle = is_triangle && filled.clone().all(|(row, to)| to < owners[row]);

    let mut table =
        TrafficTable::new(if is_triangle { TableForm::Triangle } else { TableForm::Matrix }, rules);
    let displaced = owners.iter().enumerate().position(|(row, &site)| row != site);
    (table.sites, table.displaced_row) = (sites, displaced.map(|row| rows[row].line));
    for (index, (row, &from)) in rows.iter().zip(owners).enumerate() {
        let needed = left + if is_lower_triangle { from } else { count };
        // A row may leave out an empty diagonal at its end.
        let needed = needed - usize::from(!is_lower_triangle && from + 1 == count);
        if row.width() < needed || row.filled_width() > left + count {
            return Err(row.ragged(left + count));
        }
        for to in (0..count).filter(|&to| from != to || !is_diagonal_mark(cell(index, to))) {
            let amount = (row.amount(left + to)?, None);
            table.demands.add(row.line, (&table.sites, from, to), amount).map_err(|cause| {
                let column = format!("under {}, ", excerpt(table.sites.name(to)));
                row.fault(format_args!("{}{cause}", if from == to { "" } else { &column }))
            })?;
        }
    }
    totals::check_matrix(table, rows[0].line)
}

fn column_sites(header: &Row, first: usize) -> Result<Sites> {
    let mut sites = Sites::default();
    for column in first..header.filled_width() {
        let name = header.name(column)?;
        if column + 1 == header.filled_width() && is_total(name) {
            return Err(sums_fault(header.line, name));
        }
        sites.add(name, header.line).map_err(|cause| header.fault(cause))?;
    }
    Ok(sites)
}

/// The site of each row. Every site has exactly one.
fn row_sites(header: &Row, rows: &[Row], labels: usize, sites: &Sites) -> Result<Vec<usize>> {
    let (mut owners, mut lines) = (Vec::new(), vec![None; sites.count()]);
    for row in rows {
        let label = row.name(labels)?;
        let name = excerpt(label);
        let site = sites.find(label).ok_or_else(|| match label {
            "" => row.fault("the row has no site's name"),
            _ if is_total(label) => sums_fault(row.line, label),
            _ => row.fault(format_args!("{name} is not in the header on line {}", header.line)),
        })?;
        if let Some(first) = lines[site].replace(row.line) {
            return Err(row.fault(format!("the site {name} is named twice, first on line {first}")));
        }
        owners.push(site);
    }
    match lines.iter().position(Option::is_none).map(|site| excerpt(sites.name(site))) {
        Some(name) => Err(header.fault(format_args!("the site {name} has a column but no row"))),
        None => Ok(owners),
    }
}
