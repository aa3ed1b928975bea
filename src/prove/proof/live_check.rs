//! Having the referee check an argument while it is being written, without storing it.
//!
//! A short argument is checked at its end. A long one is piped to a thread of its own, which holds
//! the search up when it falls behind.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::model::Error;
use crate::referee;
use crate::run::{Halt, Stop, WorkMeter};

const MAX_HELD_BYTES: usize = 1 << 18;
const PIECES_IN_FLIGHT: usize = 16;
const WAIT: Duration = Duration::from_micros(200);

type RefereeThread = JoinHandle<Result<(), String>>;

pub(super) struct LiveCheck {
    held: Vec<u8>,
    pipe: Option<(SyncSender<Vec<u8>>, RefereeThread)>,
    /// Fires when the search gives up, so that the thread ends too.
    abandoned: Stop,
}

pub(super) fn refused(fault: &str) -> Error {
    Error::Failure(format!("a bug: the referee refuses the search's argument: {fault}"))
}

impl LiveCheck {
    pub fn new(claim_line: String) -> Self {
        Self { held: claim_line.into_bytes(), pipe: None, abandoned: Stop::new() }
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
        let abandoned = self.abandoned.clone();
        let check = move || {
            let mut input = BufReader::new(Pipe { pieces, current: Cursor::default() });
            referee::check(&mut input, &mut |_| true, &|| !abandoned.has_fired()).map(drop)
        };
        let thread = thread::Builder::new().spawn(check);
        let thread =
            thread.map_err(|cause| Error::Failure(format!("cannot start a thread: {cause}")));
        self.pipe = Some((sender, thread?));
        Ok(())
    }

    /// `Ok` only if the referee has accepted all that was added.
    pub fn finish(&mut self, meter: &WorkMeter) -> Result<(), Halt> {
        let ruling = match self.pipe.take() {
            None => {
                let goes_on = || meter.poll().is_ok();
                referee::check(&mut &self.held[..], &mut |_| true, &goes_on).map(drop)
            }
            Some((sender, thread)) => {
                drop(sender);
                while !thread.is_finished() {
                    meter.poll()?;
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
