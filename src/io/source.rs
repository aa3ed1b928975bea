//! The file that names an instance, in whichever format its content shows.

use std::io::BufRead;
use std::path::Path;

use super::{instance, sonet, text};
use crate::error::{Error, Result};
use crate::model::Instance;

pub(crate) fn read_source(path: &Path) -> Result<Instance> {
    let mut reader = super::open(path)?;
    let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
    if start.trim_ascii_start().starts_with(b"{") || path.extension().is_some_and(|e| e == "json") {
        return instance::read_instance(reader, path);
    }
    let parse = |text: String| match sonet::is_recognised(&text) {
        true => sonet::parse(&text),
        false => Err(Error::Input("this is neither JSON nor a SONET file".into())),
    };
    text::read_text(reader).and_then(parse).map_err(|error| error.within(path.display()))
}
