//! A list of numbers on the command line.

use std::collections::BTreeSet;

use ringgroom::Table;

/// Rising, and not empty.
#[derive(Clone)]
pub(super) struct NumberList(pub Vec<usize>);

pub(super) fn numbers(text: &str) -> Result<NumberList, String> {
    let mut all = BTreeSet::new();
    for word in text.split(',') {
        let (first, last) = word.split_once("..").unwrap_or((word, word));
        let (Ok(first), Ok(last)) = (first.trim().parse::<usize>(), last.trim().parse()) else {
            return Err("expected a number or a range, such as 5 or 2..10".into());
        };
        if first > last {
            return Err(format!("the range {first}..{last} is empty"));
        }
        all.extend((first..=last).take(Table::MAX_CELLS + 1));
        if all.len() > Table::MAX_CELLS {
            return Err(format!("that is beyond the limit of {} cells", Table::MAX_CELLS));
        }
    }
    Ok(NumberList(all.into_iter().collect()))
}
