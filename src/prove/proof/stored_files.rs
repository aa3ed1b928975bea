//! Opening the files that a manifest names. They must lie in its folder.

use std::io::{self, BufRead, BufReader, Read};
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use crate::io::open;
use crate::model::{Error, Result};

pub(super) fn invalid<T>(fault: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(fault.into()))
}

/// Whatever goes wrong with a file of the folder makes the proof invalid.
pub(super) fn as_invalid(error: Error) -> Error {
    Error::Invalid(error.to_string())
}

pub(super) fn read(path: &Path) -> Result<BufReader<Box<dyn Read>>> {
    open(path).map_err(as_invalid)
}

/// A plain file of the folder itself. One that has been unpacked is found without its `.gz`. If it
/// is there in both forms they must agree, since an outside checker may be given the other.
pub(super) fn file_in(folder: &Path, name: &str) -> Result<PathBuf> {
    if !matches!(Path::new(name).components().exactly_one(), Ok(Component::Normal(_))) {
        return invalid(format!("the path {name:?} leads out of the folder"));
    }
    let unpacked = name.strip_suffix(".gz").unwrap_or(name);
    let mut found: Option<PathBuf> = None;
    for path in [format!("{unpacked}.gz"), unpacked.to_owned()].map(|name| folder.join(name)) {
        match (path.symlink_metadata(), &found) {
            (Err(_), _) => {}
            (Ok(file), _) if !file.is_file() => {
                let fault = format!("{name} is not a plain file, and may lead out of the folder");
                return invalid(fault);
            }
            (Ok(_), None) => found = Some(path),
            (Ok(_), Some(packed)) => match are_equal(read(packed)?, read(&path)?) {
                Ok(true) => {}
                Ok(false) => return invalid(format!("{unpacked} differs from {unpacked}.gz")),
                Err(cause) => return invalid(format!("{name} cannot be read: {cause}")),
            },
        }
    }
    found.map_or_else(|| invalid(format!("the file {name} is missing")), Ok)
}

fn are_equal(mut one: impl BufRead, mut other: impl BufRead) -> io::Result<bool> {
    loop {
        let (a, b) = (one.fill_buf()?, other.fill_buf()?);
        let length = a.len().min(b.len());
        if length == 0 || a[..length] != b[..length] {
            return Ok(a.is_empty() && b.is_empty());
        }
        one.consume(length);
        other.consume(length);
    }
}
