//! `ringgroom gadget`.

use std::io::{self, Write};
use std::path::PathBuf;

use itertools::Itertools;
use num_rational::Ratio;
use serde_json::json;

use super::progress::Progress;
use super::report::{OutputArgs, block_row, count, write_verdict};
use super::search_args::{LibraryArgs, SearchArgs};
use super::{Exit, console};
use crate::bounds::least_ratio;
use crate::error::{Error, Result, bad_input};
use crate::gadget::hunt::{Goal, GraphReport, best_gadget, hunt};
use crate::gadget::shapes::shapes;
use crate::io::result::read_design;
use crate::library::Entry;
use crate::model::Instance;

/// Find, list, show and add stored designs
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16")]
pub(super) enum Command {
    /// Hunt over multipartite graphs for a gadget with few ADMs for each request
    #[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16 --no-library")]
    Find(FindArgs),
    /// List the stored designs
    #[command(after_help = "Example:\n  ringgroom gadget list -c 4")]
    List {
        /// Only those for this grooming factor
        #[arg(short)]
        c: Option<usize>,
        /// Print JSON instead of text
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Show a stored design, with its blocks grouped by shape
    #[command(after_help = "Example:\n  ringgroom gadget show c2-k4x4")]
    Show {
        /// A name from `gadget list`
        name: String,
        #[command(flatten)]
        output: OutputArgs,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Check the design in a result file, and store it if it is the best for its instance
    #[command(
        after_help = "Example:\n  ringgroom solve --parts 2^5 -c 4 -o k.json; ringgroom gadget add k.json"
    )]
    Add {
        /// A result file
        file: PathBuf,
        #[command(flatten)]
        library: LibraryArgs,
    },
}

#[derive(clap::Args)]
pub(super) struct FindArgs {
    /// The grooming factor
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// Stop at a gadget with at most this many ADMs for each request: 11/16 or 0.45
    #[arg(long, value_parser = ratio)]
    ratio: Option<Ratio<usize>>,
    /// The largest graph to try
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = clap::value_parser!(u16).range(4..=160))]
    max_nodes: u16,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

fn ratio(text: &str) -> Result<Ratio<usize>, String> {
    let (above, below) = match (text.split_once('/'), text.split_once('.')) {
        (Some((above, below)), _) => (above.to_owned(), below.parse::<u32>().ok()),
        (_, Some((whole, digits))) => {
            (format!("{whole}{digits}"), 10u32.checked_pow(digits.len() as u32))
        }
        _ => (text.to_owned(), Some(1)),
    };
    match (above.parse::<u32>(), below) {
        (Ok(above @ 1..), Some(below @ 1..)) => Ok(Ratio::new(above as usize, below as usize)),
        _ => Err("expected a positive fraction such as 11/16 or 0.45".into()),
    }
}

fn in_figures(ratio: Ratio<usize>) -> String {
    format!("{ratio} = {:.4}", *ratio.numer() as f64 / *ratio.denom() as f64)
}

pub(super) fn run(command: &Command) -> Result<Exit> {
    match command {
        Command::Find(args) => find(args),
        Command::List { c, json, library } => {
            let library = library.open()?;
            let entries =
                library.entries().filter(|e| c.is_none_or(|c| e.instance().capacity() == c));
            let order =
                |e: &&Entry| (e.instance().capacity(), e.composing_shape(), e.instance().nodes());
            list(&entries.sorted_by_key(order).collect_vec(), *json)
        }
        Command::Show { name, output, library } => match library.open()?.named(name) {
            Some(entry) => show(entry, output, |_| Ok(())),
            None => bad_input!("no stored design is named {name:?}: see `ringgroom gadget list`"),
        },
        Command::Add { file, library } => add(file, library),
    }
    .map(|()| Exit::Ran)
}

fn find(args: &FindArgs) -> Result<()> {
    let settings = args.search.settings()?;
    let goal = Goal { c: args.c, ratio: args.ratio, max_nodes: args.max_nodes.into() };
    let floor = least_ratio(Instance::all_to_all(2, goal.c)?.capacity());
    args.output.require_writable()?;
    let mut library = args.library.open()?;
    let progress = Progress::new();
    let reports = hunt(&goal, &mut library, &settings, &|graph, best| {
        let best = best
            .map_or("none".into(), |best| format!("{} ({})", in_figures(best.ratio()), best.name));
        progress.show(format!("best {best}, lower bound {}, trying {graph}", in_figures(floor)));
    })?;
    drop(progress);
    let best = best_gadget(&library, goal.c);
    let summary = |out: &mut dyn Write| {
        write_hunt(out, &reports)?;
        let ratio = best.map_or("none".into(), |best| in_figures(best.ratio()));
        writeln!(
            out,
            "Best ratio for C={}: {ratio}. Lower bound for large rings: {}.",
            goal.c,
            in_figures(floor)
        )?;
        match goal.ratio.filter(|&wanted| best.is_none_or(|best| best.ratio() > wanted)) {
            Some(wanted) => writeln!(out, "No gadget with ratio {wanted} was found.\n"),
            None => writeln!(out),
        }
    };
    match best {
        Some(best) => show(best, &args.output, summary),
        None => {
            // With no gadget at all, the answer is an "unknown" about the smallest graph.
            let instance = Instance::multipartite(&[2, 2], goal.c)?;
            let outcome = crate::Outcome::new(&instance, None, None, crate::lower_bound(&instance));
            args.output.deliver(&crate::io::result::ResultDocument::new(&outcome), summary)
        }
    }
}

fn write_hunt(out: &mut dyn Write, reports: &[GraphReport]) -> io::Result<()> {
    let (tried, untried): (Vec<_>, Vec<_>) =
        reports.iter().partition(|report| report.record.attempts > 0);
    let row = |report: &&GraphReport| {
        let best = report.best.map_or("-".into(), in_figures);
        let state = if report.is_ruled_out { "closed" } else { "open" };
        let effort = format!("{:.1} s", f64::from(report.record.effort) / 1000.0);
        vec![report.name.clone(), best, in_figures(report.lower), effort, state.into()]
    };
    if !tried.is_empty() {
        let header = ["graph", "best ratio", "at least", "effort", ""].map(String::from).to_vec();
        console::columns(out, &[header].into_iter().chain(tried.iter().map(row)).collect_vec())?;
    }
    let skipped = untried.iter().filter(|report| report.is_ruled_out).count();
    writeln!(
        out,
        "Of {} graphs, {} were tried, and counting rules out {skipped} more.",
        reports.len(),
        tried.len()
    )
}

fn list(entries: &[&Entry], as_json: bool) -> Result<()> {
    if as_json {
        let object = |entry: &&Entry| {
            let instance = entry.instance();
            json!({
                "name": entry.name,
                "c": instance.capacity(),
                "parts": instance.part_sizes().unwrap_or_else(|| vec![1; instance.nodes()]),
                "adms": entry.design.adms(),
                "arcs": instance.total_units(),
                "routing": instance.routing(),
                "composes": entry.composing_shape().is_some(),
                "shipped": entry.path.is_none(),
                "command": entry.command,
            })
        };
        return console::print_json(&entries.iter().map(object).collect_vec());
    }
    let row = |entry: &&Entry| {
        let (instance, outcome) = (entry.instance(), entry.outcome());
        vec![
            entry.name.clone(),
            instance.graph_name(),
            entry.design.adms().to_string(),
            instance.total_units().to_string(),
            in_figures(entry.ratio()),
            outcome.status().to_string(),
            if entry.composing_shape().is_some() { "yes" } else { "no" }.into(),
            if entry.path.is_none() { "shipped" } else { "yours" }.into(),
        ]
    };
    let header = ["name", "graph", "ADMs", "arcs", "ratio", "status", "composes", "from"];
    let rows = [header.map(String::from).to_vec()].into_iter().chain(entries.iter().map(row));
    console::print(|out| console::columns(out, &rows.collect_vec()))
}

fn show(
    entry: &Entry,
    output: &OutputArgs,
    preface: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let (outcome, design) = (entry.outcome(), entry.design.design());
    let classes = shapes(design);
    let as_json =
        classes.iter().map(|s| json!({"nodes": s.nodes, "arcs": s.arcs, "blocks": s.blocks}));
    let document = (entry.document(&outcome).with("ratio", entry.ratio().to_string()))
        .with("composes", entry.composing_shape().is_some())
        .with("shapes", as_json.collect_vec());
    output.deliver(&document, |out| {
        preface(out)?;
        writeln!(out, "{}: {} ADMs for each request.", entry.name, in_figures(entry.ratio()))?;
        write_verdict(out, &outcome)?;
        match entry.composing_shape() {
            Some((weight, parts)) => {
                writeln!(out, "It composes: {parts} parts of even weight {weight}, in dealt order.")
            }
            None if entry.instance().is_tournament() => {
                writeln!(out, "It does not compose, but can fill a group.")
            }
            None => writeln!(
                out,
                "It does not compose: that needs equal parts of even weight, in dealt order."
            ),
        }?;
        writeln!(out, "Found by: {}", entry.command.escape_debug())?;
        if let Some(refutation) = &entry.refutation {
            writeln!(out, "Bound by: {}", refutation.command.escape_debug())?;
        }
        let blocks = design.blocks().collect_vec();
        for (number, shape) in (1..).zip(&classes) {
            let (many, nodes, arcs) =
                (count(shape.blocks.len(), "block"), shape.nodes, count(shape.arcs, "arc"));
            writeln!(out, "\nShape {number}: {many} with {nodes} nodes and {arcs}")?;
            let row =
                |&index: &usize| block_row(entry.instance(), index, blocks[index]).split_off(2);
            console::columns(out, &shape.blocks.iter().map(row).collect_vec())?;
        }
        Ok(())
    })
}

/// Only the design is taken from the file: a stated bound cannot be checked.
fn add(file: &std::path::Path, library: &LibraryArgs) -> Result<()> {
    let (design, stated) = read_design(file)?;
    let mut library = library.open()?;
    if library.folder().is_none() {
        return Err(Error::Input("there is no library to add to: name one with --library".into()));
    }
    let entry = Entry::new(design, stated.command.as_deref().unwrap_or("ringgroom gadget add"));
    let (name, adms) = (entry.name.clone(), entry.design.adms());
    let is_stored = library.store(entry)?;
    let kept = library.named(&name).map_or(adms, |kept| kept.design.adms());
    console::print(|out| match is_stored {
        true => writeln!(out, "Stored {name}, with {adms} ADMs."),
        false => {
            writeln!(out, "Kept {name}, with {kept} ADMs: this design, with {adms}, is no better.")
        }
    })
}
