//! `ringgroom solve`, and the run that it shares with `decide`.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ringgroom::{
    Ending, Error, Event, Instance, Library, Options, Outcome, Stop, ToJson, decide,
    program::Destination, solve, write_result,
};

use super::console::{self, Text};
use super::exit::Result;
use super::instance_args::InstanceArgs;
use super::output::{OutputArgs, write_outcome};
use super::progress::{Progress, lock};
use super::search_args::{LibraryArgs, SearchArgs, command_line, seconds};

/// A search under symmetry seldom ends in a proof, so it needs a limit of its own.
const SYMMETRY_EFFORT: Duration = Duration::from_secs(10);

/// Find the least number of ADMs, and prove it least
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom solve -n 9 -c 3    # A(3,9) = 21, with a design")]
pub(super) struct Args {
    #[command(flatten)]
    pub instance: InstanceArgs,
    #[command(flatten)]
    search: SearchArgs,
    /// Stop each thread after about this much work: a limit that repeats exactly
    #[arg(long, value_name = "SECONDS", value_parser = seconds, hide_short_help = true)]
    effort: Option<Duration>,
    /// Look for designs only, and leave the lower bound to counting
    #[arg(long)]
    find_only: bool,
    /// Look only for designs that this maps to themselves: rotate:STEP, reflect:SUM or half-turn
    #[arg(long, value_name = "MOTION")]
    symmetry: Option<String>,
    /// With a rotation: look only for base blocks with this many nodes, such as 7,8,8. A block
    /// that 3 rotations fix is written 12/3
    #[arg(long, value_name = "SIZES", requires = "symmetry")]
    base_blocks: Option<String>,
    /// Write a proof folder, for `ringgroom verify`
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// Replace the proof that the folder holds
    #[arg(long, requires = "proof")]
    overwrite: bool,
    /// Keep finished cases and the best design in this file, and go on from it if it exists
    /// [default with --proof: a file in that folder]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
    /// Write the design as a CSV plan: the ADMs and the demands of each wavelength
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    library: LibraryArgs,
    /// Store the design, and the bound if it was proved, in your library
    #[arg(long, conflicts_with = "no_library")]
    save: bool,
}

/// All that a run needs.
pub(super) struct Run {
    pub instance: Instance,
    pub options: Options,
    pub library: Library,
    stop: Stop,
}

impl Args {
    /// The outputs are tested here, before the search begins.
    pub fn prepare(&self) -> Result<Run> {
        let (mut options, stop) = self.search.options()?;
        let (proof, checkpoint) = (self.proof.as_deref(), self.checkpoint.as_deref());
        let paths = self.library.paths().input(self.instance.file());
        let paths = paths.own("--proof", proof)?.own("--checkpoint", checkpoint)?;
        let paths = self.output.checked(paths.proof(proof))?;
        paths.output("--plan", self.plan.as_deref())?;
        let (instance, library) = (self.instance.instance()?, self.library.open()?);
        if self.save {
            library.require_storable()?;
        }
        options = options.library(&library).overwrite(self.overwrite).find_only(self.find_only);
        options = proof.into_iter().fold(options, Options::proof);
        options = checkpoint.into_iter().fold(options, Options::checkpoint);
        options = self.symmetry.iter().fold(options, Options::symmetry);
        options = self.base_blocks.iter().fold(options, Options::base_blocks);
        let is_endless = self.symmetry.is_some() && self.search.run.time_limit.is_none();
        let effort = self.effort.or(is_endless.then_some(SYMMETRY_EFFORT));
        options = effort.into_iter().fold(options, Options::effort);
        Ok(Run { instance, options, library, stop })
    }

    /// Prints the result, and keeps it wherever that was asked for. One failure loses no other copy.
    pub fn deliver(
        &self,
        outcome: &Outcome,
        document: &dyn ToJson,
        library: &Library,
        text: Text<'_>,
    ) -> Result<()> {
        let stored = if self.save { library.record(outcome, &command_line()) } else { Ok(()) };
        let plan = self.plan.as_deref();
        let text: Text<'_> = if console::is_standard_output(plan) { &|_| Ok(()) } else { text };
        let result = || self.output.deliver(document, text);
        let write_plan = || plan.map_or(Ok(()), |path| super::plan::save(path, outcome));
        stored.and(match plan.is_some_and(|path| Destination::of(path).is_replaced()) {
            true => write_plan().and(result()),
            false => result().and(write_plan()),
        })
    }

    pub fn warn_of_unfinished_proof(&self, outcome: &Outcome) {
        let is_open = outcome.ending() != Some(Ending::Answered);
        if let Some(folder) = self.proof.as_ref().filter(|_| is_open) {
            let folder = folder.display();
            console::say(format_args!("warning: the question is open, so {folder} holds no proof"));
        }
    }
}

/// What the search has told so far.
#[derive(Default)]
struct Heard {
    latest: Option<Outcome>,
    cases_left: usize,
    /// Why the output file could not be replaced, which ends the search.
    failure: Option<Error>,
}

/// Shows the progress, and replaces the output file at each improvement.
fn watched(
    options: Options,
    stop: Stop,
    output: Option<PathBuf>,
    heard: Arc<Mutex<Heard>>,
) -> Options {
    let progress = Progress::new();
    let output = output.filter(|path| Destination::of(path).is_replaced());
    options.watch(move |event| {
        let heard = &mut *lock(&heard);
        match event {
            Event::Improved(outcome) => {
                // An older file is not replaced until there is a design to put in its place.
                let path = output.as_ref().filter(|_| outcome.design().is_some());
                if let Some(Err(failure)) = path.map(|path| write_result(path, outcome)) {
                    heard.failure.get_or_insert(failure);
                    stop.stop();
                }
                heard.latest = Some(outcome.clone());
            }
            Event::CasesLeft(left) => heard.cases_left = left,
            _ => {}
        }
        let Some(latest) = &heard.latest else { return };
        let best = latest.design().map_or("none".into(), |best| best.adms().to_string());
        let (lower, left) = (latest.lower_bound().adms(), heard.cases_left);
        progress.show(format!("lower bound {lower}, best design {best}, cases left {left}"));
    })
}

/// Searches, and prints the outcome. After a failure it still prints what was known by then.
pub(super) fn answer(args: &Args, max_adms: Option<usize>) -> Result<Outcome> {
    let (Run { instance, options, library, stop }, heard) = (args.prepare()?, Arc::default());
    let options = watched(options, stop, args.output.output.clone(), Arc::clone(&heard));
    let answered = match max_adms {
        Some(max_adms) => decide(&instance, max_adms, &options),
        None => solve(&instance, &options),
    };
    drop(options);
    let Heard { latest, failure, .. } = std::mem::take(&mut *lock(&heard));
    let (outcome, searched) = match (answered, latest) {
        (Ok(outcome), _) => {
            args.warn_of_unfinished_proof(&outcome);
            (outcome, failure.map_or(Ok(()), Err))
        }
        (Err(failure @ Error::Failure(_)), Some(outcome)) => (outcome, Err(failure)),
        (Err(error), _) => return Err(error),
    };
    let delivered = args.deliver(&outcome, &outcome, &library, &|out| write_outcome(out, &outcome));
    searched.and(delivered).map(|()| outcome)
}
