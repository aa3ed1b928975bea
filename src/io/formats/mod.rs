//! The files that other tools write, each told from the others by its content.

mod delimited;
mod dimacs_graph;
mod essence;
mod gml;
mod graph6;
mod literal;
mod markdown;
mod minizinc;
mod net2plan;
mod networkx;
mod ring_pairs;
mod sndlib_native;
mod sndlib_xml;
mod sonet;
mod workbook;
mod xml;

use itertools::Itertools;

use super::text::{Text, content_lines, decode};
use super::traffic::{Rules, TrafficTable};
use crate::model::{Instance, Result, bad_input};

pub(super) enum Source {
    Complete(Instance),
    /// It needs a grooming factor and a routing to become an instance.
    Table(TrafficTable),
}

enum Reader {
    Complete(fn(&str) -> Result<Instance>),
    Table(fn(&str, &Rules) -> Result<TrafficTable>),
}

struct Format {
    name: &'static str,
    /// Picks the message for a file that is in no format.
    extension: &'static str,
    is_recognised: fn(&str) -> bool,
    reader: Reader,
}

macro_rules! formats {
    ($($module:ident: $name:literal, $extension:literal, $reader:ident;)+) => {
        &[$(Format {
            name: $name,
            extension: $extension,
            is_recognised: $module::is_recognised,
            reader: Reader::$reader($module::parse),
        }),+]
    };
}

/// The first that recognises a text reads it. Plain tables come after them all.
const FORMATS: &[Format] = formats! {
    sndlib_native: "SNDlib", "sndlib", Table;
    sndlib_xml: "SNDlib XML", "xml", Table;
    net2plan: "Net2Plan", "n2p", Table;
    sonet: "CSPLib SONET", "sonet", Complete;
    minizinc: "CSPLib .dzn", "dzn", Complete;
    essence: "CSPLib .param", "param", Complete;
    gml: "GML", "gml", Table;
    dimacs_graph: "DIMACS .col", "col", Table;
    graph6: "graph6", "g6", Table;
    networkx: "NetworkX edge lists", "edgelist", Table;
    literal: "Python and MATLAB arrays", "m", Table;
    markdown: "Markdown tables", "md", Table;
};

pub(super) fn read(bytes: &[u8], extension: &str, rules: &Rules) -> Result<Source> {
    if workbook::is_recognised(bytes) {
        return workbook::parse(bytes, rules).map(Source::Table);
    }
    let Text { content: text, is_windows_1252 } = decode(bytes)?;
    let Some((first_line, _)) = content_lines(&text, &[]).next() else {
        bad_input!("the file is empty")
    };
    let format = FORMATS.iter().find(|format| (format.is_recognised)(&text));
    if rules.sheet.is_some() && !net2plan::is_recognised(&text) {
        bad_input!("--sheet is for workbooks and Net2Plan files");
    }
    let read_as = |format: &Format| match format.reader {
        Reader::Complete(parse) => parse(&text).map(Source::Complete),
        Reader::Table(parse) => parse(&text, rules).map(Source::Table),
    };
    let named = FORMATS.iter().find(|format| format.extension == extension);
    let source = match (format, named) {
        (Some(format), _) => read_as(format),
        (None, named) => match (delimited::parse(&text, rules), named) {
            (Some(Ok(table)), _) => Ok(Source::Table(table)),
            (Some(Err(_)), Some(named)) if extension == "sonet" => read_as(named),
            (Some(Err(fault)), _) => Err(fault),
            (None, Some(named)) if !text.trim_start().starts_with('<') => read_as(named),
            (None, _) => unknown(first_line),
        },
    }?;
    let guess = "the file is not UTF-8, so its names are read as Windows-1252";
    Ok(match source {
        Source::Table(table) if is_windows_1252 => Source::Table(table.with_note(guess.into())),
        source => source,
    })
}

fn unknown<T>(line: usize) -> Result<T> {
    bad_input!(
        "line {line}: no header was found, and the format is not known. These are read: a list \
         with the columns from, to and amount, a square matrix or an edge list, with commas, \
         semicolons, tabs or spaces between cells; xlsx; an instance in JSON; {}",
        FORMATS.iter().map(|format| format.name).join("; ")
    )
}
