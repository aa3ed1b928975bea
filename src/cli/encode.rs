//! `ringgroom encode` and `ringgroom decode`.

use std::path::PathBuf;

use super::claims::Claims;
use super::console;
use super::exit::Exit;
use super::instance_args::InstanceArgs;
use super::output::{OutputArgs, write_outcome};
use super::search_args::techniques_without;
use crate::bounds::{Outcome, lower_bound};
use crate::encode::{Assignment, Context};
use crate::io::dimacs;
use crate::io::result::ResultDocument;
use crate::model::{Result, bad_input};
use crate::run::tuning::MAX_FORMULA_LITERALS;
use crate::run::{Stop, Technique, WorkMeter};

/// Write "is there a design with at most A ADMs?" as DIMACS, for any SAT solver
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom encode -n 7 -c 3 --max-adms 12 -o t7.cnf")]
pub(super) struct EncodeArgs {
    /// The budget
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    max_adms: usize,
    /// Write the formula to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Leave out cuts and symmetry breaks
    #[arg(long, value_delimiter = ',', value_name = "TECHNIQUES", value_parser = str::parse::<Technique>, hide_short_help = true)]
    without: Vec<Technique>,
    #[command(flatten)]
    instance: InstanceArgs,
}

/// Turn a SAT solver's model of an encoded question into a checked design
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cadical t7.cnf > t7.out; ringgroom decode t7.cnf t7.out")]
pub(super) struct DecodeArgs {
    /// The formula that `encode` wrote
    formula: PathBuf,
    /// The solver's output [default: standard input]
    #[arg(default_value = "-", hide_default_value = true)]
    answer: PathBuf,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn encode(args: &EncodeArgs) -> Result<Exit> {
    Claims::default().input(args.instance.file()).output("-o", args.output.as_deref())?;
    let instance = args.instance.instance()?;
    let context = Context::new(&instance, techniques_without(&args.without));
    let meter = WorkMeter::new(Stop::new());
    let Some(Ok(assignment)) =
        context.as_ref().map(|c| Assignment::up_to(c, args.max_adms, &meter))
    else {
        bad_input!(
            "the formula for {instance} is beyond the limit of {MAX_FORMULA_LITERALS} literals"
        );
    };
    console::print_to(args.output.as_deref(), |out| {
        dimacs::write_question(out, &instance, args.max_adms, &assignment.formula)
    })?;
    Ok(Exit::Ran)
}

pub(super) fn decode(args: &DecodeArgs) -> Result<Exit> {
    args.output.claim(Claims::default().input(Some(&args.formula)).input(Some(&args.answer)))?;
    let (design, max_adms) = dimacs::decode(&args.formula, &args.answer)?;
    let instance = design.instance().clone();
    let outcome = Outcome::new(&instance, Some(max_adms), Some(design), lower_bound(&instance));
    args.output.deliver(&ResultDocument::new(&outcome), |out| write_outcome(out, &outcome))?;
    Ok(Exit::Ran)
}
