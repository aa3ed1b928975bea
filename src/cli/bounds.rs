//! `ringgroom bounds`.

use std::io::{self, Write};

use itertools::Itertools;
use ringgroom::{Counting, NamedBound, counting};

use super::console;
use super::exit::Result;
use super::instance_args::InstanceArgs;

/// Show every lower bound that applies, by name, with no search
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom bounds -n 17 -c 2    # at least 95 ADMs")]
pub(super) struct Args {
    /// Print JSON instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    instance: InstanceArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let counted = counting(&args.instance.instance()?);
    console::print_either(args.json, &counted, &|out| write_text(out, &counted))
}

fn write_text(out: &mut dyn Write, counted: &Counting) -> io::Result<()> {
    let Counting { instance, best, gamma, .. } = counted;
    let (adms, source) = (best.adms(), best.source());
    match counted.is_infeasible {
        true => writeln!(out, "{instance}: no design keeps these rules.\n")?,
        false => writeln!(out, "{instance}: at least {adms} ADMs, by {source}.\n")?,
    }
    let row = |it: &NamedBound| vec![it.name.into(), it.adms.to_string(), it.formula.into()];
    console::table(out, &["bound", "ADMs", "from"], counted.bounds.iter().map(row).collect())?;
    writeln!(out, "\nwavelengths: at least {}", counted.wavelengths)?;
    let (last, rooms) = (gamma.len() + 1, gamma.iter().join(" "));
    writeln!(out, "gamma, the most requests in a block of 2 to {last} nodes: {rooms}")?;
    if let (Some(rho), Some([both_ways, one_way, ratio])) = (&counted.rho, &counted.whole_ring) {
        writeln!(out, "rho, the most requests for each ADM: {rho}")?;
        writeln!(
            out,
            "The whole ring, both ways, needs at least {both_ways} ADMs; a unidirectional ring \
             needs at least {one_way} (ratio {ratio})."
        )?;
    }
    Ok(())
}
