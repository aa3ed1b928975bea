//! What a traffic table says and on which line, and what that means under each routing.

use std::collections::HashMap;

use itertools::{Itertools, izip};

use super::amount::Amount;
use super::demands::{Demands, Rules, StatedDemand};
use super::headings::{Attributes, edge_amounts};
use super::sites::Sites;
use crate::io::text::{at_line, excerpt};
use crate::model::{Demand, Instance, MAX_UNITS, Result, Routing, bad_input};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Ordered pairs, which also introduce the sites.
    List,
    /// Ordered pairs of declared sites.
    Arcs,
    /// Unordered pairs of declared sites.
    Edges,
    Matrix,
    /// A matrix with nothing on one side of its diagonal.
    Triangle,
}

pub(crate) struct TrafficTable {
    layout: Layout,
    /// In the file's order.
    pub(super) sites: Sites,
    pub(super) demands: Demands,
    /// The line of a row that is not where the order of the columns would put it.
    pub(super) displaced_row: Option<usize>,
    /// Whether the amounts stand under a name, so that another could be chosen.
    has_named_amounts: bool,
    /// Those of [`Self::notes`] that hold under every routing.
    notes: Vec<String>,
}

pub(crate) struct SitesById<'a>(HashMap<&'a str, usize>);

impl SitesById<'_> {
    pub fn site(&self, line: usize, id: &str) -> Result<usize> {
        let site = self.0.get(id).copied();
        site.ok_or_else(|| at_line(line)(format!("no node has the id {}", excerpt(id))))
    }
}

impl TrafficTable {
    pub fn new(layout: Layout, rules: &Rules) -> Self {
        let (sites, demands) = (Sites::default(), Demands::new(rules));
        Self {
            layout,
            sites,
            demands,
            displaced_row: None,
            has_named_amounts: false,
            notes: vec![],
        }
    }

    pub fn with_note(mut self, note: String) -> Self {
        self.notes.push(note);
        self
    }

    pub fn with_named_amounts(self) -> Self {
        Self { has_named_amounts: true, ..self }
    }

    pub fn has_named_amounts(&self) -> bool {
        self.has_named_amounts
    }

    /// For a file whose format says that a point is a decimal point.
    pub fn with_decimal_points(mut self) -> Self {
        self.demands.trust_points();
        self
    }

    /// Adds the next site of the ring.
    pub fn declare(&mut self, line: usize, name: &str) -> Result<usize> {
        self.sites.add(name, line).map_err(at_line(line))
    }

    /// Adds sites, each with its line, its id and its label. The ids name them if the labels are
    /// not all there and distinct.
    pub fn declare_labelled<'a>(
        &mut self,
        nodes: &[(usize, &'a str, &str)],
    ) -> Result<SitesById<'a>> {
        let mut labelled = Sites::default();
        if nodes.iter().all(|&(line, _, label)| labelled.add(label.trim(), line).is_ok()) {
            self.sites = labelled;
        } else {
            nodes.iter().try_for_each(|&(line, id, _)| self.declare(line, id).map(drop))?;
        }
        let mut by_id = HashMap::new();
        for (site, &(line, id, _)) in nodes.iter().enumerate() {
            if by_id.insert(id, site).is_some() {
                bad_input!("line {line}: two nodes have the id {}", excerpt(id));
            }
        }
        Ok(SitesById(by_id))
    }

    /// The site of this name. Only a list may introduce it here.
    pub fn mention(&mut self, line: usize, name: &str) -> Result<usize> {
        let site = match self.layout {
            Layout::List => self.sites.mention(name, line),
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
        ends: (usize, usize),
        amount: &str,
        factor: Option<&Amount>,
    ) -> Result<()> {
        let (from, to) = self.as_stored(ends);
        self.demands.add(line, (&self.sites, from, to), (amount, factor)).map_err(at_line(line))
    }

    /// Adds the edges of a graph, whose attributes may hold their amounts.
    pub fn with_edges(
        mut self,
        ends: Vec<(usize, usize)>,
        edges: &[Attributes<'_>],
        rules: &Rules,
    ) -> Result<Self> {
        let (amounts, note) = edge_amounts(edges, rules)?;
        izip!(edges, ends, amounts).try_for_each(|(edge, ends, it)| self.add(edge.0, ends, it))?;
        self.notes.extend(note);
        Ok(self.with_named_amounts())
    }

    pub fn has(&self, ends: (usize, usize)) -> bool {
        let (from, to) = self.as_stored(ends);
        self.demands.has(from, to)
    }

    fn as_stored(&self, (from, to): (usize, usize)) -> (usize, usize) {
        if self.layout == Layout::Edges && from > to { (to, from) } else { (from, to) }
    }

    fn in_numeric_order(&self) -> Option<Sites> {
        (self.layout == Layout::List).then(|| self.sites.in_numeric_order())?
    }

    /// `order` is the ring order as the user typed it, if it is not to be the file's.
    pub fn instance(&self, c: usize, routing: Routing, order: Option<&str>) -> Result<Instance> {
        self.demands.require_clear_marks()?;
        let by_number = self.in_numeric_order();
        let ring = match (order, self.displaced_row) {
            (Some(order), _) => &Sites::in_order(order).map_err(|error| error.within("--sites"))?,
            (None, None) => by_number.as_ref().unwrap_or(&self.sites),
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
        let total: usize = demands.clone().map(|demand| demand.units).sum();
        if total > MAX_UNITS {
            bad_input!(
                "{total} units in all are beyond the limit of {MAX_UNITS}: give a larger --unit"
            );
        }
        Instance::from_demands(names.len(), c, routing, demands)?.with_names(names)
    }

    fn demands(&self, routing: Routing) -> Result<Vec<Demand>> {
        let stated = self.demands.stated.iter().map(|entry| entry.demand).filter(|d| d.units > 0);
        if stated.clone().next().is_none() {
            bad_input!("there is no demand to carry");
        }
        Ok(match (self.layout, routing.is_directed()) {
            (Layout::Triangle | Layout::Edges, true) => {
                stated.flat_map(|d| [d, Demand::new(d.to, d.from, d.units)]).collect()
            }
            (Layout::Triangle | Layout::Edges, false) | (_, true) => stated.collect(),
            (_, false) => {
                self.require_even(routing)?;
                stated.unique_by(|d| (d.from.min(d.to), d.from.max(d.to))).collect()
            }
        })
    }

    /// Where both ways of a pair are given, they must agree.
    fn require_even(&self, routing: Routing) -> Result<()> {
        let mut seen: HashMap<_, &StatedDemand> = HashMap::new();
        for entry in &self.demands.stated {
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
            Layout::Edges if routing.is_directed() => {
                Some("the graph is undirected, so each edge counts in both directions".into())
            }
            Layout::List if !has_order && routing != Routing::Unidirectional => self.order_note(),
            _ => None,
        };
        self.notes.iter().cloned().chain(reading).collect()
    }

    fn order_note(&self) -> Option<String> {
        let listed = |sites: &Sites| sites.names().iter().map(|name| excerpt(name)).join(", ");
        let Some(ring) = self.in_numeric_order() else {
            let sites = listed(&self.sites);
            return Some(format!(
                "without --sites, the ring order is that of first mention: {sites}"
            ));
        };
        let gap = ring.numbers()?.into_iter().tuple_windows().find(|&(one, next)| next - one > 1);
        let gap = gap.map(|(one, _)| format!("; no site has the number {}", one + 1));
        let (sites, gap) = (listed(&ring), gap.unwrap_or_default());
        Some(format!("without --sites, numbered sites lie in numeric order: {sites}{gap}"))
    }
}
