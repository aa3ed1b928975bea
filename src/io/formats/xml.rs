//! An XML document as a flat list of its elements, so that no nesting can exhaust the stack.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use crate::io::text::{at_line, excerpt};
use crate::model::{Result, bad_input};

pub(super) struct Element {
    pub line: usize,
    /// Without its namespace.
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
            attributes.push((attribute.key.into_inner().to_owned(), value.into_owned()));
        }
        let name = tag.local_name().into_inner().to_owned();
        Ok(Self { line, name, attributes, text: String::new(), children: Vec::new() })
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub fn needed(&self, name: &str) -> Result<&str> {
        self.attribute(name).filter(|value| !value.is_empty()).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, what: &str) -> crate::model::Error {
        at_line(self.line)(format!("the element {} has no {what}", excerpt(&self.name)))
    }
}

/// The root comes first.
pub(super) struct Document(Vec<Element>);

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim_end();
        let (mut reader, mut elements) = (Reader::from_str(text), Vec::<Element>::new());
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut line, mut counted) = (Vec::<usize>::new(), 1, 0);
        loop {
            let reached = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..reached].iter().filter(|&&byte| byte == b'\n').count();
            counted = reached;
            let broken =
                |cause: &dyn std::fmt::Display| at_line(line)(format!("broken XML: {cause}"));
            let more = match reader.read_event().map_err(|cause| broken(&cause))? {
                Event::Start(tag) => {
                    let index = elements.len();
                    match open.last() {
                        Some(&parent) => elements[parent].children.push(index),
                        None if index > 0 => return Err(broken(&"a second document begins")),
                        None => {}
                    }
                    elements.push(Element::new(line, &tag).map_err(|cause| broken(&cause))?);
                    open.push(index);
                    continue;
                }
                Event::End(_) => {
                    open.pop();
                    continue;
                }
                Event::Text(more) => more.into_inner().into_owned(),
                Event::CData(more) => more.into_inner().into_owned(),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", name.into_inner());
                    escape::unescape(&entity).map_err(|cause| broken(&cause))?.into_owned()
                }
                Event::Eof if open.is_empty() && !elements.is_empty() => return Ok(Self(elements)),
                Event::Eof => bad_input!("line {line}: the XML is cut short"),
                _ => continue,
            };
            open.last().into_iter().for_each(|&element| elements[element].text += &more);
        }
    }

    pub fn root(&self) -> &Element {
        &self.0[0]
    }

    /// The elements that these names lead to, step by step.
    pub fn below<'a>(&'a self, top: &'a Element, path: &[&str]) -> Vec<&'a Element> {
        path.iter().fold(vec![top], |parents, name| {
            let children = parents.iter().flat_map(|it| &it.children).map(|&child| &self.0[child]);
            children.filter(|child| child.name == *name).collect()
        })
    }

    pub fn text_of<'a>(&'a self, parent: &'a Element, child: &str) -> Option<&'a str> {
        self.below(parent, &[child]).first().map(|it| it.text.trim()).filter(|it| !it.is_empty())
    }
}

/// Whether the text is XML whose root is a `network`, as in SNDlib and Net2Plan.
pub(super) fn is_network(text: &str) -> bool {
    text.trim_start().starts_with('<') && (text.contains("<network") || text.contains(":network"))
}
