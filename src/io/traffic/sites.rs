//! The sites of a table, in order. Two names that look alike, or differ only in case, by a final
//! stop or by the mark of a comment, are never two sites. Nor are two ways to write one whole number.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::amount::whole_number;
use super::rows::{self, COMMENT_MARKS, MAX_SITES};
use crate::io::text::excerpt;
use crate::model::{Error, Result, bad_input};

/// Text that is copied from web pages brings these: soft hyphens, and marks of no width.
const UNSEEN: [char; 5] = ['\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}'];

/// What programs and spreadsheets leave where a value is missing. `NA` and `None` may be names.
const MISSING: [&str; 6] = ["NaN", "nan", "<NA>", "n/a", "N/A", "#N/A"];
/// The errors of spreadsheets, as their CSV has them. LibreOffice has others, such as `Err:502`.
const ERRORS: [&str; 9] =
    ["#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!", "#ERROR!"];

pub(super) fn is_missing_value(cell: &str) -> bool {
    let is_numbered_error = cell.strip_prefix("Err:").and_then(whole_number).is_some();
    MISSING.contains(&cell) || ERRORS.contains(&cell) || is_numbered_error
}

/// Whether the cell looks like a piece of some other notation: `(0`, `->` or `B;`.
pub(super) fn is_scrap(cell: &str) -> bool {
    let count = |marks: &str| cell.chars().filter(|&c| marks.contains(c)).count();
    let is_mark = |c: char| c.is_ascii_punctuation() || "\u{2013}\u{2192}\u{2194}".contains(c);
    count("([{") != count(")]}")
        || cell.ends_with(';')
        || !cell.is_empty() && cell.chars().all(is_mark)
}

#[derive(Default)]
pub(super) struct Sites {
    /// Each name, and the line on which it first stands.
    named: Vec<(String, usize)>,
    by_key: HashMap<String, usize>,
}

/// A name as it looks: without its spacing, unseen marks, or the way that accents are encoded.
fn appearance(name: &str) -> String {
    let seen: String = name.nfc().filter(|c| !UNSEEN.contains(c)).collect();
    seen.split_whitespace().join(" ")
}

/// What all the spellings of a name have in common.
pub(super) fn key(name: &str) -> String {
    let plain: String = appearance(name).nfkc().collect();
    let number = whole_number(&plain).map(|number| number.to_string());
    number.unwrap_or_else(|| {
        let unmarked = COMMENT_MARKS.iter().find_map(|mark| plain.strip_prefix(mark));
        let word = unmarked.map(str::trim_start).filter(|it| it.starts_with(char::is_alphabetic));
        word.unwrap_or(&plain).trim_end_matches(['.', ';']).to_uppercase()
    })
}

/// A site's number may have been saved as a float.
fn spelling(name: &str) -> String {
    let number = whole_number(name).filter(|_| name.contains(['.', '+']));
    number.map_or_else(|| name.to_owned(), |number| number.to_string())
}

impl Sites {
    /// The names in a line of CSV.
    pub fn in_order(text: &str) -> Result<Self> {
        let mut sites = Self::default();
        for row in rows::split(text, ',')? {
            for column in 0..row.filled_width() {
                sites.add(row.cell(column), row.line).map_err(Error::Input)?;
            }
        }
        Ok(sites)
    }

    pub fn count(&self) -> usize {
        self.named.len()
    }

    pub fn name(&self, site: usize) -> &str {
        &self.named[site].0
    }

    pub fn names(&self) -> Vec<String> {
        self.named.iter().map(|(name, _)| name.clone()).collect()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_key.get(&key(name)).copied()
    }

    /// Adds a site that must be new.
    pub fn add(&mut self, name: &str, line: usize) -> Result<usize, String> {
        let site = self.count();
        if name.is_empty() {
            return Err("a site has no name".into());
        }
        if is_missing_value(name) {
            return Err(format!("{} is a missing value, not the name of a site", excerpt(name)));
        }
        if site == MAX_SITES {
            return Err(format!("{} is beyond the limit of {MAX_SITES} sites", excerpt(name)));
        }
        if self.by_key.insert(key(name), site).is_some() {
            return Err(format!("the site {} is named twice", excerpt(name)));
        }
        self.named.push((spelling(name), line));
        Ok(site)
    }

    /// The site of this name, which is added if it is new.
    pub fn mention(&mut self, name: &str, line: usize) -> Result<usize, String> {
        let Some(site) = self.find(name) else { return self.add(name, line) };
        let (known, first_line) = &self.named[site];
        if known == name || appearance(known) == appearance(name) || whole_number(name).is_some() {
            return Ok(site);
        }
        let [name, known] = [name, known].map(excerpt);
        Err(format!("{name} is nearly {known} of line {first_line}: spell a site in one way"))
    }

    pub fn respell(&mut self, site: usize, name: &str) {
        self.named[site].0 = spelling(name);
    }

    /// The number of each site, if their names differ only in a number at the end: 7, or Node 7.
    pub fn numbers(&self) -> Option<Vec<usize>> {
        let split = |(name, _): &(String, usize)| {
            let name = key(name);
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            Some((stem.to_owned(), name[stem.len()..].parse::<usize>().ok()?))
        };
        let (stems, numbers): (Vec<_>, Vec<_>) =
            self.named.iter().map(split).collect::<Option<_>>()?;
        (stems.iter().all_equal() && numbers.iter().all_unique()).then_some(numbers)
    }

    pub fn in_numeric_order(&self) -> Option<Self> {
        let mut sorted = Self::default();
        for (_, site) in self.numbers()?.into_iter().zip(0..self.count()).sorted_unstable() {
            sorted.add(self.name(site), self.named[site].1).ok()?;
        }
        Some(sorted)
    }

    /// Where each of these sites lies on the ring.
    pub fn positions_in(&self, ring: &Self) -> Result<Vec<usize>> {
        let position = |(name, line): &(String, usize)| match ring.find(name) {
            Some(position) => Ok(position),
            None => bad_input!(
                "line {line}: the site {} is missing from the option `sites`",
                excerpt(name)
            ),
        };
        self.named.iter().map(position).collect()
    }
}
