//! `ringgroom solve`, and the run that it shares with `decide`.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use super::instance_args::InstanceArgs;
use super::progress::Progress;
use super::report::{OutputArgs, write_outcome};
use super::search_args::{LibraryArgs, SearchArgs, command_line, seconds};
use super::{Exit, console};
use crate::cases::Case;
use crate::checkpoint::{Checkpoint, Question, techniques_for};
use crate::error::{Error, Result, bad_input};
use crate::io::result::ResultDocument;
use crate::library::{Entry, Library};
use crate::model::{Instance, Motion};
use crate::outcome::Outcome;
use crate::pace::lock;
use crate::proof::{CHECKPOINT_FILE, Evidence, IfOccupied, MANIFEST_FILE, ProofFolder};
use crate::search::{Event, Settings, Standing, require_searchable, search};
use crate::solve::{outcome_of, starting_point};

/// A search under symmetry cannot end in a proof, so it needs a limit of its own.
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

pub(super) fn run(args: &Args) -> Result<Exit> {
    answer(args, None).map(|_| Exit::Ran)
}

fn parse_motion(text: &str, nodes: usize) -> Result<Motion> {
    match text.split_once(':').map(|(kind, number)| (kind, number.parse::<usize>())) {
        Some(("rotate", Ok(step))) => Ok(Motion::Rotation { step: step % nodes }),
        Some(("reflect", Ok(sum))) => Ok(Motion::Reflection { sum: sum % nodes }),
        None if text == "half-turn" && nodes.is_multiple_of(2) => {
            Ok(Motion::Rotation { step: nodes / 2 })
        }
        None if text == "half-turn" => bad_input!("a ring of {nodes} nodes has no half turn"),
        _ => bad_input!("--symmetry must be rotate:STEP, reflect:SUM or half-turn, not {text:?}"),
    }
}

/// All that a run needs, opened and tested before the search begins.
pub(super) struct Run {
    pub instance: Instance,
    pub settings: Settings,
    pub library: Library,
    pub checkpoint: Option<Checkpoint>,
    proof: Option<ProofFolder>,
    plan: Option<PathBuf>,
    saves: bool,
}

impl Run {
    pub fn new(args: &Args, max_adms: Option<usize>, all_orders: bool) -> Result<Self> {
        let mut settings = args.search.settings()?;
        let instance = args.instance.instance()?;
        require_searchable(&instance)?;
        args.output.require_writable()?;
        args.plan.as_deref().map_or(Ok(()), crate::io::require_writable)?;
        let library = args.library.open()?;
        settings.proves = !args.find_only;
        settings.symmetry =
            args.symmetry.as_ref().map(|text| parse_motion(text, instance.nodes())).transpose()?;
        let is_endless = settings.symmetry.is_some() && args.search.run.time_limit.is_none();
        let effort = args.effort.or(is_endless.then_some(SYMMETRY_EFFORT));
        settings.effort = effort.map(|effort| effort.as_nanos().try_into().unwrap_or(u64::MAX));

        let checkpoint =
            args.checkpoint.clone().or_else(|| Some(args.proof.as_ref()?.join(CHECKPOINT_FILE)));
        // A checkpoint kept elsewhere says nothing of a folder that has a proof, or its own.
        let is_taken = |folder: &PathBuf| {
            folder.join(MANIFEST_FILE).exists()
                || (args.checkpoint.is_some() && folder.join(CHECKPOINT_FILE).exists())
        };
        let resumes = checkpoint.as_ref().is_some_and(|path| path.exists())
            && !args.proof.as_ref().is_some_and(is_taken);
        let if_occupied = match (args.overwrite, resumes) {
            (true, _) => IfOccupied::Overwrite,
            (_, true) => IfOccupied::Resume,
            _ => IfOccupied::Refuse,
        };
        let proof =
            args.proof.as_ref().map(|path| ProofFolder::create(path, if_occupied)).transpose()?;
        if let Some(folder) = &proof {
            let (folder, is_checked) = (folder.path().to_owned(), settings.evidence.is_checked());
            settings.evidence = Evidence::Written { folder, prefix: String::new(), is_checked };
        }
        if let Some(path) = checkpoint.as_ref().filter(|path| path.is_file()) {
            settings.techniques = techniques_for(path, settings.techniques);
        }
        let question =
            Question::new(&instance, max_adms, all_orders, settings.techniques, &settings.evidence);
        let checkpoint = checkpoint
            .map(|path| Checkpoint::open(&path, &question, args.proof.as_deref()))
            .transpose()?;
        Ok(Self {
            instance,
            settings,
            library,
            checkpoint,
            proof,
            plan: args.plan.clone(),
            saves: args.save,
        })
    }

    /// Completes the proof folder, stores the result and writes the plan, where those were asked for.
    pub fn keep(
        &mut self,
        outcome: &Outcome,
        all_orders: bool,
        refuted: Vec<(Instance, Vec<Case>)>,
    ) -> Result<()> {
        if let Some(entry) = Entry::from_outcome(outcome, &command_line()).filter(|_| self.saves) {
            self.library.store(entry)?;
        }
        if let Some(folder) = &self.proof
            && !folder.finish(outcome, all_orders, self.settings.techniques, refuted)?
        {
            console::say(format_args!(
                "warning: the question is open, so {} holds no proof",
                folder.path().display()
            ));
        }
        self.plan.as_deref().map_or(Ok(()), |path| super::plan::save(path, outcome))
    }
}

/// Searches, and prints the outcome. After a failure it still prints what was known by then.
pub(super) fn answer(args: &Args, max_adms: Option<usize>) -> Result<Outcome> {
    let mut run = Run::new(args, max_adms, false)?;
    let Run { instance, settings, library, checkpoint, .. } = &run;
    let latest = Mutex::new(None);
    let progress = Progress::new();
    let observer = |event, standing: &Standing| {
        let best = standing.best.as_ref().map_or("none".into(), |best| best.adms().to_string());
        let (lower, left) = (standing.lower.adms(), standing.cases_left);
        progress.show(format!("lower bound {lower}, best design {best}, cases left {left}"));
        checkpoint
            .iter()
            .try_for_each(|checkpoint| checkpoint.observe(instance, event, standing))?;
        if matches!(event, Event::Refuted | Event::CasesLeft) {
            return Ok(());
        }
        let mut latest = lock(&latest);
        let outcome = latest.insert(outcome_of(instance, max_adms, standing, settings));
        // An older file is not replaced until there is a design to put in its place.
        if outcome.design().is_some() {
            args.output.save(&ResultDocument::new(outcome))
        } else {
            Ok(())
        }
    };
    let mut start = starting_point(instance, library, settings)?;
    checkpoint.iter().for_each(|checkpoint| checkpoint.resume(instance, &mut start));
    let searched = search(instance, max_adms, start, settings, &observer);
    drop(progress);
    let (outcome, kept) = match (searched, lock(&latest).take()) {
        (Ok(standing), _) => {
            let outcome = outcome_of(instance, max_adms, &standing, settings);
            let refuted = vec![(instance.clone(), standing.refuted)];
            let kept = run.keep(&outcome, false, refuted);
            (outcome, kept)
        }
        (Err(failure @ Error::Failure(_)), Some(outcome)) => (outcome, Err(failure)),
        (Err(error), _) => return Err(error),
    };
    let delivered =
        args.output.deliver(&ResultDocument::new(&outcome), |out| write_outcome(out, &outcome));
    kept.and(delivered).map(|()| outcome)
}
