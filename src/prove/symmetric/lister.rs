//! Lists base blocks: each skeleton, with its vertices placed in every way that gives its hops
//! different orbits.
//!
//! A base block stands for all its images, so vertex 0 is put below the rotation's step. The other
//! vertices follow clockwise. The places that suit a vertex are the meet of a few shifted bit sets.

use std::cell::RefCell;
use std::ops::ControlFlow::Continue;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::skeletons::{self, Joint, Skeleton, Wanted};
use crate::bounds::{BaseProfile, BaseSize, Counts, MAX_VERTICES, Spare};
use crate::model::{Chord, Folding};
use crate::run::{Halt, Visited, WorkMeter, go_on};

const LONGEST: usize = u128::BITS as usize - 1;

/// Looking a bit up is quicker than shifting 128 bits.
static BITS: [u128; LONGEST + 1] = {
    let (mut bits, mut index) = ([1; LONGEST + 1], 1);
    while index <= LONGEST {
        bits[index] <<= index;
        index += 1;
    }
    bits
};

/// The orbits that no base block holds yet, for each class of nodes.
#[derive(Clone)]
pub(crate) struct OpenOrbits {
    /// Bit d: the chord of length d that starts here.
    leaving: Vec<u128>,
    /// Bit 127 - d: the chord of length d that ends here.
    arriving: Vec<u128>,
    /// By node, for two laps of the ring.
    class_of: Rc<[u8]>,
}

impl OpenOrbits {
    /// All of them. A diameter has two routes, which this does not cover: it gives `TooLarge`.
    pub fn new(folding: &Folding) -> Result<Self, Halt> {
        if folding.has_diameters() {
            return Err(Halt::TooLarge);
        }
        let class_of = (0..2 * folding.nodes).map(|node| (node % folding.step) as u8).collect();
        let none = vec![0; folding.step];
        let mut open = Self { leaving: none.clone(), arriving: none, class_of };
        folding.orbits.iter().for_each(|&chord| open.toggle(chord));
        Ok(open)
    }

    fn class(&self, node: usize) -> usize {
        self.class_of[node].into()
    }

    fn has(&self, Chord { start, length }: Chord) -> bool {
        length <= LONGEST && self.leaving[self.class(start)] & BITS[length] != 0
    }

    #[inline]
    fn toggle(&mut self, Chord { start, length }: Chord) {
        let (from, to) = (self.class(start), self.class(start + length));
        self.leaving[from] ^= BITS[length];
        self.arriving[to] ^= BITS[LONGEST - length];
    }
}

/// The base blocks to list.
#[derive(Clone, Copy)]
pub(crate) struct Listing {
    pub size: BaseSize,
    pub orbits: usize,
    /// The most load that one may leave unused.
    pub spare_load: usize,
}

/// Hears of a base block, the orbits that it leaves open, and the load that it leaves unused.
pub(crate) type BaseBlockVisit<'a> = &'a mut dyn FnMut(&[Chord], &mut OpenOrbits, usize) -> Visited;

/// A graph folded by a rotation, with what it takes to look for its base blocks.
#[derive(Clone, Copy)]
pub(crate) struct FoldedGraph<'a> {
    pub folding: &'a Folding,
    pub counts: &'a Counts,
    pub lister: &'a BaseBlockLister,
}

impl FoldedGraph<'_> {
    /// What a design with this profile leaves unused, or `None` if the profile is too small.
    pub fn spare(self, profile: &BaseProfile) -> Option<Spare> {
        profile.spare(self.folding, self.counts, self.lister.capacity)
    }
}

/// It keeps the skeletons that it has listed.
pub(crate) struct BaseBlockLister {
    pub capacity: usize,
    skeletons: RefCell<FxHashMap<Wanted, Rc<Vec<Skeleton>>>>,
}

impl BaseBlockLister {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, skeletons: RefCell::default() }
    }

    /// Visits an image of every such base block whose orbits are open. `order` only shuffles them.
    /// After an error or a break, `open` is of no further use.
    pub fn each(
        &self,
        listing: Listing,
        open: &mut OpenOrbits,
        order: u64,
        meter: &WorkMeter,
        visit: BaseBlockVisit<'_>,
    ) -> Visited {
        let (skeletons, mut rng) = (self.skeletons_for(listing, meter)?, Rng::with_seed(order));
        let (nodes, step) = (open.class_of.len() / 2, open.leaving.len());
        let (before, after) = skeletons.split_at(rng.usize(..=skeletons.len()));
        let period = nodes / listing.size.fixed_by;
        let (at, chords) = ([0; MAX_VERTICES], Vec::with_capacity(listing.orbits));
        let longest = open.leaving.iter().map(|set| set.checked_ilog2().unwrap_or(0)).max();
        let longest = longest.unwrap_or(0) as usize;
        let mut placer = Placer { period, longest, at, chords, open, rng, meter, visit, listing };
        for skeleton in after.iter().chain(before) {
            // A bit set holds the gaps up to 127, and only a gap that no request spans is longer.
            if period > LONGEST
                && skeleton.unused[..listing.size.vertices - 1].contains(&self.capacity)
            {
                return Err(Halt::TooLarge);
            }
            for first in 0..step {
                go_on!(placer.place(skeleton, 0, first, 0));
            }
        }
        Ok(Continue(()))
    }

    fn skeletons_for(
        &self,
        listing: Listing,
        meter: &WorkMeter,
    ) -> Result<Rc<Vec<Skeleton>>, Halt> {
        let (Listing { size, orbits, spare_load }, capacity) = (listing, self.capacity);
        // Each stretch has a link, so with no load to spare none may have unused capacity.
        let unused = if spare_load == 0 { 0 } else { usize::MAX };
        let wanted = Wanted { size, capacity, hops: orbits, unused };
        if let Some(known) = self.skeletons.borrow().get(&wanted) {
            return Ok(known.clone());
        }
        let listed = Rc::new(skeletons::list(wanted, meter)?);
        self.skeletons.borrow_mut().insert(wanted, listed.clone());
        Ok(listed)
    }
}

struct Placer<'a> {
    listing: Listing,
    /// The block repeats after this many nodes of the ring.
    period: usize,
    /// No open orbit is longer.
    longest: usize,
    at: [usize; MAX_VERTICES],
    chords: Vec<Chord>,
    open: &'a mut OpenOrbits,
    rng: Rng,
    meter: &'a WorkMeter,
    visit: BaseBlockVisit<'a>,
}

impl Placer<'_> {
    /// Puts the vertex at this node and goes on. The stretches before it leave `unused` load.
    fn place(&mut self, skeleton: &Skeleton, vertex: usize, node: usize, unused: usize) -> Visited {
        self.meter.spend(45)?;
        self.at[vertex] = node;
        let before = self.chords.len();
        let fits = skeleton.joints[vertex].iter().all(|&Joint { from, to, laps }| {
            let start = self.at[from];
            let chord = Chord { start, length: self.at[to] + laps * self.period - start };
            let is_open = self.open.has(chord);
            if is_open {
                self.open.toggle(chord);
                self.chords.push(chord);
            }
            is_open
        });
        if fits {
            go_on!(self.place_next(skeleton, vertex, unused));
        }
        self.chords.drain(before..).for_each(|chord| self.open.toggle(chord));
        Ok(Continue(()))
    }

    fn place_next(&mut self, skeleton: &Skeleton, vertex: usize, unused: usize) -> Visited {
        let (here, spare) = (self.at[vertex], self.listing.spare_load);
        let (way_home, unused_after) =
            (self.at[0] + self.period - here, |gap| unused + gap * skeleton.unused[vertex]);
        if vertex + 1 == self.listing.size.vertices {
            return match unused_after(way_home) {
                unused if unused <= spare => (self.visit)(&self.chords, self.open, unused),
                _ => Ok(Continue(())),
            };
        }
        let gaps = self.gaps_after(skeleton, vertex, way_home);
        let later = if gaps == 0 { 0 } else { gaps & u128::MAX << self.rng.u32(..=gaps.ilog2()) };
        for mut gaps in [later, gaps ^ later] {
            while gaps != 0 {
                let gap = gaps.trailing_zeros() as usize;
                gaps &= gaps - 1;
                if unused_after(gap) <= spare {
                    go_on!(self.place(skeleton, vertex + 1, here + gap, unused_after(gap)));
                }
            }
        }
        Ok(Continue(()))
    }

    /// The distances to the next vertex at which each of its hops, taken alone, has an open orbit.
    fn gaps_after(&self, skeleton: &Skeleton, vertex: usize, way_home: usize) -> u128 {
        let (here, next) = (self.at[vertex], vertex + 1);
        let down = |set: u128, by: usize| set.checked_shr(by as u32).unwrap_or(0);
        let up = |set: u128, by: usize| set.checked_shl(by as u32).unwrap_or(0);
        // The later vertices need a node each, and their hops must reach round to vertex 0.
        let most = way_home.saturating_sub(self.listing.size.vertices - next).min(LONGEST);
        let reach = skeleton.hops_home[next].map_or(way_home, |hops| hops * self.longest);
        let mut gaps =
            down(u128::MAX, LONGEST - most) & up(u128::MAX, way_home.saturating_sub(reach).max(1));
        for &Joint { from, to, laps } in &skeleton.joints[next] {
            let laps = laps * self.period;
            if from != next {
                let start = self.at[from];
                gaps &= down(self.open.leaving[self.open.class(start)], here + laps - start);
            } else if to != next {
                let arriving = self.open.arriving[self.open.class(self.at[to])];
                let ahead = self.at[to] + laps - here;
                gaps &= if ahead <= LONGEST {
                    down(arriving, LONGEST - ahead)
                } else {
                    up(arriving, ahead - LONGEST)
                };
            }
        }
        gaps
    }
}
