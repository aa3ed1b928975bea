//! `ringgroom table`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::console;
use super::exit::Exit;
use super::instance_args::routing_parser;
use super::progress::Progress;
use super::search_args::{LibraryArgs, SearchArgs};
use crate::io::require_writable;
use crate::model::{Result, Routing};
use crate::questions::table::{Format, Layout, MAX_CELLS, Table};
use crate::questions::{Event, Options};

/// Tabulate the best known bounds; with --time-limit, search the open cells first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom table -c 2..10 -n 4..20 --format csv")]
pub(super) struct Args {
    /// The grooming factors: 3, 2..10 (both ends included) or 2,3,6..8
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    c: Numbers,
    /// The numbers of nodes, in the same form
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    n: Numbers,
    /// How requests travel
    #[arg(long, value_parser = routing_parser(), default_value_t)]
    routing: Routing,
    /// The form of the table
    #[arg(long, default_value = "markdown")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// In Markdown and LaTeX, give each cell a row that names its sources in full
    #[arg(long)]
    details: bool,
    /// Write the table to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

/// Rising, and not empty.
#[derive(Clone)]
struct Numbers(Vec<usize>);

fn numbers(text: &str) -> Result<Numbers, String> {
    let mut all = BTreeSet::new();
    for word in text.split(',') {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        let (Ok(first), Ok(last)) = (first.trim().parse::<usize>(), last.trim().parse()) else {
            return Err("expected a number or a range, such as 5 or 2..10".into());
        };
        if first > last {
            return Err(format!("the range {first}..{last} is empty"));
        }
        all.extend((first..=last).take(MAX_CELLS + 1));
        if all.len() > MAX_CELLS {
            return Err(format!("that is beyond the limit of {MAX_CELLS} cells"));
        }
    }
    Ok(Numbers(all.into_iter().collect()))
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.output.as_deref().map_or(Ok(()), require_writable)?;
    let (library, progress) = (args.library.open()?, Arc::new(Progress::new()));
    let watched = |options: Options| {
        let progress = progress.clone();
        options.library(&library).watch(move |event| {
            if let Event::Started(instance) = event {
                progress.show(format!("working on {instance}"));
            }
        })
    };
    let [capacities, ring_sizes] = [&args.c, &args.n].map(|numbers| numbers.0.iter().copied());
    let mut table = Table::new(capacities, ring_sizes, args.routing, &watched(Options::new()))?;
    let improved = match args.search.run.time_limit {
        Some(budget) => table.improve(budget, &watched(args.search.options()?)),
        None => Ok(()),
    };
    drop(progress);
    let format = if args.json { Format::Json } else { args.format };
    let layout = if args.details { Layout::List } else { Layout::Grid };
    let printed = console::print_to(args.output.as_deref(), |out| table.write(out, format, layout));
    improved.and(printed).map(|()| Exit::Ran)
}
