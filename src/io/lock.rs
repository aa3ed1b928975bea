//! Keeping other processes away from a file or a folder.
//!
//! The system frees a lock when its process ends, so a kill leaves none behind. Some network file
//! systems have no locks, and each caller must be safe without one.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

/// In a library or a proof folder, the file that stands for the folder.
pub(crate) const LOCK_FILE: &str = ".lock";
/// A writer needs the library's lock for one write. A longer wait would keep a stopped run from ending.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
const RETRY_AFTER: Duration = Duration::from_millis(5);

pub(crate) enum Lock {
    /// It lasts until the file is dropped.
    Held(File),
    /// Another process has it.
    Busy,
    Unavailable,
}

/// Opens the file, or creates it, so that it can be locked. Windows refuses to lock a file that is
/// open only to append, and NFS one that is open only to read.
pub(crate) fn open_lockable(path: &Path) -> io::Result<File> {
    File::options().create(true).read(true).append(true).open(path)
}

impl Lock {
    /// Locks the file, which is created if need be, and waits a little for another holder.
    pub fn on(path: &Path) -> Self {
        let began = Instant::now();
        loop {
            let Ok(file) = open_lockable(path) else { return Self::Unavailable };
            match file.try_lock() {
                // The last holder may have removed the file as it let go.
                Ok(()) if path.exists() => return Self::Held(file),
                Err(TryLockError::Error(_)) => return Self::Unavailable,
                _ if began.elapsed() >= LONGEST_WAIT => return Self::Busy,
                _ => std::thread::sleep(RETRY_AFTER),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn a_lock_keeps_others_out_until_it_is_dropped() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(LOCK_FILE);
        let Lock::Held(mut file) = Lock::on(&path) else { panic!("nobody else has it") };
        // Without the right to read, Windows would not have given the lock.
        assert_eq!(file.read(&mut [0]).unwrap(), 0);
        assert!(matches!(Lock::on(&path), Lock::Busy));
        drop(file);
        assert!(matches!(Lock::on(&path), Lock::Held(_)));
        assert!(matches!(Lock::on(folder.path()), Lock::Unavailable));
    }
}
