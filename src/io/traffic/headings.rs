//! Which column of a list, or which attribute of an edge, is from, to and the amount.

use itertools::Itertools;

use super::demands::ReadRules;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::key;
use crate::io::text::excerpt;
use crate::model::Error;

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

pub(super) fn amount_columns(names: &[&str], rules: &ReadRules) -> Vec<usize> {
    let Some(wanted) = &rules.amount_column else { return matching(names, &AMOUNT) };
    let exact = names.iter().positions(|name| key(name) == key(wanted)).collect_vec();
    if exact.is_empty() { matching(names, &[&[&heading(wanted)]]) } else { exact }
}

pub(super) fn rivalry(one: &str, other: &str, are_amounts: bool) -> String {
    let remedy =
        if are_amounts { "choose one with the option `amount_column`" } else { "rename one" };
    format!("the columns {} and {} mean the same: {remedy}", excerpt(one), excerpt(other))
}

/// The columns of this row that could be from, to and amount.
pub(super) fn candidates(row: &Row, rules: &ReadRules) -> [Vec<usize>; 3] {
    let names = (0..row.filled_width()).map(|column| row.cell(column)).collect_vec();
    [matching(&names, &FROM), matching(&names, &TO), amount_columns(&names, rules)]
}

/// The columns of from and to, if the row names both.
pub(crate) fn end_columns(row: &Row) -> Option<[usize; 2]> {
    let [from, to, _] = candidates(row, &ReadRules::default());
    Some([*from.first()?, *to.first()?])
}

/// What a row lacks that is nearly the header of a list.
pub(crate) fn header_fault(rows: &[Row], rules: &ReadRules) -> Option<Error> {
    rows.iter().take(MAX_HEADER_ROW).filter(|row| !row.is_comment).find_map(|row| {
        let missing = candidates(row, rules).iter().positions(Vec::is_empty).exactly_one().ok()?;
        let column = match (missing, &rules.amount_column) {
            (2, Some(wanted)) => excerpt(wanted),
            (2, None) => {
                "\"amount\": name the column of amounts with the option `amount_column`".to_owned()
            }
            _ => excerpt([FROM, TO][missing][0][0]),
        };
        Some(row.fault(format_args!("the header has no column {column}")))
    })
}
