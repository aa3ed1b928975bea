//! What a traffic table says and on which line, and what that means under each routing.

use std::collections::HashSet;

use itertools::Itertools;

use super::amount::Amount;
use super::demands::{Demands, ReadRules};
use super::order;
use super::sites::Sites;
use crate::io::text::{at_line, excerpt};
use crate::model::{Demand, Instance, MAX_UNITS, Result, Routing, bad_input};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TableForm {
    /// Ordered pairs, which also introduce the sites.
    #[default]
    List,
    /// Ordered pairs of declared sites.
    Arcs,
    /// Unordered pairs of declared sites.
    Edges,
    Matrix,
    /// A matrix with nothing on one side of its diagonal.
    Triangle,
}

#[derive(Default)]
pub(crate) struct TrafficTable {
    layout: TableForm,
    /// In the file's order.
    pub(super) sites: Sites,
    pub(super) demands: Demands,
    /// The line of a row that is not where the order of the columns would put it.
    pub(super) displaced_row: Option<usize>,
    /// Whether the amounts stand under a name, so that another could be chosen.
    pub(super) has_named_amounts: bool,
    /// The pairs of sites that the file says are joined by fibre. They only give rise to a note.
    pub links: Vec<[usize; 2]>,
    /// Those of [`Self::notes`] that hold under every routing.
    notes: Vec<String>,
}

impl TrafficTable {
    pub fn new(layout: TableForm, rules: &ReadRules) -> Self {
        Self { layout, demands: Demands::new(rules), ..Self::default() }
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    pub fn with_note(mut self, note: String) -> Self {
        self.note(note);
        self
    }

    pub fn has_named_amounts(&self) -> bool {
        self.has_named_amounts
    }

    /// For a file whose format says that a point is a decimal point.
    pub fn with_decimal_points(mut self) -> Self {
        self.demands.decimal_marks.push('.');
        self
    }

    /// Adds the next site of the ring.
    pub fn declare(&mut self, line: usize, name: &str) -> Result<usize> {
        self.sites.add(name, line).map_err(at_line(line))
    }

    pub fn site(&self, name: &str) -> Option<usize> {
        self.sites.find(name)
    }

    /// The site of this name. Only a list may introduce it here.
    pub fn mention(&mut self, line: usize, name: &str) -> Result<usize> {
        let site = match self.layout {
            TableForm::List => self.sites.mention(name, line),
            _ => self.sites.find(name).ok_or_else(|| format!("{} is no node", excerpt(name))),
        };
        site.map_err(at_line(line))
    }

    pub fn add(&mut self, line: usize, ends: (usize, usize), amount: &str) -> Result<()> {
        self.add_times(line, ends, amount, None)
    }

    pub fn add_times(
        &mut self,
        line: usize,
        (from, to): (usize, usize),
        amount: &str,
        factor: Option<&Amount>,
    ) -> Result<()> {
        let (from, to) =
            if self.layout == TableForm::Edges && from > to { (to, from) } else { (from, to) };
        self.demands.add(line, (&self.sites, from, to), (amount, factor)).map_err(at_line(line))
    }

    /// `order` is the ring order as the user typed it, if it is not to be the file's.
    pub fn instance(&self, c: usize, routing: Routing, order: Option<&str>) -> Result<Instance> {
        self.demands.require_clear_marks()?;
        let by_number =
            if self.layout == TableForm::List { self.sites.in_numeric_order() } else { None };
        let ring = match (order, self.displaced_row) {
            (Some(order), _) => {
                &Sites::in_order(order).map_err(|error| error.within("the option `sites`"))?
            }
            (None, None) => by_number.as_ref().unwrap_or(&self.sites),
            (None, Some(line)) => bad_input!(
                "line {line}: the rows are not in the order of the columns, so the ring order is \
                 unclear: give it with the option `sites`"
            ),
        };
        let positions = self.sites.positions_in(ring)?;
        let mut names = ring.names();
        for (name, &position) in self.sites.names().into_iter().zip(&positions) {
            names[position] = name;
        }
        let demands = (self.demands(routing)?.into_iter())
            .map(|demand| Demand::new(positions[demand.from], positions[demand.to], demand.units));
        let total: usize = demands.clone().map(|demand| demand.units).sum();
        if total > MAX_UNITS {
            bad_input!(
                "{total} units in all are beyond the limit of {MAX_UNITS}: raise the option `unit`"
            );
        }
        Instance::from_demands(names.len(), c, routing, demands)?.with_names(names)
    }

    fn demands(&self, routing: Routing) -> Result<Vec<Demand>> {
        let stated = self.demands.nonzero();
        if self.demands.nonzero().next().is_none() {
            bad_input!("there is no demand to carry");
        }
        Ok(match (self.layout, routing.is_directed()) {
            (TableForm::Triangle | TableForm::Edges, true) => {
                stated.flat_map(|d| [d, Demand::new(d.to, d.from, d.units)]).collect()
            }
            (TableForm::Triangle | TableForm::Edges, false) | (_, true) => stated.collect(),
            (_, false) => {
                self.require_even(routing)?;
                stated.unique_by(|d| (d.from.min(d.to), d.from.max(d.to))).collect()
            }
        })
    }

    /// Where both ways of a pair are given, they must agree.
    fn require_even(&self, routing: Routing) -> Result<()> {
        let Demands { stated, by_ends, .. } = &self.demands;
        for (index, entry) in stated.iter().enumerate() {
            let Demand { from, to, units } = entry.demand;
            let earlier = by_ends.get(&(to, from)).and_then(|&back| stated[..index].get(back));
            if let Some(back) = earlier.filter(|back| back.demand.units != units) {
                let [from, to] = [from, to].map(|site| excerpt(self.sites.name(site)));
                let has_zero =
                    self.layout == TableForm::Matrix && units.min(back.demand.units) == 0;
                let hint = if has_zero { ", or leave one triangle wholly empty" } else { "" };
                bad_input!(
                    "line {}: {from} to {to} is {units}, but the way back is {} on line {}; \
                     {routing} routing needs symmetric traffic: use the option `routing` set to shortest or \
                     free{hint}",
                    entry.line,
                    back.demand.units,
                    back.line
                );
            }
        }
        Ok(())
    }

    /// What the user might not expect of the way that the table became this instance.
    pub fn notes(&self, instance: &Instance, has_order: bool) -> Vec<String> {
        let (routing, mut notes) = (instance.routing(), self.notes.clone());
        notes.extend(self.direction_note(routing));
        // Under this routing each demand loads every link, so the order does not matter.
        if routing == Routing::Unidirectional {
            return notes;
        }
        notes.extend(match self.layout {
            _ if has_order => None,
            TableForm::List => Some(order::of_mentions(&self.sites)),
            TableForm::Arcs | TableForm::Edges => Some(order::of_nodes(&self.sites)),
            TableForm::Matrix | TableForm::Triangle => None,
        });
        let ring = instance.names().unwrap_or_default();
        notes.extend(order::against_links(&self.sites, &self.links, ring));
        notes
    }

    fn direction_note(&self, routing: Routing) -> Option<String> {
        let pairs: HashSet<_> = self.demands.nonzero().map(|it| (it.from, it.to)).collect();
        let returned = pairs.iter().filter(|&&(from, to)| pairs.contains(&(to, from))).count();
        Some(match (self.layout, routing.is_directed()) {
            (TableForm::Triangle, true) => {
                "the matrix is one triangle, so each amount counts in both directions".into()
            }
            (TableForm::Edges, true) => {
                "the graph is undirected, so each edge counts in both directions".into()
            }
            (_, true) if returned == 0 => format!(
                "no pair has a way back, so under {routing} routing all traffic is one-way: list \
                 both directions if both are meant"
            ),
            (TableForm::Arcs, false) if returned < pairs.len() => format!(
                "under {routing} routing a demand counts in both directions, whether or not its \
                 way back is listed: the option `routing` set to shortest keeps it one-way"
            ),
            (TableForm::List | TableForm::Arcs, false) if returned > 0 => {
                format!(
                    "under {routing} routing a demand and its way back count as one, not as two"
                )
            }
            _ => return None,
        })
    }
}
