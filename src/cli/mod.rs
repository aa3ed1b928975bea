//! The command line: one file for each command, and a few for the flags that they share.
//!
//! It uses the library as any other program does. The tests hold it to that, by compiling this folder
//! outside the crate.

mod bounds;
mod choices;
mod compare;
mod completions;
mod console;
mod construct;
mod decide;
mod design_args;
mod draw;
mod encode;
mod exit;
mod gadget;
mod instance_args;
mod jobs;
mod limit;
mod numbers;
mod output;
mod plan;
mod progress;
mod search_args;
mod signals;
mod solve;
mod table;
mod verify;

use std::process::ExitCode;
use std::sync::Arc;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use exit::{Exit, Result};
use itertools::Itertools;
use ringgroom::{Error, program};

/// Traffic grooming on rings: least-cost designs, proofs that they are least, and gadgets
#[derive(Parser)]
#[command(name = "ringgroom", version, max_term_width = 100)]
#[command(after_help = "Example:\n  ringgroom solve -n 9 -c 3")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    #[command(about = decide::ABOUT, after_help = decide::EXAMPLE)]
    Decide(decide::Args),
    Bounds(bounds::Args),
    Limit(limit::Args),
    Encode(encode::EncodeArgs),
    Decode(encode::DecodeArgs),
    Verify(verify::Args),
    #[command(subcommand)]
    Gadget(gadget::GadgetCommand),
    Construct(construct::Args),
    Table(table::Args),
    Split(jobs::SplitArgs),
    Work(jobs::WorkArgs),
    Collect(jobs::CollectArgs),
    Compare(compare::Args),
    Draw(draw::Args),
    Plan(plan::Args),
    Completions(completions::Args),
}

fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Solve(args) => solve::answer(&args, None).map(drop),
        Command::Decide(args) => return decide::run(&args),
        Command::Bounds(args) => bounds::run(&args),
        Command::Limit(args) => limit::run(&args),
        Command::Encode(args) => encode::encode(&args),
        Command::Decode(args) => encode::decode(&args),
        Command::Verify(args) => verify::run(args),
        Command::Gadget(command) => gadget::run(&command),
        Command::Construct(args) => construct::run(&args),
        Command::Table(args) => table::run(&args),
        Command::Split(args) => jobs::split(&args),
        Command::Work(args) => jobs::work(&args),
        Command::Collect(args) => return jobs::collect(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Draw(args) => draw::run(&args),
        Command::Plan(args) => plan::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    }?;
    Ok(Exit::Ran)
}

/// glibc reserves 64 MB for each thread, which would use up a limit such as `ulimit -v` sets. It can
/// be told otherwise only before the program starts, so the program starts again.
fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if std::env::var_os("MALLOC_ARENA_MAX").is_none()
        && program::address_space_limit().is_some()
        && let Ok(binary) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;
        let mut again = std::process::Command::new(binary);
        drop(again.args(std::env::args_os().skip(1)).env("MALLOC_ARENA_MAX", "1").exec());
    }
}

/// Not every need of memory can be foreseen. An allocation that fails says so and aborts, and under
/// a limit that is a failure like any other: exit code 1, and no core dump.
fn fail_instead_of_aborting() {
    if program::address_space_limit().or_else(program::data_limit).is_some() {
        let (abort, always) = (signal_hook::consts::SIGABRT, Arc::new(true.into()));
        drop(signal_hook::flag::register_conditional_shutdown(abort, Exit::Failed as i32, always));
    }
}

/// The `ringgroom` binary's entry point.
pub fn run_command_line() -> ExitCode {
    spare_address_space();
    fail_instead_of_aborting();
    let outcome = match Cli::try_parse() {
        Ok(cli) => run(cli.command),
        Err(usage)
            if !usage.use_stderr()
                || usage.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand =>
        {
            usage.exit()
        }
        Err(usage) => {
            let text = usage.to_string();
            let lines = text
                .lines()
                .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
            let cause = lines.flat_map(str::split_whitespace).skip(1).join(" ");
            Err(Error::Input(cause))
        }
    };
    if program::memory_shortages() > 0 {
        console::say(
            "warning: memory ran short, so the search ended early; fewer --threads need less",
        );
    }
    let exit = outcome.unwrap_or_else(|error| {
        let (label, exit) = match error {
            Error::Input(_) => ("error", Exit::BadInput),
            Error::Invalid(_) => ("not valid", Exit::Failed),
            _ => ("error", Exit::Failed),
        };
        console::pass_on(label, error);
        exit
    });
    ExitCode::from(exit as u8)
}

#[cfg(test)]
mod tests;
