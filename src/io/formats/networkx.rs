//! An edge list as NetworkX writes it, with a dictionary after each edge: `0 2 {'weight': 3}`.

use itertools::Itertools;

use super::python::before_dictionary;
use crate::io::text::content_lines;
use crate::io::traffic::graph::{Edge, Graph};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

pub(super) fn is_recognised(text: &str) -> bool {
    let first = content_lines(text, &['#']).next().and_then(|(_, line)| line.split_once('{'));
    first.is_some_and(|(ends, rest)| ends_in(ends).is_some() && rest.starts_with(['}', '\'']))
}

fn ends_in(text: &str) -> Option<[&str; 2]> {
    let separator = text.chars().next_back().filter(|c| " \t,;".contains(*c))?;
    text.split(separator).filter(|name| !name.is_empty()).collect_array()
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let mut graph = Graph::default();
    for (line, edge) in content_lines(text, &['#']) {
        let parts = before_dictionary(edge).and_then(|(ends, rest)| Some((ends_in(ends)?, rest)));
        let Some((ends, attributes)) = parts else {
            bad_input!(
                "line {line}: expected two nodes and a dictionary, as in 0 2 {{'weight': 3}}"
            );
        };
        graph.add(Edge { attributes, ..Edge::new(line, ends) })?;
    }
    graph.into_table(rules)
}
