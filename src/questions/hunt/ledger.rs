//! What earlier hunts spent on each small graph and each lead, so that the next goes on from there.
//!
//! It only steers the hunt. No answer or bound is ever taken from it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::io::{read_json, require_format, write_json};
use crate::library::lock_folder;
use crate::model::Result;

const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct GraphTally {
    pub attempts: u32,
    /// In milliseconds of `--effort`.
    pub effort: u32,
    /// The least cost that a search has not ruled out.
    pub lower_bound: u32,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LeadTally {
    pub attempts: u32,
    /// In milliseconds of `--effort`.
    pub effort: u32,
    /// The fewest orbits of requests that an attempt left open.
    pub fewest_open: u32,
    #[serde(default, rename = "exhausted", skip_serializing_if = "std::ops::Not::not")]
    pub is_exhausted: bool,
}

impl LeadTally {
    pub(super) fn merge(&mut self, other: Self) {
        let tried = [*self, other].into_iter().filter(|tally| tally.attempts > 0);
        self.fewest_open = tried.map(|tally| tally.fewest_open).min().unwrap_or(0);
        self.attempts = self.attempts.max(other.attempts);
        self.effort = self.effort.max(other.effort);
        self.is_exhausted |= other.is_exhausted;
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    format: u32,
    /// By the name of the graph's library entry.
    pub graphs: BTreeMap<String, GraphTally>,
    /// By the flags that name the lead.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub leads: BTreeMap<String, LeadTally>,
}

fn path(folder: &Path, c: usize) -> PathBuf {
    folder.join(format!("hunt-c{c}.ledger"))
}

impl Ledger {
    pub fn load(folder: Option<&Path>, c: usize) -> Result<Self> {
        let Some(path) = folder.map(|folder| path(folder, c)).filter(|path| path.exists()) else {
            return Ok(Self { format: FORMAT, ..Self::default() });
        };
        let ledger: Self = read_json(&path, FORMAT)?;
        require_format(ledger.format, FORMAT).map_err(|error| error.within(path.display()))?;
        Ok(ledger)
    }

    /// Merges with what other processes have written, and saves. Without the lock, a race costs
    /// only a record of effort.
    pub fn save(&mut self, folder: &Path, c: usize) -> Result<()> {
        let _lock = lock_folder(folder)?;
        let stored = Self::load(Some(folder), c)?;
        for (name, theirs) in stored.leads {
            self.leads.entry(name).or_default().merge(theirs);
        }
        for (name, theirs) in stored.graphs {
            let ours = self.graphs.entry(name).or_default();
            ours.attempts = ours.attempts.max(theirs.attempts);
            ours.effort = ours.effort.max(theirs.effort);
            ours.lower_bound = ours.lower_bound.max(theirs.lower_bound);
        }
        write_json(&path(folder, c), self)
    }
}
