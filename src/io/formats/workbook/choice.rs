//! Which sheet of a workbook is the traffic.
//!
//! A sheet is chosen only if no other that the user sees may be meant. One that cannot be read may
//! well be the one that is meant, and a hidden one is likely to be old.

use std::collections::HashSet;

use itertools::Itertools;

use super::budget::Budget;
use super::sheet::{Content, Sheet};
use crate::io::formats::delimited;
use crate::io::text::{excerpt, quoted_list};
use crate::io::traffic::amount::is_number;
use crate::io::traffic::rows::Row;
use crate::io::traffic::{ReadRules, TrafficTable, from_rows, header_fault};
use crate::model::{Result, bad_input};

struct SheetCandidate {
    name: String,
    is_hidden: bool,
    content: Result<Content>,
}

impl SheetCandidate {
    fn rows(&self) -> &[Row] {
        self.content.as_ref().map_or(&[], |content| &content.rows)
    }

    /// Whether it has the layout of a table, perhaps with a fault.
    fn has_layout(&self, rules: &ReadRules) -> bool {
        self.content.is_err()
            || header_fault(self.rows(), rules).is_some()
            || from_rows(self.rows().to_vec(), rules).is_some()
    }

    /// Whether it is more than a page of text.
    fn has_columns(&self) -> bool {
        self.content.is_err()
            || self.rows().iter().filter(|row| row.filled().count() > 1).count() > 1
    }

    /// Whether two neighbouring columns look like the ends of demands, whatever their headings: in
    /// half their rows they hold a new pair, of the table's sites or with a word that both
    /// columns have.
    fn resembles(&self, table: &TrafficTable) -> bool {
        let beside =
            |row| Row::filled(row).tuple_windows().map(|((at, one), (_, next))| (at, [one, next]));
        let by_column = self.rows().iter().flat_map(beside).into_group_map();
        by_column.values().any(|pairs| {
            let [left, right] =
                [0, 1].map(|end| pairs.iter().map(|it| it[end]).collect::<HashSet<_>>());
            let is_shared =
                |word: &&str| !is_number(word) && left.contains(word) && right.contains(word);
            let is_demand = |pair: &&[&str; 2]| {
                pair[0] != pair[1]
                    && (pair.iter().any(is_shared)
                        || pair.iter().all(|it| table.site(it).is_some()))
            };
            let demands =
                pairs.iter().filter(is_demand).unique_by(|[u, v]| (u.min(v), u.max(v))).count();
            demands >= 2 && 2 * demands >= pairs.len()
        })
    }

    fn read(self, rules: &ReadRules) -> Result<TrafficTable> {
        let place = format!("sheet {}", excerpt(&self.name));
        let Content { rows, mut notes } = self.content.map_err(|fault| fault.within(&place))?;
        let table = delimited::required(rows, rules).map_err(|fault| fault.within(&place))?;
        notes.extend(self.is_hidden.then(|| format!("{place} is hidden")));
        Ok(notes.into_iter().fold(table, TrafficTable::with_note))
    }
}

fn listed(sheets: &[SheetCandidate]) -> String {
    let shown =
        |it: &SheetCandidate| excerpt(&it.name) + if it.is_hidden { " (hidden)" } else { "" };
    sheets.iter().map(shown).join(", ")
}

pub(super) fn read_one(
    sheets: Vec<Sheet>,
    rules: &ReadRules,
    budget: &mut Budget,
) -> Result<TrafficTable> {
    if let Some(wanted) = &rules.sheet
        && !sheets.iter().any(|sheet| sheet.is_wanted(rules))
    {
        let names = quoted_list(sheets.iter().map(|sheet| &sheet.name));
        bad_input!("there is no sheet {}, only {names}", excerpt(wanted));
    }
    let sheets =
        sheets.into_iter().filter(|sheet| sheet.is_wanted(rules) && !sheet.cells.is_empty());
    let candidate = |sheet: Sheet| SheetCandidate {
        name: sheet.name.clone(),
        is_hidden: sheet.is_hidden,
        content: sheet.into_content(budget),
    };
    let mut sheets = sheets.map(candidate).collect_vec();
    match (sheets.len(), &rules.sheet) {
        (0, Some(name)) => bad_input!("sheet {} is empty", excerpt(name)),
        (0, None) => bad_input!("the workbook has no cells"),
        (1, _) => return sheets.remove(0).read(rules),
        _ => {}
    }
    let all = listed(&sheets);
    let Some(at) = likeliest(&sheets, rules) else {
        bad_input!("choose a sheet with the option `sheet`: {all}")
    };
    let (chosen, others) = (sheets.remove(at), listed(&sheets));
    let name = excerpt(&chosen.name);
    let table = chosen.read(rules)?;
    if let Some(rival) = sheets.iter().find(|sheet| !sheet.is_hidden && sheet.resembles(&table)) {
        let rival = excerpt(&rival.name);
        bad_input!(
            "sheet {rival} looks like traffic too, so choose a sheet with the option `sheet`: {all}"
        );
    }
    Ok(table
        .with_note(format!("without the option `sheet`, sheet {name} is read, and not {others}")))
}

/// The position of the one sheet that passes the first of these tests that any sheet passes.
fn likeliest(sheets: &[SheetCandidate], rules: &ReadRules) -> Option<usize> {
    let tests: [&dyn Fn(&SheetCandidate) -> bool; 3] = [
        &|sheet| !sheet.is_hidden && sheet.has_layout(rules),
        // Such a sheet cannot be read, but its fault is what the user needs to hear.
        &|sheet| !sheet.is_hidden && sheet.has_columns(),
        &|sheet| sheet.has_layout(rules),
    ];
    let mut passed = tests.iter().map(|test| sheets.iter().positions(test).collect_vec());
    passed.find(|positions| !positions.is_empty())?.into_iter().exactly_one().ok()
}
