//! `ringgroom completions`.

use clap_complete::Shell;

use super::console;
use super::exit::Result;

/// Print a script that lets a shell complete the commands and their flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(ringgroom completions bash)")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: &Args, mut program: clap::Command) -> Result<()> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "ringgroom", &mut script);
    console::print(|out| out.write_all(&script))
}
