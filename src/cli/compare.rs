//! `ringgroom compare`.

use std::io::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use serde::Serialize;
use serde_json::json;

use super::console;
use super::exit::Exit;
use super::progress::Progress;
use super::search_args::{LibraryArgs, SearchArgs};
use crate::bounds::{Outcome, Status};
use crate::io::result::ResultDocument;
use crate::model::{Instance, Result, Routing};
use crate::questions::compare::compare;

/// Without a limit, one hard routing would keep the others from ever being tried.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// Compare the routings for all-to-all traffic, counting the whole ring in both directions
#[derive(clap::Args)]
#[command(after_help = "The routings share the time limit, which is 60 seconds by default.\n\n\
    Example:\n  ringgroom compare -n 4 -c 2    # shortest needs 8 ADMs, symmetric-shortest 12")]
pub(super) struct Args {
    /// The number of nodes: each sends one request to every other
    #[arg(short, allow_negative_numbers = true)]
    n: usize,
    /// The grooming factor: the most requests on one link of one wavelength
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// Print JSON, with each routing's result document, instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

/// One routing. The figures are for the whole ring: `copies` times those of `result`.
#[derive(Serialize)]
struct Row<'a> {
    routing: Routing,
    status: Status,
    adms: Option<usize>,
    lower_bound: usize,
    wavelengths: Option<usize>,
    copies: usize,
    result: ResultDocument<'a>,
}

impl<'a> Row<'a> {
    fn new(outcome: &'a Outcome) -> Self {
        let routing = outcome.instance().routing();
        let copies = routing.copies();
        Self {
            routing,
            status: outcome.status(),
            adms: outcome.design().map(|best| copies * best.adms()),
            lower_bound: copies * outcome.lower_bound().adms(),
            wavelengths: outcome.design().map(|best| copies * best.design().wavelengths()),
            copies,
            result: ResultDocument::new(outcome),
        }
    }

    fn cells(&self) -> Vec<String> {
        let or_dash = |number: Option<usize>| number.map_or("-".into(), |n| n.to_string());
        let counted = match (self.copies, self.routing) {
            (_, Routing::Unidirectional) => "there and back on one fibre",
            (1, _) => "both directions",
            _ => "one direction, doubled",
        };
        vec![
            self.routing.to_string(),
            or_dash(self.adms),
            self.lower_bound.to_string(),
            self.status.to_string(),
            or_dash(self.wavelengths),
            counted.into(),
        ]
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let options = args.search.options()?;
    let ring = Instance::all_to_all(args.n, args.c)?;
    let options = options.library(&args.library.open()?);
    let time_limit = args.search.run.time_limit.unwrap_or(DEFAULT_TIME_LIMIT);
    let progress = Progress::new();
    let show = |routing| progress.show(format!("searching under {routing} routing"));
    let outcomes = compare(&ring, &options, time_limit, &show)?;
    drop(progress);
    let rows = outcomes.iter().map(Row::new).collect_vec();
    match args.json {
        true => {
            console::print_json(&json!({"format": 1, "n": args.n, "c": args.c, "routings": rows}))
        }
        false => console::print(|out| write_text(out, args, &rows)),
    }
    .map(|()| Exit::Ran)
}

fn write_text(out: &mut dyn Write, args: &Args, rows: &[Row<'_>]) -> io::Result<()> {
    let Args { n, c, .. } = args;
    writeln!(out, "N={n}, C={c}: one request for each ordered pair, on the whole ring.\n")?;
    let header = ["routing", "ADMs", "at least", "status", "wavelengths", "counted as"];
    let lines = [header.map(String::from).to_vec()].into_iter().chain(rows.iter().map(Row::cells));
    console::columns(out, &lines.collect_vec())?;
    let Some(least) = rows.iter().filter_map(|row| row.adms).min() else { return Ok(()) };
    let best = rows.iter().filter(|row| row.adms == Some(least)).map(|row| row.routing).join(", ");
    let open = rows.iter().filter(|row| row.lower_bound < least).map(|row| row.routing).join(", ");
    match open.is_empty() {
        true => writeln!(out, "\nThe least is {least} ADMs, under: {best}."),
        false => writeln!(
            out,
            "\nThe least found is {least} ADMs, under: {best}. Fewer are not ruled out under: {open}."
        ),
    }
}
