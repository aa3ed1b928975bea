//! Rows that begin with `#`, `%` or `//`. Most are comments, but a header or a site's name may
//! begin so too.

use std::collections::HashSet;

use itertools::Itertools;

use super::amount::is_number;
use super::headings::end_columns;
use super::rows::{Row, begins_as_comment};
use super::sites::is_missing_value;

pub(super) struct Uncommented {
    pub rows: Vec<Row>,
    /// A comment that may be the header, as numpy writes one: its place among the rows, and its
    /// cells without the mark. It stands above the numbers and is as wide as they are. One that
    /// names from and to is preferred to the last.
    pub header: Option<(usize, Row)>,
    pub notes: Option<String>,
}

pub(super) fn set_aside(mut all: Vec<Row>) -> Uncommented {
    // A name such as #4 also stands in another column, or beside another such name.
    let later_cells = all.iter().flat_map(|row| row.filled().skip(1).map(|(_, cell)| cell));
    let names: HashSet<String> = later_cells
        .filter(|cell| begins_as_comment(cell) && cell.contains(char::is_alphanumeric))
        .map(Into::into)
        .collect();
    for row in &mut all {
        row.is_comment &= !names.contains(row.cell(0)) && !names.contains(row.cell(1));
        row.is_comment &= !is_missing_value(row.cell(0));
    }
    let has_number = |row: &Row| row.filled().any(|(_, cell)| is_number(cell));
    let data = all.iter().find(|row| !row.is_comment && has_number(row));
    let data = data.or_else(|| all.iter().find(|row| !row.is_comment));
    let (top, filled, width) =
        data.map_or((0, 0, 0), |it| (it.line, it.filled_width(), it.width()));
    let (comments, rows): (Vec<_>, Vec<_>) = all.into_iter().partition(|row| row.is_comment);

    let above = comments.iter().rev().filter(|row| row.line < top).map(Row::without_mark);
    let fits = |row: &Row| row.width() >= filled && row.filled_width() <= width;
    let with_ends = above.clone().find(|row| fits(row) && end_columns(row).is_some());
    let header = with_ends.or_else(|| above.take(1).find(fits));
    let header = header.map(|header| (rows.partition_point(|it| it.line < header.line), header));
    let is_wordy = !rows.iter().any(has_number);
    let like_data = |row: &&Row| {
        (has_number(row) || is_wordy && row.line > top)
            && row.without_mark().filled_width() == filled
    };
    let lines = comments.iter().filter(like_data).map(|row| row.line).collect_vec();
    let notes = match lines[..] {
        [] => None,
        [line] => Some(format!("line {line} is a comment, and is not used")),
        [line, ..] => Some(format!("line {line} and {} more are comments", lines.len() - 1)),
    };
    Uncommented { rows, header, notes }
}
