//! An SNDlib network in XML.

use super::sndlib_native::NativeDemand;
use super::xml::{Document, is_network};
use crate::io::traffic::{ReadRules, TableForm, TrafficTable};
use crate::model::Result;

pub(super) fn is_recognised(text: &str) -> bool {
    is_network(text) && text.contains("networkStructure")
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let document = Document::parse(text)?;
    let mut table = TrafficTable::new(TableForm::Arcs, rules).with_decimal_points();
    for node in document.below(document.root(), &["networkStructure", "nodes", "node"]) {
        table.declare(node.line, node.needed("id")?)?;
    }
    for demand in document.below(document.root(), &["demands", "demand"]) {
        let field = |name| document.text_of(demand, name).ok_or_else(|| demand.lacks(name));
        let (ends, value) = ([field("source")?, field("target")?], field("demandValue")?);
        let routing_unit = field("routingUnit").unwrap_or("1");
        NativeDemand { line: demand.line, ends, routing_unit, value }.add_to(&mut table)?;
    }
    let links = document.below(document.root(), &["networkStructure", "links", "link"]);
    let site = |link, end| table.site(document.text_of(link, end)?);
    let links = links.iter().filter_map(|it| Some([site(it, "source")?, site(it, "target")?]));
    table.links = links.collect();
    Ok(table)
}
