//! A table in Markdown. The text round it is passed over.

use itertools::Itertools;

use super::delimited;
use crate::io::traffic::rows::{self, Row};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

/// The line below a table's header.
fn is_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t".contains(c))
}

pub(super) fn is_recognised(text: &str) -> bool {
    text.lines().tuple_windows().any(|(header, rule)| header.contains('|') && is_rule(rule))
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let lines = (1..).zip(text.lines().map(str::trim)).collect_vec();
    let is_start = |pair: &[(usize, &str)]| pair[0].1.contains('|') && is_rule(pair[1].1);
    let Some(top) = lines.windows(2).position(is_start) else { bad_input!("there is no table") };
    let body = lines[top + 2..].iter().take_while(|(_, line)| line.contains('|'));
    let end = top + 2 + body.clone().count();
    if let Some(other) =
        lines[end..].iter().find(|(_, line)| line.starts_with('|') || is_rule(line))
    {
        bad_input!("line {}: a second table begins, or the first is broken: keep one", other.0);
    }
    let mut rows = [&lines[top]].into_iter().chain(body).map(|&(line, text)| Ok(row(line, text)));
    delimited::required(rows::gather(&mut rows)?, rules)
}

fn row(line: usize, text: &str) -> Row {
    // No text has this character, so it can stand for a bar within a cell.
    let text = text.replace("\\|", "\0");
    let inner = text.strip_prefix('|').unwrap_or(&text);
    let cells = inner.strip_suffix('|').unwrap_or(inner).split('|');
    let plain = |cell: &str| {
        let cell = cell.trim();
        let inside = |mark: &&str| cell.strip_prefix(mark)?.strip_suffix(mark);
        ["**", "__", "*", "`"].iter().find_map(inside).unwrap_or(cell).replace('\0', "|")
    };
    Row::new(line, cells.map(plain))
}
