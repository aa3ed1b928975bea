//! NetworkX's multiline adjacency list: a line with a node and its number of neighbours, and then a
//! line for each of those, with the dictionary of its edge.

use super::python::before_dictionary;
use crate::io::text::content_lines;
use crate::io::traffic::graph::{Edge, Graph, Node};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

const SEPARATORS: [char; 4] = [' ', '\t', ',', ';'];

fn node_and_degree(line: &str) -> Option<(&str, usize)> {
    let (node, degree) = line.rsplit_once(SEPARATORS)?;
    Some((node.trim_end(), degree.parse().ok()?))
}

pub(super) fn is_recognised(text: &str) -> bool {
    let lines = content_lines(text, &['#']).map(|(_, line)| line);
    let mut lines = lines.skip_while(|line| matches!(node_and_degree(line), Some((_, 0))));
    lines.next().and_then(node_and_degree).is_some()
        && lines.next().and_then(before_dictionary).is_some()
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let (mut graph, mut nodes) = (Graph::default(), Vec::new());
    let mut lines = content_lines(text, &['#']);
    while let Some((top, head)) = lines.next() {
        let Some((node, degree)) = node_and_degree(head) else {
            bad_input!("line {top}: expected a node and its number of neighbours");
        };
        nodes.push(Node::unlabelled(top, node));
        for _ in 0..degree {
            let Some((line, text)) = lines.next() else {
                bad_input!("line {top}: the file ends before these {degree} neighbours");
            };
            let Some((neighbour, attributes)) = before_dictionary(text) else {
                bad_input!(
                    "line {line}: expected a node and a dictionary, as in 2 {{'weight': 3}}"
                );
            };
            let ends = [node, neighbour.trim_end_matches(SEPARATORS)];
            graph.add(Edge { attributes, ..Edge::new(line, ends) })?;
        }
    }
    graph.nodes = Some(nodes);
    graph.into_table(rules)
}
