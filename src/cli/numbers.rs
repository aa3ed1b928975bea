//! A list of numbers on the command line.

use std::collections::BTreeSet;

use crate::questions::table::MAX_CELLS;

/// Rising, and not empty.
#[derive(Clone)]
pub(super) struct Numbers(pub Vec<usize>);

pub(super) fn numbers(text: &str) -> Result<Numbers, String> {
    let mut all = BTreeSet::new();
    for word in text.split(',') {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        let (Ok(first), Ok(last)) = (first.trim().parse::<usize>(), last.trim().parse()) else {
            return Err("expected a number or a range, such as 5 or 2..10".into());
        };
        if first > last {
            return Err(format!("the range {first}..{last} is empty"));
        }
        all.extend((first..=last).take(MAX_CELLS + 1));
        if all.len() > MAX_CELLS {
            return Err(format!("that is beyond the limit of {MAX_CELLS} cells"));
        }
    }
    Ok(Numbers(all.into_iter().collect()))
}
