//! The compressed files of a proof: writing one safely, and telling later that it is still whole.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use crate::io::{persist_durably, scratch_beside};
use crate::model::{Error, Result};
use crate::prove::cases::Case;

/// A file that gets its name only when it is whole, and on the disk.
pub(super) struct Compressed {
    path: PathBuf,
    writer: BufWriter<GzEncoder<NamedTempFile>>,
}

pub(super) fn encoder<W: Write>(file: W) -> GzEncoder<W> {
    GzEncoder::new(file, Compression::new(2))
}

impl Compressed {
    pub fn create(path: &Path) -> Result<Self> {
        let file = scratch_beside(path).map_err(|cause| Error::writing(path, cause))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::with_capacity(1 << 16, encoder(file)) })
    }

    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut self.writer).map_err(|cause| Error::writing(&self.path, cause))
    }

    pub fn finish(self) -> Result<()> {
        let encoder = self.writer.into_inner().map_err(io::IntoInnerError::into_error);
        let file = encoder.and_then(GzEncoder::finish);
        let named = file.and_then(|file| persist_durably(file, &self.path));
        named.map_err(|cause| Error::writing(&self.path, cause))
    }
}

/// A checksum of the bytes of the case's files, if it has any.
pub(crate) fn checksum_of_files(folder: &Path, case: &Case) -> Result<Option<String>> {
    let mut hasher = fnv::FnvHasher::default();
    for path in case.file_names().map(|name| folder.join(name)) {
        let mut add = || -> io::Result<()> {
            let mut file = BufReader::new(File::open(&path)?);
            while let bytes @ [_, ..] = file.fill_buf()? {
                hasher.write(bytes);
                let length = bytes.len();
                file.consume(length);
            }
            Ok(())
        };
        add().map_err(|cause| Error::reading(&path, cause))?;
    }
    Ok(case.file_names().next().map(|_| format!("{:016x}", hasher.finish())))
}

/// Whether the case's files are as they were logged. A log of format 1 has no checksum, and its
/// files must unpack to something.
pub(crate) fn has_its_files(folder: &Path, case: &Case, checksum: Option<&str>) -> bool {
    let unpacks = |name: &String| {
        let unpacked = |file| io::copy(&mut MultiGzDecoder::new(file), &mut io::sink());
        File::open(folder.join(name)).and_then(unpacked).is_ok_and(|bytes| bytes > 0)
    };
    (case.file_names().next().is_some() || !case.family.always_has_files())
        && case.file_names().all(|name| folder.join(name).is_file())
        && match checksum {
            Some(_) => checksum_of_files(folder, case).is_ok_and(|now| now.as_deref() == checksum),
            None => case.file_names().all(unpacks),
        }
}
