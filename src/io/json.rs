//! JSON documents with a format version.

use std::io::BufRead;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::files::{open, write_atomically};
use crate::model::{Result, bad_input};

/// Reads a JSON document whose `format` field is at most `newest`.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    parse_json(open(path)?, path, newest)
}

pub(super) fn parse_json<T: DeserializeOwned>(
    reader: impl BufRead,
    path: &Path,
    newest: u32,
) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
    }
    serde_json::from_reader(reader).or_else(|cause| {
        // A later format need not parse, and its version is then the better explanation.
        if path.is_file()
            && let Ok(Versioned { format }) = serde_json::from_reader(open(path)?)
        {
            require_format(format, newest).map_err(|error| error.within(path.display()))?;
        }
        let is_utf8 = || std::fs::read(path).is_ok_and(|bytes| std::str::from_utf8(&bytes).is_ok());
        let kind = match cause.is_data() {
            true => "",
            false if cause.is_syntax() && path.is_file() && !is_utf8() => {
                "broken JSON, or not saved as UTF-8: "
            }
            false => "broken JSON: ",
        };
        bad_input!("{}: {kind}{cause}", path.display())
    })
}

pub(crate) fn require_format(format: u32, newest: u32) -> Result<()> {
    if !(1..=newest).contains(&format) {
        bad_input!("format {format} is not known to this version, which reads up to {newest}");
    }
    Ok(())
}

pub(crate) fn write_json(path: &Path, document: &impl serde::Serialize) -> Result<()> {
    write_atomically(path, |writer| {
        serde_json::to_writer(&mut *writer, document)?;
        writeln!(writer)
    })
}
