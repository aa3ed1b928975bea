//! `ringgroom gadget list`.

use itertools::Itertools;
use ringgroom::{Library, LibraryEntry, Routing, limit_from_below};
use serde_json::json;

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
    match args.all || args.json || args.yours || must_compose || args.c.is_some() {
        true => list(&entries, args.json),
        false => list_best(&library, &entries),
    }
}

fn origin(entry: &LibraryEntry) -> String {
    if entry.path().is_none() { "shipped" } else { "yours" }.into()
}

fn list_best(library: &Library, entries: &[LibraryEntry]) -> Result<()> {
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
    let rows = [header.map(String::from).to_vec()].into_iter().chain(best.map(row)).collect_vec();
    console::print(|out| {
        console::columns(out, &rows)?;
        let (all, yours) =
            (entries.len(), entries.iter().filter(|entry| entry.path().is_some()).count());
        writeln!(
            out,
            "\n{all} designs are stored, {yours} of them yours: see --all, -c C, --max-parts K or --yours."
        )
    })
}

fn list(entries: &[LibraryEntry], as_json: bool) -> Result<()> {
    if as_json {
        let object = |entry: &LibraryEntry| {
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
        };
        return console::print(|out| {
            writeln!(out, "{}", json!(entries.iter().map(object).collect_vec()))
        });
    }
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
    let rows = [header.map(String::from).to_vec()].into_iter().chain(entries.iter().map(row));
    console::print(|out| console::columns(out, &rows.collect_vec()))
}
