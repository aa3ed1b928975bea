//! `ringgroom gadget find`.

use std::io::{self, Write};

use num_rational::Ratio;
use ringgroom::{
    Event, Goal, GraphStatus, HuntOutcome, LeadStatus, LibraryEntry, Routing, hunt,
    limit_from_below,
};

use super::show::show;
use crate::cli::console;
use crate::cli::exit::Result;
use crate::cli::output::{OutputArgs, count, in_figures};
use crate::cli::progress::Progress;
use crate::cli::search_args::{LibraryArgs, SearchArgs};

#[derive(clap::Args)]
pub(crate) struct FindArgs {
    /// The grooming factor
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// Stop at a gadget with at most this many ADMs for each request: 11/16 or 0.45
    #[arg(long, value_parser = ratio)]
    ratio: Option<Ratio<usize>>,
    /// The largest graph to try [default: 256, which is the most]
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,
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

pub(super) fn run(args: &FindArgs) -> Result<()> {
    let (options, c) = (args.search.options()?.0, args.c);
    let goal = args.max_nodes.into_iter().fold(Goal::new(c), Goal::max_nodes);
    let mut goal = args.max_parts.into_iter().fold(goal, Goal::max_parts);
    if let Some(ratio) = args.ratio {
        goal = goal.ratio(*ratio.numer(), *ratio.denom());
    }
    let floor = in_figures(&limit_from_below(c, Routing::default())?);
    args.output.checked(args.library.paths())?;
    let (library, progress) = (args.library.open()?, Progress::new());
    let shown_floor = floor.clone();
    let options = options.library(&library).watch(move |event| {
        let Event::Started(graph) = event else { return };
        progress.show_now_and_then(|| {
            let in_words =
                |best: LibraryEntry| format!("{} ({})", in_figures(&best.ratio()), best.name());
            let (best, graph) =
                (library.best_gadget(c).map_or("none".into(), in_words), graph.graph_name());
            format!("best {best}, lower bound {shown_floor}, trying {graph}")
        });
    });
    let found = hunt(&goal, &options)?;
    drop(options);
    let best = found.best();
    let summary = |out: &mut dyn Write| {
        write_small_graphs(out, found.graphs())?;
        write_leads(out, &found)?;
        let ratio = best.map_or("none".into(), |best| in_figures(&best.ratio()));
        writeln!(out, "Best ratio for C={c}: {ratio}. Lower bound for large rings: {floor}.")?;
        match args.ratio.filter(|_| !found.meets_goal()) {
            Some(wanted) => writeln!(out, "No gadget with ratio {wanted} was found.\n"),
            None => writeln!(out),
        }
    };
    match best {
        Some(best) => show(best, &args.output, false, &summary),
        None => args.output.deliver(&found, &summary),
    }
}

fn write_small_graphs(out: &mut dyn Write, graphs: &[GraphStatus]) -> io::Result<()> {
    let tried = graphs.iter().filter(|graph| graph.attempts > 0);
    let row = |graph: &GraphStatus| {
        let best = graph.best.as_ref().map_or("-".into(), in_figures);
        let state = if graph.is_ruled_out { "closed" } else { "open" };
        let effort = format!("{:.1} s", graph.effort.as_secs_f64());
        vec![graph.name.clone(), best, in_figures(&graph.lower), effort, state.into()]
    };
    let (all, searched) = (graphs.len(), tried.clone().count());
    if searched > 0 {
        let header = ["graph", "best ratio", "at least", "effort", ""];
        console::table(out, &header, tried.map(row).collect())?;
    }
    let skipped = graphs.iter().filter(|graph| graph.attempts == 0 && graph.is_ruled_out).count();
    writeln!(
        out,
        "Of {all} small graphs, {searched} were searched, and counting rules out {skipped} more."
    )
}

fn write_leads(out: &mut dyn Write, found: &HuntOutcome) -> io::Result<()> {
    let (tried, exhausted) = (count(found.leads_tried(), "lead"), found.leads_exhausted());
    writeln!(out, "The search for base blocks has tried {tried}, and exhausted {exhausted}.")?;
    if found.nearest_leads().is_empty() {
        return Ok(());
    }
    let row = |lead: &LeadStatus| {
        let effort = format!("{:.1} s", lead.effort.as_secs_f64());
        vec![lead.name.clone(), in_figures(&lead.ratio), lead.fewest_open.to_string(), effort]
    };
    let header = ["nearest misses", "ratio", "orbits left open", "effort"];
    console::table(out, &header, found.nearest_leads().iter().map(row).collect())
}
