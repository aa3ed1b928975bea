//! `ringgroom limit`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Once;

use ringgroom::{ExactRatio, Limit, Options, Routing, limit, limit_by_master, limit_from_below};

use super::choices::one_of;
use super::console;
use super::exit::{Result, bad_input};
use super::output::{OutputArgs, count, in_figures};
use super::search_args::{LibraryArgs, RunArgs};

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
    #[arg(long, value_parser = one_of(Routing::ALL), default_value_t, hide_possible_values = true)]
    routing: Routing,
    /// The ring of the fractional gadget, an even number. A larger one can come closer, and takes
    /// longer [default: small rings in turn, until one meets the lower bound]
    #[arg(long, value_name = "N")]
    nodes: Option<usize>,
    /// Give every block the weight 1/L, as the masters that `construct` lifts have. One thread
    /// searches, for a few seconds unless there is a time limit
    #[arg(long, value_name = "L", requires = "nodes")]
    index: Option<usize>,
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

pub(super) fn run(args: &Args) -> Result<()> {
    let Args { c, routing, nodes, .. } = *args;
    let lower = limit_from_below(c, routing)?;
    if args.index.is_some() && routing != Routing::default() {
        bad_input!("--index is for the default routing, not {routing}");
    }
    args.library.paths().output("-o", args.output.as_deref())?;
    let (options, gadget) = (args.run.options()?.0, args.library.open()?.best_gadget(c));
    let mut options = args.run.time_limit.into_iter().fold(options, Options::time_limit);
    if !args.json && !console::is_standard_output(args.output.as_deref()) {
        // The formula is shown as soon as the question has been accepted. If that cannot be written,
        // the rest of the answer fails too.
        let (once, lower) = (Once::new(), shown(&lower));
        let write_formula = move |out: &mut dyn Write| {
            writeln!(
                out,
                "ADMs for each request as the ring grows, for C={c} under {routing} routing:"
            )?;
            writeln!(out, "  at least  {lower}, by counting")
        };
        options = options.watch(move |_| once.call_once(|| drop(console::print(&write_formula))));
    }
    let limit = match nodes.zip(args.index) {
        Some((nodes, index)) => limit_by_master(c, nodes, index, &options)?,
        None => limit(c, routing, nodes, &options)?,
    };
    let output = OutputArgs { json: args.json, output: args.output.clone() };
    output.deliver(&limit, &|out| {
        let (upper, blocks) = (shown(limit.upper()), count(limit.blocks().len(), "block"));
        let size = format!("{blocks} on {} nodes", limit.nodes());
        writeln!(out, "  at most   {upper}, by a checked fractional gadget of {size}")?;
        let mirrored =
            if routing == Routing::Free { ", on shortest paths and mirrored" } else { "" };
        if let Some(gadget) = &gadget {
            let (ratio, name) = (in_figures(&gadget.ratio()), gadget.name());
            writeln!(out, "  reached   {ratio}, by the real gadget {name}{mirrored}")?;
        } else {
            writeln!(out, "  No real gadget is stored: see `ringgroom gadget find -c {c}`.")?;
        }
        write_conclusion(out, &limit)
    })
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
