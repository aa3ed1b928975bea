//! A grooming problem. The constructors refuse nonsense, so every `Instance` is well formed.

use std::collections::HashMap;

use itertools::{Either, Itertools};

use super::{Result, Routing, bad_input};

/// At this size a design has 72 million trips, and checking it takes about 1.2 GB.
pub(crate) const MAX_NODES: usize = 12_000;
/// The most units in one demand, and in a whole list of them.
pub(crate) const MAX_UNITS: usize = 100_000_000;
const MAX_CAPACITY: usize = 1_000_000;

/// An amount of traffic between two nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Demand {
    /// Where it starts. Under a routing of unordered pairs, the lower node.
    pub from: usize,
    /// Where it ends.
    pub to: usize,
    /// Its size, where a wavelength carries C units on each link.
    pub units: usize,
}

impl Demand {
    /// A demand of `units` from one node to another.
    pub fn new(from: usize, to: usize, units: usize) -> Self {
        Self { from, to, units }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Traffic {
    /// One unit for every pair.
    AllToAll,
    /// One unit for every pair in different parts. Holds each node's part, with parts numbered
    /// in the order in which they first appear.
    Multipartite(Vec<usize>),
    /// Sorted, with no pair twice and no demand of zero.
    Listed(Vec<Demand>),
}

/// A ring, its traffic, and the rules that a design must keep.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instance {
    nodes: usize,
    capacity: usize,
    routing: Routing,
    traffic: Traffic,
    max_wavelengths: Option<usize>,
    max_adms_per_wavelength: Option<usize>,
    whole_demands: bool,
    names: Option<Vec<String>>,
}

impl Instance {
    /// The most nodes of a ring.
    pub const MAX_NODES: usize = MAX_NODES;

    /// The tournament T_N: every pair of `nodes` exchanges one request, and at most `capacity`
    /// share a link on one wavelength. Its least cost is A(C,N).
    pub fn all_to_all(nodes: usize, capacity: usize) -> Result<Self> {
        Self::require_ring_size(nodes)?;
        let instance = Self {
            nodes,
            capacity: 1,
            routing: Routing::default(),
            traffic: Traffic::AllToAll,
            max_wavelengths: None,
            max_adms_per_wavelength: None,
            whole_demands: false,
            names: None,
        };
        instance.with_capacity(capacity)
    }

    fn require_ring_size(nodes: usize) -> Result<()> {
        if nodes < 2 {
            bad_input!("a ring needs at least 2 nodes, not {nodes}");
        }
        if nodes > MAX_NODES {
            bad_input!("{nodes} nodes are beyond the limit of {MAX_NODES}");
        }
        Ok(())
    }

    /// The complete multipartite graph with these part sizes. Nodes are dealt round the ring to
    /// the parts in turn, passing over parts that are full.
    pub fn multipartite(parts: &[usize], capacity: usize) -> Result<Self> {
        if parts.contains(&0) {
            bad_input!("a part needs at least one node");
        }
        Self::require_ring_size(parts.iter().fold(0, |sum, &size| size.saturating_add(sum)))?;
        let rounds = |(part, &size): (usize, &usize)| (0..size).map(move |round| (round, part));
        let dealt = parts.iter().enumerate().flat_map(rounds).sorted_unstable();
        Self::from_order(&dealt.map(|(_, part)| part).collect_vec(), capacity)
    }

    /// The complete multipartite graph in which ring position `v` belongs to part `order[v]`.
    pub fn from_order(order: &[usize], capacity: usize) -> Result<Self> {
        let mut instance = Self::all_to_all(order.len(), capacity)?;
        let mut numbers = HashMap::new();
        let mut renumber = |part: usize| {
            let next = numbers.len();
            *numbers.entry(part).or_insert(next)
        };
        let order = order.iter().map(|&part| renumber(part)).collect();
        if numbers.len() < 2 {
            bad_input!("a multipartite graph needs at least 2 parts");
        }
        if numbers.len() < instance.nodes {
            instance.traffic = Traffic::Multipartite(order);
        }
        Ok(instance)
    }

    /// A ring with its own traffic. Demands may be split over wavelengths, unless
    /// [`with_whole_demands`](Self::with_whole_demands) says otherwise.
    pub fn from_demands(
        nodes: usize,
        capacity: usize,
        routing: Routing,
        demands: impl IntoIterator<Item = Demand>,
    ) -> Result<Self> {
        let instance = Self::all_to_all(nodes, capacity)?;
        let mut listed = Vec::new();
        for Demand { from, to, units } in demands {
            if from.max(to) >= nodes {
                bad_input!("node {} is out of range: nodes are 0 to {}", from.max(to), nodes - 1);
            }
            if from == to {
                bad_input!("node {from} has a demand to itself");
            }
            if units > MAX_UNITS {
                bad_input!("demand {from}-{to} has {units} units, beyond the limit of {MAX_UNITS}");
            }
            let swap = from > to && !routing.is_directed();
            let (from, to) = if swap { (to, from) } else { (from, to) };
            listed.push(Demand { from, to, units });
        }
        listed.sort_unstable();
        if let Some(twice) = listed.iter().map(|d| (d.from, d.to)).duplicates().next() {
            bad_input!("demand {}-{} is listed twice", twice.0, twice.1);
        }
        listed.retain(|demand| demand.units > 0);
        let total: usize = listed.iter().map(|demand| demand.units).sum();
        if total == 0 {
            bad_input!("there is no demand to carry");
        }
        if total > MAX_UNITS {
            bad_input!("{total} units in all are beyond the limit of {MAX_UNITS}");
        }
        Ok(Self { routing, traffic: Traffic::Listed(listed), ..instance })
    }

    /// The same rules for the multipartite graph with this ring order.
    pub(crate) fn with_order(self, order: &[usize]) -> Result<Self> {
        let Self { nodes, traffic, .. } = Self::from_order(order, self.capacity)?;
        Ok(Self { nodes, traffic, names: None, ..self })
    }

    /// The same instance with another grooming factor C.
    pub fn with_capacity(self, capacity: usize) -> Result<Self> {
        if !(1..=MAX_CAPACITY).contains(&capacity) {
            bad_input!("the grooming factor C must be from 1 to {MAX_CAPACITY}, not {capacity}");
        }
        Ok(Self { capacity, ..self })
    }

    /// The same traffic under another routing. An unordered pair stands for equal demands both
    /// ways, so uneven traffic cannot move to a routing of unordered pairs.
    pub fn with_routing(self, routing: Routing) -> Result<Self> {
        let traffic = match &self.traffic {
            Traffic::Listed(listed) if routing.is_directed() != self.routing.is_directed() => {
                let reverse = |d: &Demand| Demand::new(d.to, d.from, d.units);
                if routing.is_directed() {
                    listed.iter().flat_map(|d| [*d, reverse(d)]).sorted_unstable().collect()
                } else if let Some(d) =
                    listed.iter().find(|d| listed.binary_search(&reverse(d)).is_err())
                {
                    let (from, to) = (self.name(d.from), self.name(d.to));
                    bad_input!("{routing} routing needs equal demands both ways: see {from}-{to}");
                } else {
                    listed.iter().copied().filter(|d| d.from < d.to).collect()
                }
            }
            _ => return Ok(Self { routing, ..self }),
        };
        Ok(Self { routing, traffic: Traffic::Listed(traffic), ..self })
    }

    /// Allows at most this many wavelengths.
    pub fn with_max_wavelengths(self, wavelengths: usize) -> Result<Self> {
        if wavelengths == 0 {
            bad_input!("the cap on wavelengths must be at least 1");
        }
        Ok(Self { max_wavelengths: Some(wavelengths), ..self })
    }

    /// Allows at most this many ADMs on one wavelength.
    pub fn with_max_adms_per_wavelength(self, adms: usize) -> Result<Self> {
        if adms < 2 {
            bad_input!("the cap on ADMs per wavelength must be at least 2, not {adms}");
        }
        Ok(Self { max_adms_per_wavelength: Some(adms), ..self })
    }

    /// Sets those caps that are given.
    pub(crate) fn with_caps(self, wavelengths: Option<usize>, adms: Option<usize>) -> Result<Self> {
        let capped = wavelengths.into_iter().try_fold(self, Self::with_max_wavelengths)?;
        adms.into_iter().try_fold(capped, Self::with_max_adms_per_wavelength)
    }

    /// Keeps each demand on one wavelength (`true`), or lets it be split (`false`).
    pub fn with_whole_demands(self, whole_demands: bool) -> Self {
        Self { whole_demands, ..self }
    }

    /// Names the nodes, in ring order.
    pub fn with_names(self, names: Vec<String>) -> Result<Self> {
        if names.len() != self.nodes {
            bad_input!("there are {} names for {} nodes", names.len(), self.nodes);
        }
        if let Some(node) = names.iter().position(|name| name.trim().is_empty()) {
            bad_input!("node {node} has an empty name");
        }
        if let Some(twice) = names.iter().duplicates().next() {
            bad_input!("the site {twice:?} is named twice");
        }
        Ok(Self { names: Some(names), ..self })
    }

    /// The number of nodes, N.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The grooming factor C: the most units on one link of one wavelength.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The routing.
    pub fn routing(&self) -> Routing {
        self.routing
    }

    /// Every demand, in rising order of its ends.
    pub fn demands(&self) -> impl Iterator<Item = Demand> + '_ {
        let order = match &self.traffic {
            Traffic::Listed(listed) => return Either::Left(listed.iter().copied()),
            Traffic::Multipartite(order) => Some(order),
            Traffic::AllToAll => None,
        };
        let pairs = (0..self.nodes).flat_map(move |from| {
            let first = if self.routing.is_directed() { 0 } else { from + 1 };
            (first..self.nodes).map(move |to| Demand { from, to, units: 1 })
        });
        Either::Right(pairs.filter(move |d| match order {
            Some(order) => order[d.from] != order[d.to],
            None => d.from != d.to,
        }))
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        &self.traffic
    }

    /// The cap on wavelengths.
    pub fn max_wavelengths(&self) -> Option<usize> {
        self.max_wavelengths
    }

    /// The cap on the ADMs of one wavelength.
    pub fn max_adms_per_wavelength(&self) -> Option<usize> {
        self.max_adms_per_wavelength
    }

    /// Whether each demand must stay on one wavelength.
    pub fn whole_demands(&self) -> bool {
        self.whole_demands
    }

    /// The names of the nodes, in ring order.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The site's name, or else the node's number.
    pub fn name(&self, node: usize) -> String {
        self.names().and_then(|names| names.get(node)).cloned().unwrap_or_else(|| node.to_string())
    }

    /// The most nodes that one block can have.
    pub(crate) fn largest_block(&self) -> usize {
        self.max_adms_per_wavelength.map_or(self.nodes, |cap| cap.min(self.nodes))
    }

    /// Whether this is T_N under the default routing, the subject of the report's theorems.
    /// Caps only remove designs, so its lower bounds hold with them too.
    pub fn is_tournament(&self) -> bool {
        self.traffic == Traffic::AllToAll && self.routing == Routing::SymmetricShortest
    }

    pub(crate) fn has_caps(&self) -> bool {
        self.max_wavelengths.is_some() || self.max_adms_per_wavelength.is_some()
    }

    /// The size of each part (all 1 for T_N), or `None` for listed traffic.
    pub fn part_sizes(&self) -> Option<Vec<usize>> {
        match &self.traffic {
            Traffic::AllToAll => Some(vec![1; self.nodes]),
            Traffic::Multipartite(order) => {
                let sorted = order.iter().copied().sorted_unstable();
                Some(sorted.dedup_with_count().map(|(size, _)| size).collect())
            }
            Traffic::Listed(_) => None,
        }
    }

    /// The part of each node of a multipartite graph, numbered as they first appear. It is `None`
    /// for T_N and for listed traffic.
    pub fn order(&self) -> Option<&[usize]> {
        if let Traffic::Multipartite(order) = &self.traffic { Some(order) } else { None }
    }

    /// Whether the parts have one size and node `v` is in part `v mod k`.
    pub(crate) fn is_dealt_evenly(&self) -> bool {
        let Traffic::Multipartite(order) = &self.traffic else {
            return self.traffic == Traffic::AllToAll;
        };
        let parts = order.iter().max().map_or(1, |last| last + 1);
        self.nodes.is_multiple_of(parts) && order.iter().enumerate().all(|(v, &p)| p == v % parts)
    }

    /// The weight and the number of parts, if a design can be placed on the blocks of a GDD: the
    /// graph has equal parts of even weight in dealt order, under the default routing.
    pub fn weight_and_parts(&self) -> Option<(usize, usize)> {
        let sizes = self.part_sizes()?;
        let composes = self.routing == Routing::SymmetricShortest
            && self.is_dealt_evenly()
            && sizes[0].is_multiple_of(2);
        composes.then_some((sizes[0], sizes.len()))
    }

    /// The units of all demands together.
    pub fn total_units(&self) -> usize {
        let Some(sizes) = self.part_sizes() else {
            return self.demands().map(|demand| demand.units).sum();
        };
        let ordered = self.nodes.pow(2) - sizes.iter().map(|size| size * size).sum::<usize>();
        if self.routing.is_directed() { ordered } else { ordered / 2 }
    }
}
