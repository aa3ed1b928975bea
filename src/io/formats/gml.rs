//! GML: `graph [ node [ id 0 label "A" ] edge [ source 0 target 1 ] ]`.

use std::borrow::Cow;

use itertools::Itertools;

use crate::io::text::at_line;
use crate::io::tokens::{Syntax, Token, Tokens};
use crate::io::traffic::graph::{Attribute, Edge, Graph, Node};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

const SYNTAX: Syntax = Syntax { marks: "[]", comments: &["#"], quotes: "\"" };
/// `Creator` and `Version` may stand before the graph.
const MOST_KEYS_ABOVE: usize = 10;

/// The keys of an edge that say what it is, rather than what it carries.
const STRUCTURE: [&str; 5] = ["source", "target", "id", "key", "directed"];

/// A node or an edge, without the lists within it.
struct Record<'a> {
    line: usize,
    pairs: Vec<(&'a str, &'a str)>,
}

impl<'a> Record<'a> {
    fn read(line: usize, tokens: &mut Tokens<'a>) -> Result<Self> {
        let mut record = Self { line, pairs: Vec::new() };
        while let Some((key, value)) = pair(tokens)? {
            if value.text == "[" {
                tokens.skip_past(["[", "]"])?;
            } else {
                record.pairs.push((key.text, value.unquoted()));
            }
        }
        Ok(record)
    }

    fn get(&self, key: &str) -> Option<&'a str> {
        self.pairs.iter().find(|it| it.0 == key).map(|it| it.1)
    }

    fn needed(&self, key: &str) -> Result<&'a str> {
        self.get(key).ok_or_else(|| at_line(self.line)(format!("the entry has no {key}")))
    }

    fn node(&self) -> Result<Node<'a>> {
        let label = self.get("label").or(self.get("name")).unwrap_or_default();
        Ok(Node { line: self.line, id: self.needed("id")?.into(), label: decoded(label) })
    }

    fn edge(&self) -> Result<Edge<'a>> {
        let own = self.pairs.iter().filter(|(key, _)| !STRUCTURE.contains(key));
        Ok(Edge {
            // Gephi marks each edge of a graph that has both kinds.
            is_directed: self.get("directed").map(|flag| flag != "0"),
            attributes: own.map(|&(key, value)| Attribute::new(key, value)).collect(),
            ..Edge::new(self.line, [self.needed("source")?, self.needed("target")?])
        })
    }
}

/// GML spells letters as HTML does. An `&` that begins no entity stands for itself.
fn decoded(text: &str) -> Cow<'_, str> {
    let piece = |piece: &str| {
        let (plain, entity) = piece.split_at(piece.rfind('&').unwrap_or(piece.len()));
        plain.to_owned() + &quick_xml::escape::unescape(entity).unwrap_or(entity.into())
    };
    text.split_inclusive(';').map(piece).collect()
}

/// The next key and value of a list, or `None` at its end.
fn pair<'a>(tokens: &mut Tokens<'a>) -> Result<Option<(Token<'a>, Token<'a>)>> {
    match tokens.needed("\"]\"")? {
        Token { text: "]", .. } => Ok(None),
        key if !key.text.starts_with(|c: char| c.is_alphabetic() || c == '_') => {
            Err(key.unexpected("a key"))
        }
        key => match tokens.needed("a value")? {
            end @ Token { text: "]", .. } => Err(end.unexpected("a value")),
            value => Ok(Some((key, value))),
        },
    }
}

fn within_graph(text: &str) -> Option<Tokens<'_>> {
    let mut tokens = Tokens::new(text, &SYNTAX);
    let is_graph = |(key, value): (Token<'_>, Token<'_>)| (key.text, value.text) == ("graph", "[");
    tokens.by_ref().tuples().take(MOST_KEYS_ABOVE).any(is_graph).then_some(tokens)
}

pub(super) fn is_recognised(text: &str) -> bool {
    within_graph(text).is_some()
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let Some(mut tokens) = within_graph(text) else { bad_input!("there is no `graph [`") };
    let (mut graph, mut nodes) = (Graph::default(), Vec::new());
    graph.is_undirected = true;
    while let Some((key, value)) = pair(&mut tokens)? {
        match (key.text, value.text) {
            ("node", "[") => nodes.push(Record::read(key.line, &mut tokens)?.node()?),
            ("edge", "[") => graph.add(Record::read(key.line, &mut tokens)?.edge()?)?,
            (_, "[") => tokens.skip_past(["[", "]"])?,
            ("directed", "1") => graph.is_undirected = false,
            ("directed", other) if other != "0" => return Err(value.unexpected("0 or 1")),
            ("multigraph", "1") => graph.is_multigraph = true,
            _ => {}
        }
    }
    if let Some(more) = tokens.find(|it| ["graph", "node", "edge"].contains(&it.text)) {
        bad_input!("line {}: the graph has ended, but another {} follows", more.line, more.text);
    }
    graph.nodes = Some(nodes);
    graph.into_table(rules)
}
