//! `ringgroom decide`.

use std::io::{self, Write};

use itertools::Itertools;
use ringgroom::{Event, Outcome, Status, decide_in_all_orders};

use super::exit::{Exit, Result};
use super::output::{checked_by, write_outcome};
use super::progress::Progress;
use super::{console, solve};

#[derive(clap::Args)]
#[group(id = "decide")]
pub(super) struct Args {
    /// The budget
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    max_adms: usize,
    /// Ask it of every ring order of the parts, up to rotation, reflection and renaming
    #[arg(long, conflicts_with = "symmetry")]
    all_orders: bool,
    #[command(flatten)]
    common: solve::Args,
}

pub(super) const ABOUT: &str =
    "Ask whether there is a design within a budget: exit code 10 if so, 20 if not";
pub(super) const EXAMPLE: &str =
    "Example:\n  ringgroom decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders    # infeasible";

pub(super) fn run(args: &Args) -> Result<Exit> {
    let outcome = match args.all_orders {
        true => in_all_orders(&args.common, args.max_adms)?,
        false => solve::answer(&args.common, Some(args.max_adms))?,
    };
    Ok(exit_for(&outcome))
}

pub(super) fn exit_for(outcome: &Outcome) -> Exit {
    match outcome.status() {
        Status::Optimal | Status::Feasible => Exit::Feasible,
        Status::Infeasible => Exit::Infeasible,
        _ => Exit::Ran,
    }
}

fn in_all_orders(args: &solve::Args, max_adms: usize) -> Result<Outcome> {
    let solve::Run { instance, options, library, .. } = args.prepare()?;
    let progress = Progress::new();
    let options = options.watch(move |event| {
        if let Event::OrdersSettled { settled, all, .. } = event {
            progress.show(format!("{settled} of {all} ring orders settled"));
        }
    });
    let answer = decide_in_all_orders(&instance, max_adms, &options)?;
    drop(options);
    let (outcome, failure) = (answer.outcome(), answer.proof_failure().cloned());
    if failure.is_none() {
        args.warn_of_unfinished_proof(outcome);
    }
    let text = |out: &mut dyn Write| write_orders(out, outcome, max_adms, answer.orders());
    let delivered = args.deliver(outcome, &answer, &library, &text);
    failure.map_or(delivered, Err).map(|()| outcome.clone())
}

fn write_orders(
    out: &mut dyn Write,
    summary: &Outcome,
    max_adms: usize,
    answers: &[Outcome],
) -> io::Result<()> {
    let row = |outcome: &Outcome| {
        let bound = outcome.lower_bound();
        let reason = match outcome.design() {
            Some(design) => format!("a checked design has {} ADMs", design.adms()),
            None => format!("at least {}, by {}", bound.adms(), bound.source()),
        };
        let order = outcome.instance().spelled_order().unwrap_or_else(|| "any order".into());
        vec![order, outcome.status().to_string(), reason]
    };
    console::columns(out, &answers.iter().map(row).collect_vec())?;
    if summary.design().is_some() {
        writeln!(out)?;
        write_outcome(out, summary)?;
    }
    let tally = |status| answers.iter().filter(|answer| answer.status() == status).count();
    let (graph, rules, all) =
        (summary.instance().graph_name(), summary.instance().rules(), answers.len());
    write!(out, "\n{graph} with {rules} and at most {max_adms} ADMs: ")?;
    match [Status::Feasible, Status::Infeasible, Status::Unknown].map(tally) {
        [0, 0, 0] => writeln!(out, "stopped while the ring orders were being listed."),
        [0, _, 0] => {
            let checked = checked_by(summary.lower_bound());
            writeln!(out, "infeasible in all {all} ring orders{checked}.")
        }
        [yes, no, open] => writeln!(
            out,
            "of {all} ring orders, {yes} are feasible, {no} infeasible and {open} unknown."
        ),
    }
}
