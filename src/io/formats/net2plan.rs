//! A Net2Plan design. Since version 3 its demands lie in layers and name their nodes by id; before
//! that they lay in a `demandSet`, and counted the nodes from 0.

use itertools::Itertools;

use super::xml::{Document, Element, is_network};
use crate::io::text::{at_line, excerpt, quoted_list};
use crate::io::traffic::graph::{Node, declare};
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

/// Net2Plan's library for IP over WDM adds two nodes with such a tag to every design. They stand
/// for "any origin" and "any destination", and lie on no ring.
const VIRTUAL_TAG: &str = "$$$TAGNODE_INDICATIONVIRTUAL";

pub(super) fn is_recognised(text: &str) -> bool {
    is_network(text) && ["ingressNodeId", "xCoord"].iter().any(|word| text.contains(word))
}

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let document = Document::parse(text)?;
    let below =
        |top, paths: &[&[&str]]| paths.iter().flat_map(|it| document.below(top, it)).collect_vec();
    let demands = |layer| below(layer, &[&["demand"], &["demandSet", "demandEntry"]]);
    let root = document.root();
    let layers = document.below(root, &["layer"]).into_iter().chain([root]).collect_vec();
    let layer =
        chosen(layers.iter().copied().filter(|it| !demands(it).is_empty()).collect(), rules)?;
    if let Some(multicast) = document.below(layer, &["multicastDemand"]).first() {
        bad_input!("line {}: a multicast demand is no pair of sites: remove it", multicast.line);
    }

    let is_virtual = |node| {
        let tags = document.below(node, &["tag"]);
        tags.iter().any(|tag| tag.attribute("value").is_some_and(|it| it.starts_with(VIRTUAL_TAG)))
    };
    let (mut nodes, mut virtual_nodes) = (Vec::new(), Vec::new());
    for (count, node) in below(root, &[&["node"], &["physicalTopology", "node"]]).iter().enumerate()
    {
        let id = node.attribute("id").map_or_else(|| count.to_string().into(), Into::into);
        let label = node.attribute("name").unwrap_or("").into();
        let kind = if is_virtual(node) { &mut virtual_nodes } else { &mut nodes };
        kind.push(Node { line: node.line, id, label });
    }
    let mut table = TrafficTable::new(Layout::Arcs, rules).with_decimal_points();
    let by_id = declare(&mut table, &nodes)?;
    for demand in demands(layer) {
        let site = |end| {
            let id = demand.needed(end)?;
            by_id.site(demand.line, id).map_err(|fault| {
                match virtual_nodes.iter().any(|it| it.id == id) {
                    true => {
                        at_line(demand.line)("an anycast demand is no pair of sites: remove it")
                    }
                    false => fault,
                }
            })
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
    if rules.sheet.is_none() && document.below(root, &["layer"]).len() > 1 {
        table.note(format!(
            "the layer {} is read, since no other has demands",
            excerpt(name(layer))
        ));
    }
    // The lowest layer comes first, and its links are the fibres.
    let links = layers.iter().map(|it| below(it, &[&["link"], &["physicalTopology", "link"]]));
    let ends = |link: &Element| {
        let site = |end| by_id.site(link.line, link.attribute(end)?).ok();
        Some([site("originNodeId")?, site("destinationNodeId")?])
    };
    let mut links = links.map(|links| links.into_iter().filter_map(ends).collect_vec());
    Ok(table.with_links(links.find(|links| !links.is_empty()).unwrap_or_default()))
}

fn name(layer: &Element) -> &str {
    layer.needed("name").or(layer.needed("id")).unwrap_or("")
}

/// The one layer with demands, or the one that the user names.
fn chosen<'a>(layers: Vec<&'a Element>, rules: &Rules) -> Result<&'a Element> {
    let names = |layer: &'a Element| ["name", "id"].map(|it| layer.attribute(it).unwrap_or(""));
    let is_wanted =
        |layer: &&&'a Element| rules.sheet.as_ref().is_none_or(|it| names(layer).contains(&&**it));
    match layers.iter().filter(is_wanted).exactly_one() {
        Ok(layer) => Ok(layer),
        Err(_) if layers.is_empty() => bad_input!("there is no demand to carry"),
        Err(_) => {
            bad_input!(
                "choose a layer with --layer: {}",
                quoted_list(layers.iter().copied().map(name))
            )
        }
    }
}
