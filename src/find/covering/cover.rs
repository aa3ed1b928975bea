//! An exact cover within two budgets. Its *items* are the orbits of requests under a symmetry, and
//! its *choices* the orbits of blocks.
//!
//! A choice may also be taken when one of its items is already held. It gives that item up, and
//! pays for it in waste. So a list of tight blocks stands for many that are nearly tight.

use std::collections::HashSet;
use std::rc::Rc;

use itertools::Itertools;

use super::blocks::BlockStore;
use crate::find::orbits::representatives;
use crate::model::{Design, Motion, Problem, Routed, assemble};
use crate::run::{Halt, WorkMeter, members};

const WORDS: usize = 6;

/// Waste, and blocks.
pub(super) type Spending = [u32; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Items([u64; WORDS]);

impl Items {
    fn new(items: impl Iterator<Item = usize>) -> Self {
        let mut words = [0; WORDS];
        items.for_each(|item| words[item / 64] |= 1 << (item % 64));
        Self(words)
    }

    pub fn len(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub fn without(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & !other.0[word]))
    }

    pub fn among(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (word, bits) in self.0.into_iter().enumerate() {
            members(bits).for_each(|bit| visit(64 * word + bit));
        }
    }
}

pub(super) struct Choice {
    pub items: Items,
    spending: Spending,
    block: u32,
}

pub(super) struct CoverProblem {
    pub items: Items,
    pub choices: Vec<Choice>,
    pub budget: Spending,
    waste_per_item: u32,
    motion: Motion,
    blocks: Rc<BlockStore>,
}

impl CoverProblem {
    /// `None` if it has too many items.
    pub fn new(
        problem: &Problem,
        motion: Motion,
        blocks: Rc<BlockStore>,
        meter: &WorkMeter,
    ) -> Result<Option<Self>, Halt> {
        let items = representatives(problem, motion);
        let waste_per_item = blocks.waste_per_request * motion.order(problem.nodes);
        let numbers =
            [blocks.budget.waste, blocks.budget.blocks, waste_per_item].map(u16::try_from);
        let ([Ok(waste), Ok(count), Ok(waste_per_item)], true) =
            (numbers, items.len() <= 64 * WORDS)
        else {
            return Ok(None);
        };
        let mut choices = Vec::new();
        for block in 0..blocks.len() {
            meter.spend(500)?;
            let Some(orbit) = whole_orbit(problem, motion, blocks.trips(block)) else { continue };
            let held =
                orbit.iter().flatten().filter_map(|it| items.binary_search(&it.request).ok());
            let spending = [blocks.waste(block), 1].map(|each| each * orbit.len() as u32);
            choices.push(Choice { items: Items::new(held), spending, block: block as u32 });
        }
        let (items, budget) = (Items::new(0..items.len()), [waste.into(), count.into()]);
        let waste_per_item = waste_per_item.into();
        Ok(Some(Self { items, choices, budget, waste_per_item, motion, blocks }))
    }

    /// What the choice spends if only these items are open, unless it would give up two, or all.
    #[inline]
    pub fn spending(&self, choice: u32, open: &Items) -> Option<Spending> {
        let Choice { items, spending: [waste, blocks], .. } = &self.choices[choice as usize];
        let given_up = items.without(open);
        if given_up.is_empty() {
            return Some([*waste, *blocks]);
        }
        let mut words = given_up.0.into_iter().filter(|&word| word != 0);
        let is_one = words.next().is_some_and(u64::is_power_of_two) && words.next().is_none();
        (is_one && given_up != *items).then_some([waste + self.waste_per_item, *blocks])
    }

    /// Each request rides in the first of these choices that has it.
    pub fn design(&self, problem: &Problem, choices: &[u32]) -> Design {
        let blocks = choices.iter().map(|&choice| self.choices[choice as usize].block as usize);
        let orbits =
            blocks.filter_map(|it| whole_orbit(problem, self.motion, self.blocks.trips(it)));
        let trips = orbits
            .flatten()
            .enumerate()
            .flat_map(|(block, trips)| trips.into_iter().map(move |routed| (block, routed)));
        let mut served = HashSet::new();
        let first = trips.filter(|(_, routed)| served.insert(routed.request));
        assemble(first.map(|(block, routed)| (block, problem.route(routed), 1)))
    }
}

/// The images of the block, if it is the least of them and no two share a request.
fn whole_orbit(
    problem: &Problem,
    motion: Motion,
    block: impl Iterator<Item = Routed>,
) -> Option<Vec<Vec<Routed>>> {
    let mut blocks = vec![block.sorted_unstable().collect_vec()];
    loop {
        let last = blocks.last()?.iter();
        let mut image: Vec<Routed> =
            last.map(|&r| motion.routed(problem, r)).collect::<Option<_>>()?;
        image.sort_unstable();
        match image.cmp(&blocks[0]) {
            std::cmp::Ordering::Less => return None,
            std::cmp::Ordering::Equal => break,
            std::cmp::Ordering::Greater => blocks.push(image),
        }
    }
    let requests = blocks.iter().flatten().map(|routed| routed.request).sorted_unstable();
    requests.tuple_windows().all(|(a, b)| a != b).then_some(blocks)
}
