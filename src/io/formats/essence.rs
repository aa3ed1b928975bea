//! Essence parameters for CSPLib problem 56: `letting nnodes be 7`, and so on.

use super::ring_pairs::{given, instance, set};
use crate::io::text::content_lines;
use crate::io::tokens::{Syntax, Tokens};
use crate::model::{Instance, Result};

const SYNTAX: Syntax = Syntax { marks: "{},=$", comments: &["$", "language"], quotes: "" };

pub(super) fn is_recognised(text: &str) -> bool {
    let first = content_lines(text, &['$']).next().unwrap_or_default().1.to_lowercase();
    first.starts_with("language essence") || first.starts_with("letting ")
}

pub(super) fn parse(text: &str) -> Result<Instance> {
    let mut tokens = Tokens::new(text, &SYNTAX);
    let (mut nodes, mut rings, mut capacity, mut demand) = (None, None, None, None);
    while tokens.peek().is_some() {
        tokens.expect("letting")?;
        let name = tokens.needed("a name")?;
        if !tokens.takes("=") {
            tokens.expect("be")?;
        }
        match name.text {
            "nnodes" => set(&mut nodes, name, tokens.whole()?),
            "nrings" => set(&mut rings, name, tokens.whole()?),
            "capacity" => set(&mut capacity, name, tokens.whole()?),
            "demand" => set(&mut demand, name, pairs(&mut tokens)?),
            _ => Err(name.unexpected("nnodes, nrings, capacity or demand")),
        }?;
    }
    let sizes = (given(nodes, "nnodes")?, given(rings, "nrings")?, given(capacity, "capacity")?);
    instance(sizes, &given(demand, "demand")?)
}

fn pairs(tokens: &mut Tokens<'_>) -> Result<Vec<(usize, usize)>> {
    let mut pairs = Vec::new();
    tokens.expect("{")?;
    while !tokens.takes("}") {
        tokens.expect("{")?;
        let (one, (), other) = (tokens.whole()?, tokens.expect(",")?, tokens.whole()?);
        tokens.expect("}")?;
        pairs.push((one, other));
        tokens.takes(",");
    }
    Ok(pairs)
}
