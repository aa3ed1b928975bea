//! `ringgroom plan`, and the `--plan` of the searching commands.

use std::path::{Path, PathBuf};

use ringgroom::{Outcome, program::write_output, write_plan};

use super::console;
use super::design_args::DesignArgs;
use super::exit::Result;

/// Write a design as CSV: where the ADMs go, and which demand rides which wavelength
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ringgroom solve -n 7 -c 3 -o t7.json && ringgroom plan t7.json -o t7.csv"
)]
pub(super) struct Args {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
}

pub(super) fn run(args: &Args) -> Result<()> {
    args.design.paths().output("-o", args.output.as_deref())?;
    let design = args.design.design()?;
    console::print_to(args.output.as_deref(), |out| write_plan(out, &design))
}

pub(super) fn save(path: &Path, outcome: &Outcome) -> Result<()> {
    let Some(design) = outcome.design() else {
        let path = path.display();
        console::say(format_args!("warning: there is no design, so {path} was not written"));
        return Ok(());
    };
    write_output(path, |out| write_plan(out, design))
}
