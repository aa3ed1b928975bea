//! Tells a listener for signals that the program is waiting on a pipe, where it polls no [`Stop`].
//!
//! [`Stop`]: super::Stop

use std::io::{self, Read, Write};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

/// Each rises as a wait begins and as it ends, so it is odd during one.
static INPUT: AtomicUsize = AtomicUsize::new(0);
static OUTPUT: AtomicUsize = AtomicUsize::new(0);

fn counted<T>(counter: &AtomicUsize, wait: impl FnOnce() -> T) -> T {
    counter.fetch_add(1, SeqCst);
    let answer = wait();
    counter.fetch_add(1, SeqCst);
    answer
}

pub(crate) fn for_input<T>(wait: impl FnOnce() -> T) -> T {
    counted(&INPUT, wait)
}

pub(crate) fn for_output<T>(wait: impl FnOnce() -> T) -> T {
    counted(&OUTPUT, wait)
}

/// Whether a call is waiting to read from a pipe or a terminal. No [`Stop`](crate::Stop) ends that.
pub fn is_waiting_for_input() -> bool {
    INPUT.load(SeqCst) % 2 == 1
}

/// If a call is waiting to write to one, a number that tells this wait from the next.
pub fn wait_for_output() -> Option<usize> {
    Some(OUTPUT.load(SeqCst)).filter(|count| count % 2 == 1)
}

/// A stream whose other end may keep it waiting.
pub(crate) struct Waited<T>(pub T);

impl<T: Read> Read for Waited<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for_input(|| self.0.read(buffer))
    }
}

impl<T: Write> Write for Waited<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for_output(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        for_output(|| self.0.flush())
    }
}
