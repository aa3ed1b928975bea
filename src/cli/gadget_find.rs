//! `ringgroom gadget find`.

use std::io::{self, Write};

use itertools::Itertools;
use num_rational::Ratio;

use super::console;
use super::gadget::{in_figures, show};
use super::progress::Progress;
use super::report::OutputArgs;
use super::search_args::{LibraryArgs, SearchArgs};
use crate::bounds::{least_ratio, lower_bound};
use crate::error::Result;
use crate::gadget::hunt::{Goal, GraphReport, best_gadget, hunt};
use crate::io::result::ResultDocument;
use crate::model::Instance;
use crate::outcome::Outcome;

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

pub(super) fn find(args: &FindArgs) -> Result<()> {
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
            let outcome = Outcome::new(&instance, None, None, lower_bound(&instance));
            args.output.deliver(&ResultDocument::new(&outcome), summary)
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
