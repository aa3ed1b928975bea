//! Traffic tables in CSV: a matrix, or a list of from, to and amount.
//!
//! Both layouts become a [`TrafficTable`], which keeps what the file says and on which line. What
//! that means depends on the routing, and is settled in [`TrafficTable::instance`].

mod amount;
mod list;
mod matrix;
mod rows;
mod sites;

use std::collections::HashMap;

use itertools::Itertools;
use sites::Sites;

use super::text::excerpt;
use crate::error::{Error, Result, bad_input};
use crate::model::{Demand, Instance, Routing};

const MAX_SITES: usize = 1000;
/// The header must be among this many rows.
const MAX_HEADER_ROW: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    List,
    Matrix,
    /// A matrix with nothing on one side of its diagonal.
    Triangle,
}

/// One row of a list, or one cell of a matrix.
struct Entry {
    line: usize,
    demand: Demand,
}

pub(crate) struct TrafficTable {
    layout: Layout,
    /// In the file's order.
    sites: Sites,
    /// No ordered pair is here twice.
    entries: Vec<Entry>,
    /// The line of a row that is not where the order of the columns would put it.
    displaced_row: Option<usize>,
    /// Those of [`Self::notes`] that hold under every routing.
    notes: Vec<String>,
}

impl TrafficTable {
    /// The separator is the one under which the text has a header.
    pub(super) fn parse(text: &str, is_windows_1252: bool) -> Result<Self> {
        let mut fault = None;
        for separator in ['\t', ';', ','].into_iter().filter(|&mark| text.contains(mark)) {
            match rows::split(text, separator) {
                Ok(rows) => {
                    let table = list::with_header(&rows)
                        .or_else(|| matrix::read(&rows))
                        .or_else(|| list::without_header(&rows));
                    if let Some(table) = table {
                        let guess = "the file is not UTF-8, so its names are read as Windows-1252";
                        let mut table = table?;
                        table.notes.extend(is_windows_1252.then(|| guess.to_owned()));
                        return Ok(table);
                    }
                    fault = fault.or_else(|| list::header_fault(&rows));
                }
                Err(error) => fault = fault.or(Some(error)),
            }
        }
        let Some(first) = text.lines().position(|line| !line.trim().is_empty()) else {
            bad_input!("the file is empty");
        };
        Err(fault.unwrap_or_else(|| {
            Error::Input(format!(
                "line {}: no header was found: a list has the columns from, to and amount, and a \
                 matrix has the sites' names along its top and down its side, with commas, \
                 semicolons or tabs between cells",
                first + 1
            ))
        }))
    }

    /// `order` is the ring order as the user typed it, if it is not to be the file's.
    pub fn instance(&self, c: usize, routing: Routing, order: Option<&str>) -> Result<Instance> {
        let ring = match (order, self.displaced_row) {
            (Some(order), _) => &Sites::in_order(order).map_err(|error| error.within("--sites"))?,
            (None, None) => &self.sites,
            (None, Some(line)) => bad_input!(
                "line {line}: the rows are not in the order of the columns, so the ring order is \
                 unclear: give it with --sites"
            ),
        };
        let positions = self.sites.positions_in(ring)?;
        let mut names = ring.names();
        for (name, &position) in self.sites.names().into_iter().zip(&positions) {
            names[position] = name;
        }
        let demands = (self.demands(routing)?.into_iter())
            .map(|demand| Demand::new(positions[demand.from], positions[demand.to], demand.units));
        Instance::from_demands(names.len(), c, routing, demands)?.with_names(names)
    }

    fn demands(&self, routing: Routing) -> Result<Vec<Demand>> {
        let stated = self.entries.iter().map(|entry| entry.demand).filter(|d| d.units > 0);
        if stated.clone().next().is_none() {
            bad_input!("there is no demand to carry");
        }
        Ok(match (self.layout, routing.is_directed()) {
            (Layout::Triangle, true) => {
                stated.flat_map(|d| [d, Demand::new(d.to, d.from, d.units)]).collect()
            }
            (Layout::Triangle, false) | (_, true) => stated.collect(),
            (_, false) => {
                self.require_even(routing)?;
                stated.unique_by(|d| (d.from.min(d.to), d.from.max(d.to))).collect()
            }
        })
    }

    /// Where both ways of a pair are given, they must agree.
    fn require_even(&self, routing: Routing) -> Result<()> {
        let mut seen: HashMap<_, &Entry> = HashMap::new();
        for entry in &self.entries {
            let Demand { from, to, units } = entry.demand;
            if let Some(back) = seen.get(&(to, from)).filter(|back| back.demand.units != units) {
                let [from, to] = [from, to].map(|site| excerpt(self.sites.name(site)));
                let has_zero = self.layout == Layout::Matrix && units.min(back.demand.units) == 0;
                let hint = if has_zero { ", or leave one triangle wholly empty" } else { "" };
                bad_input!(
                    "line {}: {from} to {to} is {units}, but the way back is {} on line {}; \
                     {routing} routing needs symmetric traffic: use --routing shortest or \
                     free{hint}",
                    entry.line,
                    back.demand.units,
                    back.line
                );
            }
            seen.insert((from, to), entry);
        }
        Ok(())
    }

    /// What the user might not expect of the way that the table was read.
    pub fn notes(&self, routing: Routing, has_order: bool) -> Vec<String> {
        let reading = match self.layout {
            Layout::Triangle if routing.is_directed() => {
                Some("the matrix is one triangle, so each amount counts in both directions".into())
            }
            Layout::List if !has_order && routing != Routing::Unidirectional => Some(format!(
                "without --sites, the ring order is that of first mention: {}",
                self.sites.names().iter().map(|name| excerpt(name)).join(", ")
            )),
            _ => None,
        };
        self.notes.iter().cloned().chain(reading).collect()
    }
}
