//! The one error type.

use std::fmt;
use std::path::Path;

/// Why a call failed. The message is one line, and names the cause. Where an option of the call
/// would help, it says ``the option `name` ``, with the name of the method or field that sets it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, contradictory or beyond a stated limit.
    Input(String),
    /// A design or a proof was read, and is not valid.
    Invalid(String),
    /// Something failed while running, such as a write to a full disk.
    Failure(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns early with an [`Error::Input`].
macro_rules! bad_input {
    ($($message:tt)+) => { return Err($crate::model::Error::Input(format!($($message)+))) };
}
pub(crate) use bad_input;

impl Error {
    pub(crate) fn reading(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: impl fmt::Display) -> Self {
        Self::Failure(format!("cannot write {}: {cause}", path.display()))
    }

    /// The same error, with the file or the case that it concerns in front.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        match self {
            Self::Input(cause) => Self::Input(format!("{place}: {cause}")),
            Self::Invalid(cause) => Self::Invalid(format!("{place}: {cause}")),
            Self::Failure(cause) => Self::Failure(format!("{place}: {cause}")),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(message) | Self::Invalid(message) | Self::Failure(message)) = self;
        f.write_str(&printable(message))
    }
}

/// Users' files may hold line breaks and terminal codes, which this spells out.
pub(crate) fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    text.chars().map(shown).collect()
}

impl std::error::Error for Error {}
