//! A Net2Plan design. Since version 3 its demands lie in layers and name their nodes by id; before
//! that they lay in a `demandSet`, and counted the nodes from 0.

use itertools::Itertools;

use super::xml::{Document, Element, is_network};
use crate::io::text::excerpt;
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

pub(super) fn is_recognised(text: &str) -> bool {
    is_network(text) && ["ingressNodeId", "xCoord"].iter().any(|word| text.contains(word))
}

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let document = Document::parse(text)?;
    let below =
        |top, paths: &[&[&str]]| paths.iter().flat_map(|it| document.below(top, it)).collect_vec();
    let demands = |layer| below(layer, &[&["demand"], &["demandSet", "demandEntry"]]);
    let root = document.root();
    let layers = document.below(root, &["layer"]).into_iter().chain([root]);
    let layer = chosen(layers.filter(|layer| !demands(layer).is_empty()).collect(), rules)?;
    if let Some(multicast) = document.below(layer, &["multicastDemand"]).first() {
        bad_input!("line {}: a multicast demand is no pair of sites: remove it", multicast.line);
    }

    let nodes = below(root, &[&["node"], &["physicalTopology", "node"]]);
    let counts = (0..nodes.len()).map(|count| count.to_string()).collect_vec();
    let declared = nodes.iter().zip(&counts).map(|(node, count)| {
        (node.line, node.attribute("id").unwrap_or(count), node.attribute("name").unwrap_or(""))
    });
    let mut table = TrafficTable::new(Layout::Arcs, rules).with_decimal_points();
    let by_id = table.declare_labelled(&declared.collect_vec())?;
    for demand in demands(layer) {
        let site = |end| by_id.site(demand.line, demand.needed(end)?);
        let amount = demand
            .needed("offeredTrafficInErlangs")
            .or_else(|_| demand.needed("offeredTraffic"))?;
        table.add(demand.line, (site("ingressNodeId")?, site("egressNodeId")?), amount)?;
    }
    Ok(table)
}

/// The one layer with demands, or the one that the user names.
fn chosen<'a>(layers: Vec<&'a Element>, rules: &Rules) -> Result<&'a Element> {
    let names = |layer: &'a Element| ["name", "id"].map(|it| layer.attribute(it).unwrap_or(""));
    let is_wanted =
        |layer: &&&'a Element| rules.sheet.as_ref().is_none_or(|it| names(layer).contains(&&**it));
    let shown =
        |layer: &&'a Element| excerpt(names(layer).iter().find(|it| !it.is_empty()).unwrap_or(&""));
    match layers.iter().filter(is_wanted).exactly_one() {
        Ok(layer) => Ok(layer),
        Err(_) if layers.is_empty() => bad_input!("there is no demand to carry"),
        Err(_) => {
            bad_input!("choose a layer with --layer: {}", layers.iter().map(shown).join(", "))
        }
    }
}
