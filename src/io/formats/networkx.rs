//! An edge list as NetworkX writes it, with a dictionary after each edge: `0 2 {'weight': 3}`.

use itertools::Itertools;

use crate::io::text::content_lines;
use crate::io::tokens::{Syntax, Tokens};
use crate::io::traffic::{Layout, Rules, TrafficTable};
use crate::model::{Result, bad_input};

const SYNTAX: Syntax = Syntax { marks: "{}[](),:", comments: &[], quotes: "\"'" };

pub(super) fn is_recognised(text: &str) -> bool {
    let first = content_lines(text, &['#']).next().and_then(|(_, line)| line.split_once('{'));
    first.is_some_and(|(ends, rest)| ends_in(ends).is_some() && rest.starts_with(['}', '\'']))
}

fn ends_in(text: &str) -> Option<(&str, &str)> {
    let separator = text.chars().next_back().filter(|c| " \t,;".contains(*c))?;
    text.split(separator).filter(|name| !name.is_empty()).collect_tuple()
}

pub(super) fn parse(text: &str, rules: &Rules) -> Result<TrafficTable> {
    let mut table = TrafficTable::new(Layout::List, rules).with_decimal_points();
    let (mut ends, mut edges) = (Vec::new(), Vec::new());
    for (line, edge) in content_lines(text, &['#']) {
        let parts =
            edge.split_once('{').and_then(|(ends, rest)| ends_in(ends).zip(attributes(rest)));
        let Some(((from, to), attributes)) = parts else {
            bad_input!(
                "line {line}: expected two nodes and a dictionary, as in 0 2 {{'weight': 3}}"
            );
        };
        ends.push((table.mention(line, from)?, table.mention(line, to)?));
        edges.push((line, attributes));
    }
    table.with_edges(ends, &edges, rules)
}

/// The names and values after the opening brace.
fn attributes(text: &str) -> Option<Vec<(&str, &str)>> {
    let (mut tokens, mut found) = (Tokens::new(text, &SYNTAX), Vec::new());
    while !tokens.takes("}") {
        let (name, _, mut value) = (tokens.next()?, tokens.expect(":").ok()?, tokens.next()?);
        // numpy's numbers print as np.int64(3).
        if value.text.starts_with("np.") && tokens.takes("(") {
            value = tokens.next()?;
            tokens.expect(")").ok()?;
        }
        if let Some(pair) =
            [["{", "}"], ["[", "]"], ["(", ")"]].iter().find(|it| it[0] == value.text)
        {
            tokens.skip_past(*pair).ok()?;
        }
        found.push((name.unquoted(), value.unquoted()));
        tokens.takes(",");
    }
    tokens.next().is_none_or(|token| token.text.starts_with('#')).then_some(found)
}
