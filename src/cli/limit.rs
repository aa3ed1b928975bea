//! `ringgroom limit`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::console;
use super::exit::Exit;
use super::instance_args::routing_parser;
use super::output::{count, in_figures};
use super::search_args::{LibraryArgs, RunArgs};
use crate::bounds::{ExactRatio, Limit, limit_from_below};
use crate::io::limit::{LimitFile, write_limit};
use crate::model::{Result, Routing, bad_input};
use crate::questions::{MAX_INDEX, Options, limit, limit_by_master, require_searchable_limit};

/// A fraction with more characters than this is left to the certificate.
const LONGEST_SHOWN: usize = 60;

/// Bound the ADMs for each request that the best designs tend to as the ring grows
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ringgroom limit -c 4 -o c4.json && ringgroom verify c4.json    # exactly 7/16"
)]
pub(super) struct Args {
    /// The grooming factor
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// How requests travel: symmetric-shortest or free
    #[arg(long, value_parser = routing_parser(), default_value_t, hide_possible_values = true)]
    routing: Routing,
    /// The ring of the fractional gadget, an even number. A larger one can come closer, and takes
    /// longer [default: small rings in turn, until one meets the lower bound]
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// Give every block the weight 1/L, as the masters that `construct` lifts have. One thread
    /// searches, for a few seconds unless there is a time limit
    #[arg(long, value_name = "L", requires = "nodes", value_parser = clap::value_parser!(u8).range(1..=MAX_INDEX as i64))]
    index: Option<u8>,
    /// Print the certificate instead of text
    #[arg(long)]
    json: bool,
    /// Write the certificate to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

fn shown(ratio: &ExactRatio) -> String {
    match ratio.to_string() {
        exact if exact.len() <= LONGEST_SHOWN => format!("{exact} = {:.6}", ratio.to_f64()),
        _ => format!("about {:.6} (the certificate has the fraction)", ratio.to_f64()),
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let Args { c, routing, nodes, .. } = *args;
    require_searchable_limit(c, routing, nodes)?;
    if args.index.is_some() && routing != Routing::default() {
        bad_input!("--index is for the default routing, not {routing}");
    }
    args.library.claims().output("-o", args.output.as_deref())?;
    let (mut options, gadget) = (Options::new(), args.library.open()?.best_gadget(c));
    (options.settings, options.time_limit) = (args.run.settings()?, args.run.time_limit);
    if !args.json && !console::is_standard_output(args.output.as_deref()) {
        console::print(|out| {
            writeln!(
                out,
                "ADMs for each request as the ring grows, for C={c} under {routing} routing:"
            )?;
            writeln!(out, "  at least  {}, by counting", shown(&limit_from_below(c, routing)))
        })?;
    }
    let limit = match nodes.zip(args.index) {
        Some((nodes, index)) => limit_by_master(c, nodes, index.into(), &options)?,
        None => limit(c, routing, nodes, &options)?,
    };
    let write_text = |out: &mut dyn Write| {
        let (upper, blocks) = (shown(limit.upper()), count(limit.blocks().len(), "block"));
        writeln!(
            out,
            "  at most   {upper}, by a checked fractional gadget of {blocks} on {} nodes",
            limit.nodes()
        )?;
        let mirrored =
            if routing == Routing::Free { ", on shortest paths and mirrored" } else { "" };
        match &gadget {
            Some(it) => writeln!(
                out,
                "  reached   {}, by the real gadget {}{mirrored}",
                in_figures(it.ratio()),
                it.name()
            ),
            None => {
                writeln!(out, "  No real gadget is stored: see `ringgroom gadget find -c {c}`.")
            }
        }?;
        write_conclusion(out, &limit)
    };
    let print = || match args.json {
        true => console::print_json(&LimitFile::from(&limit)),
        false => console::print(write_text),
    };
    console::save_and_print(args.output.as_deref(), |path| write_limit(path, &limit), print)?;
    Ok(Exit::Ran)
}

pub(super) fn write_conclusion(out: &mut dyn Write, limit: &Limit) -> io::Result<()> {
    let (lower, upper) = (limit.lower(), limit.upper());
    write!(out, "So for C={} under {} routing the limit is ", limit.capacity(), limit.routing())?;
    match lower == upper {
        true => writeln!(out, "exactly {lower}."),
        false => writeln!(out, "from {} to {}.", shown(lower), shown(upper)),
    }?;
    writeln!(
        out,
        "The step from a fractional gadget to large rings is argued in the manual, and is not machine-checked."
    )
}
