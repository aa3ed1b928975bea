//! The SONET format of CSPLib problem 56.
//!
//! Four lines: a header, then the origins, the destinations and the sizes of the demands. A demand
//! loads its whole ring and may be split, and nodes count from 1.

use std::collections::HashMap;
use std::num::IntErrorKind;

use itertools::{Itertools, izip};

use crate::io::text::{content_lines, excerpt};
use crate::model::{Demand, Error, Instance, MAX_UNITS, Result, Routing, bad_input};

const HEADER: &str = "nodes, rings, capacity, most nodes on a ring, demands";

/// Whether the text is a SONET file, perhaps a damaged one, rather than a matrix or a list.
pub(super) fn is_recognised(text: &str) -> bool {
    let lines = content_lines(text, &['#']).map(|(_, line)| line).take(5).collect_vec();
    let Some((first, lists)) = lines.split_first() else { return false };
    let is_number = |word: &str| word.parse::<i64>().is_ok();
    let has_header = first.split_whitespace().map(is_number).eq([true; 5]);
    let lengths = lists.iter().map(|list| list.split_whitespace().count()).collect_vec();
    if first.contains('\t') {
        // The heading of a matrix of numbered sites looks the same, but has more lines below it.
        return has_header && lists.len() == 3;
    }
    let words = first.split_whitespace().count();
    let has_other_header = words >= 4
        && first.split_whitespace().any(is_number)
        && !lines.iter().any(|line| line.contains([',', ';', '\t']))
        && lengths.len() == 3
        && lengths.iter().all_equal_value().is_ok_and(|&length| length != words);
    let is_matrix =
        lists.len() == 4 && lengths[0] >= 5 && (first.starts_with("0 ") || lengths[3] >= 5);
    (has_header && !is_matrix) || has_other_header
}

struct NumberLine {
    line: usize,
    numbers: Vec<usize>,
}

fn number_line(line: usize, text: &str) -> Result<NumberLine> {
    let number = |word: &str| match word.parse::<usize>() {
        Ok(number) => Ok(number),
        Err(cause) if *cause.kind() == IntErrorKind::PosOverflow => {
            bad_input!("line {line}: {} is too large", excerpt(word))
        }
        Err(_) => bad_input!("line {line}: {} is not a whole number of 0 or more", excerpt(word)),
    };
    Ok(NumberLine { line, numbers: text.split_whitespace().map(number).try_collect()? })
}

/// The sites are named by the file's own numbers.
pub(super) fn parse(text: &str) -> Result<Instance> {
    let mut lines = content_lines(text, &['#']);
    let mut last_line = 0;
    let mut next = |what: &str| {
        let Some((line, text)) = lines.next() else {
            bad_input!("line {}: the SONET file ends before its {what}", last_line + 1);
        };
        last_line = line;
        number_line(line, text)
    };
    let NumberLine { line: top, numbers } = next("header")?;
    let [nodes, rings, capacity, ring_size, count] = numbers[..] else {
        bad_input!("line {top}: a SONET header has 5 numbers ({HEADER}), not {}", numbers.len());
    };
    let in_header = |error: Error| error.within(format_args!("line {top}"));
    Instance::all_to_all(nodes, capacity).map_err(in_header)?;
    if count == 0 {
        bad_input!("line {top}: there is no demand to carry");
    }
    let mut list = |what: &str| {
        let list = next(what)?;
        if list.numbers.len() != count {
            let (line, found) = (list.line, list.numbers.len());
            bad_input!("line {line}: there are {found} {what}, but line {top} says {count}");
        }
        Ok(list)
    };
    let (origins, destinations, sizes) = (list("origins")?, list("destinations")?, list("sizes")?);
    if let Some((line, _)) = lines.next() {
        bad_input!("line {line}: a SONET file ends after the sizes, but this one goes on");
    }
    let demands = demands(nodes, [&origins, &destinations, &sizes])?;
    Instance::from_demands(nodes, capacity, Routing::Unidirectional, demands)
        .map_err(|error| error.within(format_args!("line {}", sizes.line)))?
        .with_names((1..=nodes).map(|node| node.to_string()).collect())?
        .with_caps(Some(rings), Some(ring_size))
        .map_err(in_header)
}

fn demands(nodes: usize, [origins, destinations, sizes]: [&NumberLine; 3]) -> Result<Vec<Demand>> {
    for NumberLine { line, numbers } in [origins, destinations] {
        if let Some(node) = numbers.iter().find(|node| !(1..=nodes).contains(node)) {
            bad_input!("line {line}: node {node} is out of range: nodes are 1 to {nodes}");
        }
    }
    let mut positions = HashMap::new();
    let demand = |(position, &from, &to, &units): (usize, &usize, &usize, &usize)| {
        let line = destinations.line;
        if from == to {
            bad_input!("line {line}: demand {position} goes from node {from} to itself");
        }
        if let Some(earlier) = positions.insert((from.min(to), from.max(to)), position) {
            bad_input!("line {line}: demands {earlier} and {position} both join {from} and {to}");
        }
        if units > MAX_UNITS {
            let line = sizes.line;
            bad_input!("line {line}: {units} units are beyond the limit of {MAX_UNITS}");
        }
        Ok(Demand::new(from - 1, to - 1, units))
    };
    izip!(1.., &origins.numbers, &destinations.numbers, &sizes.numbers).map(demand).collect()
}
