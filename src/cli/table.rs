//! `ringgroom table`.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use ringgroom::{Cell, Event, Options, Routing, Table, TableFormat};

use super::choices::one_of;
use super::console;
use super::exit::Result;
use super::numbers::{NumberList, numbers};
use super::output::count;
use super::progress::Progress;
use super::search_args::{LibraryArgs, SearchArgs};

/// What `--certify` gets without a time limit. Most recorded bounds take a moment, and a few take hours.
const TIME_TO_CERTIFY: Duration = Duration::from_secs(10);
/// A warning names this many cells at most.
const MAX_NAMED_CELLS: usize = 20;

/// Tabulate the best known bounds; with --time-limit, search the open cells first
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom table -c 2..10 -n 4..20 --format csv")]
pub(super) struct Args {
    /// The grooming factors: 3, 2..10 (both ends included) or 2,3,6..8
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    c: NumberList,
    /// The numbers of nodes, in the same form
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    n: NumberList,
    /// How requests travel
    #[arg(long, value_parser = one_of(Routing::ALL), default_value_t)]
    routing: Routing,
    /// The form of the table
    #[arg(long, default_value = "markdown", value_parser = one_of(TableFormat::ALL))]
    format: TableFormat,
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

pub(super) fn run(args: &Args) -> Result<()> {
    args.library.paths().output("-o", args.output.as_deref())?;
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
    let (budget, began) = (args.search.run.time_limit, Instant::now());
    let is_searching = budget.is_some() || args.search.certify;
    let options = watched(if is_searching { args.search.options()?.0 } else { Options::new() });
    let mut table = Table::new(capacities, ring_sizes, args.routing, &options)?;
    let improved = match budget {
        Some(budget) => table.improve(budget.saturating_sub(began.elapsed()), &options),
        None if is_searching => table.certify(TIME_TO_CERTIFY, &options),
        None => Ok(()),
    };
    drop((options, progress));
    if let unreached @ 1.. = table.cells().iter().filter(|cell| cell.is_trivial()).count() {
        let cells = count(unreached, "cell");
        console::say(format_args!(
            "warning: there was no time to construct designs for {cells}, or no memory"
        ));
    }
    if args.search.certify {
        warn_of_records(&table);
    }
    let format = if args.json { TableFormat::Json } else { args.format };
    let printed =
        console::print_to(args.output.as_deref(), |out| table.write(out, format, args.details));
    improved.and(printed)
}

fn warn_of_records(table: &Table) {
    let recorded = table.cells().iter().filter(|cell| cell.lower_bound().is_recorded());
    let (all, rings) = (recorded.clone().count(), recorded.map(Cell::instance));
    let names = rings.map(|ring| format!("({},{})", ring.capacity(), ring.nodes()));
    let more = (all > MAX_NAMED_CELLS).then(|| "and more".to_owned());
    if all > 0 {
        console::say(format_args!(
            "warning: the time ran out with {} still taken from the library, and not certified: \
             (C,N) = {}. Give a longer --time-limit",
            count(all, "bound"),
            names.take(MAX_NAMED_CELLS).chain(more).join(", ")
        ));
    }
}
