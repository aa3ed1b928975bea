//! A file that the user names for a result. Only a regular file is ever replaced.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::place::{Place, links_from};
use super::replace::{folder_of, scratch_beside, write_atomically, write_buffered};
use crate::model::{Error, Result, bad_input};
use crate::run::waits::{Waited, for_output};

/// What a path for an output leads to.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// A regular file, or nothing yet. The path is no link.
    File(PathBuf),
    /// Standard output, by the path `-` or by any other.
    StandardOutput,
    /// Standard error.
    StandardError,
    /// A pipe, a device, or an open descriptor, which is added to.
    Stream,
}

impl Destination {
    /// Where [`write_output`] would write.
    pub fn of(path: &Path) -> Self {
        let is_same = |stream: &str| {
            Place::of_existing(path).is_some_and(|it| Place::of(Path::new(stream)) == it)
        };
        if path == Path::new("-") || is_same("/dev/stdout") {
            return Self::StandardOutput;
        }
        if is_same("/dev/stderr") {
            return Self::StandardError;
        }
        let end = links_from(path).last().unwrap_or_else(|| path.to_owned());
        match links_from(path).any(|step| is_descriptor(&step)) || end.is_symlink() {
            false if end.is_file() || !end.exists() => Self::File(end),
            _ => Self::Stream,
        }
    }

    /// Whether it can be written again and again, as a search improves.
    pub fn is_replaced(&self) -> bool {
        matches!(self, Self::File(_))
    }
}

fn is_descriptor(path: &Path) -> bool {
    folder_of(path).canonicalize().is_ok_and(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
    })
}

/// The name without a final `.gz`, if it has one.
pub(crate) fn without_gz(path: &Path) -> Option<PathBuf> {
    path.extension().filter(|it| it.eq_ignore_ascii_case("gz")).map(|_| path.with_extension(""))
}

/// Writes as the library writes its own files. A regular file is replaced in one step, and anything
/// else is added to. The path `-` is standard output, and a name in `.gz` is compressed.
pub fn write_output(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    write_boxed(path, Box::new(write))
}

type Writing<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// It is compiled once, however many kinds of writing there are.
fn write_boxed(path: &Path, write: Writing<'_>) -> Result<()> {
    let write = |out: &mut dyn Write| match without_gz(path) {
        None => write(out),
        Some(_) => {
            let mut packer = GzEncoder::new(out, Compression::default());
            write_buffered(&mut packer, write).and_then(|()| packer.try_finish())
        }
    };
    let written = match Destination::of(path) {
        Destination::File(target) => return write_atomically(&target, write),
        // A reader that has left, as `head` does, is no failure.
        Destination::StandardOutput => match write_buffered(&mut Waited(io::stdout()), write) {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                return Err(Error::writing(Path::new("standard output"), cause));
            }
            _ => Ok(()),
        },
        Destination::StandardError => write_buffered(&mut Waited(io::stderr()), write),
        Destination::Stream => for_output(|| File::options().append(true).open(path))
            .and_then(|stream| write_buffered(&mut Waited(stream), write)),
    };
    written.map_err(|cause| Error::writing(path, cause))
}

/// Finds out before a long search whether its result could be saved. It opens no pipe.
pub(crate) fn require_writable(path: &Path) -> Result<()> {
    let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let tried = match Destination::of(path) {
        Destination::StandardOutput | Destination::StandardError => Ok(()),
        _ if path.is_dir() || ends_as_folder => Err("it is a folder".to_owned()),
        Destination::Stream => path.metadata().map(drop).map_err(|cause| cause.to_string()),
        Destination::File(target) => match target.metadata() {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(cause.to_string()),
            _ => scratch_beside(&target).map(drop).map_err(|cause| cause.to_string()),
        },
    };
    tried.or_else(|cause| bad_input!("cannot write {}: {cause}", path.display()))
}
