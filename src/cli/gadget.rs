//! `ringgroom gadget`.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::Itertools;
use num_rational::Ratio;
use serde_json::json;

use super::gadget_find::{FindArgs, find};
use super::report::{OutputArgs, block_row, count, write_verdict};
use super::search_args::LibraryArgs;
use super::{Exit, console};
use crate::error::{Error, Result, bad_input};
use crate::gadget::shapes::shapes;
use crate::io::result::read_design;
use crate::library::Entry;

/// Find, list, show and add stored designs
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16")]
pub(super) enum Command {
    /// Hunt over multipartite graphs for a gadget with few ADMs for each request
    #[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16 --no-library")]
    Find(FindArgs),
    /// List the stored designs
    #[command(after_help = "Example:\n  ringgroom gadget list -c 4")]
    List {
        /// Only those for this grooming factor
        #[arg(short)]
        c: Option<usize>,
        /// Print JSON instead of text
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Show a stored design, with its blocks grouped by shape
    #[command(after_help = "Example:\n  ringgroom gadget show c2-k4x4")]
    Show {
        /// A name from `gadget list`
        name: String,
        #[command(flatten)]
        output: OutputArgs,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Check the design in a result file, and store it if it is the best for its instance
    #[command(
        after_help = "Example:\n  ringgroom solve --parts 2^5 -c 4 -o k.json; ringgroom gadget add k.json"
    )]
    Add {
        /// A result file
        file: PathBuf,
        #[command(flatten)]
        library: LibraryArgs,
    },
}

pub(super) fn in_figures(ratio: Ratio<usize>) -> String {
    format!("{ratio} = {:.4}", *ratio.numer() as f64 / *ratio.denom() as f64)
}

pub(super) fn run(command: &Command) -> Result<Exit> {
    match command {
        Command::Find(args) => find(args),
        Command::List { c, json, library } => {
            let library = library.open()?;
            let entries =
                library.entries().filter(|e| c.is_none_or(|c| e.instance().capacity() == c));
            let order =
                |e: &&Entry| (e.instance().capacity(), e.composing_shape(), e.instance().nodes());
            list(&entries.sorted_by_key(order).collect_vec(), *json)
        }
        Command::Show { name, output, library } => match library.open()?.named(name) {
            Some(entry) => show(entry, output, |_| Ok(())),
            None => bad_input!("no stored design is named {name:?}: see `ringgroom gadget list`"),
        },
        Command::Add { file, library } => add(file, library),
    }
    .map(|()| Exit::Ran)
}

fn list(entries: &[&Entry], as_json: bool) -> Result<()> {
    if as_json {
        let object = |entry: &&Entry| {
            let instance = entry.instance();
            json!({
                "name": entry.name,
                "c": instance.capacity(),
                "parts": instance.part_sizes().unwrap_or_else(|| vec![1; instance.nodes()]),
                "adms": entry.design.adms(),
                "arcs": instance.total_units(),
                "routing": instance.routing(),
                "composes": entry.composing_shape().is_some(),
                "shipped": entry.path.is_none(),
                "command": entry.command,
            })
        };
        return console::print_json(&entries.iter().map(object).collect_vec());
    }
    let row = |entry: &&Entry| {
        let (instance, outcome) = (entry.instance(), entry.outcome());
        vec![
            entry.name.clone(),
            instance.graph_name(),
            entry.design.adms().to_string(),
            instance.total_units().to_string(),
            in_figures(entry.ratio()),
            outcome.status().to_string(),
            if entry.composing_shape().is_some() { "yes" } else { "no" }.into(),
            if entry.path.is_none() { "shipped" } else { "yours" }.into(),
        ]
    };
    let header = ["name", "graph", "ADMs", "arcs", "ratio", "status", "composes", "from"];
    let rows = [header.map(String::from).to_vec()].into_iter().chain(entries.iter().map(row));
    console::print(|out| console::columns(out, &rows.collect_vec()))
}

pub(super) fn show(
    entry: &Entry,
    output: &OutputArgs,
    preface: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let (outcome, design) = (entry.outcome(), entry.design.design());
    let classes = shapes(design);
    let as_json =
        classes.iter().map(|s| json!({"nodes": s.nodes, "arcs": s.arcs, "blocks": s.blocks}));
    let document = (entry.document(&outcome).with("ratio", entry.ratio().to_string()))
        .with("composes", entry.composing_shape().is_some())
        .with("shapes", as_json.collect_vec());
    output.deliver(&document, |out| {
        preface(out)?;
        writeln!(out, "{}: {} ADMs for each request.", entry.name, in_figures(entry.ratio()))?;
        write_verdict(out, &outcome)?;
        match entry.composing_shape() {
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
        writeln!(out, "Found by: {}", entry.command.escape_debug())?;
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

/// Only the design is taken from the file: a stated bound cannot be checked.
fn add(file: &std::path::Path, library: &LibraryArgs) -> Result<()> {
    let (design, stated) = read_design(file)?;
    let mut library = library.open()?;
    if library.folder().is_none() {
        return Err(Error::Input("there is no library to add to: name one with --library".into()));
    }
    let entry = Entry::new(design, stated.command.as_deref().unwrap_or("ringgroom gadget add"));
    let (name, adms) = (entry.name.clone(), entry.design.adms());
    let is_stored = library.store(entry)?;
    let kept = library.named(&name).map_or(adms, |kept| kept.design.adms());
    console::print(|out| match is_stored {
        true => writeln!(out, "Stored {name}, with {adms} ADMs."),
        false => {
            writeln!(out, "Kept {name}, with {kept} ADMs: this design, with {adms}, is no better.")
        }
    })
}
