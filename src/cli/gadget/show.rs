//! `ringgroom gadget show`.

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::json;

use crate::cli::console;
use crate::cli::output::{OutputArgs, block_row, count, in_figures, write_verdict};
use crate::library::LibraryEntry;
use crate::model::{Result, shapes};

pub(super) fn show(
    entry: &LibraryEntry,
    output: &OutputArgs,
    preface: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let (outcome, design) = (entry.outcome(), entry.design().design());
    let classes = shapes(design);
    let as_json =
        classes.iter().map(|s| json!({"nodes": s.nodes, "arcs": s.arcs, "blocks": s.blocks}));
    let document = (entry.document(&outcome).with("ratio", entry.ratio().to_string()))
        .with("composes", entry.weight_and_parts().is_some())
        .with("shapes", as_json.collect_vec());
    output.deliver(&document, |out| {
        preface(out)?;
        writeln!(out, "{}: {} ADMs for each request.", entry.name(), in_figures(entry.ratio()))?;
        write_verdict(out, &outcome)?;
        match entry.weight_and_parts() {
            Some((weight, parts)) => {
                writeln!(out, "It composes: {parts} parts of even weight {weight}, in dealt order.")
            }
            None if entry.instance().is_tournament() => {
                writeln!(out, "It does not compose, but can fill a group.")
            }
            None => writeln!(
                out,
                "It does not compose: that needs equal parts of even weight, in dealt order."
            ),
        }?;
        writeln!(out, "Found by: {}", entry.command().escape_debug())?;
        if let Some(refutation) = &entry.refutation {
            writeln!(out, "Bound by: {}", refutation.command.escape_debug())?;
        }
        let blocks = design.blocks().collect_vec();
        for (number, shape) in (1..).zip(&classes) {
            let (many, nodes, arcs) =
                (count(shape.blocks.len(), "block"), shape.nodes, count(shape.arcs, "arc"));
            writeln!(out, "\nShape {number}: {many} with {nodes} nodes and {arcs}")?;
            let row =
                |&index: &usize| block_row(entry.instance(), index, blocks[index]).split_off(2);
            console::columns(out, &shape.blocks.iter().map(row).collect_vec())?;
        }
        Ok(())
    })
}
