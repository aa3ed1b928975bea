//! The referee as a program of its own. It needs this folder and `rustc`, and nothing else:
//!
//! ```sh
//! rustc --edition 2024 -O src/referee/main.rs -o referee
//! gunzip -c PROOF/argument.gz | ./referee
//! ```
//!
//! `./referee I K` checks only the cases whose number leaves the remainder I on division by K, so
//! that K machines can share a long argument.

#[path = "mod.rs"]
mod referee;

use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let number = |word: std::ffi::OsString| word.to_str()?.parse::<usize>().ok();
    let (mine, machines) = match std::env::args_os().skip(1).map(number).collect::<Vec<_>>()[..] {
        [] => (0, 1),
        [Some(mine), Some(machines)] if mine < machines => (mine, machines),
        _ => return say(2, "usage: gunzip -c argument.gz | referee [I K]   with 0 <= I < K"),
    };
    let mut takes = |case: usize| case % machines == mine;
    match referee::check(&mut std::io::stdin().lock(), &mut takes, &|| true) {
        Ok(ruling) => say(0, &ruling.to_string()),
        Err(fault) => say(1, &format!("Refused: {fault}")),
    }
}

/// The exit code carries the answer, so a closed pipe is no reason to panic.
fn say(code: u8, text: &str) -> ExitCode {
    let _ = match code {
        0 => writeln!(std::io::stdout(), "{text}"),
        _ => writeln!(std::io::stderr(), "{text}"),
    };
    ExitCode::from(code)
}
