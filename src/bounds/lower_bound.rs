//! A proved lower bound, and what proved it.

use std::fmt;

/// A number of ADMs that every design of an instance needs. Only counting, a finished
/// refutation, or the record of one can make it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerBound {
    adms: usize,
    source: BoundSource,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BoundSource {
    /// A counting bound, by name.
    Counting(&'static str),
    /// Every cheaper case was refuted in this run.
    Refutation,
    /// A refutation of an earlier run, recorded in the library entry of this name.
    Recorded(String),
    /// Refutations of this run, on top of such a record.
    Extended(String),
}

impl LowerBound {
    /// The number of ADMs.
    pub fn adms(&self) -> usize {
        self.adms
    }

    pub(crate) fn source(&self) -> &BoundSource {
        &self.source
    }

    /// What holds with no argument at all: a design has a block.
    pub(crate) fn trivial() -> Self {
        Self::counted(2, "one-block")
    }

    pub(super) fn counted(adms: usize, name: &'static str) -> Self {
        Self { adms, source: BoundSource::Counting(name) }
    }

    /// The next bound, once every case that costs exactly this one has been refuted.
    pub(crate) fn after_refutation(&self) -> Self {
        let source = match &self.source {
            BoundSource::Recorded(entry) | BoundSource::Extended(entry) => {
                BoundSource::Extended(entry.clone())
            }
            _ => BoundSource::Refutation,
        };
        Self { adms: self.adms + 1, source }
    }

    pub(crate) fn recorded(adms: usize, entry: &str) -> Self {
        Self { adms, source: BoundSource::Recorded(entry.to_owned()) }
    }
}

impl fmt::Display for BoundSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counting(name) => write!(f, "counting ({name})"),
            Self::Refutation => write!(f, "refutation in this run"),
            Self::Extended(entry) => {
                write!(f, "refutation in this run and one recorded earlier ({entry})")
            }
            Self::Recorded(entry) => write!(f, "refutation recorded earlier ({entry})"),
        }
    }
}
