//! The file that names an instance, in whichever format its content shows.

use std::io::BufRead;
use std::path::Path;

use super::text::{Text, read_text};
use super::traffic::TrafficTable;
use super::{instance, sonet};
use crate::error::{Error, Result};
use crate::model::Instance;

pub(crate) enum Source {
    Complete(Instance),
    /// It needs a grooming factor and a routing to become an instance.
    Table(TrafficTable),
}

/// The extension counts only where the content is no format at all, and then picks the message.
pub(crate) fn read_source(path: &Path) -> Result<Source> {
    let has_extension = |wanted| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(wanted));
    let mut reader = super::open(path)?;
    let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
    if let Some(rest) = start.trim_ascii_start().strip_prefix(b"{")
        && (rest.trim_ascii_start().starts_with(b"\"") || !has_extension("csv"))
    {
        return instance::read_instance(reader, path).map(Source::Complete);
    }
    let in_file = |error: Error| error.within(path.display());
    let Text { content: text, is_windows_1252 } = read_text(reader).map_err(in_file)?;
    let source = match sonet::is_recognised(&text) {
        true => sonet::parse(&text).map(Source::Complete),
        false => TrafficTable::parse(&text, is_windows_1252).map(Source::Table),
    };
    match source {
        Err(_) if has_extension("json") => {
            instance::read_instance(text.as_bytes(), path).map(Source::Complete)
        }
        Err(_) if has_extension("sonet") => {
            sonet::parse(&text).map(Source::Complete).map_err(in_file)
        }
        source => source.map_err(in_file),
    }
}
