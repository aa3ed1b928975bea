//! `ringgroom encode` and `ringgroom decode`.

use std::path::PathBuf;

use ringgroom::{Options, program::PathCheck};

use super::console;
use super::exit::Result;
use super::instance_args::InstanceArgs;
use super::output::{OutputArgs, write_outcome};
use super::search_args::WithoutArgs;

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
    #[command(flatten)]
    without: WithoutArgs,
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

pub(super) fn encode(args: &EncodeArgs) -> Result<()> {
    PathCheck::default().input(args.instance.file()).output("-o", args.output.as_deref())?;
    let options = args.without.applied_to(Options::new());
    let encoding = ringgroom::encode(&args.instance.instance()?, args.max_adms, &options)?;
    console::print_to(args.output.as_deref(), |out| encoding.write(out))
}

pub(super) fn decode(args: &DecodeArgs) -> Result<()> {
    let inputs = PathCheck::default().input(Some(&args.formula)).input(Some(&args.answer));
    args.output.checked(inputs)?;
    let outcome = ringgroom::decode(&args.formula, &args.answer)?;
    args.output.deliver(&outcome, &|out| write_outcome(out, &outcome))
}
