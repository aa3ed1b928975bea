//! JSON documents with a format version.

use std::io::{BufReader, Read};
use std::path::Path;

use serde::de::DeserializeOwned;

use super::input::open;
use super::output::write_output;
use crate::model::{Result, bad_input};

/// The largest design that we write, for 12,000 nodes under a directed routing, takes about 3,000.
pub(super) const MAX_MEGABYTES: u64 = 4096;

/// Reads a JSON document whose `format` field is at most `newest`.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    parse_json(open(path)?, path, newest)
}

pub(super) fn parse_json<T: DeserializeOwned>(
    reader: impl Read,
    path: &Path,
    newest: u32,
) -> Result<T> {
    parse_json_within(MAX_MEGABYTES, reader, path, newest)
}

pub(super) fn parse_json_within<T: DeserializeOwned>(
    megabytes: u64,
    reader: impl Read,
    path: &Path,
    newest: u32,
) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
    }
    let mut reader = reader.take((megabytes << 20) + 1);
    let parsed = serde_json::from_reader(BufReader::new(&mut reader));
    if reader.limit() == 0 {
        bad_input!("{}: the JSON is beyond the limit of {megabytes} MB", path.display());
    }
    parsed.or_else(|cause| {
        // A later format need not parse, and its version is then the better explanation.
        if path.is_file()
            && let Ok(Versioned { format }) =
                serde_json::from_reader(open(path)?.take(megabytes << 20))
        {
            require_format(format, newest).map_err(|error| error.within(path.display()))?;
        }
        let kind = match cause.is_data() {
            true => "",
            false if cause.to_string().contains("invalid unicode") => {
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
    write_output(path, |writer| {
        serde_json::to_writer(&mut *writer, document)?;
        writeln!(writer)
    })
}
