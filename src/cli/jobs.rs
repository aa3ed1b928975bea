//! `ringgroom split`, `work` and `collect`.

use std::path::PathBuf;

use itertools::Itertools;

use super::claims::Claims;
use super::console;
use super::decide::exit_for;
use super::exit::Exit;
use super::instance_args::InstanceArgs;
use super::output::{OutputArgs, count, write_outcome};
use super::progress::Progress;
use super::search_args::{CheckArgs, RunArgs, SearchArgs};
use crate::io::result::ResultDocument;
use crate::model::Result;
use crate::prove::proof::belongs_to_proof;
use crate::questions::jobs::{self, MAX_JOBS, PROOF_FOLDER, is_job_file};

/// Write "is there a design with at most A ADMs?" as independent jobs for a cluster
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom split -n 11 -c 3 --max-adms 30 --jobs 8 -o t11")]
pub(super) struct SplitArgs {
    /// The budget
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    max_adms: usize,
    /// How many jobs to write
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=MAX_JOBS as i64))]
    jobs: u16,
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

pub(super) fn split(args: &SplitArgs) -> Result<Exit> {
    let mut settings = args.search.settings()?;
    if args.no_proof && settings.evidence.is_checked() {
        console::say(
            "note: with --no-proof each job checks its own cases, but `collect` cannot certify them",
        );
    }
    if !args.no_proof {
        settings.evidence = settings.evidence.written_to(&args.output);
    }
    let (instance, number) = (args.instance.instance()?, usize::from(args.jobs));
    let (cases, loads) = jobs::split(&instance, args.max_adms, number, &args.output, &settings)?;
    let (least, most) =
        loads.iter().map(|&work| work as f64 / 1e9).minmax().into_option().unwrap_or_default();
    console::print(|out| {
        writeln!(
            out,
            "Wrote {} with {} to {}.",
            count(number, "job"),
            count(cases, "case"),
            args.output.display()
        )?;
        writeln!(
            out,
            "Short trials suggest {least:.1} to {most:.1} s for each; hard cases can take far longer."
        )
    })?;
    Ok(Exit::Ran)
}

pub(super) fn work(args: &WorkArgs) -> Result<Exit> {
    let progress = Progress::new();
    let summary = jobs::work(&args.job, &args.run.settings()?, &|left| {
        progress.show(format!("cases left {left}"))
    })?;
    drop(progress);
    console::print(|out| writeln!(out, "{summary}")).map(|()| Exit::Ran)
}

pub(super) fn collect(args: &CollectArgs) -> Result<Exit> {
    let claims = Claims::default().folder(Some(&args.folder), is_job_file);
    args.output.claim(claims.folder(Some(&args.folder.join(PROOF_FOLDER)), belongs_to_proof))?;
    let progress = Progress::new();
    let collected = jobs::collect(&args.folder, &args.check.settings(), &|left| {
        progress.show(format!("checking the stored proofs, cases left {left}"));
    })?;
    drop(progress);
    let (outcome, missing) = (&collected.outcome, &collected.missing);
    let document = ResultDocument::new(outcome)
        .with("jobs", collected.jobs)
        .with("missing_jobs", &missing[..]);
    args.output.deliver(&document, |out| {
        write_outcome(out, outcome)?;
        if !missing.is_empty() {
            writeln!(
                out,
                "Missing jobs ({} of {}): {}",
                missing.len(),
                collected.jobs,
                missing.iter().join(",")
            )?;
        }
        collected
            .proof
            .iter()
            .try_for_each(|proof| writeln!(out, "The proof is in {}.", proof.display()))
    })?;
    Ok(exit_for(outcome))
}
