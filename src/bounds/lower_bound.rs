//! A proved lower bound, what proved it, and what checked that.

use std::fmt;
use std::iter::Sum;

use serde::{Deserialize, Serialize};

/// A number of ADMs that every design of an instance needs. Only counting, a finished
/// refutation, or the record of one can make it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerBound {
    adms: usize,
    source: BoundSource,
    checker: Option<Checker>,
    on_trust: OnTrust,
}

/// What proved a lower bound. `Display` says it in a few words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundSource {
    /// A counting bound, by name.
    Counting(&'static str),
    /// Every cheaper case was refuted in this run.
    Refutation,
    /// Every cheaper case was refuted, some of them by earlier runs that logged them.
    Logged,
    /// A refutation of an earlier run, recorded in the library entry of this name.
    Recorded(String),
    /// Refutations of this run, on top of such a record.
    Extended(String),
}

/// What has checked a lower bound, the weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Checker {
    /// Some case, or all of the bound, rests on the engine's own counting.
    Engine,
    /// Each case has a checked proof. The engine derived the cases and their formulas.
    Lrat,
    /// The referee has checked all of it.
    Referee,
}

/// The cases behind a bound that this run knows only from a checkpoint or the log of a job.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OnTrust {
    /// Their number.
    pub cases: usize,
    /// Whether they have files in a proof folder, from which they could be checked.
    pub has_files: bool,
}

impl Sum for OnTrust {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            cases: sum.cases + part.cases,
            has_files: sum.has_files || part.has_files,
        })
    }
}

impl LowerBound {
    fn new(adms: usize, source: BoundSource) -> Self {
        Self { adms, source, checker: None, on_trust: OnTrust::default() }
    }

    /// The number of ADMs.
    pub fn adms(&self) -> usize {
        self.adms
    }

    /// What proved it.
    pub fn source(&self) -> &BoundSource {
        &self.source
    }

    /// What checked it, if anything did. For a recorded bound, this is the record's word.
    pub fn checker(&self) -> Option<Checker> {
        self.checker
    }

    /// The cases behind it that are known only from a log.
    pub fn on_trust(&self) -> OnTrust {
        self.on_trust
    }

    /// Whether this run had it checked by more than the engine.
    pub fn is_certified(&self) -> bool {
        self.checker > Some(Checker::Engine) && !self.is_recorded()
    }

    /// Whether it rests on a record in the library.
    pub fn is_recorded(&self) -> bool {
        matches!(self.source, BoundSource::Recorded(_) | BoundSource::Extended(_))
    }

    /// What holds with no argument at all: a design has a block.
    pub(crate) fn trivial() -> Self {
        Self::counted(2, "one-block")
    }

    pub(super) fn counted(adms: usize, name: &'static str) -> Self {
        Self::new(adms, BoundSource::Counting(name))
    }

    /// The next bound, once every case that costs exactly this one has been refuted.
    pub(crate) fn after_refutation(&self) -> Self {
        let source = match &self.source {
            BoundSource::Recorded(entry) | BoundSource::Extended(entry) => {
                BoundSource::Extended(entry.clone())
            }
            BoundSource::Logged => BoundSource::Logged,
            BoundSource::Counting(_) | BoundSource::Refutation => BoundSource::Refutation,
        };
        Self { on_trust: self.on_trust, ..Self::new(self.adms + 1, source) }
    }

    pub(crate) fn recorded(adms: usize, entry: &str, checker: Option<Checker>) -> Self {
        Self { checker, ..Self::new(adms, BoundSource::Recorded(entry.to_owned())) }
    }

    /// What is left of the bound if no more than this is claimed.
    pub(crate) fn at_most(&self, adms: usize) -> Self {
        Self { adms: self.adms.min(adms), ..self.clone() }
    }

    /// The same bound, of which a checker has now seen every case.
    pub(crate) fn checked_by(self, checker: Checker) -> Self {
        Self { checker: Some(checker), on_trust: OnTrust::default(), ..self }
    }

    /// The same bound, which nothing has checked, and which takes these cases from logs.
    pub(crate) fn trusting(self, on_trust: OnTrust) -> Self {
        let is_logged = on_trust.cases > 0 && !self.is_recorded();
        let source = if is_logged { BoundSource::Logged } else { self.source };
        Self { on_trust, ..Self::new(self.adms, source) }
    }
}

impl fmt::Display for BoundSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counting(name) => write!(f, "counting ({name})"),
            Self::Refutation => write!(f, "refutation in this run"),
            Self::Logged => write!(f, "refutation with cases from earlier runs"),
            Self::Extended(entry) => {
                write!(f, "refutation in this run and one recorded earlier ({entry})")
            }
            Self::Recorded(entry) => write!(f, "refutation recorded earlier ({entry})"),
        }
    }
}
