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
        // A damaged graph is to hear of its damage, and not that it is no instance.
        None => text.trim_start().starts_with('{') && text.contains(&format!("\"{key}\":")),
    };
    has("nodes") && (has("links") || has("edges"))
}

struct Entry<'a> {
    line: usize,
    fields: Object<'a>,
}

/// The objects in the list under `key`. `top` must have been parsed from `text`.
fn entries<'a>(text: &'a str, top: &Object<'a>, key: &str) -> Result<Vec<Entry<'a>>> {
    let Some(list) = top.get::<Vec<&RawValue>>(key) else { bad_input!("{key:?} must be a list") };
    let mut lines = LineCounter::new(text);
    let entry = |raw: &'a RawValue| {
        let line = lines.line_at(raw.get().as_ptr().addr() - text.as_ptr().addr());
        let Some(mut fields) = Object::parse(raw.get()) else {
            bad_input!("line {line}: each entry of {key:?} must be an object");
        };
        let wrapped = WRAPPERS.iter().find_map(|it| fields.get::<Object<'a>>(it));
        for (name, value) in wrapped.into_iter().flat_map(|wrapped| wrapped.0) {
            fields.0.entry(name).or_insert(value);
        }
        Ok(Entry { line, fields })
    };
    list.into_iter().map(entry).collect()
}

fn edge(Entry { line, fields }: Entry<'_>) -> Result<Edge<'_>> {
    let end = |keys: &[&str]| {
        fields.text(keys).ok_or_else(|| at_line(line)(format!("the edge has no {}", keys[0])))
    };
    let ends = [end(&SOURCE)?, end(&TARGET)?];
    let is_directed = fields.get::<bool>("undirected").map(|is_undirected| !is_undirected);
    let is_own = |key: &str| !SOURCE.iter().chain(&TARGET).chain(&STRUCTURE).any(|it| *it == key);
    let own = fields.0.into_iter().filter(|(key, _)| is_own(key));
    let attributes = own.filter_map(|(key, value)| Some(Attribute::new(key, plain(value)?)));
    Ok(Edge { line, ends, is_directed, attributes: attributes.collect() })
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let top: Object<'_> =
        serde_json::from_str(text).or_else(|cause| bad_input!("broken JSON: {cause}"))?;
    if top.has_key("links") && top.has_key("edges") {
        bad_input!("the graph has both \"links\" and \"edges\": keep the one that is traffic");
    }
    let edges = entries(text, &top, if top.has_key("links") { "links" } else { "edges" })?;
    // Without ids, D3's edges give the names of their nodes, or else count them from 0.
    let goes_by_name = edges.first().is_some_and(|it| it.fields.get::<String>("source").is_some());
    let id_keys: &[&str] = if goes_by_name { &["id", "key", "name"] } else { &["id", "key"] };
    let node = |(count, Entry { line, fields }): (usize, _)| Node {
        line,
        id: fields.text(id_keys).unwrap_or_else(|| count.to_string().into()),
        label: fields.text(&["label", "name"]).unwrap_or_default(),
    };
    let mut graph = Graph::default();
    graph.nodes = Some(entries(text, &top, "nodes")?.into_iter().enumerate().map(node).collect());
    edges.into_iter().try_for_each(|entry| graph.add(edge(entry)?))?;
    let gephi_type = top.get::<Object<'_>>("options").and_then(|it| it.text(&["type"]));
    graph.is_undirected =
        top.get("directed") == Some(false) || gephi_type.is_some_and(|it| it == "undirected");
    graph.is_multigraph = top.get("multigraph") == Some(true);
    graph.into_table(rules)
}
