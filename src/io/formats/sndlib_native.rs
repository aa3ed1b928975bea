//! An SNDlib network in its native format. Its traffic is in `DEMANDS`: links are not traffic.

use itertools::Itertools;

use crate::io::text::{at_line, content_lines, excerpt};
use crate::io::tokens::{Syntax, Token, Tokens};
use crate::io::traffic::{ReadRules, TableForm, TrafficTable, amount};
use crate::model::{Result, bad_input};

const SYNTAX: Syntax = Syntax { marks: "()", comments: &["#", "?SNDlib"], quotes: "" };
const SECTIONS: [&str; 5] = ["META", "NODES", "LINKS", "DEMANDS", "ADMISSIBLE_PATHS"];

/// A demand of either SNDlib format. Its value counts routing units.
pub(super) struct NativeDemand<'a> {
    pub line: usize,
    pub ends: [&'a str; 2],
    pub routing_unit: &'a str,
    pub value: &'a str,
}

impl NativeDemand<'_> {
    pub fn add_to(&self, table: &mut TrafficTable) -> Result<()> {
        let Self { line, ends: [from, to], routing_unit, value } = *self;
        let fault =
            |cause| at_line(line)(format!("the routing unit {} {cause}", excerpt(routing_unit)));
        let factor = amount::value(routing_unit).map_err(fault)?;
        if num_traits::Zero::is_zero(&factor) {
            return Err(fault("must be above 0"));
        }
        let ends = (table.mention(line, from)?, table.mention(line, to)?);
        table.add_times(line, ends, value, Some(&factor))
    }
}

pub(super) fn is_recognised(text: &str) -> bool {
    let opens = |line: &str| line.strip_suffix('(').is_some_and(|it| SECTIONS.contains(&it.trim()));
    content_lines(text, &['#']).next().is_some_and(|(_, it)| it.starts_with("?SNDlib") || opens(it))
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let mut table = TrafficTable::new(TableForm::Arcs, rules).with_decimal_points();
    let (mut tokens, mut demands) = (Tokens::new(text, &SYNTAX), Vec::new());
    let mut links = Vec::new();
    while let Some(section) = tokens.next() {
        tokens.expect("(")?;
        match section.text {
            "NODES" => read_nodes(&mut tokens, &mut table)?,
            "DEMANDS" => read_demands(&mut tokens, &mut demands)?,
            "LINKS" => read_links(&mut tokens, &mut links)?,
            _ => tokens.skip_past(["(", ")"])?,
        }
    }
    if demands.is_empty() {
        bad_input!(
            "this SNDlib file has no DEMANDS: give the network, not its model or a solution"
        );
    }
    demands.iter().try_for_each(|demand| demand.add_to(&mut table))?;
    table.links =
        links.iter().filter_map(|[u, v]| Some([table.site(u)?, table.site(v)?])).collect();
    Ok(table)
}

fn word<'a>(tokens: &mut Tokens<'a>, wanted: &str) -> Result<Token<'a>> {
    let token = tokens.needed(wanted)?;
    if ["(", ")"].contains(&token.text) { Err(token.unexpected(wanted)) } else { Ok(token) }
}

fn read_nodes(tokens: &mut Tokens<'_>, table: &mut TrafficTable) -> Result<()> {
    while !tokens.takes(")") {
        let name = word(tokens, "a node")?;
        table.declare(name.line, name.text)?;
        while tokens.takes("(") {
            tokens.skip_past(["(", ")"])?;
        }
    }
    Ok(())
}

/// Each is a line that begins `ID ( SOURCE TARGET )`. They only give a note, so nothing is checked.
fn read_links<'a>(tokens: &mut Tokens<'a>, links: &mut Vec<[&'a str; 2]>) -> Result<()> {
    let mut last_line = 0;
    while !tokens.takes(")") {
        let token = tokens.needed("\")\"")?;
        if token.text == "(" {
            let ends = tokens.clone().map(|token| token.text).next_array();
            links.extend(ends.filter(|_| token.line > last_line));
            last_line = token.line;
            tokens.skip_past(["(", ")"])?;
        }
    }
    Ok(())
}

/// Each is a line: `ID ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH`.
fn read_demands<'a>(tokens: &mut Tokens<'a>, demands: &mut Vec<NativeDemand<'a>>) -> Result<()> {
    while !tokens.takes(")") {
        let line = word(tokens, "a demand")?.line;
        tokens.expect("(")?;
        let ends = [word(tokens, "a source")?.text, word(tokens, "a target")?.text];
        tokens.expect(")")?;
        let (routing_unit, value) =
            (word(tokens, "a routing unit")?.text, word(tokens, "a value")?.text);
        let hops = word(tokens, "a path length")?;
        if hops.text != "UNLIMITED" {
            hops.whole()?;
        }
        demands.push(NativeDemand { line, ends, routing_unit, value });
    }
    Ok(())
}
