//! XML as a stream or a flat list of elements, so that no nesting can exhaust the stack.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use crate::io::text::{LineCounter, at_line, excerpt};
use crate::model::{Result, bad_input};

/// Its name and those of its attributes are without their namespaces.
pub(super) struct Element {
    pub line: usize,
    pub name: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<usize>,
}

impl Element {
    fn new(line: usize, tag: &BytesStart<'_>) -> quick_xml::Result<Self> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            let name = attribute.key.local_name().into_inner().to_owned();
            attributes.push((name, value.into_owned()));
        }
        let name = tag.local_name().into_inner().to_owned();
        Ok(Self { line, name, attributes, text: String::new(), children: Vec::new() })
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.exact_attributes(name).next().map(str::trim)
    }

    /// With their spaces. There are several if they differ only in their namespaces.
    pub fn exact_attributes(&self, name: &str) -> impl Iterator<Item = &str> {
        self.attributes.iter().filter(move |(key, _)| key == name).map(|(_, value)| &**value)
    }

    /// The value of an attribute that is a boolean, in either of its spellings.
    pub fn flag(&self, name: &str) -> Option<bool> {
        self.attribute(name).map(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    pub fn number(&self, name: &str) -> Result<Option<usize>> {
        let number = self.attribute(name).map(str::parse).transpose();
        number.map_err(|_| self.lacks(&format!("whole number as its {name}")))
    }

    /// The text directly within it. Only a [`Document`] fills this in.
    pub fn text(&self) -> &str {
        self.text.trim()
    }

    pub fn needed(&self, name: &str) -> Result<&str> {
        self.attribute(name).filter(|value| !value.is_empty()).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, what: &str) -> crate::model::Error {
        at_line(self.line)(format!("the element {} has no {what}", excerpt(&self.name)))
    }
}

pub(super) enum XmlPiece {
    Open(Element),
    Close,
    Text(String),
}

pub(super) struct Stream<'a> {
    reader: Reader<&'a [u8]>,
    lines: LineCounter<'a>,
    /// The number of elements that are open.
    depth: usize,
    has_root: bool,
}

impl<'a> Stream<'a> {
    pub fn new(text: &'a str) -> Self {
        let text = text.trim_end();
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, lines: LineCounter::new(text), depth: 0, has_root: false }
    }

    pub fn next_piece(&mut self) -> Result<Option<XmlPiece>> {
        loop {
            let line = self.lines.line_at(self.reader.buffer_position() as usize);
            let broken =
                |cause: &dyn std::fmt::Display| at_line(line)(format!("broken XML: {cause}"));
            return Ok(Some(match self.reader.read_event().map_err(|cause| broken(&cause))? {
                Event::Start(_) if self.depth == 0 && self.has_root => {
                    return Err(broken(&"a second document begins"));
                }
                Event::Start(tag) => {
                    (self.depth, self.has_root) = (self.depth + 1, true);
                    XmlPiece::Open(Element::new(line, &tag).map_err(|cause| broken(&cause))?)
                }
                Event::End(_) => {
                    self.depth -= 1;
                    XmlPiece::Close
                }
                Event::Text(text) => XmlPiece::Text(text.into_inner().into_owned()),
                Event::CData(text) => XmlPiece::Text(text.into_inner().into_owned()),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", name.into_inner());
                    let text = escape::unescape(&entity).map_err(|cause| broken(&cause))?;
                    XmlPiece::Text(text.into())
                }
                Event::Eof if self.depth == 0 && self.has_root => return Ok(None),
                Event::Eof => bad_input!("line {line}: the XML is cut short"),
                _ => continue,
            }));
        }
    }

    /// The next element to open, at any depth.
    pub fn next_element(&mut self) -> Result<Option<Element>> {
        while let Some(piece) = self.next_piece()? {
            if let XmlPiece::Open(element) = piece {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// The next child of the innermost open element, which is closed if it has no more. The caller
    /// must read each child to its end.
    pub fn next_child(&mut self) -> Result<Option<Element>> {
        loop {
            match self.next_piece()? {
                Some(XmlPiece::Open(element)) => return Ok(Some(element)),
                Some(XmlPiece::Text(_)) => {}
                Some(XmlPiece::Close) | None => return Ok(None),
            }
        }
    }

    /// Reads the innermost open element to its end, and hands over each piece on the way.
    pub fn finish_element(&mut self, mut visit: impl FnMut(XmlPiece)) -> Result<()> {
        let depth = self.depth;
        while let Some(piece) = self.next_piece()?.filter(|_| self.depth >= depth) {
            visit(piece);
        }
        Ok(())
    }
}

/// The root comes first.
pub(super) struct Document(Vec<Element>);

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut stream, mut elements) = (Stream::new(text), Vec::<Element>::new());
        let mut open = Vec::<usize>::new();
        while let Some(piece) = stream.next_piece()? {
            match (piece, open.last().copied()) {
                (XmlPiece::Open(element), parent) => {
                    let index = elements.len();
                    parent.into_iter().for_each(|parent| elements[parent].children.push(index));
                    elements.push(element);
                    open.push(index);
                }
                (XmlPiece::Close, _) => drop(open.pop()),
                (XmlPiece::Text(more), Some(element)) => elements[element].text += &more,
                (XmlPiece::Text(_), None) => {}
            }
        }
        Ok(Self(elements))
    }

    pub fn root(&self) -> &Element {
        &self.0[0]
    }

    /// The elements that these names lead to, step by step. `*` stands for any name.
    pub fn below<'a>(&'a self, top: &'a Element, path: &[&str]) -> Vec<&'a Element> {
        path.iter().fold(vec![top], |parents, name| {
            let children = parents.iter().flat_map(|it| &it.children).map(|&child| &self.0[child]);
            children.filter(|child| *name == "*" || child.name == *name).collect()
        })
    }

    pub fn text_of<'a>(&'a self, parent: &'a Element, child: &str) -> Option<&'a str> {
        self.below(parent, &[child]).first().map(|it| it.text()).filter(|it| !it.is_empty())
    }
}

/// The name of the root, if the text begins as XML does.
pub(super) fn root_name(text: &str) -> Option<String> {
    let root = text.trim_start().starts_with('<').then(|| Stream::new(text).next_element());
    Some(root?.ok()??.name)
}

/// Whether the text is XML whose root is a `network`, as in SNDlib and Net2Plan.
pub(super) fn is_network(text: &str) -> bool {
    text.trim_start().starts_with('<') && (text.contains("<network") || text.contains(":network"))
}
