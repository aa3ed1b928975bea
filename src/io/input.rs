//! Opening a file however it was saved.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;

use crate::model::{Error, Result};
use crate::run::waits::{Waited, for_input};

pub(super) const BUFFER_BYTES: usize = 1 << 16;
/// A pipe may deliver its first bytes one by one, and a format shows in this many.
const START_BYTES: u64 = 4096;

pub(crate) type Reader = BufReader<Box<dyn Read>>;

/// Opens a text file, which may be compressed with gzip, or be UTF-16 as PowerShell writes it.
/// The path `-` is standard input. The reader's buffer holds the start of the text.
pub(crate) fn open(path: &Path) -> Result<Reader> {
    let open = || -> io::Result<_> {
        let mut reader = match path {
            _ if path == Path::new("-") => buffered(Waited(io::stdin())),
            _ if path.is_file() => buffered(File::open(path)?),
            _ => buffered(Waited(for_input(|| File::open(path))?)),
        }?;
        if reader.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
            reader = buffered(GzipMembers(Some(GzDecoder::new(reader))))?;
        }
        if encoding_rs::Encoding::for_bom(reader.fill_buf()?).is_some() {
            reader = buffered(encoding_rs_io::DecodeReaderBytes::new(reader))?;
        }
        Ok(reader)
    };
    open().map_err(|cause| Error::reading(path, cause))
}

/// A fault within the start is met again in its turn, so that its message can name the line.
fn buffered(mut source: impl Read + 'static) -> io::Result<Reader> {
    let mut start = Vec::new();
    let rest: Box<dyn Read> = match source.by_ref().take(START_BYTES).read_to_end(&mut start) {
        Ok(length) if length < START_BYTES as usize => Box::new(io::empty()),
        Ok(_) => Box::new(source),
        Err(fault) if start.is_empty() => return Err(fault),
        Err(fault) => Box::new(Faulty(fault)),
    };
    Ok(BufReader::with_capacity(BUFFER_BYTES, Box::new(io::Cursor::new(start).chain(rest))))
}

struct Faulty(io::Error);

impl Read for Faulty {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}

/// Each member of a gzip file in turn. Tapes and `dd` pad a member with zeros.
struct GzipMembers(Option<GzDecoder<Reader>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            if let length @ 1.. = member.read(buffer)? {
                return Ok(length);
            }
            let is_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| is_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

/// Says whether anything follows them.
fn skip_zeros(reader: &mut Reader) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
        }
    }
}
