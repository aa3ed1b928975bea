//! nauty's graph6, digraph6 and sparse6: the number of nodes, and then six bits in each letter.
//!
//! The bits of the first two are the adjacency matrix. Those of sparse6 list the edges.

use itertools::Itertools;

use crate::io::text::content_lines;
use crate::io::traffic::graph::{Edge, Graph};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

const HEADERS: [&str; 3] = [">>graph6<<", ">>digraph6<<", ">>sparse6<<"];
/// The letter for the six bits 000000. The one for 111111 also announces a longer number of nodes.
const FIRST_LETTER: u8 = b'?';
const LAST_LETTER: u8 = b'~';

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Undirected,
    Directed,
    Sparse,
}

struct Code<'a> {
    kind: Kind,
    nodes: usize,
    letters: &'a [u8],
}

fn bits(letters: &[u8]) -> impl Iterator<Item = bool> {
    letters
        .iter()
        .flat_map(|letter| (0..6).rev().map(move |at| (letter - FIRST_LETTER) >> at & 1 == 1))
}

fn number(bits: impl Iterator<Item = bool>) -> u64 {
    bits.fold(0, |number, bit| 2 * number + u64::from(bit))
}

impl<'a> Code<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        let line = HEADERS.iter().find_map(|it| line.strip_prefix(it)).unwrap_or(line);
        let (kind, letters) = match line.as_bytes() {
            [b'&', rest @ ..] => (Kind::Directed, rest),
            [b':', rest @ ..] => (Kind::Sparse, rest),
            all => (Kind::Undirected, all),
        };
        if !letters.iter().all(|letter| (FIRST_LETTER..=LAST_LETTER).contains(letter)) {
            return None;
        }
        let (size, letters) = match letters {
            [LAST_LETTER, LAST_LETTER, rest @ ..] => rest.split_at_checked(6)?,
            [LAST_LETTER, rest @ ..] => rest.split_at_checked(3)?,
            _ => letters.split_at_checked(1)?,
        };
        let nodes = usize::try_from(number(bits(size))).ok()?;
        let fits = match kind {
            Kind::Undirected => {
                letters.len() == ((nodes.checked_mul(nodes)? - nodes) / 2).div_ceil(6)
            }
            Kind::Directed => letters.len() == nodes.checked_mul(nodes)?.div_ceil(6),
            Kind::Sparse => true,
        };
        fits.then_some(Self { kind, nodes, letters })
    }

    fn edges(&self) -> Box<dyn Iterator<Item = (usize, usize)> + '_> {
        let (nodes, bits) = (self.nodes, bits(self.letters));
        let marked = |(pair, is_edge): (_, bool)| is_edge.then_some(pair);
        match self.kind {
            Kind::Undirected => {
                let pairs = (1..nodes).flat_map(|v| (0..v).map(move |u| (u, v)));
                Box::new(pairs.zip(bits).filter_map(marked))
            }
            Kind::Directed => {
                Box::new((0..nodes).cartesian_product(0..nodes).zip(bits).filter_map(marked))
            }
            Kind::Sparse => Box::new(self.listed_edges()),
        }
    }

    /// Each entry of sparse6 is a bit and a node. The bit moves the current node on by one. Then a
    /// later node becomes the current one, and any other is joined to it.
    fn listed_edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let width = self.nodes.next_power_of_two().ilog2() as usize;
        let (mut bits, mut current) = (bits(self.letters), 0);
        let entries = (0..6 * self.letters.len() / (1 + width)).map_while(move |_| {
            current += usize::from(bits.next()?);
            let node = number(bits.by_ref().take(width)) as usize;
            let edge = (node <= current).then_some((node, current));
            current = current.max(node);
            // The last letter is padded with ones, which lead beyond the last node.
            (current < self.nodes).then_some(edge)
        });
        entries.flatten()
    }
}

pub(super) fn is_recognised(text: &str) -> bool {
    let mut lines = content_lines(text, &['#']).map(|(_, line)| line).peekable();
    let has_header = |line: &&str| HEADERS.iter().any(|header| line.starts_with(header));
    // One word may be a table's title, so every line must be a graph.
    lines.peek().is_some_and(has_header)
        || (lines.peek().is_some() && lines.all(|line| Code::parse(line).is_some()))
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let mut lines = content_lines(text, &['#']).filter(|(_, line)| !HEADERS.contains(line));
    let (line, code) = lines.next().unwrap_or((1, ""));
    let Some(code) = Code::parse(code) else {
        bad_input!("line {line}: this is not graph6 or sparse6: a letter or the length is wrong");
    };
    if let Some((line, _)) = lines.next() {
        bad_input!("line {line}: a second graph begins: give one at a time");
    }
    let mut graph = Graph::numbered(line, 0..code.nodes);
    graph.is_undirected = code.kind != Kind::Directed;
    graph.is_multigraph = code.kind == Kind::Sparse;
    for (u, v) in code.edges() {
        graph.add(Edge::new(line, [u.to_string(), v.to_string()]))?;
    }
    graph.into_table(rules)
}
