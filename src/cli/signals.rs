//! The signals that end a search with its best so far.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use ringgroom::{Error, Stop, program};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::console;
use super::exit::{Exit, Result};

/// How often the listener looks. No one notices this much delay.
const TICK: Duration = Duration::from_millis(50);
/// How long a stopped run waits for a reader to take any more of its result.
const PATIENCE: Duration = Duration::from_secs(1);
/// The usual 2 MB would count against a limit on memory.
const STACK_BYTES: usize = 1 << 16;

/// Lets the signals fire a [`Stop`] instead of ending the program.
pub(super) fn stop_on_signals() -> Result<Stop> {
    let flag = Arc::new(AtomicBool::new(false));
    let stop = Stop::from(flag.clone());
    let failure = |cause| Error::Failure(format!("cannot listen for signals: {cause}"));
    for signal in [SIGINT, SIGTERM].into_iter().chain(of_terminals_and_schedulers()) {
        signal_hook::flag::register(signal, flag.clone()).map_err(failure)?;
    }
    let (thread, heard) = (std::thread::Builder::new().stack_size(STACK_BYTES), stop.clone());
    thread.spawn(move || end_a_wait_after(&heard)).map_err(failure)?;
    Ok(stop)
}

/// Those that were not ignored at the start, as `nohup` ignores SIGHUP.
#[cfg(unix)]
fn of_terminals_and_schedulers() -> Vec<c_int> {
    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    // Where the system does not say, `nohup` must still work.
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let ignored = ignored.unwrap_or(1 << (SIGHUP - 1));
    let signals = [SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU].into_iter();
    signals.filter(|signal| ignored >> (signal - 1) & 1 == 0).collect()
}

#[cfg(not(unix))]
fn of_terminals_and_schedulers() -> Vec<c_int> {
    Vec::new()
}

/// A read or a write goes on waiting after a signal, so this ends the program in its place.
fn end_a_wait_after(stop: &Stop) {
    let (mut last_wait, mut since) = (None, Instant::now());
    let awaited = loop {
        std::thread::sleep(TICK);
        let wait = program::wait_for_output().filter(|_| stop.has_fired());
        if wait != last_wait {
            (last_wait, since) = (wait, Instant::now());
        }
        match wait {
            _ if stop.has_fired() && program::is_waiting_for_input() => break "its input",
            Some(_) if since.elapsed() > PATIENCE => break "a reader of its output",
            _ => {}
        }
    };
    // Standard error may be the very pipe that is full.
    let tell = move || console::say(format_args!("error: stopped while waiting for {awaited}"));
    drop(std::thread::Builder::new().spawn(tell));
    std::thread::sleep(TICK);
    std::process::exit(Exit::Failed as i32);
}
