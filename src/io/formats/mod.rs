//! The files that other tools write, each told from the others by its content.

mod adjacency_list;
mod delimited;
mod dimacs_graph;
mod edge_tuples;
mod essence;
mod foreign;
mod gml;
mod graph6;
mod graphml;
mod json_object;
mod literal;
mod markdown;
mod minizinc;
mod multiline_adjacency;
mod net2plan;
mod networkx;
mod node_link;
mod python;
mod ring_pairs;
mod sndlib_native;
mod sndlib_xml;
mod sonet;
mod workbook;
mod xml;

use itertools::Itertools;

use self::json_object::Object;
use super::text::{Text, content_lines, decode};
use super::traffic::{ReadRules, TrafficTable};
use crate::model::{Instance, Result, bad_input};

pub(super) enum Source {
    Complete(Instance),
    /// It needs a grooming factor and a routing to become an instance.
    Table(Box<TrafficTable>),
}

impl From<TrafficTable> for Source {
    fn from(table: TrafficTable) -> Self {
        Self::Table(Box::new(table))
    }
}

enum Parser {
    Complete(fn(&str) -> Result<Instance>),
    Table(fn(&str, &ReadRules) -> Result<TrafficTable>),
}

struct Format {
    name: &'static str,
    /// A file that no format recognises gets the message of the format that has its extension.
    extensions: &'static [&'static str],
    is_recognised: fn(&str) -> bool,
    reader: Parser,
}

impl Format {
    fn read(&self, text: &str, rules: &ReadRules) -> Result<Source> {
        match self.reader {
            Parser::Complete(parse) => parse(text).map(Source::Complete),
            Parser::Table(parse) => parse(text, rules).map(Source::from),
        }
    }
}

macro_rules! formats {
    ($($module:ident: $name:literal, $extensions:tt, $reader:ident;)+) => {
        &[$(Format {
            name: $name,
            extensions: &$extensions,
            is_recognised: $module::is_recognised,
            reader: Parser::$reader($module::parse),
        }),+]
    };
}

/// The first that recognises a text reads it. Plain tables come after them all.
const FORMATS: &[Format] = formats! {
    graph6: "graph6, digraph6 and sparse6", ["g6", "d6", "s6"], Table;
    graphml: "GraphML", ["graphml"], Table;
    node_link: "node-link JSON", [], Table;
    sndlib_native: "SNDlib", ["sndlib"], Table;
    sndlib_xml: "SNDlib XML", ["xml"], Table;
    net2plan: "Net2Plan", ["n2p"], Table;
    multiline_adjacency: "multiline adjacency lists", [], Table;
    adjacency_list: "adjacency lists", [], Table;
    sonet: "CSPLib SONET", ["sonet"], Complete;
    minizinc: "CSPLib .dzn", ["dzn"], Complete;
    essence: "CSPLib .param", ["param"], Complete;
    gml: "GML", ["gml"], Table;
    dimacs_graph: "DIMACS .col", ["col"], Table;
    edge_tuples: "edges as Sage prints them", [], Table;
    networkx: "NetworkX edge lists", ["edgelist"], Table;
    literal: "Python and MATLAB arrays", ["m"], Table;
    markdown: "Markdown tables", ["md"], Table;
};

/// Whether a file that begins with these bytes is meant as an instance in this program's own JSON.
/// Other JSON begins with a brace too, and so does graph6 for 60 nodes.
pub(super) fn is_own_json(start: &[u8], extension: &str) -> bool {
    let Some(rest) = start.trim_ascii_start().strip_prefix(b"{") else { return false };
    // Every instance has a grooming factor.
    let has_capacity =
        || str::from_utf8(start).ok().and_then(Object::parse).is_some_and(|it| it.has_key("c"));
    (rest.trim_ascii_start().starts_with(b"\"") || extension != "csv")
        && (has_capacity() || !is_named_by_content(start))
}

/// Whether the bytes show a format other than a plain table, be it one that is read or not.
pub(super) fn is_named_by_content(bytes: &[u8]) -> bool {
    let is_named = |text: &str| foreign::refuse_text(text).is_err() || format_of(text).is_some();
    workbook::is_archive(bytes)
        || foreign::refuse_bytes(bytes).is_err()
        || decode(bytes).is_ok_and(|text| is_named(&text.content))
}

fn format_of(text: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| (format.is_recognised)(text))
}

pub(super) fn read(bytes: &[u8], extension: &str, rules: &ReadRules) -> Result<Source> {
    if workbook::is_archive(bytes) {
        return workbook::parse_archive(bytes, rules).map(Source::from);
    }
    foreign::refuse_bytes(bytes)?;
    let Text { content: text, is_windows_1252 } = decode(bytes)?;
    foreign::refuse_text(&text)?;
    let source = if workbook::is_flat(&text) {
        Source::from(workbook::parse_flat(&text, rules)?)
    } else if rules.sheet.is_some() && !net2plan::is_recognised(&text) {
        bad_input!("the option `sheet` is for workbooks and Net2Plan files");
    } else {
        read_text(&text, extension, rules)?
    };
    let guess = "the file is not UTF-8, so its names are read as Windows-1252";
    Ok(match source {
        Source::Table(table) if is_windows_1252 => Source::from(table.with_note(guess.into())),
        source => source,
    })
}

/// An adjacency list may pass for other formats, so other evidence for one counts too.
fn read_text(text: &str, extension: &str, rules: &ReadRules) -> Result<Source> {
    if extension == "adjlist"
        && adjacency_list::is_possible(text)
        && !multiline_adjacency::is_recognised(text)
    {
        return adjacency_list::parse(text, rules).map(Source::from);
    }
    let format = format_of(text);
    let source = match format {
        Some(format) => format.read(text, rules),
        None => read_unmarked(text, extension, rules),
    };
    if format.is_some() && source.is_ok() {
        return source;
    }
    match (source, adjacency_list::doubt(text)) {
        (Err(fault), Some(doubt)) => bad_input!("{fault}; {doubt}"),
        (Ok(Source::Table(table)), Some(doubt)) => {
            Ok(Source::from(table.with_note(format!("the numbers are read as amounts; {doubt}"))))
        }
        (source, _) => source,
    }
}

/// A text with no mark of any format is most likely a plain table.
fn read_unmarked(text: &str, extension: &str, rules: &ReadRules) -> Result<Source> {
    let Some((first_line, _)) = content_lines(text, &[]).next() else {
        bad_input!("the file is empty")
    };
    let named = FORMATS.iter().find(|format| format.extensions.contains(&extension));
    match (delimited::parse(text, rules), named) {
        (Some(Ok(table)), _) => Ok(table.into()),
        (Some(Err(_)), Some(named)) if extension == "sonet" => named.read(text, rules),
        (Some(Err(fault)), _) => Err(fault),
        (None, Some(named)) if !text.trim_start().starts_with('<') => named.read(text, rules),
        (None, _) => bad_input!(
            "line {first_line}: no header was found, and the format is not known. These are read: \
             a list with the columns from, to and amount, a square matrix or an edge list, with \
             commas, semicolons, tabs or spaces between cells; xlsx; ods; an instance in JSON; {}",
            FORMATS.iter().map(|format| format.name).join("; ")
        ),
    }
}
