//! The zip archive in which a workbook's parts lie, unpacked within a limit.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::io::formats::xml::Document;
use crate::io::text::{self, excerpt};
use crate::model::{Error, Result, bad_input};

/// A full matrix at the limit on sites takes under half of this as xlsx.
const MAX_UNPACKED_MEGABYTES: u64 = 128;

pub(super) fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("this is a workbook or an archive, but no readable xlsx or ods ({cause})"))
}

pub(super) struct Archive<'a> {
    pub bytes: &'a [u8],
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The index of each member, by [`plain_name`].
    members: HashMap<String, usize>,
    /// The bytes that may still be unpacked. A part counts each time that it is asked for.
    left: u64,
}

/// The case of a part's name does not matter, and some writers put backslashes in it.
fn plain_name(name: &str) -> String {
    name.replace('\\', "/").to_ascii_lowercase()
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let names = zip.file_names().map(|name| name.map(|name| plain_name(&name)));
        let members =
            names.zip(0..).filter_map(|(name, index)| Some((name.ok()?, index))).collect();
        Ok(Self { bytes, zip, members, left: MAX_UNPACKED_MEGABYTES << 20 })
    }

    /// In lower case.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.members.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.members.contains_key(&plain_name(name))
    }

    pub fn text(&mut self, name: &str) -> Result<String> {
        let Some(&index) = self.members.get(&plain_name(name)) else {
            return Err(unreadable(format_args!("the part {} is missing", excerpt(name))));
        };
        let mut bytes = Vec::new();
        self.unpack(index, &mut bytes)?;
        String::from_utf8(bytes).map_err(unreadable)
    }

    /// For the small parts that describe others. A document takes far more memory than its text.
    pub fn document(&mut self, name: &str) -> Result<Document> {
        let text = self.text(name)?;
        text::require_modest_size(text.as_bytes())
            .and_then(|()| Document::parse(&text))
            .map_err(unreadable)
    }

    /// Call this before another reader opens the archive. The sizes that an archive states need not
    /// be true, so it is unpacked to find out.
    pub fn require_modest_size(&self) -> Result<()> {
        let mut fresh = Self::open(self.bytes)?;
        (0..self.zip.len()).try_for_each(|index| fresh.unpack(index, &mut io::sink()))
    }

    fn unpack(&mut self, index: usize, to: &mut dyn io::Write) -> Result<()> {
        let member = self.zip.by_index(index).map_err(unreadable)?;
        self.left -= io::copy(&mut member.take(self.left), to).map_err(unreadable)?;
        if self.left == 0 {
            bad_input!("unpacked, the workbook is beyond the limit of {MAX_UNPACKED_MEGABYTES} MB");
        }
        Ok(())
    }
}
