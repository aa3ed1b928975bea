//! GML: `graph [ node [ id 0 label "A" ] edge [ source 0 target 1 ] ]`.

use std::borrow::Cow;

use itertools::Itertools;

use crate::io::text::at_line;
use crate::io::tokens::{Syntax, Token, Tokens};
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

const SYNTAX: Syntax = Syntax { marks: "[]", comments: &["#"], quotes: "\"" };
/// `Creator` and `Version` may stand before the graph.
const MOST_KEYS_ABOVE: usize = 10;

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

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let Some(mut tokens) = within_graph(text) else { bad_input!("there is no `graph [`") };
    let (mut nodes, mut edges, mut layout) = (Vec::new(), Vec::new(), Layout::Edges);
    while let Some((key, value)) = pair(&mut tokens)? {
        match (key.text, value.text) {
            ("node", "[") => nodes.push(Record::read(key.line, &mut tokens)?),
            ("edge", "[") => edges.push(Record::read(key.line, &mut tokens)?),
            (_, "[") => tokens.skip_past(["[", "]"])?,
            ("directed", "1") => layout = Layout::Arcs,
            ("directed", other) if other != "0" => return Err(value.unexpected("0 or 1")),
            _ => {}
        }
    }
    if let Some(more) = tokens.find(|it| ["graph", "node", "edge"].contains(&it.text)) {
        bad_input!("line {}: the graph has ended, but another {} follows", more.line, more.text);
    }
    let label = |node: &Record<'_>| {
        let label = node.get("label").or(node.get("name")).unwrap_or_default();
        quick_xml::escape::unescape(label).map_or_else(|_| label.to_owned(), Cow::into_owned)
    };
    let labels = nodes.iter().map(label).collect_vec();
    let declared =
        nodes.iter().zip(&labels).map(|(it, label)| Ok((it.line, it.needed("id")?, &**label)));
    let mut table = TrafficTable::new(layout, rules).with_decimal_points();
    let by_id = table.declare_labelled(&declared.collect::<Result<Vec<_>>>()?)?;
    let (mut ends, mut attributes) = (Vec::new(), Vec::new());
    for edge in &edges {
        let site = |key| by_id.site(edge.line, edge.needed(key)?);
        ends.push((site("source")?, site("target")?));
        let pairs = edge.pairs.iter().copied();
        let own = pairs.filter(|(key, _)| !["source", "target", "id", "key"].contains(key));
        attributes.push((edge.line, own.collect()));
    }
    table.with_edges(ends, &attributes, rules)
}
