//! Finds the cheapest recipe by arithmetic, before anything is built.
//!
//! Rings are priced from the smallest up, each from the prices of smaller ones. Prices are exact,
//! and a larger C or a better stored design only adds choices or makes them cheaper, so neither
//! can make a result worse.

use super::compose::Composition;
use super::excerpt::{Excerpt, Stored};
use super::gadgets::{self, Gadgets};
use super::gdd::{Catalogue, Missing};
use super::grow::Growth;
use super::packing;
use crate::model::{Error, Result};

/// The last step towards a design for a ring.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step<'a> {
    /// No axes, and so no requests.
    Nothing,
    Stored(Excerpt<'a>),
    Grow(Growth),
    Packing,
    Compose(Composition),
}

/// A step for every number of axes up to the whole ring's, all with its parity.
pub(super) struct Recipe<'a> {
    pub nodes: usize,
    pub gadgets: Gadgets<'a>,
    pub steps: Vec<Step<'a>>,
    /// The cost of the whole ring, until a method sets steps of its own.
    pub adms: Option<usize>,
}

impl<'a> Recipe<'a> {
    /// The cheapest recipe whose block designs are all in the catalogue.
    pub fn cheapest(
        nodes: usize,
        capacity: usize,
        stock: &[Stored<'a>],
        catalogue: &mut Catalogue,
    ) -> Result<Self> {
        let gadgets = gadgets::cheapest(nodes, capacity, stock);
        let fills = stored_fills(nodes, capacity, stock);
        let mut recipe = Self { nodes, gadgets, steps: Vec::new(), adms: None };
        loop {
            recipe.price(capacity, &fills, catalogue);
            match recipe.fetch_designs(catalogue) {
                Ok(()) => return Ok(recipe),
                // The catalogue no longer expects that design, so the next recipe is another.
                Err(Missing::NotAvailable(_)) => {}
                Err(bug) => return Err(Error::Failure(bug.to_string())),
            }
        }
    }

    pub fn axes(&self) -> usize {
        self.nodes / 2
    }

    pub fn is_odd(&self) -> bool {
        self.nodes % 2 == 1
    }

    /// The sizes, in axes, of the rings that the whole one is built from. It comes first.
    pub fn rings_used(&self) -> Vec<usize> {
        let mut is_used = vec![false; self.axes() + 1];
        is_used[self.axes()] = true;
        for axes in (1..=self.axes()).rev() {
            match self.steps[axes] {
                Step::Grow(growth) if is_used[axes] => is_used[axes - growth.added] = true,
                Step::Compose(it) if is_used[axes] => {
                    it.fills().for_each(|fill| is_used[fill] = true)
                }
                _ => {}
            }
        }
        (1..=self.axes()).rev().filter(|&axes| is_used[axes]).collect()
    }

    fn fetch_designs(&self, catalogue: &mut Catalogue) -> Result<(), Missing> {
        self.rings_used().into_iter().try_for_each(|axes| match self.steps[axes] {
            Step::Compose(composition) => catalogue.get(composition.kind).map(drop),
            _ => Ok(()),
        })
    }

    fn price(&mut self, capacity: usize, fills: &[Option<Excerpt<'a>>], catalogue: &mut Catalogue) {
        let is_odd = self.is_odd();
        let growths = (1..=self.axes()).map_while(|added| Growth::new(added, capacity, is_odd));
        let growths: Vec<Growth> = growths.collect();
        let mut prices = vec![0];
        self.steps = vec![Step::Nothing];
        for (axes, stored) in fills.iter().enumerate().skip(1) {
            let stored = stored.map(|excerpt| (excerpt.adms, Step::Stored(excerpt)));
            let grown = growths.iter().take(axes).rev().map(|&growth| {
                (prices[axes - growth.added] + growth.adms(axes, is_odd), Step::Grow(growth))
            });
            let simple = stored.into_iter().chain(grown).min_by_key(|&(adms, _)| adms);
            let mut best = simple.expect("every C lets one axis be added");
            // Nothing beats a single wavelength.
            if axes > growths.len() {
                self.try_compositions(axes, &prices, catalogue, &mut best);
            }
            match packing::adms(axes, is_odd) {
                Some(adms) if capacity >= packing::CAPACITY && adms < best.0 => {
                    best = (adms, Step::Packing);
                }
                _ => {}
            }
            prices.push(best.0);
            self.steps.push(best.1);
        }
        self.adms = prices.last().copied();
    }

    fn try_compositions(
        &self,
        axes: usize,
        prices: &[usize],
        catalogue: &mut Catalogue,
        best: &mut (usize, Step<'a>),
    ) {
        for (&weight, family) in self.gadgets.iter().filter(|it| (2 * axes).is_multiple_of(*it.0)) {
            let points = 2 * axes / weight;
            for parts in (2..family.len().min(points + 1)).rev() {
                Composition::candidates(weight, parts, points).for_each(|composition| {
                    let adms = composition.adms(family, |axes| prices[axes]);
                    // On a tie, the recipe is easier to follow if fewer points were deleted.
                    let is_plainer =
                        matches!(best.1, Step::Compose(it) if composition.deleted() < it.deleted());
                    if (adms < best.0 || adms == best.0 && is_plainer)
                        && catalogue.expects(composition.kind)
                    {
                        *best = (adms, Step::Compose(composition));
                    }
                });
            }
        }
    }
}

/// The cheapest stored design for each number of axes.
fn stored_fills<'a>(
    nodes: usize,
    capacity: usize,
    stock: &[Stored<'a>],
) -> Vec<Option<Excerpt<'a>>> {
    let mut fills: Vec<Option<Excerpt>> = vec![None; nodes / 2 + 1];
    // An even ring's design chose its diameters freely, so it gives none for an odd ring.
    let is_usable =
        |stored: &&Stored| stored.is_fill(nodes, capacity) && stored.nodes() % 2 >= nodes % 2;
    for &stored in stock.iter().filter(is_usable) {
        for (known, excerpt) in fills.iter_mut().zip(Excerpt::cheapest(stored, 2, nodes % 2 == 1)) {
            let rank = |excerpt: Excerpt| (excerpt.adms, excerpt.stored.nodes());
            if known.is_none_or(|known| rank(excerpt) < rank(known)) {
                *known = Some(excerpt);
            }
        }
    }
    fills
}
