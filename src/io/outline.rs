//! A list of blocks as Sage, GAP or a paper writes it: of arcs or of nodes, from 0 or from 1.

use std::io::{BufRead, Read};
use std::path::Path;

use itertools::Itertools;
use serde::Deserialize;

use super::instance::InstanceFile;
use super::result_file::parse_result;
use super::stated_result::StatedResult;
use super::text::{at_line, decode, read_bytes};
use super::tokens::{Syntax, Token, Tokens};
use crate::model::{Error, Instance, Outline, Result, Trip, bad_input};

const SYNTAX: Syntax = Syntax { marks: "[]{}(),;:=>", comments: &["#", "%"], quotes: "\"" };
const BRACKETS: [[&str; 2]; 3] = [["[", "]"], ["{", "}"], ["(", ")"]];
/// A design, a block, an arc, and the brackets of calls round them.
const MAX_DEPTH: usize = 8;
/// What LaTeX and Python put round a list, and the ways to write an arrow. The longer come first.
const NOISE: [(&str, &str); 22] = [
    ("\\rightarrow", ">"),
    ("\\to", ">"),
    ("->", ">"),
    ("\u{2192}", ">"),
    ("\\left", ""),
    ("\\right", ""),
    ("\\item", ""),
    ("\\qquad", " "),
    ("\\quad", " "),
    ("\\,", " "),
    ("\\;", " "),
    ("\\", " "),
    ("$", " "),
    ("&", " "),
    ("~", " "),
    ("frozenset", ""),
    ("Set", ""),
    ("set", ""),
    (" and ", " "),
    (".\n", "\n"),
    ("\u{27e8}", "("),
    ("\u{27e9}", ")"),
];
/// A larger file is a result document, which is read as a stream.
const MAX_HANDWRITTEN_BYTES: u64 = 1 << 24;

pub(crate) enum DesignFile {
    Result(Box<StatedResult>),
    /// With the instance and the cost, where the file states them.
    Blocks(BlockList, Option<Instance>, Option<usize>),
}

/// A result document without what only a search knows.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Handwritten {
    format: Option<u32>,
    #[serde(rename = "description")]
    _description: Option<String>,
    instance: InstanceFile,
    adms: Option<usize>,
    blocks: serde_json::Value,
}

/// Whether a file that starts like this is a JSON object.
pub(crate) fn is_document(start: &[u8]) -> bool {
    let rest = start.trim_ascii_start().strip_prefix(b"{").map(<[u8]>::trim_ascii_start);
    rest.is_some_and(|rest| {
        !rest.first().is_some_and(|it| it.is_ascii_digit() || b"{([".contains(it))
    })
}

pub(crate) fn read_design_file(reader: &mut dyn BufRead, path: &Path) -> Result<DesignFile> {
    let in_file = |error: Error| error.within(path.display());
    if !is_document(reader.fill_buf().map_err(|cause| Error::reading(path, cause))?) {
        let list = read_bytes(reader).and_then(|it| BlockList::parse(&decode(&it)?.content));
        return Ok(DesignFile::Blocks(list.map_err(in_file)?, None, None));
    }
    let mut start = Vec::new();
    let read = reader.take(MAX_HANDWRITTEN_BYTES).read_to_end(&mut start);
    read.map_err(|cause| Error::reading(path, cause))?;
    let handwritten = str::from_utf8(&start).ok().and_then(|text| serde_json::from_str(text).ok());
    let Some(Handwritten { format, instance, adms, blocks, .. }) = handwritten else {
        return Ok(DesignFile::Result(parse_result(&mut start.chain(reader), path)?.into()));
    };
    let read = || {
        super::require_format(format.unwrap_or(1), super::result::FORMAT)?;
        let list = BlockList::parse(&blocks.to_string()).map_err(|it| it.within("in blocks"))?;
        Ok(DesignFile::Blocks(list, Some(instance.into_instance()?), adms))
    };
    read().map_err(in_file)
}

enum Nested {
    Number(usize),
    /// With its line.
    List(usize, Vec<Nested>),
}

impl Nested {
    fn number(&self) -> Option<usize> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn items(&self) -> Option<&[Self]> {
        if let Self::List(_, items) = self { Some(items) } else { None }
    }

    fn numbers(&self) -> Option<Vec<usize>> {
        self.items()?.iter().map(Self::number).collect()
    }
}

/// The blocks with the file's own numbers. Each entry is a node, or else from, to and perhaps units.
pub(crate) struct BlockList {
    blocks: Vec<Vec<Vec<usize>>>,
    has_arcs: bool,
}

impl BlockList {
    fn parse(text: &str) -> Result<Self> {
        let text = without_noise(text);
        let mut tokens = Tokens::new(&text, &SYNTAX);
        // In a program or a GAP record, only the list of this name counts.
        let mut named = tokens.clone();
        let is_named = named.any(|it| it.unquoted().eq_ignore_ascii_case("blocks"))
            && (named.takes(":") | named.takes("="));
        let top = match named.next().filter(|_| is_named) {
            Some(open) if ["[", "{"].contains(&open.text) => vec![item(open, &mut named, 0)?],
            _ => lines(&mut tokens)?,
        };
        Self::from_items(top)
    }

    fn from_items(mut top: Vec<Nested>) -> Result<Self> {
        if let [Nested::List(_, inner)] = &mut top[..]
            && inner.iter().all(|item| item.items().is_some())
        {
            top = std::mem::take(inner);
        }
        let has_arcs = top.first().and_then(|it| it.items()?.first()?.items()).is_some();
        let entry = |item: &Nested| match has_arcs {
            true => item.numbers().filter(|numbers| [2, 3].contains(&numbers.len())),
            false => item.number().map(|node| vec![node]),
        };
        let block = |(index, block): (usize, &Nested)| match block {
            Nested::List(line, items) => {
                items.iter().map(entry).collect::<Option<Vec<_>>>().ok_or_else(|| {
                    let kind = if has_arcs { "arcs such as (0, 1)" } else { "nodes" };
                    at_line(*line)(format!("block {index} must be a list of {kind}"))
                })
            }
            Nested::Number(_) => bad_input!("block {index} is no list"),
        };
        let blocks: Vec<_> = top.iter().enumerate().map(block).try_collect()?;
        if blocks.iter().all(Vec::is_empty) {
            bad_input!("there is no block");
        }
        Ok(Self { blocks, has_arcs })
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().flatten().flat_map(|entry| entry.iter().take(2).copied())
    }

    /// The size of the ring, if every node is in a block.
    pub fn ring_size(&self) -> usize {
        self.nodes().max().unwrap_or(0).saturating_add(usize::from(self.nodes().contains(&0)))
    }

    /// 1 if there is a node N and no node 0.
    pub fn first_node(&self, ring: usize) -> usize {
        usize::from(self.nodes().contains(&ring) && !self.nodes().contains(&0))
    }

    pub fn outline(&self, ring: usize) -> Result<Outline> {
        let first = self.first_node(ring);
        if let Some(node) = self.nodes().find(|node| node - first >= ring) {
            let fault =
                format!("node {node} is out of range: nodes are {first} to {}", ring - 1 + first);
            return Err(Error::Invalid(fault));
        }
        let blocks = self.blocks.iter();
        if self.has_arcs {
            let trip = |it: &Vec<usize>| {
                Trip::with_units(it[0] - first, it[1] - first, it.get(2).map_or(1, |&units| units))
            };
            return Ok(Outline::Requests(blocks.map(|it| it.iter().map(trip).collect()).collect()));
        }
        let set = |(index, block): (usize, &Vec<Vec<usize>>)| match block.iter().duplicates().next()
        {
            Some(node) => Err(Error::Invalid(format!("block {index} has node {} twice", node[0]))),
            None => Ok(block.iter().map(|node| node[0] - first).sorted_unstable().collect()),
        };
        blocks.enumerate().map(set).try_collect().map(Outline::NodeSets)
    }
}

fn without_noise(text: &str) -> String {
    let text =
        NOISE.iter().fold(format!("{text}\n"), |text, (noise, plain)| text.replace(noise, plain));
    // A subscript in braces is no block.
    let mut pieces = text.split("_{");
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| text + "_" + &piece.replacen('}', "", 1))
}

/// The items outside all brackets. Bare numbers, or arcs among several lines, form a block on each line.
fn lines(tokens: &mut Tokens<'_>) -> Result<Vec<Nested>> {
    let (mut items, mut has_labels, mut has_braces) = (Vec::new(), false, false);
    while let Some(token) = tokens.next() {
        let is_label = !is_bracket(token) && (tokens.takes(":") | tokens.takes("="));
        (has_labels, has_braces) = (has_labels || is_label, has_braces || token.text == "{");
        if !is_label && ![",", ";", "."].contains(&token.text) {
            items.push((token.line, item(token, tokens, 0)?));
        }
    }
    let is_pair = |(_, item): &(usize, Nested)| item.numbers().is_some_and(|it| it.len() == 2);
    let line_count = items.iter().map(|it| it.0).dedup().count();
    // Pairs in braces are node sets, unless labels gather them into blocks.
    let are_arcs = (has_labels || !has_braces)
        && items.iter().all(is_pair)
        && (2..items.len()).contains(&line_count);
    if !are_arcs && items.iter().all(|(_, item)| item.items().is_some()) {
        return Ok(items.into_iter().map(|it| it.1).collect());
    }
    let by_line = items.into_iter().chunk_by(|it| it.0);
    let lines = by_line.into_iter();
    Ok(lines.map(|(line, items)| Nested::List(line, items.map(|it| it.1).collect())).collect())
}

fn is_bracket(token: Token<'_>) -> bool {
    BRACKETS.iter().flatten().contains(&token.text)
}

fn item(token: Token<'_>, tokens: &mut Tokens<'_>, depth: usize) -> Result<Nested> {
    let pair = |from, to| Nested::List(token.line, vec![Nested::Number(from), Nested::Number(to)]);
    let Some([_, close]) = BRACKETS.iter().find(|it| it[0] == token.text && depth < MAX_DEPTH)
    else {
        let node = |text| {
            let number = Token { text, ..token }.whole();
            number.map_err(|_| token.unexpected("a node's number, or a list"))
        };
        return Ok(match token.text.split_once(['-', '\u{2013}']) {
            Some((from, to)) => pair(node(from)?, node(to)?),
            None if tokens.takes(">") => pair(node(token.text)?, tokens.whole()?),
            None => Nested::Number(node(token.text)?),
        });
    };
    let mut items = Vec::new();
    while !tokens.takes(close) {
        let next = tokens.needed(&format!("\"{close}\""))?;
        if next.text != "," {
            items.push(item(next, tokens, depth + 1)?);
        }
    }
    // The brackets of a call, as in Set([0, 1]), are no list of their own.
    Ok(match items.pop_if(|last| *close == ")" && last.items().is_some()) {
        Some(only) if items.is_empty() => only,
        last => Nested::List(token.line, items.into_iter().chain(last).collect()),
    })
}
