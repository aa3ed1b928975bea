//! A table with one demand in each row. Without a column of amounts, each is one request.

use itertools::Itertools;

use super::amount::{are_counted, is_number, whole_number};
use super::demands::ReadRules;
use super::headings::{candidates, rivalry};
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::is_scrap;
use super::table::{TableForm, TrafficTable};
use super::totals::{self, is_total, sums_fault};
use crate::io::text::excerpt;
use crate::model::Result;

/// `None` if no row is the header of a list.
pub(super) fn with_header(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let top = || rows.iter().take(MAX_HEADER_ROW).map(|row| (row, candidates(row, rules)));
    let has_ends = |[from, to, _]: &[Vec<usize>; 3]| !from.is_empty() && !to.is_empty();
    let is_edge_list = |(row, found): &(&Row, _)| {
        let fits = rows.last().is_some_and(|last| last.filled_width() <= row.filled_width());
        has_ends(found) && row.filled().count() == 2 && fits && rules.amount_column.is_none()
    };
    let (at, (_, found)) = top()
        .find_position(|(_, found)| has_ends(found) && !found[2].is_empty())
        .or_else(|| top().find_position(is_edge_list))?;
    Some(read_below(rows, at, &found, rules))
}

/// The header is row `at`, and `found` has its columns for from, to and amount.
fn read_below(
    rows: &[Row],
    at: usize,
    found: &[Vec<usize>; 3],
    rules: &ReadRules,
) -> Result<TrafficTable> {
    let header = &rows[at];
    if let Some((kind, rivals)) = found.iter().find_position(|columns| columns.len() > 1) {
        let cause = rivalry(header.cell(rivals[0]), header.cell(rivals[1]), kind == 2);
        return Err(header.fault(cause));
    }
    let (ends, amount) = ([found[0][0], found[1][0]], found[2].first().copied());
    let is_unused = |&(column, _): &(usize, &str)| !found.iter().flatten().contains(&column);
    // Files that were joined repeat their header.
    let body = rows[at + 1..].iter().filter(|row| !row.filled().eq(header.filled())).collect_vec();
    if let Some(column) = amount.filter(|_| rules.amount_column.is_none())
        && are_counted(&body.iter().map(|row| row.cell(column)).collect_vec())
        && body[0].filled().filter(is_unused).any(|(_, cell)| is_number(cell))
    {
        let name = excerpt(header.cell(column));
        let cause =
            "may only number the rows: name the column of amounts with the option `amount_column`";
        return Err(header.fault(format_args!("the column {name} {cause}")));
    }
    let mut table = read(&body, (ends, amount), header.filled_width(), rules)?;
    table.has_named_amounts = true;
    let site_in = |row: &Row| ends.into_iter().find(|&end| table.site(row.cell(end)).is_some());
    // A title is passed over, so it must not be a demand that sorting has moved there.
    let has_amount = |row: &Row| amount.is_none_or(|column| is_number(row.cell(column)));
    if let Some(row) = rows[..at].iter().find(|row| site_in(row).is_some() && has_amount(row)) {
        return Err(row.fault("this looks like a demand, but stands above the header"));
    }
    // The nodes of a graph may be called u and v, just as its columns are.
    let doubt = site_in(header).map(|column| {
        let name = excerpt(header.cell(column));
        format!("line {} is read as a header, though {name} is a site", header.line)
    });
    let unused = header.filled().filter(is_unused);
    let notes = unused.map(|(_, name)| format!("the column {} is not used", excerpt(name)));
    Ok(notes.chain(doubt).fold(table, TrafficTable::with_note))
}

/// A list needs no header if it begins at once.
pub(super) fn without_header(rows: &[Row], rules: &ReadRules) -> Option<Result<TrafficTable>> {
    let (first, rest) = rows.split_first()?;
    let ends = [first.cell(0), first.cell(1)];
    let numbers = ends.map(whole_number);
    let others = || rest.iter().flat_map(|row| [row.cell(0), row.cell(1)]);
    let amount = match (first.filled_width(), numbers) {
        _ if ends.contains(&"") || (is_number(ends[0]) && numbers[0].is_none()) => return None,
        (3, _) if is_number(first.cell(2)) => Some(2),
        (2, [Some(_), Some(_)]) => None,
        // Two words that are not met again are more likely a header, or no table at all.
        (2, [None, None]) if others().any(|name| ends.contains(&name)) => None,
        _ => return None,
    };
    if let [Some(nodes), Some(edges)] = numbers
        && edges == rest.len()
        && edges >= 2
        && others().all(|name| whole_number(name).is_some_and(|node| node <= nodes))
    {
        return Some(Err(first.fault(
            "this may be an edge, or the numbers of nodes and edges: put # before it, or the \
             header `from to` above it",
        )));
    }
    let mut names = rows.iter().flat_map(|row| [(row, row.cell(0)), (row, row.cell(1))]);
    if let Some((row, name)) = names.find(|(_, name)| is_scrap(name)) {
        let remedy = "a row is two sites and perhaps an amount, with nothing else";
        return Some(Err(row.fault(format_args!("{} is hardly a site: {remedy}", excerpt(name)))));
    }
    // pandas heads columns that have no names with their numbers.
    let numbers_columns =
        !first.is_spaced && first.filled().all(|(at, cell)| cell == at.to_string());
    let is_alone = rest.len() >= 2 && !others().any(|name| ends.contains(&name));
    let is_unlike = is_alone && others().all(|name| is_number(name) != is_number(ends[0]));
    if is_unlike || numbers_columns && amount.is_some() {
        return Some(Err(first.fault(
            "this may be a demand or a header: put the header `from`, `to`, `amount` above it, or in \
             its place",
        )));
    }
    let note = format!("line {} is read as a demand, not as a header", first.line);
    let table = read(&rows.iter().collect_vec(), ([0, 1], amount), first.filled_width(), rules);
    Some(table.map(|table| if is_alone || numbers_columns { table.with_note(note) } else { table }))
}

fn read(
    rows: &[&Row],
    (ends, amount): ([usize; 2], Option<usize>),
    width: usize,
    rules: &ReadRules,
) -> Result<TrafficTable> {
    let mut table = TrafficTable::new(TableForm::List, rules);
    for row in rows {
        // Between spaces no cell can be empty, so a short row's cells may be under other headings.
        let is_short = row.is_spaced && row.filled_width() < width
            || ends.iter().chain(&amount).any(|&at| at >= row.width());
        if is_short || row.filled_width() > width {
            return Err(row.ragged(width));
        }
        let names = [row.name(ends[0])?, row.name(ends[1])?];
        let amount = amount.map_or(Ok("1"), |column| row.amount(column))?;
        totals::require_no_label(row.line, names)?;
        let (from, to) = (table.mention(row.line, names[0])?, table.mention(row.line, names[1])?);
        if amount.is_empty() {
            return Err(row.fault("the amount is missing"));
        }
        table.add(row.line, (from, to), amount)?;
    }
    for row in rows {
        let unremarked =
            row.cell(width - 1).split_once(" #").filter(|_| ends.contains(&(width - 1)));
        if unremarked.is_some_and(|(name, _)| table.sites.find(name).is_some()) {
            return Err(row.fault("a remark after # would be part of the site's name: remove it"));
        }
    }
    if amount.is_none() {
        table.note("there is no column of amounts, so each row is read as one request".into());
    }
    match rows.last().map(|last| (last, ends.map(|column| last.cell(column)))) {
        Some((last, [from, to])) if is_total(from) && is_number(to) => {
            Err(sums_fault(last.line, from))
        }
        _ => totals::check_list(table),
    }
}
