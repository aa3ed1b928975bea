//! Node-link JSON, as NetworkX, D3 and Gephi write it: `nodes`, and `links` or `edges`.

use serde_json::value::RawValue;

use super::json_object::{Object, plain};
use crate::io::text::{LineCounter, at_line};
use crate::io::traffic::graph::{Attribute, Edge, Graph, Node};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

const SOURCE: [&str; 2] = ["source", "from"];
const TARGET: [&str; 2] = ["target", "to"];
/// With the two above, the keys of an edge that say what it is, rather than what it carries.
const STRUCTURE: [&str; 3] = ["id", "key", "undirected"];
/// Gephi and Cytoscape keep an entry's own keys in an object under one of these.
const WRAPPERS: [&str; 2] = ["attributes", "data"];

pub(super) fn is_recognised(text: &str) -> bool {
    let object = Object::parse(text);
    let has = |key: &str| match &object {
        Some(object) => object.has_key(key),
        // A damaged graph is recognised too, so that the message is about its damage.
        None => text.trim_start().starts_with('{') && text.contains(&format!("\"{key}\":")),
    };
    has("nodes") && (has("links") || has("edges"))
}

/// The objects in the list under `key`, with their lines. `top` must have been parsed from `text`.
fn entries<'a>(text: &'a str, top: &Object<'a>, key: &str) -> Result<Vec<(usize, Object<'a>)>> {
    let list = top.raw(key).and_then(|it| serde_json::from_str::<Vec<&RawValue>>(it).ok());
    let Some(list) = list else { bad_input!("{key:?} must be a list") };
    let mut lines = LineCounter::new(text);
    let entry = |raw: &'a RawValue| {
        let line = lines.line_at(raw.get().as_ptr().addr() - text.as_ptr().addr());
        let Some(mut fields) = Object::parse(raw.get()) else {
            bad_input!("line {line}: each entry of {key:?} must be an object");
        };
        let wrapped = WRAPPERS.iter().find_map(|it| Object::parse(fields.raw(it)?));
        for (name, value) in wrapped.into_iter().flat_map(|wrapped| wrapped.0) {
            fields.0.entry(name).or_insert(value);
        }
        Ok((line, fields))
    };
    list.into_iter().map(entry).collect()
}

fn edge(line: usize, fields: Object<'_>) -> Result<Edge<'_>> {
    let end = |keys: &[&str]| {
        fields.text(keys).ok_or_else(|| at_line(line)(format!("the edge has no {}", keys[0])))
    };
    let ends = [end(&SOURCE)?, end(&TARGET)?];
    let is_directed = fields.raw("undirected").and_then(|it| Some(!it.parse::<bool>().ok()?));
    let is_own = |key: &str| !SOURCE.iter().chain(&TARGET).chain(&STRUCTURE).any(|it| *it == key);
    let own = fields.0.into_iter().filter(|(key, _)| is_own(key));
    let attributes = own.filter_map(|(key, value)| Some(Attribute::new(key, plain(value)?)));
    Ok(Edge { line, ends, is_directed, attributes: attributes.collect() })
}

pub(super) fn parse<'a>(text: &'a str, rules: &ReadRules) -> Result<TrafficTable> {
    let top = Object(serde_json::from_str(text).or_else(|it| bad_input!("broken JSON: {it}"))?);
    if top.has_key("links") && top.has_key("edges") {
        bad_input!("the graph has both \"links\" and \"edges\": keep the one that is traffic");
    }
    let edges = entries(text, &top, if top.has_key("links") { "links" } else { "edges" })?;
    // Without ids, D3's edges give the names of their nodes, or else count them from 0.
    let source = edges.first().and_then(|(_, fields)| fields.raw("source"));
    let goes_by_name = source.is_some_and(|it| serde_json::from_str::<String>(it).is_ok());
    let id_keys: &[&str] = if goes_by_name { &["id", "key", "name"] } else { &["id", "key"] };
    let node = |(count, (line, fields)): (usize, (_, Object<'a>))| Node {
        line,
        id: fields.text(id_keys).unwrap_or_else(|| count.to_string().into()),
        label: fields.text(&["label", "name"]).unwrap_or_default(),
    };
    let mut graph = Graph::default();
    graph.nodes = Some(entries(text, &top, "nodes")?.into_iter().enumerate().map(node).collect());
    edges.into_iter().try_for_each(|(line, fields)| graph.add(edge(line, fields)?))?;
    let gephi_type = top.raw("options").and_then(|it| Object::parse(it)?.text(&["type"]));
    graph.is_undirected =
        top.raw("directed") == Some("false") || gephi_type.is_some_and(|it| it == "undirected");
    graph.is_multigraph = top.raw("multigraph") == Some("true");
    graph.into_table(rules)
}
