//! `ringgroom gadget show`.

use itertools::Itertools;
use ringgroom::{BaseForm, Language, LibraryEntry, export};

use crate::cli::choices::one_of;
use crate::cli::console::{self, Text};
use crate::cli::exit::{Result, bad_input};
use crate::cli::output::{OutputArgs, block_row, count, in_figures, write_verdict};
use crate::cli::search_args::LibraryArgs;

#[derive(clap::Args)]
pub(crate) struct ShowArgs {
    /// A name from `gadget list`
    name: String,
    /// Print text to paste instead; with -o, write that to the file
    #[arg(long, conflicts_with_all = ["json", "all_blocks"], value_parser = one_of(Language::ALL))]
    format: Option<Language>,
    /// List every block of a symmetric design, and not only its base blocks
    #[arg(long)]
    all_blocks: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

pub(super) fn run(args: &ShowArgs) -> Result<()> {
    args.output.checked(args.library.paths())?;
    let Some(entry) = args.library.open()?.get(&args.name) else {
        bad_input!("no stored design is named {:?}: see `ringgroom gadget list --all`", args.name);
    };
    match args.format {
        Some(language) => console::print_to(args.output.output.as_deref(), |out| {
            export(out, entry.design(), language)
        }),
        None => show(&entry, &args.output, args.all_blocks, &|_| Ok(())),
    }
}

pub(super) fn show(
    entry: &LibraryEntry,
    output: &OutputArgs,
    lists_all_blocks: bool,
    preface: Text<'_>,
) -> Result<()> {
    let (outcome, design) = (entry.outcome(), entry.design().design());
    let instance = entry.instance();
    output.deliver(entry, &|out| {
        preface(out)?;
        writeln!(out, "{}: {} ADMs for each request.", entry.name(), in_figures(&entry.ratio()))?;
        write_verdict(out, &outcome)?;
        match instance.weight_and_parts() {
            Some((weight, parts)) => {
                writeln!(out, "It composes: {parts} parts of even weight {weight}, in dealt order.")
            }
            None if instance.is_tournament() => {
                writeln!(out, "It does not compose, but can fill a group.")
            }
            None if instance.serves_other_routing() => {
                writeln!(out, "It serves constructions under {} routing.", instance.routing())
            }
            None => writeln!(
                out,
                "It does not compose: that needs equal parts of even weight, in dealt order."
            ),
        }?;
        writeln!(out, "Found by: {}", entry.command().escape_debug())?;
        if let Some(command) = entry.bound_command() {
            writeln!(out, "Bound by: {}", command.escape_debug())?;
        }
        let (blocks, form) = (design.blocks().collect_vec(), BaseForm::of(entry.design()));
        let form = form.filter(|_| !lists_all_blocks);
        if let Some(form) = &form {
            writeln!(out, "Symmetry: {}. Each row below is a base block.", form.group())?;
        }
        let row = |&index: &usize| {
            let mut row = block_row(instance, index, blocks[index]).split_off(2);
            if let Some(form) = &form {
                row.insert(0, count(form.images_of(index)?, "image"));
            }
            Some(row)
        };
        for (number, shape) in (1..).zip(design.shapes()) {
            let (many, nodes, arcs) =
                (count(shape.blocks.len(), "block"), shape.nodes, count(shape.arcs, "arc"));
            let rows = shape.blocks.iter().filter_map(row).collect_vec();
            let origin = if rows.is_empty() { ", which are mirror images of others" } else { "" };
            writeln!(out, "\nShape {number}: {many} with {nodes} nodes and {arcs}{origin}")?;
            console::columns(out, &rows)?;
        }
        Ok(())
    })
}
