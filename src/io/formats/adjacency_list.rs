//! An adjacency list as NetworkX writes it: on each line a node, and then its neighbours.
//!
//! Nothing in the line `0 1 2` tells two neighbours from one neighbour and an amount. So it takes
//! other evidence: NetworkX's comments, or the file's extension. Ragged lines are none, since a
//! triangular or a damaged table has them too.

use std::collections::HashSet;

use itertools::Itertools;

use crate::io::text::content_lines;
use crate::io::traffic::graph::{Edge, Graph, Node};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::Result;

/// NetworkX writes the command, the time and the graph's name above adjacency lists, and nothing
/// above edge lists.
pub(super) fn is_recognised(text: &str) -> bool {
    let top = content_lines(text, &[]).map(|(_, line)| line).take_while(|it| it.starts_with('#'));
    top.tuple_windows().any(|(_, time, _)| time.starts_with("# GMT ")) && is_possible(text)
}

fn lines(text: &str) -> impl Iterator<Item = (usize, impl Iterator<Item = &str> + Clone)> {
    content_lines(text, &['#']).map(|(line, text)| {
        let words = text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        (line, words.take_while(|word| !word.starts_with('#')))
    })
}

/// The nodes that begin the lines, if none begins two.
fn heads(text: &str) -> Option<HashSet<&str>> {
    let mut heads = HashSet::new();
    let is_new = |head: Option<_>| head.is_some_and(|it| heads.insert(it));
    lines(text).map(|(_, mut words)| words.next()).all(is_new).then_some(heads)
}

pub(super) fn is_possible(text: &str) -> bool {
    heads(text).is_some_and(|heads| !heads.is_empty())
}

/// What to tell the user of a text that is taken for a table, but would do as an adjacency list.
pub(super) fn doubt(text: &str) -> Option<&'static str> {
    let remedy = "if the file is an adjacency list, give it the extension .adjlist";
    let heads = heads(text)?;
    // Each neighbour has a line of its own, and no line names a node twice.
    let is_closed = lines(text)
        .all(|(_, mut words)| words.clone().all(|it| heads.contains(it)) && words.all_unique());
    (is_closed && lines(text).any(|(_, words)| words.count() > 2)).then_some(remedy)
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let (mut graph, mut heads, mut neighbours) = (Graph::default(), Vec::new(), Vec::new());
    for (line, mut words) in lines(text) {
        let Some(head) = words.next() else { continue };
        heads.push((line, head));
        for neighbour in words {
            neighbours.push((line, neighbour));
            graph.add(Edge::new(line, [head, neighbour]))?;
        }
    }
    let count = heads.len();
    let mut nodes = heads.into_iter().chain(neighbours).unique_by(|&(_, id)| id).collect_vec();
    // NetworkX gives each node a line. There, any other word is a piece of a name with a space.
    if is_recognised(text) {
        nodes.truncate(count);
    }
    graph.nodes = Some(nodes.into_iter().map(|(line, id)| Node::unlabelled(line, id)).collect());
    let note =
        "the file is read as an adjacency list: on each line a node, and then its neighbours";
    Ok(graph.into_table(rules)?.with_note(note.into()))
}
