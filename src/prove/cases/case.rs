//! A case: one shard of a family. It is the unit that is refuted, logged and checked.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Family, Shard};

/// A shard of a family, and the files that refute it, if any were kept.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Case {
    pub family: Family,
    #[serde(rename = "part")]
    pub shard: Shard,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<ProofFiles>,
    /// The file with its argument for the referee.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub argument: Option<String>,
    /// No file can set this.
    #[serde(skip)]
    pub known_from: KnownFrom,
}

/// How this run knows that a case is refuted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KnownFrom {
    /// A file says so.
    #[default]
    Log,
    Search,
    /// A checker has accepted its argument, or the proofs of all its formulas.
    Check,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProofFiles {
    pub formula: String,
    pub proof: String,
}

impl Case {
    pub fn new(family: Family, shard: Shard) -> Self {
        Self { family, shard, files: vec![], argument: None, known_from: KnownFrom::Search }
    }

    pub fn file_names(&self) -> impl Iterator<Item = &String> {
        self.files.iter().flat_map(|files| [&files.formula, &files.proof]).chain(&self.argument)
    }

    /// Two records with one key are of the same case, whatever files they name.
    pub fn key(&self) -> (Family, Shard) {
        (self.family.clone(), self.shard)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shard {
            Shard::WHOLE => write!(f, "{}", self.family),
            Shard { index, of } => write!(f, "{} (shard {index} of {of})", self.family),
        }
    }
}
