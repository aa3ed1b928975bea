//! Finds the cheapest recipe by arithmetic, before anything is built.
//!
//! Rings are priced from the smallest up, each from the prices of smaller ones. Prices are exact,
//! and a larger C or one more stored design only adds choices or makes them cheaper, so neither
//! can raise a price.

use std::ops::Range;

use itertools::{Itertools, iproduct};

use super::compose::{Composition, Fill, per_pair};
use super::excerpt::Excerpt;
use super::gadgets::{self, Gadget, Gadgets};
use super::gdd::{Catalogue, GddType, Missing};
use super::geometry::Geometry;
use super::grow::Growth;
use super::inflate::Inflatable;
use super::lift::{LEAST_ORDER, Liftable};
use super::packing;
use super::partial_fills::PartialFills;
use super::stock::{Stored, may_serve, shared_nodes};
use crate::model::{Instance, Master, Routing, Traffic};
use crate::run::Halt;

/// A gadget is inflated whole, and less up to so many parts.
const MAX_DELETED_PARTS: usize = 2;
/// Each group wastes the room of the requests among the shared nodes, so more are better added.
const MAX_HOLLOW_NODES: usize = 17;

/// The last step towards a design for a ring.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'a> {
    /// No requests, or a size that no step leads to.
    Nothing,
    Stored(Excerpt<'a>),
    Grow(Growth),
    Packing,
    Compose(Composition),
    /// The inflatable gadget with this index, by this transversal design.
    Inflate(Composition, usize, GddType),
    /// The liftable master with this index.
    Lift(Composition, usize),
}

impl Step<'_> {
    /// The groups that it leaves to be filled.
    pub fn groups(self) -> Option<Composition> {
        match self {
            Self::Compose(it) | Self::Inflate(it, ..) | Self::Lift(it, _) => Some(it),
            Self::Nothing | Self::Stored(_) | Self::Grow(_) | Self::Packing => None,
        }
    }
}

/// A step for every ring that can be a part of the whole one.
pub(super) struct Recipe<'a> {
    pub geometry: Geometry,
    capacity: usize,
    pub gadgets: Gadgets<'a>,
    /// By graph, and then by price. Dearer ones too, since they may need fewer colours.
    pub inflatable: Vec<Inflatable<'a>>,
    /// The places of those with one weight and number of parts, which leave the same groups.
    same_graphs: Vec<Range<usize>>,
    pub liftable: Vec<Liftable<'a>>,
    /// The cheapest stored design for each number of nodes.
    fills: Vec<Option<Excerpt<'a>>>,
    pub partial_fills: PartialFills<'a>,
    /// Both are indexed by the number of nodes. A method that sets steps does not update the prices.
    pub steps: Vec<Step<'a>>,
    pub prices: Vec<usize>,
}

impl<'a> Recipe<'a> {
    /// Designs of `stock` that are of no use for the ring are passed over.
    pub fn cheapest(
        ring: &Instance,
        stock: &[Stored<'a>],
        masters: &'a [Master],
        catalogue: &mut Catalogue,
    ) -> Result<Self, Halt> {
        let stock = stock.iter().copied().filter(|it| may_serve(it.instance(), ring)).collect_vec();
        let geometry = Geometry(ring.routing());
        let excerpts = gadgets::excerpts(ring, &stock);
        let inflatable = excerpts
            .iter()
            .flat_map(|excerpts| excerpts.iter().rev().take(MAX_DELETED_PARTS + 1))
            .filter(|it| it.parts > 2 && it.weight * (2 * it.parts - 1) <= ring.nodes())
            .sorted_by_key(|it| (it.weight, it.parts, it.price))
            .collect_vec();
        let by_graph = inflatable.chunk_by(|a, b| (a.weight, a.parts) == (b.weight, b.parts));
        let same_graphs = by_graph.scan(0, |end, same| {
            *end += same.len();
            Some(*end - same.len()..*end)
        });
        let liftable = masters.iter().filter(|it| {
            geometry.takes(Routing::SymmetricShortest)
                && it.capacity <= ring.capacity()
                && (it.nodes - 2) * LEAST_ORDER < ring.nodes()
        });
        let mut recipe = Self {
            liftable: liftable.filter_map(|it| Liftable::new(it, &stock, geometry)).collect(),
            geometry,
            inflatable: inflatable.iter().map(|&&it| Inflatable::new(it, geometry)).collect(),
            same_graphs: same_graphs.collect(),
            capacity: ring.capacity(),
            gadgets: gadgets::cheapest(ring, &excerpts),
            fills: vec![None; ring.nodes() + 1],
            partial_fills: PartialFills::default(),
            steps: vec![],
            prices: vec![],
        };
        stock.into_iter().for_each(|stored| recipe.offer_fill(stored));
        recipe.price(catalogue).map(|()| recipe)
    }

    fn offer_fill(&mut self, stored: Stored<'a>) {
        let (geometry, is_odd) = (self.geometry, self.fills.len().is_multiple_of(2));
        if let Some(shared) = shared_nodes(stored.instance(), geometry) {
            self.partial_fills.offer(shared, Excerpt::whole(stored, geometry));
        }
        let (weight, keeps_odd_node) = if geometry.needs_axes() { (2, is_odd) } else { (1, false) };
        // An even ring's design chose its diameters freely, so it gives none for an odd ring.
        let has_its_nodes = !keeps_odd_node || stored.nodes() % 2 == 1;
        if *stored.instance().traffic() != Traffic::AllToAll || !has_its_nodes {
            return;
        }
        // The other routings have partial fills of their own.
        if geometry.takes(Routing::SymmetricShortest)
            && stored.nodes() % weight == usize::from(keeps_odd_node)
        {
            let useful = 2..=MAX_HOLLOW_NODES.min(stored.nodes() / 2);
            for excerpt in Excerpt::cheapest_hollow(stored, geometry, weight) {
                if useful.contains(&excerpt.hollow_nodes()) {
                    self.partial_fills.offer(excerpt.hollow_nodes(), excerpt);
                }
            }
        }
        for excerpt in Excerpt::cheapest(stored, geometry, weight, keeps_odd_node) {
            if let Some(known) = self.fills.get_mut(excerpt.nodes()) {
                excerpt.replace_dearer(known);
            }
        }
    }

    /// Gets the block designs and labels for this ring, and changes steps where a search fails.
    pub fn secure(&mut self, nodes: usize, catalogue: &mut Catalogue) -> Result<(), Halt> {
        let mut unsecured = self.rings_used(nodes);
        while let Some(ring) = unsecured.pop() {
            if !self.secure_step(self.steps[ring], catalogue)? {
                // What failed is no longer expected, so the next recipe is another.
                self.price(catalogue)?;
                unsecured = self.rings_used(nodes);
            }
        }
        Ok(())
    }

    fn secure_step(&mut self, step: Step<'a>, catalogue: &mut Catalogue) -> Result<bool, Halt> {
        let kind = match step {
            Step::Compose(it) => it.kind,
            Step::Inflate(.., transversal) => transversal,
            Step::Lift(groups, master) => {
                return Ok(self.liftable[master].secure(groups.kind.group_size, &catalogue.stop));
            }
            _ => return Ok(true),
        };
        match catalogue.get(kind) {
            Ok(_) => Ok(true),
            Err(Missing::NotAvailable(_)) => Ok(false),
            Err(other) => Err(other.into()),
        }
    }

    /// The sizes of the rings that this one is built from. It comes last.
    fn rings_used(&self, whole: usize) -> Vec<usize> {
        let mut is_used = vec![false; whole + 1];
        is_used[whole] = true;
        for nodes in (2..=whole).rev() {
            match self.steps[nodes] {
                _ if !is_used[nodes] => {}
                Step::Grow(growth) => is_used[nodes - growth.added_nodes()] = true,
                step => {
                    let fills = step.groups().into_iter().flat_map(Composition::whole_fills);
                    fills.for_each(|fill| is_used[fill] = true)
                }
            }
        }
        (2..=whole).filter(|&nodes| is_used[nodes]).collect()
    }

    fn price(&mut self, catalogue: &mut Catalogue) -> Result<(), Halt> {
        let (geometry, whole) = (self.geometry, self.fills.len() - 1);
        (self.prices, self.steps) = (vec![0; whole + 1], vec![Step::Nothing; whole + 1]);
        let mut fill_ratio = self.partial_fills.least_ratio();
        for nodes in (2..=whole).filter(|nodes| nodes % 2 == whole % 2 || !geometry.needs_axes()) {
            catalogue.stop.poll()?;
            let stored = self.fills[nodes].map(|excerpt| (excerpt.price, Step::Stored(excerpt)));
            let growths = (1..=nodes / geometry.span())
                .map_while(|added| Growth::new(geometry, added, self.capacity, nodes));
            let grown = growths.collect_vec().into_iter().rev().map(|growth| {
                let before = self.prices[nodes - growth.added_nodes()];
                (before + growth.price(nodes), Step::Grow(growth))
            });
            let simple = stored.into_iter().chain(grown).min_by_key(|&(price, _)| price);
            let mut best = simple.expect("every C lets one spoke be added");
            // Nothing beats a single wavelength.
            if best.0 > geometry.price(geometry.0, nodes, 1) {
                self.try_compositions(nodes, fill_ratio, catalogue, &mut best);
                self.try_inflations(nodes, catalogue, &mut best);
                self.try_liftings(nodes, &mut best);
            }
            let packed = packing::price(geometry, nodes).filter(|&price| price < best.0);
            if let Some(price) = packed.filter(|_| self.capacity >= packing::CAPACITY) {
                best = (price, Step::Packing);
            }
            (self.prices[nodes], self.steps[nodes]) = best;
            fill_ratio = fill_ratio.min(per_pair(best.0, nodes));
        }
        Ok(())
    }

    /// How many nodes the groups of a ring may have in common.
    fn shared_nodes(&self, nodes: usize) -> Vec<usize> {
        let by_partial_fills = self.partial_fills.shared_nodes();
        let suits = |shared| !self.geometry.needs_axes() || shared % 2 == nodes % 2;
        [0, 1].into_iter().chain(by_partial_fills).filter(|&it| it < nodes && suits(it)).collect()
    }

    fn price_of(&self, fill: Fill) -> Option<usize> {
        match fill {
            Fill::Whole(nodes) => Some(self.prices[nodes]),
            Fill::Partial { shared, nodes } => Some(self.partial_fills.get(shared, nodes)?.price),
        }
    }

    pub fn try_inflations(
        &self,
        nodes: usize,
        catalogue: &mut Catalogue,
        best: &mut (usize, Step<'a>),
    ) {
        for (shared, places) in iproduct!(self.shared_nodes(nodes), &self.same_graphs) {
            let Gadget { weight, parts, .. } = self.inflatable[places.start].gadget;
            let Some(groups) = Composition::in_runs(weight, parts, nodes, shared) else {
                continue;
            };
            let Some(fills) = groups.price_of_fills(|fill| self.price_of(fill)) else { continue };
            for gadget in places.clone() {
                let it = &self.inflatable[gadget];
                let price = it.price(groups).map(|price| price + fills);
                let Some(price) = price.filter(|&price| price < best.0) else { continue };
                if let Some(transversal) = it.transversal(groups.kind.group_size, catalogue) {
                    *best = (price, Step::Inflate(groups, gadget, transversal));
                }
            }
        }
    }

    pub fn try_liftings(&self, nodes: usize, best: &mut (usize, Step<'a>)) {
        let masters = self.liftable.iter().enumerate();
        for (shared, (master, it)) in iproduct!(self.shared_nodes(nodes), masters) {
            let Some(groups) = it.groups(nodes, shared) else { continue };
            let price = it.price(groups, self.geometry, |fill| self.price_of(fill));
            let Some(price) = price.filter(|&price| price < best.0) else { continue };
            if it.expects(groups.kind.group_size) {
                *best = (price, Step::Lift(groups, master));
            }
        }
    }

    fn try_compositions(
        &self,
        nodes: usize,
        fill_ratio: f64,
        catalogue: &mut Catalogue,
        best: &mut (usize, Step<'a>),
    ) {
        let (shared, fill) = (self.shared_nodes(nodes), |fill| self.price_of(fill));
        let families = self.gadgets.iter().enumerate().filter(|(_, family)| !family.is_empty());
        for ((weight, family), &shared) in iproduct!(families, &shared) {
            let (points, 0) = num_integer::div_rem(nodes - shared, weight) else { continue };
            let most = self.partial_fills.most_nodes(shared).map_or(points, |it| it / weight);
            for parts in (2..family.len().min(points + 1)).rev() {
                let least =
                    Composition::least_group(&family[..=parts], points, shared, best.0, fill_ratio);
                let (gadget, sizes) = (&family[parts], [least, most]);
                let candidates =
                    Composition::candidates(self.geometry, gadget, points, shared, sizes);
                candidates.for_each(|composition| {
                    let Some(price) = composition.price(family, fill) else { return };
                    // On a tie, the recipe is easier to follow if fewer points were deleted.
                    let is_plainer =
                        matches!(best.1, Step::Compose(it) if composition.deleted() < it.deleted());
                    if (price < best.0 || price == best.0 && is_plainer)
                        && catalogue.expects(composition.kind)
                    {
                        *best = (price, Step::Compose(composition));
                    }
                });
            }
        }
    }
}
