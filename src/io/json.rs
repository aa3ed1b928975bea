//! JSON documents with a format version.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use serde::de::DeserializeOwned;

use super::input::open;
use super::output::write_output;
use crate::model::{Error, Result, bad_input};

/// The largest design that we write, for 12,000 nodes under a directed routing, takes about 3,000.
pub(super) const MAX_MEGABYTES: u64 = 4096;

/// What errors call a document that comes from no file.
pub(crate) const TEXT: &str = "<text>";

/// What has a JSON document. These are the documents that the command line prints.
pub trait ToJson {
    /// Writes the document as one line, with its line break.
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()>;

    /// The same, as a string.
    fn to_json(&self) -> String {
        let mut text = Vec::new();
        self.write_json(&mut text).expect("writing to memory does not fail");
        String::from_utf8(text).expect("JSON is UTF-8")
    }
}

/// Reads a JSON document whose `format` field is at most `newest`.
pub(crate) fn read_json<T: DeserializeOwned>(path: &Path, newest: u32) -> Result<T> {
    parse_json(MAX_MEGABYTES, &mut open(path)?, path, newest)
}

/// `megabytes` limits the size of the document.
pub(super) fn parse_json<T: DeserializeOwned>(
    megabytes: u64,
    reader: &mut dyn Read,
    path: &Path,
    newest: u32,
) -> Result<T> {
    let mut reader = reader.take((megabytes << 20) + 1);
    let parsed = serde_json::from_reader(BufReader::new(&mut reader));
    if reader.limit() == 0 {
        bad_input!("{}: the JSON is beyond the limit of {megabytes} MB", path.display());
    }
    parsed.map_err(|cause| explain(&cause, path, megabytes, newest).within(path.display()))
}

fn explain(cause: &serde_json::Error, path: &Path, megabytes: u64, newest: u32) -> Error {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
    }
    // A later format need not parse, and its version is then the better explanation.
    if let Some(Ok(mut file)) = path.is_file().then(|| open(path))
        && let mut file = (&mut file as &mut dyn Read).take(megabytes << 20)
        && let Ok(Versioned { format }) = serde_json::from_reader(BufReader::new(&mut file))
        && let Err(unknown) = require_format(format, newest)
    {
        return unknown;
    }
    let kind = match cause.is_data() {
        true => "",
        false if cause.to_string().contains("invalid unicode") => {
            "broken JSON, or not saved as UTF-8: "
        }
        false => "broken JSON: ",
    };
    Error::Input(format!("{kind}{cause}"))
}

pub(crate) fn require_format(format: u32, newest: u32) -> Result<()> {
    if !(1..=newest).contains(&format) {
        bad_input!("format {format} is not known to this version, which reads up to {newest}");
    }
    Ok(())
}

pub(crate) fn write_json(path: &Path, document: &impl serde::Serialize) -> Result<()> {
    write_output(path, |out| write_line(out, document))
}

pub(crate) fn write_line(out: &mut dyn Write, document: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}
