//! Opening files however they were saved, and replacing them in one step.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::model::{Error, Result, bad_input};

pub(crate) const SCRATCH_PREFIX: &str = ".ringgroom-";
const BUFFER_BYTES: usize = 1 << 16;

/// Opens a text file, which may be compressed with gzip, or be UTF-16 as PowerShell writes it.
/// The path `-` is standard input.
pub(crate) fn open(path: &Path) -> Result<BufReader<Box<dyn io::Read>>> {
    let open = || -> io::Result<_> {
        let file: Box<dyn io::Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut reader = BufReader::with_capacity(BUFFER_BYTES, file);
        if reader.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
            reader = BufReader::with_capacity(BUFFER_BYTES, Box::new(MultiGzDecoder::new(reader)));
        }
        if encoding_rs::Encoding::for_bom(reader.fill_buf()?).is_some() {
            let decoded = encoding_rs_io::DecodeReaderBytes::new(reader);
            reader = BufReader::with_capacity(BUFFER_BYTES, Box::new(decoded));
        }
        Ok(reader)
    };
    open().map_err(|cause| Error::reading(path, cause))
}

/// Replaces the file in one step, so that a reader or a crash sees the old or the new, whole.
/// A device or a pipe cannot be replaced, and is written to directly.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let write_to = |file: &File| {
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, file);
        write(&mut writer).and_then(|()| writer.flush())
    };
    let replace = || -> io::Result<()> {
        if path.exists() && !path.is_file() {
            return write_to(&File::create(path)?);
        }
        // A link keeps pointing at the file, and the file keeps its permissions.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let file = scratch_beside(&target)?;
        if let Ok(old) = target.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        write_to(file.as_file())?;
        persist_durably(file, &target)
    };
    replace().map_err(|cause| Error::writing(path, cause))
}

/// Gives a scratch file its name, once its bytes are on the disk, and then secures the name.
pub(crate) fn persist_durably(file: tempfile::NamedTempFile, path: &Path) -> io::Result<()> {
    file.as_file().sync_all()?;
    file.persist(path).map_err(|failure| failure.error)?;
    // Not every system can sync a folder.
    File::open(folder_of(path)).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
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
    // Another process may get there first.
    if path.exists() { Ok(()) } else { create() }.or_else(|cause| {
        if path.exists() {
            Ok(())
        } else {
            bad_input!("cannot write {}: {}", path.display(), cause.kind())
        }
    })
}

/// Finds out before a long search whether its result could be saved.
pub(crate) fn require_writable(path: &Path) -> Result<()> {
    if path.is_dir() {
        bad_input!("cannot write {}: it is a folder", path.display());
    }
    if path.is_file() || !path.exists() {
        scratch_beside(path)
            .or_else(|cause| bad_input!("cannot write {}: {}", path.display(), cause.kind()))?;
    }
    Ok(())
}

/// A file that is removed unless it is persisted.
pub(crate) fn scratch_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(SCRATCH_PREFIX).make_in(folder_of(path), |path| File::create_new(path))
}
