//! `ringgroom split`, `work` and `collect`.

use std::path::PathBuf;
use std::time::Duration;

use itertools::Itertools;
use ringgroom::{Event, Options, jobs, program::PathCheck};

use super::console;
use super::decide::exit_for;
use super::exit::{Exit, Result};
use super::instance_args::InstanceArgs;
use super::output::{OutputArgs, count, write_outcome};
use super::progress::Progress;
use super::search_args::{CheckArgs, RunArgs, SearchArgs};

/// Write "is there a design with at most A ADMs?" as independent jobs for a cluster
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom split -n 11 -c 3 --max-adms 30 --jobs 8 -o t11")]
pub(super) struct SplitArgs {
    /// The budget
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    max_adms: usize,
    /// How many jobs to write
    #[arg(long, value_name = "K")]
    jobs: usize,
    /// The folder for the jobs, their logs and the proof
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Have the jobs write no proof
    #[arg(long)]
    no_proof: bool,
    #[command(flatten)]
    instance: InstanceArgs,
    #[command(flatten)]
    search: SearchArgs,
}

/// Run one job that `split` wrote. Running it again does only what is left
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom work t11/job-0.json --threads 1")]
pub(super) struct WorkArgs {
    /// The job's file
    job: PathBuf,
    #[command(flatten)]
    run: RunArgs,
}

/// Merge what the jobs found. Exits as `decide` does, and names the jobs that are missing
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom collect t11; ringgroom verify t11/proof")]
pub(super) struct CollectArgs {
    /// The folder that `split` wrote
    folder: PathBuf,
    #[command(flatten)]
    check: CheckArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn split(args: &SplitArgs) -> Result<()> {
    let (options, _) = args.search.options()?;
    if args.no_proof && args.search.certify {
        console::say(
            "note: with --no-proof each job checks its own cases, but `collect` cannot certify them",
        );
    }
    let (instance, number) = (args.instance.instance()?, args.jobs);
    let sizes =
        jobs::split(&instance, args.max_adms, number, &args.output, !args.no_proof, &options)?;
    let seconds = sizes.estimates.iter().map(Duration::as_secs_f64);
    let (least, most) = seconds.minmax().into_option().unwrap_or_default();
    let (jobs, cases) = (count(number, "job"), count(sizes.cases, "case"));
    console::print(|out| {
        writeln!(out, "Wrote {jobs} with {cases} to {}.", args.output.display())?;
        writeln!(
            out,
            "Short trials suggest {least:.1} to {most:.1} s for each; hard cases can take far longer."
        )
    })
}

/// Shows how many cases are left. The line is cleared when the options are dropped.
fn showing_cases(options: Options, preface: &'static str) -> Options {
    let progress = Progress::new();
    options.watch(move |event| {
        if let Event::CasesLeft(left) = event {
            progress.show(format!("{preface}cases left {left}"));
        }
    })
}

pub(super) fn work(args: &WorkArgs) -> Result<()> {
    let outcome = jobs::work(&args.job, &showing_cases(args.run.options()?.0, ""))?;
    console::print(|out| writeln!(out, "{outcome}"))
}

pub(super) fn collect(args: &CollectArgs) -> Result<Exit> {
    args.output.checked(PathCheck::default().jobs(&args.folder))?;
    let preface = "checking the stored proofs, ";
    let collected = jobs::collect(&args.folder, &showing_cases(args.check.options(), preface))?;
    let jobs::Collected { outcome, missing, jobs, proof, .. } = &collected;
    args.output.deliver(&collected, &|out| {
        write_outcome(out, outcome)?;
        if !missing.is_empty() {
            let numbers = missing.iter().join(",");
            writeln!(out, "Missing jobs ({} of {jobs}): {numbers}", missing.len())?;
        }
        proof.iter().try_for_each(|proof| writeln!(out, "The proof is in {}.", proof.display()))
    })?;
    Ok(exit_for(outcome))
}
