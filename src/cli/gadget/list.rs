//! `ringgroom gadget list`.

use std::io::{self, Write};

use itertools::Itertools;
use ringgroom::{Library, LibraryEntry, Routing, limit_from_below};
use serde_json::{Value, json};

use crate::cli::console;
use crate::cli::exit::Result;
use crate::cli::output::in_figures;
use crate::cli::search_args::LibraryArgs;

#[derive(clap::Args)]
pub(crate) struct ListArgs {
    /// Every stored design, and not only the best gadget for each C
    #[arg(long)]
    all: bool,
    /// Those for this grooming factor
    #[arg(short)]
    c: Option<usize>,
    /// The gadgets that compose and have at most this many parts
    #[arg(long, value_name = "K")]
    max_parts: Option<usize>,
    /// The gadgets that compose
    #[arg(long)]
    composes: bool,
    /// Those from your own library
    #[arg(long)]
    yours: bool,
    /// Print JSON instead of text. Without a filter it has every stored design
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    library: LibraryArgs,
}

pub(super) fn run(args: &ListArgs) -> Result<()> {
    let must_compose = args.composes || args.max_parts.is_some();
    let library = args.library.open()?;
    let mut entries = library.entries_where(|instance| {
        let has_few_parts = |(_, parts)| args.max_parts.is_none_or(|most| parts <= most);
        args.c.is_none_or(|c| instance.capacity() == c)
            && (!must_compose || instance.weight_and_parts().is_some_and(has_few_parts))
    });
    entries.retain(|entry| !args.yours || entry.path().is_some());
    entries.sort_by_key(|e| {
        (e.instance().capacity(), e.instance().weight_and_parts(), e.instance().nodes())
    });
    let is_filtered = args.yours || must_compose || args.c.is_some();
    console::print(|out| match args.all || is_filtered {
        _ if args.json => writeln!(out, "{}", Value::from_iter(entries.iter().map(as_json))),
        true => write_all(out, &entries),
        false => write_best(out, &library, &entries),
    })
}

fn origin(entry: &LibraryEntry) -> String {
    if entry.path().is_none() { "shipped" } else { "yours" }.into()
}

fn write_best(out: &mut dyn Write, library: &Library, entries: &[LibraryEntry]) -> io::Result<()> {
    let capacities = entries.iter().map(|entry| entry.instance().capacity()).dedup();
    let best = capacities.filter_map(|c| library.best_gadget(c));
    let row = |entry: LibraryEntry| {
        let (instance, c) = (entry.instance(), entry.instance().capacity());
        let ratios =
            [Ok(entry.ratio()), limit_from_below(c, Routing::default())].into_iter().flatten();
        [c.to_string(), entry.name().to_owned(), instance.graph_name()]
            .into_iter()
            .chain(ratios.map(|ratio| in_figures(&ratio)))
            .chain([origin(&entry)])
            .collect()
    };
    let header = ["C", "best gadget", "graph", "ADMs per request", "lower bound", "from"];
    console::table(out, &header, best.map(row).collect())?;
    let (all, yours) = (entries.len(), entries.iter().filter(|it| it.path().is_some()).count());
    writeln!(
        out,
        "\n{all} designs are stored, {yours} of them yours: see --all, -c C, --max-parts K or --yours."
    )
}

fn as_json(entry: &LibraryEntry) -> Value {
    let instance = entry.instance();
    json!({
        "name": entry.name(),
        "c": instance.capacity(),
        "parts": instance.part_sizes().unwrap_or_else(|| vec![1; instance.nodes()]),
        "adms": entry.design().adms(),
        "arcs": instance.total_units(),
        "routing": instance.routing(),
        "composes": instance.weight_and_parts().is_some(),
        "shipped": entry.path().is_none(),
        "command": entry.command(),
    })
}

fn write_all(out: &mut dyn Write, entries: &[LibraryEntry]) -> io::Result<()> {
    let row = |entry: &LibraryEntry| {
        let (instance, outcome) = (entry.instance(), entry.outcome());
        vec![
            entry.name().to_owned(),
            instance.graph_name(),
            entry.design().adms().to_string(),
            instance.total_units().to_string(),
            in_figures(&entry.ratio()),
            outcome.status().to_string(),
            match instance.weight_and_parts() {
                Some(_) => "yes".into(),
                None if instance.serves_other_routing() => instance.routing().to_string(),
                None => "no".into(),
            },
            origin(entry),
        ]
    };
    let header = ["name", "graph", "ADMs", "arcs", "ratio", "status", "composes", "from"];
    console::table(out, &header, entries.iter().map(row).collect())
}
