//! The user's folder, which many processes may share.

use std::fs::File;
use std::path::Path;

use crate::io::{LOCK_FILE, Lock, scratch_beside};
use crate::model::{Error, Result, bad_input};

/// Whether the library itself gives a file such a name: `c3-t9.json` or `hunt-c2.ledger`.
pub(crate) fn is_library_file(name: &str) -> bool {
    let entry = name.strip_suffix(".json").and_then(|it| it.strip_prefix('c')?.split_once('-'));
    let is_graph = |graph: &str| match graph.as_bytes() {
        [b't' | b'k' | b'n', size, ..] => size.is_ascii_digit(),
        _ => false,
    };
    entry.is_some_and(|(c, graph)| c.parse::<usize>().is_ok() && is_graph(graph))
        || (name.starts_with("hunt-c") && name.ends_with(".ledger"))
}

/// Finds out before a long search whether its finds could be stored. It creates nothing.
pub(crate) fn require_storable(folder: &Path) -> Result<()> {
    let nearest = folder.ancestors().find(|it| it.symlink_metadata().is_ok());
    match scratch_beside(&nearest.unwrap_or(Path::new(".")).join(LOCK_FILE)) {
        Ok(_) => Ok(()),
        Err(cause) => bad_input!("cannot write to the library {}: {cause}", folder.display()),
    }
}

/// Creates the folder, and keeps other processes from writing to it until the result is dropped.
/// `None` if its file system has no locks, or if another process does not let go.
pub(crate) fn lock_folder(folder: &Path) -> Result<Option<File>> {
    std::fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))?;
    match Lock::on(&folder.join(LOCK_FILE)) {
        Lock::Held(file) => Ok(Some(file)),
        Lock::Busy | Lock::Unavailable => Ok(None),
    }
}
