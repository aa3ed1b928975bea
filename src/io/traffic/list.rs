//! A table with one demand in each row. Without a column of amounts, each is one request.

use itertools::Itertools;

use super::amount::{is_number, whole_number};
use super::demands::Rules;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::key;
use super::table::{Layout, TrafficTable};
use crate::io::text::excerpt;
use crate::model::{Error, Result};

/// Headings, as [`heading`] leaves them. Those of a later group count only if no earlier one is there.
const FROM: [&[&str]; 2] = [
    &["from", "source", "src", "origin", "fromsite", "fromnode", "aend"],
    &["u", "node1", "nodea", "sitea", "site1", "fromnodeid", "endnodes1", "tail"],
];
const TO: [&[&str]; 2] = [
    &["to", "target", "dst", "dest", "destination", "tosite", "tonode", "zend", "bend"],
    &["v", "node2", "nodeb", "siteb", "site2", "tonodeid", "endnodes2", "head"],
];
const AMOUNT: [&[&str]; 2] = [
    &["amount", "units", "demand", "traffic", "size", "volume", "circuits", "count", "value"],
    &["weight"],
];

/// The letters and digits of a heading, without a remark in brackets: `Amount (VC-4)` is `amount`.
fn heading(cell: &str) -> String {
    let letters = cell.chars().take_while(|c| !"([".contains(*c)).filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn matching(names: &[&str], groups: &[&[&str]]) -> Vec<usize> {
    let headings = names.iter().map(|name| heading(name)).collect_vec();
    let of = |words: &&[&str]| headings.iter().positions(|it| words.contains(&&**it)).collect_vec();
    groups.iter().map(of).find(|found| !found.is_empty()).unwrap_or_default()
}

fn amount_columns(names: &[&str], rules: &Rules) -> Vec<usize> {
    let Some(wanted) = &rules.amount_column else { return matching(names, &AMOUNT) };
    let exact = names.iter().positions(|name| key(name) == key(wanted)).collect_vec();
    if exact.is_empty() { matching(names, &[&[&heading(wanted)]]) } else { exact }
}

/// Which of an edge's attributes is its amount. With none, the edge is one request.
pub(crate) fn amount_among(names: &[&str], rules: &Rules) -> Result<Option<usize>, String> {
    match (&amount_columns(names, rules)[..], &rules.amount_column) {
        ([], Some(wanted)) => Err(format!("the edge has no attribute {}", excerpt(wanted))),
        (&[one, other, ..], _) => Err(rivalry(names[one], names[other], true)),
        (found, _) => Ok(found.first().copied()),
    }
}

fn rivalry(one: &str, other: &str, are_amounts: bool) -> String {
    let remedy = if are_amounts { "choose one with --amount-column" } else { "rename one" };
    format!("the columns {} and {} mean the same: {remedy}", excerpt(one), excerpt(other))
}

/// The columns of this row that could be from, to and amount.
fn candidates(row: &Row, rules: &Rules) -> [Vec<usize>; 3] {
    let names = (0..row.filled_width()).map(|column| row.cell(column)).collect_vec();
    [matching(&names, &FROM), matching(&names, &TO), amount_columns(&names, rules)]
}

/// `None` if no row is the header of a list.
pub(super) fn with_header(rows: &[Row], rules: &Rules) -> Option<Result<TrafficTable>> {
    let top = || rows.iter().take(MAX_HEADER_ROW).map(|row| (row, candidates(row, rules)));
    let has_ends = |[from, to, _]: &[Vec<usize>; 3]| !from.is_empty() && !to.is_empty();
    let is_edge_list = |(row, found): &(&Row, _)| {
        let fits = rows.last().is_some_and(|last| last.filled_width() <= row.filled_width());
        has_ends(found) && row.filled().count() == 2 && fits && rules.amount_column.is_none()
    };
    let (at, (header, found)) = top()
        .find_position(|(_, found)| has_ends(found) && !found[2].is_empty())
        .or_else(|| top().find_position(is_edge_list))?;
    if let Some((kind, rivals)) = found.iter().find_position(|columns| columns.len() > 1) {
        let cause = rivalry(header.cell(rivals[0]), header.cell(rivals[1]), kind == 2);
        return Some(Err(header.fault(cause)));
    }
    let (ends, amount) = ([found[0][0], found[1][0]], found[2].first().copied());
    let unused = header.filled().filter(|(column, _)| !found.iter().flatten().contains(column));
    let notes = unused.map(|(_, name)| format!("the column {} is not used", excerpt(name)));
    Some(read(&rows[at + 1..], (ends, amount), header.filled_width(), rules).and_then(|table| {
        // A title is passed over, so it must not be a demand that sorting has moved there.
        let is_demand_like = |row: &&Row| {
            ends.iter().any(|&column| table.sites.find(row.cell(column)).is_some())
                && amount.is_none_or(|column| is_number(row.cell(column)))
        };
        match rows[..at].iter().find(is_demand_like) {
            Some(row) => Err(row.fault("this looks like a demand, but stands above the header")),
            None => Ok(notes.fold(table, TrafficTable::with_note).with_named_amounts()),
        }
    }))
}

/// A list needs no header if it begins at once.
pub(super) fn without_header(rows: &[Row], rules: &Rules) -> Option<Result<TrafficTable>> {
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
    Some(read(rows, ([0, 1], amount), first.filled_width(), rules))
}

/// What a row lacks that is nearly the header of a list.
pub(crate) fn header_fault(rows: &[Row], rules: &Rules) -> Option<Error> {
    rows.iter().take(MAX_HEADER_ROW).filter(|row| !row.is_comment).find_map(|row| {
        let missing = candidates(row, rules).iter().positions(Vec::is_empty).exactly_one().ok()?;
        let column = match (missing, &rules.amount_column) {
            (2, Some(wanted)) => excerpt(wanted),
            (2, None) => "\"amount\": name the column of amounts with --amount-column".to_owned(),
            _ => excerpt([FROM, TO][missing][0][0]),
        };
        Some(row.fault(format_args!("the header has no column {column}")))
    })
}

fn read(
    rows: &[Row],
    (ends, amount): ([usize; 2], Option<usize>),
    width: usize,
    rules: &Rules,
) -> Result<TrafficTable> {
    let mut table = TrafficTable::new(Layout::List, rules);
    for row in rows {
        if row.filled_width() > width || ends.iter().chain(&amount).any(|&at| at >= row.width()) {
            return Err(row.ragged(width));
        }
        let [from, to] = ends.map(|column| table.mention(row.line, row.cell(column)));
        let (from, to, amount) = (from?, to?, amount.map_or("1", |column| row.cell(column)));
        if amount.is_empty() {
            return Err(row.fault("the amount is missing"));
        }
        table.add(row.line, (from, to), amount)?;
    }
    Ok(table)
}
