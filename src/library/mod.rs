//! The stored designs: those built into the program, and those in the user's folder.
//!
//! Every design passes the checker as it is loaded. A damaged file is named and skipped, and is
//! never changed or deleted.

mod entry;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry as Slot;
use std::fs::File;
use std::path::{Path, PathBuf};

pub(crate) use entry::{Entry, name_of};
use itertools::Itertools;

use crate::error::{Error, Result, bad_input};
use crate::io::result::{ResultFile, read_result};
use crate::io::write_json;
use crate::model::Instance;

/// One result document on each line.
const SHIPPED: &str = include_str!("shipped.jsonl");

#[derive(Default)]
pub(crate) struct Library {
    entries: BTreeMap<String, Entry>,
    folder: Option<PathBuf>,
    /// One line for each entry that was skipped.
    pub complaints: Vec<String>,
}

/// `ringgroom/library` in the user's data folder.
pub(crate) fn default_folder() -> Option<PathBuf> {
    use etcetera::BaseStrategy;
    Some(etcetera::choose_base_strategy().ok()?.data_dir().join("ringgroom").join("library"))
}

fn read_entry(path: &Path) -> Result<Entry> {
    if !path.is_file() {
        bad_input!("{} is not a file", path.display());
    }
    Entry::from_stated(read_result(path)?, Some(path.to_owned()))
        .map_err(|e| e.within(path.display()))
}

impl Library {
    /// The built-in entries, and those of `folder` if it exists.
    pub fn open(folder: Option<PathBuf>) -> Result<Self> {
        let mut library = Self::default();
        let shipped = SHIPPED.lines().map(|line| {
            let file: ResultFile =
                serde_json::from_str(line).map_err(|cause| Error::Input(cause.to_string()))?;
            Entry::from_stated(file.check()?, None)
        });
        let mut paths = Vec::new();
        if let Some(folder) = folder.as_ref().filter(|folder| folder.exists()) {
            let listing =
                folder.read_dir().and_then(|files| files.map_ok(|file| file.path()).try_collect());
            paths = listing.map_err(|cause| Error::reading(folder, cause))?;
        }
        paths
            .retain(|path: &PathBuf| path.extension().is_some_and(|extension| extension == "json"));
        for entry in shipped.chain(paths.iter().sorted().map(|path| read_entry(path))) {
            match entry {
                Ok(entry) => drop(library.remember(entry)),
                Err(fault) => library.complaints.push(format!("skipped a library entry: {fault}")),
            }
        }
        Ok(Self { folder, ..library })
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.entries.values()
    }

    pub fn named(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    pub fn entry_for(&self, instance: &Instance) -> Option<&Entry> {
        self.named(&name_of(instance)).filter(|entry| entry.instance() == instance)
    }

    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    fn remember(&mut self, entry: Entry) -> bool {
        match self.entries.entry(entry.name.clone()) {
            Slot::Occupied(mut known) => {
                known.get().instance() == entry.instance() && known.get_mut().absorb(entry)
            }
            Slot::Vacant(slot) => {
                slot.insert(entry);
                true
            }
        }
    }

    /// Keeps the entry if its design or its bound is better than what is known, and says whether
    /// it was. Without a folder it is kept in memory only.
    pub fn store(&mut self, entry: Entry) -> Result<bool> {
        let name = entry.name.clone();
        let Some(folder) = self.folder.clone() else { return Ok(self.remember(entry)) };
        let _lock = lock_folder(&folder)?;
        // Another process may have written since this one loaded. A file that is damaged, or is
        // about something else, keeps its name, and the entry takes the next.
        let mut path = folder.join(format!("{name}.json"));
        for attempt in 1.. {
            match path.symlink_metadata().ok().map(|_| read_entry(&path)) {
                None => break,
                Some(Ok(stored)) if stored.instance() == entry.instance() => {
                    self.remember(stored);
                    break;
                }
                Some(_) => path = folder.join(format!("{name}.{attempt}.json")),
            }
        }
        let is_better = self.remember(Entry { path: Some(path.clone()), ..entry });
        if let Some(best) = self.named(&name).filter(|_| is_better) {
            write_json(&path, &best.document(&best.outcome()))?;
        }
        Ok(is_better)
    }
}

/// Creates the folder, and keeps other processes from writing to it until the result is dropped.
pub(crate) fn lock_folder(folder: &Path) -> Result<File> {
    let lock = || {
        std::fs::create_dir_all(folder)?;
        let file = File::options().create(true).append(true).open(folder.join(".lock"))?;
        file.lock().map(|()| file)
    };
    lock().map_err(|cause| Error::writing(folder, cause))
}
