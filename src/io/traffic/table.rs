//! What a traffic table says and on which line, and what that means under each routing.

use std::collections::HashMap;

use itertools::Itertools;

use super::sites::Sites;
use crate::io::text::excerpt;
use crate::model::{Demand, Instance, Result, Routing, bad_input};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    List,
    Matrix,
    /// A matrix with nothing on one side of its diagonal.
    Triangle,
}

/// One row of a list, or one cell of a matrix.
pub(super) struct StatedDemand {
    pub(super) line: usize,
    pub(super) demand: Demand,
}

pub(crate) struct TrafficTable {
    pub(super) layout: Layout,
    /// In the file's order.
    pub(super) sites: Sites,
    /// No ordered pair is here twice.
    pub(super) entries: Vec<StatedDemand>,
    /// The line of a row that is not where the order of the columns would put it.
    pub(super) displaced_row: Option<usize>,
    /// Those of [`Self::notes`] that hold under every routing.
    pub(super) notes: Vec<String>,
}

impl TrafficTable {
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
        let mut seen: HashMap<_, &StatedDemand> = HashMap::new();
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
