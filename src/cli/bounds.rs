//! `ringgroom bounds`.

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::json;

use super::console;
use super::exit::Exit;
use super::instance_args::InstanceArgs;
use crate::bounds::{Counts, best_bound, closed_forms, named_bounds};
use crate::io::instance::InstanceFile;
use crate::model::{Instance, Result};

/// The report's table of γ ends here too.
const LARGEST_SHOWN_BLOCK: usize = 16;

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

pub(super) fn run(args: &Args) -> Result<Exit> {
    let instance = args.instance.instance()?;
    let counts = Counts::new(&instance);
    match args.json {
        true => console::print_json(&document(&instance, &counts)),
        false => console::print(|out| write_text(out, &instance, &counts)),
    }
    .map(|()| Exit::Ran)
}

fn rooms(counts: &Counts) -> impl Iterator<Item = (usize, usize)> {
    counts.sizes().take_while(|&p| p <= LARGEST_SHOWN_BLOCK).map(|p| (p, counts.room[p]))
}

fn document(instance: &Instance, counts: &Counts) -> serde_json::Value {
    let (n, c) = (instance.nodes(), instance.capacity());
    let bounds = named_bounds(instance, counts).into_iter();
    let best = best_bound(instance, counts).adms();
    let comparison = instance.is_tournament().then(|| closed_forms::ring_comparison(c, n));
    json!({
        "format": 1,
        "instance": InstanceFile::from(instance),
        "lower_bound": best,
        "infeasible": best > counts.most_adms,
        "bounds": bounds.map(|b| json!({"name": b.name, "formula": b.formula, "adms": b.adms})).collect_vec(),
        "wavelengths": counts.least_wavelengths,
        "gamma": rooms(counts).map(|(p, room)| json!({"p": p, "requests": room})).collect_vec(),
        "rho": instance.is_tournament().then(|| closed_forms::rho(c).to_string()),
        "whole_ring": comparison.map(|(both_ways, one_way)| {
            json!({"bidirectional": both_ways.to_string(), "unidirectional": one_way.to_string()})
        }),
    })
}

fn write_text(out: &mut dyn Write, instance: &Instance, counts: &Counts) -> io::Result<()> {
    let (n, c) = (instance.nodes(), instance.capacity());
    let best = best_bound(instance, counts);
    match best.adms() > counts.most_adms {
        true => writeln!(out, "{instance}: no design keeps these rules.\n")?,
        false => {
            writeln!(out, "{instance}: at least {} ADMs, by {}.\n", best.adms(), best.source())?
        }
    }
    let header = ["bound", "ADMs", "from"].map(String::from).to_vec();
    let bounds = named_bounds(instance, counts).into_iter();
    let rows =
        bounds.map(|bound| vec![bound.name.into(), bound.adms.to_string(), bound.formula.into()]);
    console::columns(out, &[header].into_iter().chain(rows).collect_vec())?;

    writeln!(out, "\nwavelengths: at least {}", counts.least_wavelengths)?;
    let (sizes, rooms): (Vec<_>, Vec<_>) = rooms(counts).unzip();
    let (last, rooms) = (sizes.last().unwrap_or(&2), rooms.iter().join(" "));
    writeln!(out, "gamma, the most requests in a block of 2 to {last} nodes: {rooms}")?;
    if instance.is_tournament() {
        let (both_ways, one_way) = closed_forms::ring_comparison(c, n);
        writeln!(out, "rho, the most requests for each ADM: {}", closed_forms::rho(c))?;
        writeln!(
            out,
            "The whole ring, both ways, needs at least {both_ways} ADMs; a unidirectional ring \
             needs at least {one_way} (ratio {}).",
            one_way / both_ways
        )?;
    }
    Ok(())
}
