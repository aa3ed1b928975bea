//! Replacing a file in one step.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::input::BUFFER_BYTES;
use crate::model::{Error, Result, bad_input};

pub(crate) const SCRATCH_PREFIX: &str = ".ringgroom-";

/// Replaces the file in one step, so that a reader or a crash sees the old or the new, whole.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let replace = || -> io::Result<()> {
        let file = scratch_beside(path)?;
        if let Ok(old) = path.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        write_buffered(&mut file.as_file(), write)?;
        persist_durably(file, path)
    };
    replace().map_err(|cause| Error::writing(path, cause))
}

pub(super) fn write_buffered(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out).and_then(|()| out.flush())
}

/// Gives a scratch file its name, once its bytes are on the disk, and then secures the name.
pub(crate) fn persist_durably(file: tempfile::NamedTempFile, path: &Path) -> io::Result<()> {
    file.as_file().sync_all()?;
    file.persist(path).map_err(|failure| failure.error)?;
    // Not every system can sync a folder.
    File::open(folder_of(path)).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes a file with this text in one step, unless there is one.
pub(crate) fn create_atomically(path: &Path, text: &str) -> Result<()> {
    let create = || {
        let mut file = scratch_beside(path)?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist_noclobber(path).map(drop).map_err(|failure| failure.error)
    };
    match if path.exists() { Ok(()) } else { create() } {
        // If the file exists after a failure, another process got there first.
        Err(cause) if !path.exists() => {
            bad_input!("cannot write {}: {}", path.display(), cause.kind())
        }
        _ => Ok(()),
    }
}

/// A file that is removed unless it is persisted. Renaming it would pass over the permissions of
/// `path`, so they are tested here.
pub(crate) fn scratch_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    if let Some(old) = path.metadata().ok().filter(|old| old.is_file()) {
        if old.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        File::options().append(true).open(path)?;
    }
    let mut builder = tempfile::Builder::new();
    let made = builder.prefix(SCRATCH_PREFIX).make_in(folder_of(path), |it| File::create_new(it));
    // The message would name the scratch file.
    made.map_err(|cause| cause.kind().into())
}
