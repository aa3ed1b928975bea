//! A DIMACS graph: `p edge NODES EDGES`, and then `e U V` for each edge, with nodes from 1.

use itertools::Itertools;

use crate::io::text::{content_lines, excerpt};
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    content_lines(text, &['c'])
        .map(|(line, text)| (line, text.split_whitespace().take(5).collect_vec()))
}

pub(super) fn is_recognised(text: &str) -> bool {
    lines(text)
        .next()
        .is_some_and(|(_, words)| matches!(words[..], ["p", "edge" | "edges" | "col", ..]))
}

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let mut lines = lines(text);
    let (top, header) = lines.next().unwrap_or((1, Vec::new()));
    let sizes = match header[..] {
        ["p", _, nodes, edges] => nodes.parse::<usize>().ok().zip(edges.parse::<usize>().ok()),
        _ => None,
    };
    let Some((nodes, stated)) = sizes else {
        bad_input!("line {top}: expected `p edge NODES EDGES`")
    };
    let mut table = TrafficTable::new(Layout::Edges, rules).with_decimal_points();
    (1..=nodes).try_for_each(|node| table.declare(top, &node.to_string()).map(drop))?;
    let (mut listed, mut distinct) = (0, 0);
    for (line, words) in lines {
        let (u, v, amount) = match words[..] {
            ["e", u, v] => (u, v, None),
            ["e", u, v, amount] => (u, v, Some(amount)),
            // These describe nodes and drawings.
            ["n" | "v" | "d" | "x", ..] => continue,
            _ => bad_input!("line {line}: expected `e U V`, found {}", excerpt(&words.join(" "))),
        };
        let ends = (table.mention(line, u)?, table.mention(line, v)?);
        let is_new = !table.has(ends);
        (listed, distinct) = (listed + 1, distinct + usize::from(is_new));
        // Many published files list each edge from both of its ends.
        if is_new || amount.is_some() || rules.sums_repeats {
            table.add(line, ends, amount.unwrap_or("1"))?;
        }
    }
    if ![listed, distinct, 2 * distinct].contains(&stated) {
        bad_input!("line {top}: the header says {stated} edges, but there are {listed}");
    }
    Ok(table)
}
