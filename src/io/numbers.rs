//! A stream of integers, as in DIMACS and LRAT files, read in constant memory.

use std::io::BufRead;

pub(crate) struct Numbers<R> {
    reader: R,
    line: usize,
}

impl<R: BufRead> Numbers<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, line: 1 }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    /// Consumes bytes while `take` agrees, and returns the first that it refuses.
    #[inline]
    fn scan(&mut self, mut take: impl FnMut(u8) -> bool) -> Result<Option<u8>, String> {
        loop {
            let bytes = self
                .reader
                .fill_buf()
                .map_err(|cause| format!("unreadable or cut short: {cause}"))?;
            let taken = bytes.iter().position(|&byte| !take(byte));
            let (length, refused) = (taken.unwrap_or(bytes.len()), taken.map(|at| bytes[at]));
            self.reader.consume(length);
            if refused.is_some() || length == 0 {
                return Ok(refused);
            }
        }
    }

    /// The next byte that is not white space, left unread.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, String> {
        let mut lines = 0;
        let next = self.scan(|byte| {
            lines += usize::from(byte == b'\n');
            byte.is_ascii_whitespace()
        });
        self.line += lines;
        next
    }

    pub fn take_letter(&mut self, letter: u8) -> Result<bool, String> {
        let is_next = self.peek()? == Some(letter);
        self.reader.consume(usize::from(is_next));
        Ok(is_next)
    }

    /// The rest of the line, if it has at most `limit` bytes.
    pub fn rest_of_line(&mut self, limit: usize) -> Result<String, String> {
        let mut bytes = Vec::new();
        let end = self.scan(|byte| {
            let is_taken = !matches!(byte, b'\n' | b'\r') && bytes.len() < limit;
            bytes.extend(is_taken.then_some(byte));
            is_taken
        })?;
        match end {
            None | Some(b'\n' | b'\r') => Ok(String::from_utf8_lossy(&bytes).trim().to_owned()),
            Some(_) => Err("the line is too long".into()),
        }
    }

    /// The next integer, or `None` at the end.
    #[inline]
    pub fn next(&mut self) -> Result<Option<i64>, String> {
        let Some(first) = self.peek()? else { return Ok(None) };
        self.reader.consume(usize::from(first == b'-'));
        let (mut value, mut digits) = (0i64, 0);
        let after = self.scan(|byte| {
            let is_digit = byte.is_ascii_digit() && digits < 18;
            if is_digit {
                (value, digits) = (10 * value + i64::from(byte - b'0'), digits + 1);
            }
            is_digit
        })?;
        match after {
            Some(byte) if byte.is_ascii_digit() => Err("a number is too large".into()),
            Some(byte) if !byte.is_ascii_whitespace() => {
                Err(format!("expected a number, found '{}'", byte.escape_ascii()))
            }
            _ if digits == 0 => Err("expected a number after '-'".into()),
            _ => Ok(Some(if first == b'-' { -value } else { value })),
        }
    }

    /// Replaces `list` by the integers up to the next 0.
    pub fn list<T: TryFrom<i64>>(&mut self, list: &mut Vec<T>, limit: usize) -> Result<(), String> {
        list.clear();
        while list.len() < limit {
            match self.next()? {
                None => return Err("the file is cut short in mid-line".into()),
                Some(0) => return Ok(()),
                Some(number) => {
                    list.push(number.try_into().map_err(|_| format!("{number} is out of range"))?)
                }
            }
        }
        Err("the line is too long".into())
    }
}
