//! The cheapest gadget at hand for each weight and number of parts.
//!
//! Besides the stored ones there are those of a single wavelength: k parts of 2h nodes have
//! h²k(k-1)/2 pairs of axes in different parts, and each pair loads every link once.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::excerpt::{Excerpt, Stored};
use super::subring::Subring;
use crate::model::{Design, Direction};

/// A design for the complete multipartite graph with equal, even parts in dealt order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gadget<'a> {
    pub weight: usize,
    pub parts: usize,
    /// Where it comes from, unless it is a single wavelength.
    pub excerpt: Option<Excerpt<'a>>,
}

impl Gadget<'_> {
    pub fn adms(&self) -> usize {
        match self.excerpt {
            Some(excerpt) => excerpt.adms,
            None if self.parts < 2 => 0,
            None => self.weight * self.parts,
        }
    }

    pub fn design(&self) -> Design {
        if let Some(excerpt) = self.excerpt {
            return excerpt.design();
        }
        let ring = Subring::whole(self.weight * self.parts);
        let pairs = (0..ring.axes()).tuple_combinations();
        let apart = pairs.filter(|(a, b)| a % self.parts != b % self.parts);
        let mut design = Design::new();
        design.push(Direction::Clockwise, apart.flat_map(|(a, b)| ring.square(a, b)));
        design
    }
}

/// For each weight, the gadgets with 0, 1, 2, ... parts.
pub(super) type Gadgets<'a> = BTreeMap<usize, Vec<Gadget<'a>>>;

pub(super) fn cheapest<'a>(nodes: usize, capacity: usize, stock: &[Stored<'a>]) -> Gadgets<'a> {
    let mut gadgets = Gadgets::new();
    for half in 1..=capacity.isqrt().min(nodes / 4) {
        let fits = |&parts: &usize| half * half * (parts * parts - parts) / 2 <= capacity;
        let weight = 2 * half;
        let sizes = (0..=nodes / weight).take_while(fits);
        gadgets
            .insert(weight, sizes.map(|parts| Gadget { weight, parts, excerpt: None }).collect());
    }
    for &stored in stock {
        let Some(weight) = stored.weight(nodes, capacity) else { continue };
        let family = gadgets.entry(weight).or_default();
        for excerpt in Excerpt::cheapest(stored, weight, false) {
            let gadget = Gadget { weight, parts: excerpt.points, excerpt: Some(excerpt) };
            // On a tie, the recipe is easier to follow if no part was deleted.
            let rank = |gadget: &Gadget| (gadget.adms(), gadget.excerpt.map(|e| e.stored.nodes()));
            match family.get_mut(gadget.parts) {
                Some(known) if rank(&gadget) < rank(known) => *known = gadget,
                Some(_) => {}
                None => family.push(gadget),
            }
        }
    }
    gadgets
}
