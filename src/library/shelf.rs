//! All that the library has for one instance. Its documents are checked when it is first used.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::LibraryEntry;
use super::packed::unpack;
use crate::io::open;
use crate::io::result_file::{ResultFile, read_result, stated_instance};
use crate::model::{Error, Instance, Result, bad_input};

/// What a shipped document may have in place of its blocks, or of its base blocks.
#[derive(Deserialize)]
struct Shipped<'a> {
    instance: RingSize,
    packed: Option<&'a str>,
}

#[derive(Deserialize)]
struct RingSize {
    n: usize,
}

/// A result document that has not been checked.
pub(super) enum Unchecked {
    Shipped(&'static str),
    File(PathBuf),
}

impl Unchecked {
    /// What it is about, from its first few bytes if they tell.
    pub fn instance(&self) -> Result<Instance> {
        let stated = match self {
            Self::Shipped(line) => stated_instance(&mut line.as_bytes()),
            // Opening a pipe would wait for ever.
            Self::File(path) if !path.is_file() => None,
            Self::File(path) => stated_instance(&mut open(path)?),
        };
        // If the start does not tell, reading the whole document names the fault.
        stated.map_or_else(|| Ok(self.entry()?.instance().clone()), Ok)
    }

    fn entry(&self) -> Result<LibraryEntry> {
        match self {
            Self::Shipped(line) => {
                let fault = |cause: serde_json::Error| Error::Input(cause.to_string());
                let mut file: ResultFile = serde_json::from_str(line).map_err(fault)?;
                if let Shipped { instance, packed: Some(text) } =
                    serde_json::from_str(line).map_err(fault)?
                {
                    let Some(blocks) = unpack(text, instance.n) else {
                        bad_input!("the packed blocks of a shipped design are damaged");
                    };
                    file.supply_blocks(blocks);
                }
                LibraryEntry::from_stated(file.check()?, None)
            }
            Self::File(path) => read_entry(path),
        }
    }
}

pub(super) fn read_entry(path: &Path) -> Result<LibraryEntry> {
    if !path.is_file() {
        bad_input!("{} is not a file", path.display());
    }
    LibraryEntry::from_stated(read_result(path)?, Some(path.to_owned()))
        .map_err(|e| e.within(path.display()))
}

pub(super) struct Shelf {
    pub instance: Instance,
    pub unchecked: Vec<Unchecked>,
    best: Option<LibraryEntry>,
}

impl Shelf {
    pub fn new(instance: Instance) -> Self {
        Self { instance, unchecked: Vec::new(), best: None }
    }

    /// The best of its documents. The fault of each damaged one goes to `faults`, once.
    pub fn best(&mut self, faults: &mut Vec<Error>) -> Option<LibraryEntry> {
        for document in std::mem::take(&mut self.unchecked) {
            match document.entry() {
                Ok(entry) => drop(self.offer(entry)),
                Err(fault) => faults.push(fault),
            }
        }
        self.best.clone()
    }

    /// Takes whatever is better in the entry, and says whether anything was. A file may have been
    /// replaced since it was shelved, so the instance is compared here.
    pub fn offer(&mut self, entry: LibraryEntry) -> bool {
        match &mut self.best {
            _ if *entry.instance() != self.instance => false,
            Some(best) => best.absorb(entry),
            empty => empty.replace(entry).is_none(),
        }
    }
}
