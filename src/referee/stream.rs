//! Reading the argument, of which nothing is trusted. It is text, with one record on each line.
//!
//! The claim and the headings are words of the form `key=value`, in decimal. Any other record is
//! a word and some numbers in hexadecimal. A set of nodes or of blocks is a number, by its bits.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};

const MAX_LINE_BYTES: u64 = 1 << 16;

/// An error says why the argument is refused.
pub type Checked<T = ()> = Result<T, String>;

macro_rules! ensure {
    ($condition:expr, $($why_not:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($why_not)+));
        }
    };
}
pub(super) use ensure;

pub struct Stream<'a> {
    input: &'a mut dyn BufRead,
    goes_on: &'a dyn Fn() -> bool,
    ticks: u32,
    line: Vec<u8>,
    pub line_number: u64,
    /// Those of the last record.
    pub numbers: Vec<u64>,
}

impl<'a> Stream<'a> {
    pub fn new(input: &'a mut dyn BufRead, goes_on: &'a dyn Fn() -> bool) -> Self {
        Self { input, goes_on, ticks: 0, line: vec![], line_number: 0, numbers: vec![] }
    }

    /// Every long loop calls this, so that the check can be stopped.
    #[inline]
    pub fn tick(&mut self) -> Checked {
        self.ticks = self.ticks.wrapping_add(1);
        ensure!(!self.ticks.is_multiple_of(1 << 12) || (self.goes_on)(), "the check was stopped");
        Ok(())
    }

    /// Moves to the next line that is not blank. False at the end.
    pub fn advance(&mut self) -> Checked<bool> {
        self.line.clear();
        while self.line.is_empty() {
            self.tick()?;
            self.line_number += 1;
            let read = (&mut self.input).take(MAX_LINE_BYTES).read_until(b'\n', &mut self.line);
            if read.map_err(|cause| format!("it cannot be read: {cause}"))? == 0 {
                return Ok(false);
            }
            ensure!(self.line.ends_with(b"\n"), "it is cut short, or too long");
            self.line.truncate(self.line.trim_ascii_end().len());
        }
        Ok(true)
    }

    pub fn begins_with(&self, start: &str) -> bool {
        self.line.starts_with(start.as_bytes())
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
            let add =
                |sum: u64, &byte: &u8| Some(sum << 4 | u64::from((byte as char).to_digit(16)?));
            let number = piece.iter().try_fold(0, add).filter(|_| (1..=16).contains(&piece.len()));
            self.numbers.push(number.ok_or("a number is not 1 to 16 hexadecimal digits")?);
        }
        Ok(word)
    }

    /// The `key=value` words of this line, which must begin with `start`.
    pub fn fields(&self, start: &str) -> Checked<Fields<'_>> {
        let text = std::str::from_utf8(&self.line).map_err(|_| "it is not text")?;
        let words = text.strip_prefix(start).ok_or("a case must begin here, or the stream end")?;
        let mut fields = BTreeMap::new();
        for word in words.split_whitespace() {
            let (key, value) = word.split_once('=').ok_or("a word is not of the form key=value")?;
            ensure!(fields.insert(key, value).is_none(), "the key {key:?} is there twice");
        }
        Ok(Fields(fields))
    }
}

pub struct Fields<'a>(BTreeMap<&'a str, &'a str>);

impl Fields<'_> {
    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// Whether the value is the second of the two words.
    pub fn choice(&mut self, key: &str, words: [&str; 2]) -> Checked<bool> {
        let value = self.0.remove(key).unwrap_or_default();
        ensure!(words.contains(&value), "`{key}` must be one of {words:?}");
        Ok(value == words[1])
    }

    pub fn list(&mut self, key: &str, least: usize, most: usize) -> Checked<Vec<usize>> {
        let number = |text: &str| text.parse().ok().filter(|it| (least..=most).contains(it));
        let value = self.0.remove(key).ok_or_else(|| format!("`{key}` is missing"))?;
        let numbers: Option<Vec<usize>> = value.split(',').map(number).collect();
        numbers.ok_or_else(|| format!("`{key}` takes whole numbers from {least} to {most}"))
    }

    pub fn number(&mut self, key: &str, least: usize, most: usize) -> Checked<usize> {
        let numbers = self.list(key, least, most)?;
        ensure!(numbers.len() == 1, "`{key}` takes one number");
        Ok(numbers[0])
    }

    /// A key that is not understood might change the meaning of the others.
    pub fn finish(self) -> Checked {
        self.0.keys().next().map_or(Ok(()), |key| Err(format!("the key {key:?} is not known")))
    }
}
