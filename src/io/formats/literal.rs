//! An array as Python prints it or MATLAB takes it: `[[0, 2], [2, 0]]` or `A = [0 2; 2 0];`.

use super::{delimited, python};
use crate::io::traffic::rows::{self, Row};
use crate::io::traffic::{ReadRules, TrafficTable, amount};
use crate::model::{Result, bad_input};

pub(super) fn is_recognised(text: &str) -> bool {
    let first = python::open_list(text).and_then(|(_, tokens)| Some(tokens.peek()?.text));
    let is_cell = |cell| amount::is_number(cell) || cell.eq_ignore_ascii_case("nan");
    first.is_some_and(|first| ["[", "("].contains(&first) || is_cell(first))
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let Some((_, mut tokens)) = python::open_list(text) else {
        bad_input!("there is no array in brackets")
    };
    let (mut rows, mut cells, mut line, mut depth) = (Vec::new(), Vec::new(), 0, 1);
    while depth > 0 {
        let token = tokens.needed("the closing bracket")?;
        // Without inner brackets, a row ends with its line.
        let ends_row = ["]", ")", ";"].contains(&token.text) || (depth == 1 && token.line > line);
        if ends_row && !cells.is_empty() {
            rows.push(Ok(Row::new(line, cells.drain(..))));
        }
        match token.text {
            "[" | "(" if depth == 1 && cells.is_empty() => depth += 1,
            "[" | "(" | "=" | "..." => return Err(token.unexpected("an amount")),
            "]" | ")" => depth -= 1,
            "," | ";" => {}
            _ => {
                line = if cells.is_empty() { token.line } else { line };
                cells.push(token.unquoted());
            }
        }
    }
    python::close_list(tokens)?;
    let rows = rows::gather(&mut rows.into_iter())?;
    delimited::required(rows, rules).map(TrafficTable::with_decimal_points)
}
