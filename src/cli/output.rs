//! An outcome as text for people, or as the result document.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::Itertools;
use ringgroom::{
    BaseForm, Block, BoundSource, CheckedDesign, Checker, ExactRatio, Instance, LowerBound,
    OnTrust, Orbit, Outcome, Routing, Status, ToJson, Trip,
    program::{Destination, PathCheck, write_output},
};

use super::console::{self, Text};
use super::exit::Result;

/// Nobody reads more blocks than this, and the result document has them all.
const MAX_LISTED_BLOCKS: usize = 200;
/// A design with more blocks is listed by its base blocks, if it has a symmetry.
const SCREEN_OF_BLOCKS: usize = 20;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Print the result document instead of text
    #[arg(long)]
    pub json: bool,
    /// Write the result document to this file. - is standard output, and .gz is compressed
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn checked(&self, paths: PathCheck) -> Result<PathCheck> {
        Ok(paths.output("-o", self.output.as_deref())?.printing("--json", self.json))
    }

    /// Saves and prints, each even if the other fails. A pipe may wait for its reader, so it comes
    /// last. If the file is standard output, nothing else is printed.
    pub fn deliver(&self, document: &dyn ToJson, text: Text<'_>) -> Result<()> {
        let print = || console::print_either(self.json, document, text);
        let Some(path) = &self.output else { return print() };
        let save = || write_output(path, |out| document.write_json(out));
        match Destination::of(path) {
            Destination::StandardOutput => save(),
            Destination::File(_) => save().and(print()),
            _ => print().and(save()),
        }
    }
}

pub(super) fn count(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn in_figures(ratio: &ExactRatio) -> String {
    format!("{ratio} = {:.4}", ratio.to_f64())
}

/// What checked the bound, as the end of a sentence that names its source.
pub(super) fn checked_by(bound: &LowerBound) -> String {
    let checker = bound.checker().map(|checker| match checker {
        Checker::Referee => "by the referee",
        Checker::Lrat => "by LRAT proofs of the engine's cases",
        _ => "only by the engine",
    });
    match (checker, bound.on_trust()) {
        (Some(by), _) if bound.is_certified() => format!(", certified {by}"),
        (Some(by), _) if bound.is_recorded() => format!(", whose record says it was checked {by}"),
        (Some(by), _) => format!(", checked {by}"),
        (None, OnTrust { cases: cases @ 1.., has_files, .. }) => {
            let remedy = match has_files {
                true => "`verify` checks the files once the --proof folder is complete",
                false => "--proof avoids that, by storing them for a check",
            };
            format!(", not certified: {} taken on trust from a log; {remedy}", count(cases, "case"))
        }
        (None, _) => match bound.source() {
            BoundSource::Counting(_) | BoundSource::Recorded(_) => String::new(),
            _ => ", not certified".into(),
        },
    }
}

/// The verdict and the bound, without the blocks.
pub(super) fn write_verdict(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    let (instance, bound) = (outcome.instance(), outcome.lower_bound());
    let (lower, symbol) = (bound.adms(), instance.symbol());
    let so = |relation: Option<String>| relation.map(|it| format!(" So {it}.")).unwrap_or_default();
    let (source, checked) = (bound.source(), checked_by(bound));
    write!(out, "{instance}: {}. ", outcome.status())?;
    match (outcome.design(), outcome.status(), outcome.max_adms()) {
        (Some(design), status, _) => {
            let adms = design.adms();
            let wavelengths = count(design.design().wavelengths(), "wavelength");
            let relation = so(symbol.map(|a| match status == Status::Optimal || lower == adms {
                true => format!("{a} = {adms}"),
                false => format!("{lower} <= {a} <= {adms}"),
            }));
            writeln!(out, "A checked design has {adms} ADMs on {wavelengths}.{relation}")?;
        }
        (None, Status::Infeasible, Some(most)) => {
            let relation = so(symbol.map(|a| format!("{a} >= {lower}")));
            writeln!(out, "No design has at most {most} ADMs.{relation}")?;
        }
        (None, Status::Infeasible, None) => {
            return writeln!(out, "No design keeps these rules, by {source}{checked}.");
        }
        (None, _, Some(most)) => {
            writeln!(out, "A design with at most {most} ADMs was neither found nor ruled out.")?
        }
        (None, _, None) => writeln!(out, "A design was neither found nor ruled out.")?,
    }
    let gap = outcome.design().map(|design| design.adms() - lower).filter(|&gap| gap > 0);
    let gap = gap.map(|gap| format!(" The gap is {gap}.")).unwrap_or_default();
    writeln!(out, "Lower bound: {lower}, by {source}{checked}.{gap}")?;
    outcome.symmetric_bound().into_iter().try_for_each(|(motion, adms)| {
        writeln!(
            out,
            "No design with the symmetry {motion} has fewer than {adms} ADMs.\nIts cost is a multiple \
             of the group's order. For any lower such cost that the bound allows, the engine listed \
             the base blocks, and checked an LRAT proof that they have no cover."
        )
    })
}

/// What `solve` and `decide` print.
pub(super) fn write_outcome(out: &mut dyn Write, outcome: &Outcome) -> io::Result<()> {
    write_verdict(out, outcome)?;
    outcome.design().map_or(Ok(()), |design| write_blocks(out, design))
}

pub(super) fn write_blocks(out: &mut dyn Write, design: &CheckedDesign) -> io::Result<()> {
    let (instance, all) = (design.instance(), design.design().wavelengths());
    let form = (all > SCREEN_OF_BLOCKS).then(|| BaseForm::of(design)).flatten();
    if form.as_ref().map_or(all, |form| form.orbits().len()) > MAX_LISTED_BLOCKS {
        return writeln!(out, "For the {all} blocks, use --json or -o FILE.");
    }
    let legend = match instance.routing() {
        Routing::SymmetricShortest => "requests (u>v runs clockwise)",
        _ => "requests",
    };
    let blocks = design.design().blocks().collect_vec();
    let (first, rows) = match &form {
        Some(form) => {
            writeln!(out, "The blocks are the images of these under {}.", form.group())?;
            let row = |orbit: &Orbit| block_row(instance, orbit.images, blocks[orbit.block]);
            ("images", form.orbits().iter().map(row).collect_vec())
        }
        None => {
            ("block", (0..all).map(|index| block_row(instance, index, blocks[index])).collect())
        }
    };
    writeln!(out)?;
    console::table(out, &[first, "ADMs", "nodes", legend], rows)
}

/// A block as a row of a table. The first cell is `number`: its index, or its count of images.
pub(super) fn block_row(instance: &Instance, number: usize, block: Block<'_>) -> Vec<String> {
    let name = |node| instance.name(node).replace(char::is_control, " ");
    let separator = if instance.names().is_some() { ", " } else { " " };
    let trip = |trip: &Trip| {
        let units = if trip.units() > 1 { format!("({})", trip.units()) } else { String::new() };
        format!("{}>{}{units}", name(trip.from()), name(trip.to()))
    };
    let is_directed = instance.routing().is_directed();
    let direction = if is_directed { format!("{}: ", block.direction) } else { String::new() };
    let nodes = block.nodes();
    vec![
        number.to_string(),
        nodes.len().to_string(),
        nodes.into_iter().map(name).join(separator),
        format!("{direction}{}", block.trips.iter().map(trip).join(separator)),
    ]
}
