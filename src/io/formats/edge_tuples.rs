//! Edges as Sage and NetworkX print them: `[(0, 1, None), (1, 2, None)]`, or with a label or a
//! dictionary in the third place, or as pairs.

use std::borrow::Cow;

use itertools::Itertools;

use super::python;
use crate::io::tokens::Tokens;
use crate::io::traffic::amount::{is_number, whole_number};
use crate::io::traffic::graph::{Attribute, Edge, Graph};
use crate::io::traffic::rows::Row;
use crate::io::traffic::{ReadRules, TrafficTable, end_columns};
use crate::model::{Result, bad_input};

struct Tuple<'a> {
    line: usize,
    values: Vec<Cow<'a, str>>,
    /// It stands after the values.
    dictionary: Option<Vec<Attribute<'a>>>,
}

/// `None` at the end of the list.
fn next_tuple<'a>(tokens: &mut Tokens<'a>) -> Result<Option<Tuple<'a>>> {
    if tokens.takes("]") {
        return Ok(None);
    }
    let line = tokens.peek().map_or(1, |token| token.line);
    let mut tuple = Tuple { line, values: Vec::new(), dictionary: None };
    tokens.expect("(")?;
    while !tokens.takes(")") {
        if tuple.values.len() >= 2 && tokens.takes("{") {
            tuple.dictionary = Some(python::dictionary(tokens)?);
            tokens.expect(")")?;
            break;
        }
        tuple.values.push(python::value(tokens)?);
        tokens.takes(",");
    }
    tokens.takes(",");
    Ok(Some(tuple))
}

fn open(text: &str) -> Option<(&str, Tokens<'_>)> {
    python::open_list(text).map(|(wrapper, tokens)| (wrapper, tokens.with_syntax(&python::VALUES)))
}

/// Tuples may also be the rows of a table: a list with a header, or a small matrix.
pub(super) fn is_recognised(text: &str) -> bool {
    let Some((_, mut tokens)) = open(text) else { return false };
    let mut rows = std::iter::from_fn(|| Some(next_tuple(&mut tokens).ok()??.values));
    let Some(first) = rows.next().filter(|it| (2..=3).contains(&it.len())) else { return false };
    // One row more than a matrix with a header has shows that this is none.
    let top = [first.clone()].into_iter().chain(rows.by_ref().take(first.len() + 1)).collect_vec();
    let has_names = !first.iter().any(|cell| is_number(cell));
    if first[0].is_empty() || is_matrix(&top) || (has_names && is_matrix(&top[1..])) {
        return false;
    }
    // Nodes may be called u and v, just as columns are.
    let mut later = top.into_iter().skip(1).chain(rows);
    end_columns(&Row::new(1, &first)).is_none()
        || first[first.len() - 1] == "None"
        || later.any(|row| row.iter().any(|cell| first.contains(cell)))
}

fn is_matrix(rows: &[Vec<Cow<'_, str>>]) -> bool {
    let has_diagonal = |is_empty: fn(&str) -> bool| {
        rows.iter().enumerate().all(|(at, row)| row.len() == rows.len() && is_empty(&row[at]))
    };
    !rows.is_empty()
        && (has_diagonal(|cell| whole_number(cell) == Some(0))
            || has_diagonal(|cell| ["None", "nan"].contains(&cell)))
}

pub(super) fn parse(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let Some((wrapper, mut tokens)) = open(text) else {
        bad_input!("there is no list of edges in brackets")
    };
    let mut graph = Graph::default();
    graph.is_multigraph = wrapper.contains("MultiEdge");
    // NetworkX tells parallel edges apart by a key in the third place.
    let has_keys = wrapper.ends_with("MultiEdgeView");
    while let Some(Tuple { line, values, dictionary }) = next_tuple(&mut tokens)? {
        let attributes = match (&values[..], dictionary) {
            ([_, _] | [_, _, _], Some(entries)) => entries,
            ([_, _, label], None) if label != "None" && !has_keys => {
                // A label such as 9/2 is meant as an amount too, and is better refused than dropped.
                let is_amount = is_number(label) || label.starts_with(|c: char| c.is_ascii_digit());
                vec![Attribute::new(if is_amount { "weight" } else { "label" }, label.clone())]
            }
            ([_, _] | [_, _, _], None) => Vec::new(),
            _ => bad_input!("line {line}: expected two nodes and perhaps a label, as in (0, 2, 3)"),
        };
        let ends = [values[0].clone(), values[1].clone()];
        graph.add(Edge { attributes, ..Edge::new(line, ends) })?;
    }
    python::close_list(tokens)?;
    graph.into_table(rules)
}
