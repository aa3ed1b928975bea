//! A DIMACS graph: `p edge NODES EDGES`, and then `e U V` for each edge, with nodes from 1.

use std::collections::HashMap;

use itertools::Itertools;

use crate::io::text::{content_lines, excerpt};
use crate::io::traffic::amount::whole_number;
use crate::io::traffic::graph::{Attribute, Edge, Graph};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

fn lines(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> + Clone {
    content_lines(text, &['c'])
        .map(|(line, text)| (line, text.split_whitespace().take(5).collect_vec()))
}

pub(super) fn is_recognised(text: &str) -> bool {
    let (_, header) = lines(text).next().unwrap_or_default();
    matches!(header[..], ["p", "edge" | "edges" | "col", ..])
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let mut lines = lines(text);
    let (top, header) = lines.next().unwrap_or((1, Vec::new()));
    let sizes = match header[..] {
        ["p", _, nodes, edges] => nodes.parse::<usize>().ok().zip(edges.parse::<usize>().ok()),
        _ => None,
    };
    let Some((nodes, stated)) = sizes else {
        bad_input!("line {top}: expected `p edge NODES EDGES`")
    };
    let mut graph = Graph::numbered(top, 1..=nodes);
    graph.is_undirected = true;
    let is_weighted = lines.clone().any(|(_, words)| matches!(words[..], ["e", _, _, _]));
    // For each edge, the end from which it is first listed, and its amount there.
    let (mut first_listings, mut listed) = (HashMap::new(), 0);
    for (line, words) in lines {
        let (u, v, amount) = match words[..] {
            ["e", u, v] => (u, v, None),
            ["e", u, v, amount] => (u, v, Some(amount)),
            // These describe nodes and drawings.
            ["n" | "v" | "d" | "x", ..] => continue,
            _ => bad_input!("line {line}: expected `e U V`, found {}", excerpt(&words.join(" "))),
        };
        let [u, v] = [u, v].map(|it| whole_number(it).map_or(it.into(), |it| it.to_string()));
        let pair = [(&u).min(&v).clone(), (&u).max(&v).clone()];
        listed += 1;
        match first_listings.get(&pair) {
            // Many published files list each edge from both of its ends.
            Some((end, first)) if amount.is_none() || (amount == *first && *end == v) => continue,
            Some(_) => {}
            None => drop(first_listings.insert(pair, (u.clone(), amount))),
        }
        let weight = is_weighted.then(|| Attribute::new("weight", amount.unwrap_or("1")));
        graph.add(Edge { attributes: weight.into_iter().collect(), ..Edge::new(line, [u, v]) })?;
    }
    let (table, distinct) = (graph.into_table(rules)?, first_listings.len());
    if ![listed, distinct, 2 * distinct].contains(&stated) {
        bad_input!("line {top}: the header says {stated} edges, but there are {listed}");
    }
    Ok(table)
}
