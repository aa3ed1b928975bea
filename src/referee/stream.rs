//! Reading the argument, of which nothing is trusted. It is text, and is read once, line by line.
//!
//! The first line is the claim, and each case begins with a heading. Those two kinds of line have
//! words of the form `key=value` (`fields.rs`). Any other line is a *record*: a word, and then
//! numbers in hexadecimal, each after a single space. Blank lines are skipped.

use std::io::{BufRead, Read};

use super::fields::Fields;
use super::refusal::{Checked, ensure};

/// This bounds the memory that a line takes, and the count of the numbers in a record.
const MAX_LINE_BYTES: u64 = 1 << 16;

/// The hexadecimal digits of a number that fits 64 bits.
const MAX_DIGITS: usize = 16;

/// So many steps pass between two calls of `goes_on`, which then cost next to nothing.
const TICKS_PER_POLL: u32 = 4096;

pub struct Stream<'a> {
    input: &'a mut dyn BufRead,
    goes_on: &'a dyn Fn() -> bool,
    ticks: u32,
    line: Vec<u8>,
    line_number: u64,
    numbers: Vec<u64>,
}

impl<'a> Stream<'a> {
    pub fn new(input: &'a mut dyn BufRead, goes_on: &'a dyn Fn() -> bool) -> Self {
        Self { input, goes_on, ticks: 0, line: vec![], line_number: 0, numbers: vec![] }
    }

    /// Every long loop calls this, so that the check can be stopped. A stopped check is a refusal.
    #[inline]
    pub fn tick(&mut self) -> Checked {
        self.ticks = self.ticks.wrapping_add(1);
        if self.ticks.is_multiple_of(TICKS_PER_POLL) {
            ensure!((self.goes_on)(), "the check was stopped");
        }
        Ok(())
    }

    /// The fault, with the number of the current line.
    pub fn locate(&self, fault: &str) -> String {
        format!("line {}: {fault}", self.line_number)
    }

    /// Moves to the next line that is not blank. False at the end of the stream.
    pub fn advance(&mut self) -> Checked<bool> {
        self.line.clear();
        while self.line.is_empty() {
            self.tick()?;
            self.line_number += 1;
            let read = (&mut self.input).take(MAX_LINE_BYTES).read_until(b'\n', &mut self.line);
            let bytes_read = read.map_err(|cause| format!("it cannot be read: {cause}"))?;
            if bytes_read == 0 {
                return Ok(false);
            }
            ensure!(self.line.ends_with(b"\n"), "it is cut short, or too long");
            self.line.truncate(self.line.trim_ascii_end().len());
        }
        Ok(true)
    }

    /// Moves to the next line that begins with `start`. False if there is none.
    pub fn skip_to(&mut self, start: &str) -> Checked<bool> {
        while self.advance()? {
            if self.line.starts_with(start.as_bytes()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The `key=value` words of the current line, which must begin with `start`.
    pub fn fields(&self, start: &str) -> Checked<Fields<'_>> {
        let text = std::str::from_utf8(&self.line).map_err(|_| "it is not text")?;
        let words = text.strip_prefix(start).ok_or("a case must begin here, or the stream end")?;
        Fields::parse(words)
    }

    /// Reads the next record, which must have one of these words, and returns that word.
    pub fn record(&mut self, words: &[&'static str]) -> Checked<&'static str> {
        ensure!(self.advance()?, "the argument ends in the middle of a case");
        let mut pieces = self.line.split(|&byte| byte == b' ');
        let first = pieces.next();
        let word = words.iter().find(|word| Some(word.as_bytes()) == first);
        let word = word.ok_or_else(|| format!("the record here must be one of {words:?}"))?;
        self.numbers.clear();
        for piece in pieces {
            let number = hexadecimal(piece).ok_or("a number is not 1 to 16 hexadecimal digits")?;
            self.numbers.push(number);
        }
        Ok(word)
    }

    /// The numbers of the record that was read last.
    #[inline]
    pub fn numbers(&self) -> &[u64] {
        &self.numbers
    }
}

fn hexadecimal(digits: &[u8]) -> Option<u64> {
    if digits.is_empty() || digits.len() > MAX_DIGITS {
        return None;
    }
    let mut number = 0;
    for &digit in digits {
        number = 16 * number + u64::from(char::from(digit).to_digit(16)?);
    }
    Some(number)
}
