//! A file that a person saved, as text: any usual encoding, and any line ends.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use itertools::Itertools;
use quick_xml::events::Event;

use crate::model::{Error, Result, bad_input};

/// A full matrix at the limit on sites, with its largest amounts, takes under half of this.
const MAX_MEGABYTES: usize = 16;
const LONGEST_EXCERPT: usize = 60;

pub(super) struct Text {
    /// With `\n` at the ends of lines.
    pub content: String,
    /// Nothing in a file tells one legacy code page from another, so this one is a guess.
    pub is_windows_1252: bool,
}

pub(super) fn read_bytes(reader: &mut dyn Read) -> Result<Vec<u8>> {
    let bytes = read_start(reader)?;
    require_modest_size(&bytes)?;
    Ok(bytes)
}

/// All the bytes, or else just enough to show that they are too many.
pub(super) fn read_start(reader: &mut dyn Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = reader.take((MAX_MEGABYTES << 20) as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|cause| Error::Input(format!("unreadable: {cause}")))?;
    Ok(bytes)
}

pub(super) fn require_modest_size(bytes: &[u8]) -> Result<()> {
    if bytes.len() > MAX_MEGABYTES << 20 {
        bad_input!("the file is beyond the limit of {MAX_MEGABYTES} MB");
    }
    Ok(())
}

pub(super) fn decode(bytes: &[u8]) -> Result<Text> {
    let declared = declared_encoding(bytes);
    let encoding = declared.map_or_else(|| encoding_of(bytes), Ok)?;
    let text = encoding.decode_without_bom_handling(bytes).0;
    // A DOS editor ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    let is_damage = |c: char| c == '\u{fffd}' || (c.is_control() && !c.is_whitespace());
    if let Some(at) = text.find(is_damage) {
        let (line, code) = (line_of(text.as_bytes(), at), text[at..].chars().next());
        let code = code.map_or(0, u32::from);
        bad_input!("line {line}: the character U+{code:04X} is not text: save the file as UTF-8");
    }
    // Files that were joined have a byte-order mark in the middle.
    let content = text.replace('\u{feff}', "");
    Ok(Text { content, is_windows_1252: declared.is_none() && encoding == WINDOWS_1252 })
}

/// The legacy encoding that an XML file declares. Editors convert a file to UTF-8 and leave its
/// declaration as it was, and other text is hardly ever valid UTF-8, so valid UTF-8 overrules it.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if !bytes.starts_with(b"<?xml") || str::from_utf8(bytes).is_ok() {
        return None;
    }
    let start = bytes.utf8_chunks().next()?.valid();
    match quick_xml::Reader::from_str(start).read_event() {
        Ok(Event::Decl(declaration)) => {
            let encoding = Encoding::for_label(declaration.encoding()?.ok()?.as_bytes())?;
            (encoding.is_ascii_compatible() && encoding != UTF_8).then_some(encoding)
        }
        _ => None,
    }
}

/// [`open`](super::open) has already decoded whatever begins with a byte-order mark.
fn encoding_of(bytes: &[u8]) -> Result<&'static Encoding> {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    Ok(match str::from_utf8(bytes) {
        _ if 8 * zeros(1) > bytes.len() => UTF_16LE,
        _ if 8 * zeros(0) > bytes.len() => UTF_16BE,
        Ok(_) => UTF_8,
        Err(fault) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            let line = line_of(bytes, fault.valid_up_to());
            bad_input!("line {line}: the text is neither UTF-8 nor Windows-1252: save it as UTF-8");
        }
        Err(_) => WINDOWS_1252,
    })
}

fn line_of(bytes: &[u8], position: usize) -> usize {
    bytes[..position].split(|&byte| byte == b'\n').count()
}

/// The text in quotes, cut to a length that suits a message.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(LONGEST_EXCERPT) {
        Some((cut, _)) => format!("\"{}...\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}

pub(super) fn quoted_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    texts.into_iter().map(|text| excerpt(text.as_ref())).join(", ")
}

/// Finds the line of each of a rising series of places in a text, in one pass over it.
pub(super) struct LineCounter<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        let passed = &self.text.as_bytes()[self.offset..offset];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.offset = offset;
        self.line
    }
}

pub(super) fn at_line<T: std::fmt::Display>(line: usize) -> impl Fn(T) -> Error {
    move |cause| Error::Input(format!("line {line}: {cause}"))
}

/// The lines that are not blank and do not begin with one of the marks, trimmed and numbered.
pub(super) fn content_lines<'a>(
    text: &'a str,
    comment_marks: &'a [char],
) -> impl Iterator<Item = (usize, &'a str)> + Clone {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(move |(_, line)| !line.is_empty() && !line.starts_with(comment_marks))
}
