//! MiniZinc data for CSPLib problem 56: `r`, `n`, the matrix `demand`, and `capacity_nodes`.

use itertools::Itertools;

use super::ring_pairs::{given, instance, set};
use crate::io::tokens::{Syntax, Tokens};
use crate::model::{Instance, Result, bad_input};

const SYNTAX: Syntax = Syntax { marks: "[](),;=|%", comments: &["%", "/*"], quotes: "\"" };
const NAMES: [&str; 4] = ["r", "n", "demand", "capacity_nodes"];

pub(super) fn is_recognised(text: &str) -> bool {
    let start = Tokens::new(text, &SYNTAX).next_tuple();
    start.is_some_and(|(name, sign)| NAMES.contains(&name.text) && sign.text == "=")
        && text.contains("capacity_nodes")
}

pub(super) fn parse(text: &str) -> Result<Instance> {
    let mut tokens = Tokens::new(text, &SYNTAX);
    let (mut nodes, mut rings, mut capacities, mut demand) = (None, None, None, None);
    while let Some(name) = tokens.next() {
        tokens.expect("=")?;
        match name.text {
            "n" => set(&mut nodes, name, tokens.whole()?),
            "r" => set(&mut rings, name, tokens.whole()?),
            "capacity_nodes" => set(&mut capacities, name, array(&mut tokens)?),
            "demand" => set(&mut demand, name, array(&mut tokens)?),
            _ => Err(name.unexpected("r, n, demand or capacity_nodes")),
        }?;
        if tokens.peek().is_some() {
            tokens.expect(";")?;
        }
    }
    let (nodes, rings, demand) = (given(nodes, "n")?, given(rings, "r")?, given(demand, "demand")?);
    let capacities = given(capacities, "capacity_nodes")?;
    if capacities.len() != rings {
        bad_input!("capacity_nodes has {} entries, but r is {rings}", capacities.len());
    }
    let Ok(&capacity) = capacities.iter().all_equal_value() else {
        bad_input!("capacity_nodes must give every ring the same cap");
    };
    if nodes.checked_mul(nodes) != Some(demand.len()) || demand.iter().any(|&entry| entry > 1) {
        bad_input!("demand must have {nodes} rows of {nodes} entries, each 0 or 1");
    }
    let pairs = demand.iter().positions(|&it| it == 1).map(|at| (at / nodes + 1, at % nodes + 1));
    instance((nodes, rings, capacity), &pairs.collect_vec())
}

/// The entries of `[1, 2]`, `[| 1, 2 | 3, 4 |]` or `array2d(1..n, 1..n, [1, 2, 3, 4])`.
fn array(tokens: &mut Tokens<'_>) -> Result<Vec<usize>> {
    let is_call = tokens.takes("array1d") || tokens.takes("array2d");
    while is_call && tokens.peek().is_some_and(|token| !["[", ";"].contains(&token.text)) {
        tokens.next();
    }
    tokens.expect("[")?;
    let mut entries = Vec::new();
    while !tokens.takes("]") {
        if !tokens.takes(",") && !tokens.takes("|") {
            entries.push(tokens.whole()?);
        }
    }
    if is_call {
        tokens.expect(")")?;
    }
    Ok(entries)
}
