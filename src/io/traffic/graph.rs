//! Turns the nodes and edges of any graph file into demands, with notes on how they were read.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;

use super::amount::is_number;
use super::demands::ReadRules;
use super::headings::{amount_columns, rivalry};
use super::rows::MAX_SITES;
use super::sites::Sites;
use super::table::{TableForm, TrafficTable};
use crate::io::text::{at_line, excerpt};
use crate::model::{Result, bad_input};

/// Twice the arcs of the largest ring. Some formats spend only two bits on an edge, so the limit
/// on a file's size does not bound them.
const MAX_EDGES: usize = 2 * MAX_SITES * MAX_SITES;

pub(crate) struct Node<'a> {
    pub line: usize,
    pub id: Cow<'a, str>,
    /// Empty if it has none.
    pub label: Cow<'a, str>,
}

impl<'a> Node<'a> {
    pub fn unlabelled(line: usize, id: impl Into<Cow<'a, str>>) -> Self {
        Self { line, id: id.into(), label: "".into() }
    }
}

pub(crate) struct Attribute<'a> {
    pub name: Cow<'a, str>,
    pub value: Cow<'a, str>,
}

impl<'a> Attribute<'a> {
    pub fn new(name: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

pub(crate) struct Edge<'a> {
    pub line: usize,
    /// The ids of its nodes.
    pub ends: [Cow<'a, str>; 2],
    /// `None` if it is of the same kind as its graph.
    pub is_directed: Option<bool>,
    pub attributes: Vec<Attribute<'a>>,
}

impl<'a> Edge<'a> {
    pub fn new(line: usize, ends: [impl Into<Cow<'a, str>>; 2]) -> Self {
        Self { line, ends: ends.map(Into::into), is_directed: None, attributes: Vec::new() }
    }
}

#[derive(Default)]
pub(crate) struct Graph<'a> {
    /// In ring order. `None` for a format in which the edges introduce them, as a list's rows do.
    pub nodes: Option<Vec<Node<'a>>>,
    /// Where a file does not say so, an edge means what a row of a list does.
    pub is_undirected: bool,
    /// Whether the file says that parallel edges are meant, so that they need no `--sum-repeats`.
    pub is_multigraph: bool,
    /// They count for each edge that lacks them.
    pub defaults: Vec<Attribute<'a>>,
    edges: Vec<Edge<'a>>,
}

impl<'a> Graph<'a> {
    /// A graph whose nodes are known by these numbers.
    pub fn numbered(line: usize, numbers: impl Iterator<Item = usize>) -> Self {
        // One node too many is enough to get the message about the limit.
        let nodes = numbers.take(MAX_SITES + 1).map(|it| Node::unlabelled(line, it.to_string()));
        Self { nodes: Some(nodes.collect()), ..Self::default() }
    }

    pub fn add(&mut self, edge: Edge<'a>) -> Result<()> {
        if self.edges.len() == MAX_EDGES {
            bad_input!("line {}: the graph is beyond the limit of {MAX_EDGES} edges", edge.line);
        }
        self.edges.push(edge);
        Ok(())
    }

    pub fn into_table(self, rules: &ReadRules) -> Result<TrafficTable> {
        let is_arc = |edge: &Edge<'_>| edge.is_directed.unwrap_or(!self.is_undirected);
        let layout = match self.nodes {
            None => TableForm::List,
            Some(_) if self.edges.iter().any(is_arc) => TableForm::Arcs,
            Some(_) => TableForm::Edges,
        };
        let sums_repeats = rules.sums_repeats || self.is_multigraph;
        let table = TrafficTable::new(layout, &ReadRules { sums_repeats, ..rules.clone() });
        let mut table = table.with_decimal_points();
        table.has_named_amounts = true;
        let by_id = self.nodes.as_ref().map(|nodes| declare(&mut table, nodes)).transpose()?;
        let chosen = self.amount_attribute(rules)?;
        let default = self.defaults.iter().find(|it| Some(&*it.name) == chosen);
        let mut has_parallels = false;
        for edge @ Edge { line, .. } in &self.edges {
            let [from, to] = edge.ends.each_ref().map(|id| match &by_id {
                Some(by_id) => by_id.site(*line, id),
                None => table.mention(*line, id),
            });
            let (from, to) = (from?, to?);
            let own = edge.attributes.iter().find(|it| Some(&*it.name) == chosen);
            let amount = match (own.or(default), chosen) {
                (_, None) => "1",
                (Some(attribute), _) if !attribute.value.is_empty() => &attribute.value,
                (_, Some(name)) => {
                    bad_input!("line {line}: the edge has no attribute {}", excerpt(name))
                }
            };
            let known_pairs = table.demands.stated.len();
            table.add(*line, (from, to), amount)?;
            has_parallels |= table.demands.stated.len() == known_pairs;
            if layout == TableForm::Arcs && !is_arc(edge) {
                table.add(*line, (to, from), amount)?;
            }
        }
        table.note(self.meaning_of_edges(chosen));
        if has_parallels && !rules.sums_repeats {
            table.note("this is a multigraph, so its parallel edges are added up".into());
        }
        Ok(table)
    }

    fn attributes(&self) -> impl Iterator<Item = &Attribute<'a>> {
        self.edges.iter().flat_map(|edge| &edge.attributes).chain(&self.defaults)
    }

    /// The name of the attribute that holds the amounts. Without one, each edge is one request.
    fn amount_attribute(&self, rules: &ReadRules) -> Result<Option<&str>> {
        let names = self.attributes().map(|it| &*it.name).unique().collect_vec();
        match (&amount_columns(&names, rules)[..], &rules.amount_column) {
            (&[one, other, ..], _) => bad_input!("{}", rivalry(names[one], names[other], true)),
            (&[one], _) => Ok(Some(names[one])),
            ([], Some(wanted)) => bad_input!("no edge has the attribute {}", excerpt(wanted)),
            ([], None) => Ok(None),
        }
    }

    /// Many graph files are maps of a network, and nothing in them tells those from traffic.
    fn meaning_of_edges(&self, amount_attribute: Option<&str>) -> String {
        if let Some(name) = amount_attribute.map(excerpt) {
            return format!(
                "each edge is read as a demand, not as a fibre, with {name} as its amount"
            );
        }
        let number = self.attributes().find(|it| is_number(&it.value));
        let with_digit =
            || self.attributes().find(|it| it.value.contains(|c: char| c.is_ascii_digit()));
        let unused = number.or_else(with_digit).map(|it| excerpt(&it.name));
        let hint =
            unused.map(|name| format!("; its {name} counts only with the option `amount_column`"));
        format!("each edge is read as one request, not as a fibre{}", hint.unwrap_or_default())
    }
}

pub(crate) struct SitesById<'a>(HashMap<&'a str, usize>);

impl SitesById<'_> {
    pub fn site(&self, line: usize, id: &str) -> Result<usize> {
        let site = self.0.get(id).copied();
        site.ok_or_else(|| at_line(line)(format!("{} is no node of the file", excerpt(id))))
    }
}

/// Makes the nodes the table's sites. Their ids name them unless their labels can.
pub(crate) fn declare<'a>(
    table: &mut TrafficTable,
    nodes: &'a [Node<'_>],
) -> Result<SitesById<'a>> {
    let mut by_id = HashMap::new();
    for (site, Node { line, id, .. }) in nodes.iter().enumerate() {
        if by_id.insert(&**id, site).is_some() {
            bad_input!("line {line}: two nodes have the id {}", excerpt(id));
        }
    }
    let mut labelled = Sites::default();
    let fault = nodes.iter().find_map(|node| {
        labelled.add(node.label.trim(), node.line).map_err(at_line(node.line)).err()
    });
    let Some(fault) = fault else {
        table.sites = labelled;
        return Ok(SitesById(by_id));
    };
    nodes.iter().try_for_each(|node| table.declare(node.line, &node.id).map(drop))?;
    if nodes.iter().any(|node| !node.label.trim().is_empty()) {
        table.note(format!("the nodes go by their ids, since their labels will not do ({fault})"));
    }
    Ok(SitesById(by_id))
}
