//! `ringgroom gadget list`.

use itertools::Itertools;
use serde_json::json;

use crate::cli::console;
use crate::cli::output::in_figures;
use crate::library::LibraryEntry;
use crate::model::Result;

pub(super) fn list(entries: &[&LibraryEntry], as_json: bool) -> Result<()> {
    if as_json {
        let object = |entry: &&LibraryEntry| {
            let instance = entry.instance();
            json!({
                "name": entry.name(),
                "c": instance.capacity(),
                "parts": instance.part_sizes().unwrap_or_else(|| vec![1; instance.nodes()]),
                "adms": entry.design().adms(),
                "arcs": instance.total_units(),
                "routing": instance.routing(),
                "composes": entry.weight_and_parts().is_some(),
                "shipped": entry.path.is_none(),
                "command": entry.command(),
            })
        };
        return console::print_json(&entries.iter().map(object).collect_vec());
    }
    let row = |entry: &&LibraryEntry| {
        let (instance, outcome) = (entry.instance(), entry.outcome());
        vec![
            entry.name().to_owned(),
            instance.graph_name(),
            entry.design().adms().to_string(),
            instance.total_units().to_string(),
            in_figures(entry.ratio()),
            outcome.status().to_string(),
            if entry.weight_and_parts().is_some() { "yes" } else { "no" }.into(),
            if entry.path.is_none() { "shipped" } else { "yours" }.into(),
        ]
    };
    let header = ["name", "graph", "ADMs", "arcs", "ratio", "status", "composes", "from"];
    let rows = [header.map(String::from).to_vec()].into_iter().chain(entries.iter().map(row));
    console::print(|out| console::columns(out, &rows.collect_vec()))
}
