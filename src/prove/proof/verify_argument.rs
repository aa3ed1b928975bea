//! Having the referee check a stored argument, on several threads.
//!
//! Each thread reads the whole stream, and checks the cases that no other has taken. Reading is
//! quick beside checking, and so nothing but the stream has to say where a case begins.

use std::io::{BufRead, Read};
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::stored_files::{invalid, read};
use crate::model::{Error, Result};
use crate::referee::{self, Heading, Ruling};
use crate::run::{Stop, Threads, lock};

/// Whether a file that starts like this is an argument.
pub(crate) fn is_argument(start: &[u8]) -> bool {
    start.starts_with(b"format=")
}

pub(crate) fn interrupted() -> Error {
    Error::Failure("the check was interrupted or out of time, and shows nothing either way".into())
}

pub(super) fn referee_refuses(fault: String) -> Error {
    Error::Invalid(format!("the referee refuses the argument: {fault}"))
}

/// Checks a stream that can be read only once. `on_progress` hears how many cases have been begun.
pub(crate) fn verify_stream(
    mut stream: impl BufRead,
    stop: &Stop,
    on_progress: &dyn Fn(usize),
) -> Result<Ruling> {
    let mut takes = |case| {
        on_progress(case);
        true
    };
    rule(&mut stream, &mut takes, stop)?.ok_or_else(interrupted)
}

/// `None` if it was stopped. `is_mine` is asked of each case by its number, counting from 0.
fn rule(
    stream: &mut dyn BufRead,
    is_mine: &mut dyn FnMut(usize) -> bool,
    stop: &Stop,
) -> Result<Option<Ruling>> {
    let mut met = 0;
    let mut takes = |_: &Heading| {
        met += 1;
        is_mine(met - 1)
    };
    match referee::check(stream, &mut takes, &|| !stop.has_fired()) {
        Err(_) if stop.has_fired() => Ok(None),
        Err(fault) => Err(referee_refuses(fault)),
        Ok(ruling) => Ok(Some(ruling)),
    }
}

fn pass_over(claim_line: &str, stream: &mut impl BufRead) -> Result<()> {
    let mut line = String::new();
    match stream.take(claim_line.len() as u64 + 1).read_line(&mut line) {
        Ok(_) if line.replace("\r\n", "\n") == claim_line => Ok(()),
        Ok(_) => invalid(format!(
            "the claim is not proved: the argument does not begin with `{}`",
            claim_line.trim_end()
        )),
        Err(cause) => invalid(format!("the argument cannot be read: {cause}")),
    }
}

/// Checks the file, which must begin with `claim_line` if one is given. `on_progress` hears how
/// many cases have been begun.
pub(crate) fn verify_argument(
    path: &Path,
    claim_line: Option<&str>,
    threads: Threads<'_>,
    on_progress: &(dyn Fn(usize) + Sync),
) -> Result<Ruling> {
    let (next_case, rulings) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    threads.each(vec![(); threads.count], |(), stop| {
        let mut takes = |case| {
            let order = Ordering::Relaxed;
            next_case.compare_exchange(case, case + 1, order, order).map(on_progress).is_ok()
        };
        let mut stream = read(path)?;
        claim_line.iter().try_for_each(|line| pass_over(line, &mut stream))?;
        // The referee is handed our own line, so it cannot rule on another claim than we state.
        let mut stream = claim_line.unwrap_or_default().as_bytes().chain(stream);
        let ruling = rule(&mut stream, &mut takes, stop)?;
        lock(&rulings).extend(ruling);
        Ok(())
    })?;
    let mut rulings = std::mem::take(&mut *lock(&rulings));
    let cases_checked = rulings.iter().map(|ruling| ruling.cases_checked).sum();
    let whole = rulings.pop().filter(|ruling| ruling.cases == cases_checked);
    whole.map(|ruling| Ruling { cases_checked, ..ruling }).ok_or_else(interrupted)
}
