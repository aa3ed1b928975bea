//! The words of the form `key=value` that make up the claim and the heading of a case.
//!
//! Their numbers are decimal. Reading a value removes its key, so that a key which is left over at
//! the end is one that the referee does not know.

use std::collections::BTreeMap;

use super::refusal::{Checked, ensure};

pub struct Fields<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Fields<'a> {
    pub fn parse(words: &'a str) -> Checked<Self> {
        let mut fields = BTreeMap::new();
        for word in words.split_whitespace() {
            let (key, value) = word.split_once('=').ok_or("a word is not of the form key=value")?;
            ensure!(fields.insert(key, value).is_none(), "the key {key:?} is there twice");
        }
        Ok(Self(fields))
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// The value, which must be one of these words.
    pub fn word(&mut self, key: &str, words: &[&str]) -> Checked<&'a str> {
        let value = self.0.remove(key).unwrap_or_default();
        ensure!(words.contains(&value), "`{key}` must be one of {words:?}");
        Ok(value)
    }

    /// One or more numbers from `least` to `most`, with commas between them.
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

    /// A number of at least `least`, if the key is there.
    pub fn optional_number(&mut self, key: &str, least: usize) -> Checked<Option<usize>> {
        self.has(key).then(|| self.number(key, least, usize::MAX)).transpose()
    }

    /// Refuses a key that is left over, since it might change the meaning of the others.
    pub fn finish(self) -> Checked {
        match self.0.keys().next() {
            Some(key) => Err(format!("the key {key:?} is not known")),
            None => Ok(()),
        }
    }
}

/// A list of numbers as a field has it.
pub fn joined(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}
