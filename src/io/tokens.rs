//! Text as words, quoted strings and single marks, for the formats that have brackets.

use super::text::{at_line, excerpt};
use super::traffic::amount::whole_number;
use crate::model::{Error, Result};

pub(super) struct Syntax {
    /// Each is a token by itself.
    pub marks: &'static str,
    /// Each begins a comment, which lasts to the end of its line. `/*` lasts to `*/`.
    pub comments: &'static [&'static str],
    pub quotes: &'static str,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub line: usize,
    /// With its quotes, if it has any.
    pub text: &'a str,
}

impl<'a> Token<'a> {
    pub fn unquoted(self) -> &'a str {
        let inside = |quote| self.text.strip_prefix(quote)?.strip_suffix(quote);
        inside('"').or_else(|| inside('\'')).unwrap_or(self.text)
    }

    pub fn unexpected(self, wanted: &str) -> Error {
        at_line(self.line)(format!("expected {wanted}, found {}", excerpt(self.text)))
    }

    pub fn whole(self) -> Result<usize> {
        whole_number(self.text).ok_or_else(|| self.unexpected("a whole number"))
    }
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
    syntax: &'static Syntax,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, syntax: &'static Syntax) -> Self {
        Self { rest: text, line: 1, syntax }
    }

    /// The rest of the text, split by other rules.
    pub fn with_syntax(self, syntax: &'static Syntax) -> Self {
        Self { syntax, ..self }
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.clone().next()
    }

    pub fn needed(&mut self, wanted: &str) -> Result<Token<'a>> {
        let line = self.line;
        self.next().ok_or_else(|| at_line(line)(format!("the file ends before {wanted}")))
    }

    /// Takes the next token if it is this one.
    pub fn takes(&mut self, text: &str) -> bool {
        let is_next = self.peek().is_some_and(|token| token.text == text);
        is_next && self.next().is_some()
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        let wanted = excerpt(text);
        let token = self.needed(&wanted)?;
        if token.text == text { Ok(()) } else { Err(token.unexpected(&wanted)) }
    }

    pub fn whole(&mut self) -> Result<usize> {
        self.needed("a number")?.whole()
    }

    /// Passes over all up to the bracket that closes one which has been taken.
    pub fn skip_past(&mut self, [open, close]: [&str; 2]) -> Result<()> {
        let (mut depth, wanted) = (1, excerpt(close));
        while depth > 0 {
            let text = self.needed(&wanted)?.text;
            depth = depth + usize::from(text == open) - usize::from(text == close);
        }
        Ok(())
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + passed.matches('\n').count());
        passed
    }

    /// The length up to and with `end`, looking from `start` on; without one, all that is left.
    fn length_with(&self, end: &str, start: usize) -> usize {
        self.rest[start..].find(end).map_or(self.rest.len(), |at| start + at + end.len())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let Syntax { marks, comments, quotes } = self.syntax;
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let Some(&mark) = comments.iter().find(|mark| self.rest.starts_with(**mark)) else {
                break;
            };
            self.advance(self.length_with(if mark == "/*" { "*/" } else { "\n" }, mark.len()));
        }
        let (first, line) = (self.rest.chars().next()?, self.line);
        let length = match first {
            _ if marks.contains(first) => first.len_utf8(),
            _ if quotes.contains(first) => self.length_with(&self.rest[..1], 1),
            _ => self
                .rest
                .find(|c: char| c.is_whitespace() || marks.contains(c))
                .unwrap_or(self.rest.len()),
        };
        Some(Token { line, text: self.advance(length) })
    }
}
