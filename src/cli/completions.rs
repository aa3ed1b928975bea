//! `ringgroom completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Exit, console};
use crate::error::Result;

/// Print a script that lets a shell complete the commands and their flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(ringgroom completions bash)")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ringgroom", &mut script);
    console::print(|out| out.write_all(&script)).map(|()| Exit::Ran)
}
