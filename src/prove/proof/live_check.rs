//! Having the referee check an argument while it is being written, without storing it.
//!
//! A short argument is checked at its end. A long one is piped to a thread of its own, which holds
//! the search up when it falls behind.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::model::Error;
use crate::referee::{self, Heading};
use crate::run::{Halt, Stop, WorkMeter};

/// Checking this much takes longer than starting a thread.
const MAX_HELD_BYTES: usize = 1 << 18;
/// About a megabyte, which evens out the changing pace of the search and the referee.
const PIECES_IN_FLIGHT: usize = 16;
/// As often as a meter looks at the clock.
const WAIT: Duration = Duration::from_micros(200);

type RefereeThread = JoinHandle<Result<(), String>>;

pub(super) struct LiveCheck {
    heading: String,
    held: Vec<u8>,
    pipe: Option<(SyncSender<Vec<u8>>, RefereeThread)>,
    /// Fires when the search gives up, so that the thread ends too.
    abandoned: Stop,
}

pub(super) fn refused(fault: &str) -> Error {
    Error::Failure(format!("a bug: the referee refuses the search's argument: {fault}"))
}

/// Has the referee check the stream, which must hold the case with this heading and no other. A
/// stream with no case at all would pass too, so the ruling must show what was checked.
pub(super) fn check_one_case(
    mut stream: impl BufRead,
    heading: &str,
    goes_on: &dyn Fn() -> bool,
) -> Result<(), String> {
    let heading = heading.trim_end();
    let mut is_it = |found: &Heading| found.to_string() == heading;
    let ruling = referee::check(&mut stream, &mut is_it, goes_on)?;
    match (ruling.cases_checked, ruling.cases) {
        (1, 1) => Ok(()),
        _ => Err(format!("it is not the argument of `{heading}`")),
    }
}

impl LiveCheck {
    /// For the case with this heading, under this claim.
    pub fn new(claim_line: String, heading: String) -> Self {
        Self { heading, held: claim_line.into_bytes(), pipe: None, abandoned: Stop::new() }
    }

    pub fn add(&mut self, text: &[u8], meter: &WorkMeter) -> Result<(), Halt> {
        self.held.extend_from_slice(text);
        if self.pipe.is_none() && self.held.len() > MAX_HELD_BYTES {
            self.start_thread()?;
        }
        while let Some((sender, _)) = &self.pipe {
            match sender.try_send(std::mem::take(&mut self.held)) {
                Ok(()) => break,
                Err(TrySendError::Full(piece)) => self.held = piece,
                // The referee has ended early, so it has found a fault.
                Err(TrySendError::Disconnected(_)) => return self.finish(meter),
            }
            meter.poll()?;
            thread::sleep(WAIT);
        }
        Ok(())
    }

    fn start_thread(&mut self) -> Result<(), Error> {
        let (sender, pieces) = mpsc::sync_channel(PIECES_IN_FLIGHT);
        let (heading, abandoned) = (self.heading.clone(), self.abandoned.clone());
        let check = move || {
            let input = BufReader::new(Pipe { pieces, current: Cursor::default() });
            check_one_case(input, &heading, &|| !abandoned.has_fired())
        };
        let thread = thread::Builder::new().spawn(check);
        let thread =
            thread.map_err(|cause| Error::Failure(format!("cannot start a thread: {cause}")));
        self.pipe = Some((sender, thread?));
        Ok(())
    }

    /// `Ok` only if the referee has accepted what was added as the argument of this case.
    pub fn finish(&mut self, meter: &WorkMeter) -> Result<(), Halt> {
        let ruling = match self.pipe.take() {
            None => check_one_case(&self.held[..], &self.heading, &|| meter.poll().is_ok()),
            Some((sender, thread)) => {
                drop(sender);
                while !thread.is_finished() {
                    if meter.poll().is_err() {
                        self.abandoned.stop();
                    }
                    thread::sleep(WAIT);
                }
                thread.join().unwrap_or_else(|_| Err("it panicked".into()))
            }
        };
        ruling.or_else(|fault| meter.poll().and(Err(refused(&fault).into())))
    }
}

impl Drop for LiveCheck {
    fn drop(&mut self) {
        self.abandoned.stop();
        if let Some((sender, thread)) = self.pipe.take() {
            drop(sender);
            drop(thread.join());
        }
    }
}

struct Pipe {
    pieces: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.fill_buf()?.is_empty()
            && let Ok(piece) = self.pieces.recv()
        {
            self.current = Cursor::new(piece);
        }
        self.current.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_argument_of_the_case_in_question_passes() {
        let sample = include_str!("../../../tests/samples/arguments-1/by-nodes.txt");
        let cases: Vec<_> = sample.split("case ").skip(1).map(|it| format!("case {it}")).collect();
        let (heading, meter) = (cases[0].lines().next().unwrap(), WorkMeter::new(Stop::new()));
        // Blank lines make a stream long enough for a thread of its own.
        for padding in [0, 2 * MAX_HELD_BYTES] {
            let passes = |text: &str| {
                let claim = "format=1 n=9 c=3 routing=symmetric-shortest lower_bound=0\n";
                let mut check = LiveCheck::new(claim.into(), heading.into());
                let text = "\n".repeat(padding) + text;
                check.add(text.as_bytes(), &meter).and_then(|()| check.finish(&meter)).is_ok()
            };
            assert!(passes(&cases[0]));
            assert!(!passes("") && !passes(&cases[1]) && !passes(&cases[..2].concat()));
        }
    }
}
