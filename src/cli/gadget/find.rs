//! `ringgroom gadget find`.

use std::io::{self, Write};

use itertools::Itertools;
use num_rational::Ratio;

use super::show::show;
use crate::bounds::{Outcome, least_ratio, lower_bound};
use crate::cli::console;
use crate::cli::output::{OutputArgs, count, in_figures};
use crate::cli::progress::Progress;
use crate::cli::search_args::{LibraryArgs, SearchArgs};
use crate::io::result::ResultDocument;
use crate::library::LibraryEntry;
use crate::model::{Instance, MAX_FOLDED_NODES, Result};
use crate::questions::Event;
use crate::questions::hunt::{Goal, GraphStatus, HuntOutcome, LeadStatus, hunt};

#[derive(clap::Args)]
pub(crate) struct FindArgs {
    /// The grooming factor
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// Stop at a gadget with at most this many ADMs for each request: 11/16 or 0.45
    #[arg(long, value_parser = ratio)]
    ratio: Option<Ratio<usize>>,
    /// The largest graph to try
    #[arg(long, value_name = "N", default_value_t = MAX_FOLDED_NODES)]
    max_nodes: usize,
    /// Only gadgets with at most this many parts, which compose for more rings
    #[arg(long, value_name = "K")]
    max_parts: Option<usize>,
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

pub(super) fn find(args: &FindArgs) -> Result<()> {
    let (options, c) = (args.search.options()?, args.c);
    let mut goal =
        Goal::new(c).max_nodes(args.max_nodes).max_parts(args.max_parts.unwrap_or(usize::MAX));
    if let Some(ratio) = args.ratio {
        goal = goal.ratio(*ratio.numer(), *ratio.denom());
    }
    let floor = least_ratio(Instance::all_to_all(2, c)?.capacity());
    args.output.claim(args.library.claims())?;
    let (library, progress) = (args.library.open()?, Progress::new());
    let options = options.library(&library).watch(move |event| {
        let Event::Started(graph) = event else { return };
        progress.show_now_and_then(|| {
            let in_words =
                |best: LibraryEntry| format!("{} ({})", in_figures(best.ratio()), best.name());
            let (best, graph) =
                (library.best_gadget(c).map_or("none".into(), in_words), graph.graph_name());
            format!("best {best}, lower bound {}, trying {graph}", in_figures(floor))
        });
    });
    let found = hunt(&goal, &options)?;
    drop(options);
    let best = found.best();
    let summary = |out: &mut dyn Write| {
        write_small_graphs(out, &found.graphs)?;
        write_leads(out, &found)?;
        let ratio = best.map_or("none".into(), |best| in_figures(best.ratio()));
        writeln!(
            out,
            "Best ratio for C={}: {ratio}. Lower bound for large rings: {}.",
            c,
            in_figures(floor)
        )?;
        match args.ratio.filter(|_| !found.meets_goal()) {
            Some(wanted) => writeln!(out, "No gadget with ratio {wanted} was found.\n"),
            None => writeln!(out),
        }
    };
    match best {
        Some(best) => show(best, &args.output, false, summary),
        None => {
            // With no gadget at all, the answer is an "unknown" about the smallest graph.
            let instance = Instance::multipartite(&[2, 2], c)?;
            let outcome = Outcome::new(&instance, None, None, lower_bound(&instance));
            args.output.deliver(&ResultDocument::new(&outcome), summary)
        }
    }
}

fn write_small_graphs(out: &mut dyn Write, graphs: &[GraphStatus]) -> io::Result<()> {
    let (tried, untried): (Vec<_>, Vec<_>) =
        graphs.iter().partition(|graph| graph.tally.attempts > 0);
    let row = |graph: &&GraphStatus| {
        let best = graph.best.map_or("-".into(), in_figures);
        let state = if graph.is_ruled_out { "closed" } else { "open" };
        let effort = format!("{:.1} s", f64::from(graph.tally.effort) / 1000.0);
        vec![graph.name.clone(), best, in_figures(graph.lower), effort, state.into()]
    };
    if !tried.is_empty() {
        let header = ["graph", "best ratio", "at least", "effort", ""].map(String::from).to_vec();
        console::columns(out, &[header].into_iter().chain(tried.iter().map(row)).collect_vec())?;
    }
    let skipped = untried.iter().filter(|graph| graph.is_ruled_out).count();
    writeln!(
        out,
        "Of {} small graphs, {} were searched, and counting rules out {skipped} more.",
        graphs.len(),
        tried.len()
    )
}

fn write_leads(out: &mut dyn Write, found: &HuntOutcome) -> io::Result<()> {
    let (tried, exhausted) = found.leads_tried;
    writeln!(
        out,
        "The search for base blocks has tried {}, and exhausted {exhausted}.",
        count(tried, "lead")
    )?;
    if found.nearest_leads.is_empty() {
        return Ok(());
    }
    let row = |lead: &LeadStatus| {
        let effort = format!("{:.1} s", f64::from(lead.tally.effort) / 1000.0);
        vec![lead.flags.clone(), in_figures(lead.ratio), lead.tally.fewest_open.to_string(), effort]
    };
    let header =
        ["nearest misses", "ratio", "orbits left open", "effort"].map(String::from).to_vec();
    console::columns(
        out,
        &[header].into_iter().chain(found.nearest_leads.iter().map(row)).collect_vec(),
    )
}
