//! The referee as a program of its own. It needs this folder and `rustc`, and nothing else:
//!
//! ```sh
//! rustc --edition 2024 -O src/referee/main.rs -o referee
//! gunzip -c PROOF/argument.gz | ./referee
//! ```
//!
//! `./referee I K` checks only share I of K, so that K machines can share a long argument. A case's
//! heading alone decides its share. Two arguments for one claim may still cut a profile into cases
//! differently, so K shares prove the claim only if all are of one stream. Each prints its digest.

#[path = "mod.rs"]
mod referee;
mod sha256;

use std::io::{BufReader, Write};
use std::process::ExitCode;

use referee::Heading;
use sha256::Hashed;

const USAGE: &str = "usage: gunzip -c argument.gz | referee [I K]   with 0 <= I < K";

/// The exit codes.
const ACCEPTED: u8 = 0;
const REFUSED: u8 = 1;
const BAD_USAGE: u8 = 2;

/// 2^64 divided by the golden ratio. Any hash is sound, if all shares use the same one.
const SIZES_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

fn main() -> ExitCode {
    let number = |word: std::ffi::OsString| word.to_str()?.parse::<u64>().ok();
    let verdict = match std::env::args_os().skip(1).map(number).collect::<Vec<_>>()[..] {
        [] => check_all(),
        [Some(share), Some(shares)] if share < shares => check_share(share, shares),
        _ => return say(BAD_USAGE, USAGE),
    };
    match verdict {
        Ok(ruling) => say(ACCEPTED, &ruling),
        Err(fault) => say(REFUSED, &format!("Refused: {fault}")),
    }
}

fn check_all() -> Result<String, String> {
    Ok(referee::check(&mut std::io::stdin().lock(), &mut |_| true, &|| true)?.to_string())
}

fn check_share(share: u64, shares: u64) -> Result<String, String> {
    let mut input = BufReader::new(Hashed::new(std::io::stdin().lock()));
    let mut takes = |heading: &Heading| share_of(heading, shares) == share;
    let ruling = referee::check(&mut input, &mut takes, &|| true)?;
    let digest = input.into_inner().digest();
    Ok(format!("Share {share} of {shares}, of the stream with SHA-256 {digest}.\n{ruling}"))
}

/// The shards of a profile are about equally long, so they go to the shares in turn. A hash of the
/// block sizes says where they begin.
fn share_of(heading: &Heading, shares: u64) -> u64 {
    let mix = |hash: u64, &size: &usize| (hash ^ (size as u64)).wrapping_mul(SIZES_MULTIPLIER);
    // The upper half of a product is mixed best.
    let share_of_first_shard = heading.sizes.iter().fold(0, mix) >> 32;
    (share_of_first_shard + (heading.shard as u64)) % shares
}

/// The exit code carries the answer, so a closed pipe is no reason to panic.
fn say(code: u8, text: &str) -> ExitCode {
    let _ = match code {
        ACCEPTED => writeln!(std::io::stdout(), "{text}"),
        _ => writeln!(std::io::stderr(), "{text}"),
    };
    ExitCode::from(code)
}
