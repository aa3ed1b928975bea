//! A Net2Plan design. Since version 3 its demands lie in layers and name their nodes by id; before
//! that they lay in a `demandSet`, and counted the nodes from 0.

use std::collections::HashSet;

use itertools::Itertools;

use super::xml::{Document, Element, is_network};
use crate::io::text::{excerpt, quoted_list};
use crate::io::traffic::graph::{Node, SitesById, declare};
use crate::io::traffic::{ReadRules, TableForm, TrafficTable};
use crate::model::{Result, bad_input};

/// Net2Plan's library for IP over WDM adds two nodes with such a tag to every design. They stand
/// for "any origin" and "any destination", and lie on no ring.
const VIRTUAL_TAG: &str = "$$$TAGNODE_INDICATIONVIRTUAL";

pub(super) fn is_recognised(text: &str) -> bool {
    is_network(text) && ["ingressNodeId", "xCoord"].iter().any(|word| text.contains(word))
}

/// Where each kind of element lies: since version 3, and before it.
type Paths = [&'static [&'static str]; 2];
const NODES: Paths = [&["node"], &["physicalTopology", "node"]];
const LINKS: Paths = [&["link"], &["physicalTopology", "link"]];
const DEMANDS: Paths = [&["demand"], &["demandSet", "demandEntry"]];

fn below<'a>(document: &'a Document, top: &'a Element, paths: Paths) -> Vec<&'a Element> {
    paths.iter().flat_map(|path| document.below(top, path)).collect()
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let document = Document::parse(text)?;
    let named_layers = document.below(document.root(), &["layer"]);
    let layers = named_layers.iter().copied().chain([document.root()]).collect_vec();
    let has_demands = |layer: &&Element| !below(&document, layer, DEMANDS).is_empty();
    let layer = chosen(layers.iter().copied().filter(has_demands).collect(), rules)?;
    if let Some(multicast) = document.below(layer, &["multicastDemand"]).first() {
        bad_input!("line {}: a multicast demand is no pair of sites: remove it", multicast.line);
    }

    let (virtual_nodes, nodes) = virtual_and_real_nodes(&document);
    let virtual_ids: HashSet<_> = virtual_nodes.iter().map(|node| &*node.id).collect();
    let mut table = TrafficTable::new(TableForm::Arcs, rules).with_decimal_points();
    let by_id = declare(&mut table, &nodes)?;
    for demand in below(&document, layer, DEMANDS) {
        let site = |end| match demand.needed(end)? {
            id if virtual_ids.contains(id) => {
                bad_input!("line {}: an anycast demand is no pair of sites: remove it", demand.line)
            }
            id => by_id.site(demand.line, id),
        };
        let amount = demand
            .needed("offeredTrafficInErlangs")
            .or_else(|_| demand.needed("offeredTraffic"))?;
        table.add(demand.line, (site("ingressNodeId")?, site("egressNodeId")?), amount)?;
    }

    if !virtual_nodes.is_empty() {
        let names = quoted_list(virtual_nodes.iter().map(|node| &node.label));
        table.note(format!("the virtual nodes are no sites, and are left out: {names}"));
    }
    if rules.sheet.is_none() && named_layers.len() > 1 {
        let name = excerpt(name(layer));
        table.note(format!("the layer {name} is read, since no other has demands"));
    }
    // The first layer that has links is taken to be that of the fibres.
    let mut links = layers.iter().map(|layer| links_in(&document, layer, &by_id));
    table.links = links.find(|links| !links.is_empty()).unwrap_or_default();
    Ok(table)
}

fn virtual_and_real_nodes(document: &Document) -> (Vec<Node<'_>>, Vec<Node<'_>>) {
    let is_virtual_tag =
        |tag: &&Element| tag.attribute("value").is_some_and(|it| it.starts_with(VIRTUAL_TAG));
    let (mut virtual_nodes, mut real_nodes) = (Vec::new(), Vec::new());
    for (count, element) in below(document, document.root(), NODES).into_iter().enumerate() {
        let id = element.attribute("id").map_or_else(|| count.to_string().into(), Into::into);
        let label = element.attribute("name").unwrap_or("").into();
        let is_virtual = document.below(element, &["tag"]).iter().any(is_virtual_tag);
        let nodes = if is_virtual { &mut virtual_nodes } else { &mut real_nodes };
        nodes.push(Node { line: element.line, id, label });
    }
    (virtual_nodes, real_nodes)
}

/// Those between real nodes.
fn links_in(document: &Document, layer: &Element, by_id: &SitesById<'_>) -> Vec<[usize; 2]> {
    let ends = |link: &Element| {
        let site = |end| by_id.site(link.line, link.attribute(end)?).ok();
        Some([site("originNodeId")?, site("destinationNodeId")?])
    };
    below(document, layer, LINKS).into_iter().filter_map(ends).collect()
}

fn name(layer: &Element) -> &str {
    layer.needed("name").or(layer.needed("id")).unwrap_or("")
}

/// The one layer with demands, or the one that the user names.
fn chosen<'a>(layers: Vec<&'a Element>, rules: &ReadRules) -> Result<&'a Element> {
    let names = |layer: &'a Element| ["name", "id"].map(|it| layer.attribute(it).unwrap_or(""));
    let is_wanted =
        |layer: &&&'a Element| rules.sheet.as_ref().is_none_or(|it| names(layer).contains(&&**it));
    match layers.iter().filter(is_wanted).exactly_one() {
        Ok(layer) => Ok(layer),
        Err(_) if layers.is_empty() => bad_input!("there is no demand to carry"),
        Err(_) => {
            let names = quoted_list(layers.iter().copied().map(name));
            bad_input!("choose a layer with the option `layer`: {names}")
        }
    }
}
