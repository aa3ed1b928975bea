//! Rows and columns of totals, which would pass for a site with much traffic.
//!
//! A site may really be called Total. So a name is refused only where its place or its amounts show
//! that it heads sums, and gets a note where they do not.

use std::collections::HashMap;

use itertools::Itertools;

use super::amount::{Amount, is_blank};
use super::demands::StatedDemand;
use super::sites::key;
use super::table::TrafficTable;
use crate::io::text::{at_line, excerpt};
use crate::model::{Error, Result};

const TOTALS: [&str; 4] = ["TOTAL", "TOTALS", "SUM", "GRAND TOTAL"];
/// These count only beside other evidence. pandas writes `All`.
const WEAKER_WORDS: [&str; 12] = [
    "ALL", "SUBTOTAL", "OVERALL", "TOT", "Σ", "∑", "SUMME", "GESAMT", "TOTALE", "TOTAAL", "SUMA",
    "SOMME",
];
/// With fewer sites, one of them often has the sum of the others' amounts by chance.
const FEWEST_SITES_FOR_A_NOTE: usize = 5;

pub(super) fn is_total(name: &str) -> bool {
    TOTALS.contains(&&*key(name.trim_end_matches(':')))
}

fn may_be_total(name: &str) -> bool {
    is_total(name) || WEAKER_WORDS.contains(&&*key(name.trim_end_matches(':')))
}

/// As in `Total traffic` or `Mill Total`.
fn speaks_of_totals(name: &str) -> bool {
    may_be_total(name) || name.split_whitespace().any(is_total)
}

pub(super) fn sums_fault(line: usize, name: &str) -> Error {
    at_line(line)(format!("{} is no site, but stands for totals: remove the sums", excerpt(name)))
}

/// Refuses a row of a list that has words for totals in the place of both its sites.
pub(super) fn require_no_label(line: usize, [from, to]: [&str; 2]) -> Result<()> {
    match (is_blank(from), is_blank(to)) {
        (false, true) if speaks_of_totals(from) => Err(sums_fault(line, from)),
        (true, false) if speaks_of_totals(to) => Err(sums_fault(line, to)),
        (false, false) if may_be_total(from) && may_be_total(to) => Err(sums_fault(line, from)),
        _ => Ok(()),
    }
}

/// The rows of a list that a total may add up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TotalGroup {
    All,
    From(usize),
    To(usize),
}

fn groups_of(row: &StatedDemand) -> [TotalGroup; 3] {
    [TotalGroup::All, TotalGroup::From(row.demand.from), TotalGroup::To(row.demand.to)]
}

fn ends(row: &StatedDemand) -> [usize; 2] {
    [row.demand.from, row.demand.to]
}

/// Looks for rows that add up the whole list, or all the rows of one site.
pub(super) fn check_list(table: TrafficTable) -> Result<TrafficTable> {
    let (names, rows) = (table.sites.names(), &table.demands.stated);
    let is_suspect = names.iter().map(|name| speaks_of_totals(name)).collect_vec();
    if !is_suspect.contains(&true) {
        return Ok(unnamed_total(&table).into_iter().fold(table, TrafficTable::with_note));
    }
    // The sum of each group's rows between sites that are not suspect, and the number of those rows.
    let mut sums: HashMap<TotalGroup, (Amount, usize)> = HashMap::new();
    for row in rows.iter().filter(|row| ends(row).iter().all(|&site| !is_suspect[site])) {
        for group in groups_of(row) {
            let (sum, count) = sums.entry(group).or_default();
            *sum += &row.amount;
            *count += 1;
        }
    }
    // The number of rows of which this one is the sum, or 0.
    let terms = |row: &StatedDemand| {
        let groups = groups_of(row).into_iter().filter_map(|group| sums.get(&group));
        groups.filter(|(sum, _)| *sum == row.amount).map(|&(_, count)| count).max().unwrap_or(0)
    };
    let mut by_site = vec![Vec::new(); names.len()];
    rows.iter().for_each(|row| ends(row).into_iter().for_each(|site| by_site[site].push(row)));
    let mut notes = Vec::new();
    for site in is_suspect.iter().positions(|&it| it) {
        let own = &by_site[site];
        // Two equal amounts are common, so only a sum of several rows is evidence.
        if own.iter().all(|row| terms(row) > 0) && own.iter().any(|row| terms(row) > 1) {
            return Err(sums_fault(own[0].line, &names[site]));
        }
        notes.push(format!("{} is read as a site, not as a total", excerpt(&names[site])));
    }
    Ok(notes.into_iter().fold(table, TrafficTable::with_note))
}

/// A note on a last row that may be a total in words that are not known here.
fn unnamed_total(table: &TrafficTable) -> Option<String> {
    let (last, rest) = table.demands.stated.split_last()?;
    let is_likely = table.sites.count() >= FEWEST_SITES_FOR_A_NOTE
        && !rest.iter().flat_map(ends).any(|site| ends(last).contains(&site))
        && last.amount == rest.iter().map(|row| &row.amount).sum::<Amount>();
    is_likely.then(|| {
        format!("line {} is read as a demand, though it has the sum of the others", last.line)
    })
}

/// Looks for a first or last column that holds the sum of each row. The amounts begin on `line`.
pub(super) fn check_matrix(mut table: TrafficTable, line: usize) -> Result<TrafficTable> {
    let count = table.sites.count();
    let with_sums = [0, count - 1].into_iter().filter(|&site| sums_rows_in(&table, site));
    let name = with_sums.map(|site| table.sites.name(site)).max_by_key(|it| speaks_of_totals(it));
    match name {
        Some(name) if speaks_of_totals(name) => return Err(sums_fault(line, name)),
        Some(name) if count >= FEWEST_SITES_FOR_A_NOTE => table.note(format!(
            "{} is read as a site, though its column has the sum of each row",
            excerpt(name)
        )),
        _ => {}
    }
    Ok(table)
}

/// Whether each other site sends this one just as much as it sends all the rest.
fn sums_rows_in(table: &TrafficTable, site: usize) -> bool {
    let mut sums: HashMap<usize, [Amount; 2]> = HashMap::new();
    for entry in table.demands.stated.iter().filter(|it| it.demand.from != site) {
        if entry.demand.units > 0 {
            let side = usize::from(entry.demand.to == site);
            sums.entry(entry.demand.from).or_default()[side] += &entry.amount;
        }
    }
    !sums.is_empty() && sums.values().all(|[rest, own]| rest == own)
}
