//! The user's folder, which many processes may share.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::io::scratch_beside;
use crate::model::{Error, Result, bad_input};

const LOCK_FILE: &str = ".lock";
/// A holder needs the lock for one write. A longer wait would keep a stopped run from ending.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const RETRY_AFTER: Duration = Duration::from_millis(5);

/// `ringgroom/library` in the user's data folder.
pub(crate) fn default_folder() -> Option<PathBuf> {
    use etcetera::BaseStrategy;
    Some(etcetera::choose_base_strategy().ok()?.data_dir().join("ringgroom").join("library"))
}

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
    let Ok(file) = File::options().create(true).append(true).open(folder.join(LOCK_FILE)) else {
        return Ok(None);
    };
    let began = Instant::now();
    loop {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) if began.elapsed() < LONGEST_WAIT => {
                std::thread::sleep(RETRY_AFTER);
            }
            tried => return Ok(tried.ok().map(|()| file)),
        }
    }
}
