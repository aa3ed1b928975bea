//! nauty's graph6 and digraph6: the size, and then six bits of the adjacency matrix in each letter.

use itertools::{Either, Itertools};

use crate::io::text::content_lines;
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

struct Graph {
    is_directed: bool,
    nodes: usize,
    sixes: Vec<u8>,
}

impl Graph {
    fn parse(line: &str) -> Option<Self> {
        let bare = [">>graph6<<", ">>digraph6<<"].iter().find_map(|it| line.strip_prefix(it));
        let line = bare.unwrap_or(line);
        let letters = line.strip_prefix('&').unwrap_or(line).bytes();
        let sixes: Vec<u8> =
            letters.map(|it| it.checked_sub(63).filter(|&six| six < 64)).collect::<Option<_>>()?;
        let (size, sixes) = match sixes[..] {
            [63, ..] => sixes[1..].split_at_checked(3)?,
            _ => sixes.split_at_checked(1)?,
        };
        let nodes = size.iter().fold(0, |nodes, &six| 64 * nodes + usize::from(six));
        let is_directed = line.starts_with('&');
        let bits = nodes.checked_mul(nodes)?;
        let bits = if is_directed { bits } else { (bits - nodes) / 2 };
        (sixes.len() == bits.div_ceil(6)).then(|| Self { is_directed, nodes, sixes: sixes.into() })
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs = match self.is_directed {
            true => Either::Left((0..self.nodes).cartesian_product(0..self.nodes)),
            false => Either::Right((1..self.nodes).flat_map(|v| (0..v).map(move |u| (u, v)))),
        };
        let bits = self.sixes.iter().flat_map(|six| (0..6).rev().map(move |at| six >> at & 1 == 1));
        pairs.zip(bits).filter_map(|(pair, is_edge)| is_edge.then_some(pair))
    }
}

pub(super) fn is_recognised(text: &str) -> bool {
    let mut lines = content_lines(text, &['#']).map(|(_, line)| line).peekable();
    let has_header = |line: &&str| line.starts_with(">>") && line.contains("6<<");
    // One word may be a table's title, so every line must be a graph.
    lines.peek().is_some_and(has_header)
        || (lines.peek().is_some() && lines.all(|line| Graph::parse(line).is_some()))
}

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let mut lines = content_lines(text, &['#']);
    let (line, code) = lines.next().unwrap_or((1, ""));
    if code.trim_start_matches(">>sparse6<<").starts_with(':') {
        bad_input!("line {line}: this is sparse6: convert it with nauty's `copyg -g`");
    }
    let Some(graph) = Graph::parse(code) else {
        bad_input!("line {line}: this is not graph6: a letter or the length is wrong");
    };
    if let Some((line, _)) = lines.next() {
        bad_input!("line {line}: a second graph begins: give one at a time");
    }
    let mut table =
        TrafficTable::new(if graph.is_directed { Layout::Arcs } else { Layout::Edges }, rules);
    (0..graph.nodes).try_for_each(|node| table.declare(line, &node.to_string()).map(drop))?;
    graph.edges().try_for_each(|ends| table.add(line, ends, "1"))?;
    Ok(table)
}
