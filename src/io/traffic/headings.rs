//! Which column of a list, or which attribute of an edge, is from, to and the amount.

use itertools::Itertools;

use super::amount::is_number;
use super::demands::Rules;
use super::rows::{MAX_HEADER_ROW, Row};
use super::sites::key;
use crate::io::text::{at_line, excerpt};
use crate::model::{Error, Result, bad_input};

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

pub(super) fn rivalry(one: &str, other: &str, are_amounts: bool) -> String {
    let remedy = if are_amounts { "choose one with --amount-column" } else { "rename one" };
    format!("the columns {} and {} mean the same: {remedy}", excerpt(one), excerpt(other))
}

/// The columns of this row that could be from, to and amount.
pub(super) fn candidates(row: &Row, rules: &Rules) -> [Vec<usize>; 3] {
    let names = (0..row.filled_width()).map(|column| row.cell(column)).collect_vec();
    [matching(&names, &FROM), matching(&names, &TO), amount_columns(&names, rules)]
}

/// The columns of from and to, if the row names both.
pub(super) fn end_columns(row: &Row) -> Option<[usize; 2]> {
    let [from, to, _] = candidates(row, &Rules::default());
    Some([*from.first()?, *to.first()?])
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

/// An edge of a graph: its line, and the names and values of its attributes.
pub(crate) type Attributes<'a> = (usize, Vec<(&'a str, &'a str)>);

/// The amount of each edge, and a note on the choice. One attribute holds them all, or else each
/// edge is one request.
pub(crate) fn edge_amounts<'a>(
    edges: &[Attributes<'a>],
    rules: &Rules,
) -> Result<(Vec<&'a str>, Option<String>)> {
    let all = || edges.iter().flat_map(|(_, attributes)| attributes);
    let names = all().map(|it| it.0).unique().collect_vec();
    let chosen = match (&amount_columns(&names, rules)[..], &rules.amount_column) {
        (&[one, other, ..], _) => bad_input!("{}", rivalry(names[one], names[other], true)),
        (&[one], _) => names[one],
        ([], Some(wanted)) => bad_input!("no edge has the attribute {}", excerpt(wanted)),
        ([], None) => {
            let note = all().find(|it| is_number(it.1)).map(|it| excerpt(it.0)).map(|name| {
                format!("each edge is one request: its {name} counts only with --amount-column")
            });
            return Ok((vec!["1"; edges.len()], note));
        }
    };
    let amount = |(line, attributes): &Attributes<'a>| {
        let own = attributes.iter().find(|it| it.0 == chosen).map(|it| it.1);
        own.ok_or_else(|| at_line(*line)(format!("the edge has no attribute {}", excerpt(chosen))))
    };
    let note = format!("an edge's {} is read as its amount", excerpt(chosen));
    Ok((edges.iter().map(amount).try_collect()?, Some(note)))
}
