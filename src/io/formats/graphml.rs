//! GraphML, with the places in which NetworkX, igraph, Gephi and yEd keep names and amounts.

use std::collections::HashMap;

use super::xml::{Document, Element, root_name};
use crate::io::text::excerpt;
use crate::io::traffic::graph::{Attribute, Edge, Graph, Node};
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

/// The attributes that may name a node, the best first.
const LABELS: [&str; 2] = ["label", "name"];

pub(super) fn is_recognised(text: &str) -> bool {
    root_name(text).is_some_and(|name| name == "graphml")
}

/// `names` has the name of each attribute by the id of its key. `drawn` is the element in which yEd
/// keeps the text that it shows.
fn attributes<'a>(
    document: &'a Document,
    names: &HashMap<&str, &'a str>,
    owner: &'a Element,
    drawn: &str,
) -> Result<Vec<Attribute<'a>>> {
    let labels = document.below(owner, &["data", "*", drawn]);
    let label = labels.iter().map(|label| label.text()).find(|text| !text.is_empty());
    let mut attributes = Vec::new();
    for data in document.below(owner, &["data"]) {
        let key = data.needed("key")?;
        let Some(&name) = names.get(key) else {
            bad_input!("line {}: the key {} is not declared", data.line, excerpt(key));
        };
        attributes.extend((!data.text().is_empty()).then(|| Attribute::new(name, data.text())));
    }
    attributes.extend(label.map(|label| Attribute::new("label", label)));
    Ok(attributes)
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let document = Document::parse(text)?;
    let top = match document.below(document.root(), &["graph"])[..] {
        [] => bad_input!("the GraphML file has no graph"),
        [only] => only,
        [_, second, ..] => {
            bad_input!("line {}: a second graph begins: give one at a time", second.line)
        }
    };
    if let Some(nested) = document.below(top, &["*", "graph"]).first() {
        bad_input!("line {}: a graph lies within another: ungroup its nodes", nested.line);
    }
    if let Some(hyperedge) = document.below(top, &["hyperedge"]).first() {
        bad_input!("line {}: a hyperedge is no pair of sites: remove it", hyperedge.line);
    }
    let (mut graph, mut nodes, mut names) = (Graph::default(), Vec::new(), HashMap::new());
    for key in document.below(document.root(), &["key"]) {
        let id = key.needed("id")?;
        let name = key.attribute("attr.name").unwrap_or(id);
        names.insert(id, name);
        if matches!(key.attribute("for"), None | Some("edge" | "all")) {
            let default = document.text_of(key, "default");
            graph.defaults.extend(default.map(|value| Attribute::new(name, value)));
        }
    }
    for node in document.below(top, &["node"]) {
        let attributes = attributes(&document, &names, node, "NodeLabel")?;
        let named = |name: &&str| attributes.iter().find(|it| it.name.eq_ignore_ascii_case(name));
        let label = LABELS.iter().find_map(named).map(|it| it.value.clone()).unwrap_or_default();
        nodes.push(Node { line: node.line, id: node.needed("id")?.into(), label });
    }
    for edge in document.below(top, &["edge"]) {
        graph.add(Edge {
            is_directed: edge.flag("directed"),
            attributes: attributes(&document, &names, edge, "EdgeLabel")?,
            ..Edge::new(edge.line, [edge.needed("source")?, edge.needed("target")?])
        })?;
    }
    graph.nodes = Some(nodes);
    graph.is_undirected = top.attribute("edgedefault") == Some("undirected");
    graph.into_table(rules)
}
