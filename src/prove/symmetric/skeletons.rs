//! The ways to join the vertices of a base block, before they have positions.
//!
//! Number the nodes of a block clockwise, round and round, so that node `t` is at vertex `t mod q`. A
//! request leaves a vertex and goes some *steps*. The load between two vertices depends on nothing else,
//! so the *skeletons* that overload no stretch can be listed once for all rings.

use std::cmp::Reverse;

use itertools::{Itertools, iproduct};

use crate::bounds::{BaseSize, MAX_VERTICES};
use crate::run::{Halt, WorkMeter};

/// With more skeletons than this for one size, base blocks are far from tight, and too many to list.
const MAX_SKELETONS: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Hop {
    steps: usize,
    from: usize,
}

/// A hop by its vertices, and how often it passes from the last vertex to vertex 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    pub from: usize,
    pub to: usize,
    pub laps: usize,
}

#[derive(Debug)]
pub(super) struct Skeleton {
    /// For each vertex, the hops that join it to itself or to an earlier vertex.
    pub joints: Vec<Vec<Joint>>,
    /// The capacity that is unused from each vertex to the next.
    pub unused: Vec<usize>,
    /// For each vertex, how many hops it takes to span the way on to vertex 0, if they can.
    pub hops_home: Vec<Option<usize>>,
}

/// What a list of skeletons is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Wanted {
    pub size: BaseSize,
    pub capacity: usize,
    pub hops: usize,
    /// The most capacity unused, summed over the stretches.
    pub unused: usize,
}

/// Each skeleton that uses every vertex, once up to the choice of vertex 0, unless they are too many.
pub(super) fn list(wanted: Wanted, meter: &WorkMeter) -> Result<Vec<Skeleton>, Halt> {
    let BaseSize { vertices, .. } = wanted.size;
    if vertices > MAX_VERTICES {
        return Err(Halt::TooLarge);
    }
    let all = iproduct!(1..wanted.size.nodes(), 0..vertices);
    let all = all.map(|(steps, from)| Hop { steps, from }).collect_vec();
    let mut steps_before = vec![0];
    all.iter().for_each(|hop| steps_before.push(steps_before[steps_before.len() - 1] + hop.steps));
    let (unused, chosen, found) = (vec![wanted.capacity; vertices], vec![], vec![]);
    let mut lister = SkeletonLister { wanted, all, steps_before, unused, chosen, found, meter };
    lister.choose(0, wanted.capacity * vertices)?;
    Ok(lister.found)
}

struct SkeletonLister<'a> {
    wanted: Wanted,
    /// Shortest first.
    all: Vec<Hop>,
    steps_before: Vec<usize>,
    unused: Vec<usize>,
    chosen: Vec<Hop>,
    found: Vec<Skeleton>,
    meter: &'a WorkMeter,
}

impl SkeletonLister<'_> {
    /// Adds hops from number `first` on, with `free` capacity left on all stretches together.
    fn choose(&mut self, first: usize, free: usize) -> Result<(), Halt> {
        let (size, lacking) = (self.wanted.size, self.wanted.hops - self.chosen.len());
        if lacking == 0 {
            return if free <= self.wanted.unused { self.keep() } else { Ok(()) };
        }
        for index in first..(self.all.len() + 1).saturating_sub(lacking) {
            self.meter.spend(25)?;
            // Even the shortest hops that are left would not fit.
            if self.steps_before[index + lacking] - self.steps_before[index] > free {
                break;
            }
            let hop @ Hop { steps, from } = self.all[index];
            // Only one of the two ways between two nodes is the shorter.
            let back = Hop { steps: size.nodes() - steps, from: (from + steps) % size.vertices };
            if 2 * steps >= size.nodes() && (back == hop || self.chosen.contains(&back)) {
                continue;
            }
            let stretches = (from..from + steps).map(|stretch| stretch % size.vertices);
            let taken = stretches.clone().take_while(|&stretch| {
                let left = self.unused[stretch].checked_sub(1);
                left.inspect(|&left| self.unused[stretch] = left).is_some()
            });
            let taken = taken.count();
            if taken == steps {
                self.chosen.push(hop);
                self.choose(index + 1, free - steps)?;
                self.chosen.pop();
            }
            stretches.take(taken).for_each(|stretch| self.unused[stretch] += 1);
        }
        Ok(())
    }

    /// Keeps the skeleton if no other choice of vertex 0 is preferred. The order is total on a
    /// skeleton's turns, so exactly one is kept.
    fn keep(&mut self) -> Result<(), Halt> {
        let (vertices, capacity) = (self.wanted.size.vertices, self.wanted.capacity);
        let to = |hop: &Hop| (hop.from + hop.steps) % vertices;
        let is_used =
            |vertex| self.chosen.iter().any(|hop| hop.from == vertex || to(hop) == vertex);
        if !(0..vertices).all(is_used) {
            return Ok(());
        }
        // Vertices are placed in order, so many hops among the first ones prune early. An idle stretch
        // may be of any length, which only the last one can be.
        let preference = |first: usize| {
            let renamed = |vertex: usize| (vertex + vertices - first) % vertices;
            let mut joined = [0u16; MAX_VERTICES];
            self.chosen.iter().for_each(|hop| joined[renamed(hop.from).max(renamed(to(hop)))] += 1);
            (self.unused[(first + vertices - 1) % vertices] == capacity, joined)
        };
        let turned = |first: usize| {
            let turn = |hop: &Hop| Hop { from: (hop.from + vertices - first) % vertices, ..*hop };
            Reverse(self.chosen.iter().map(turn).sorted_unstable().collect_vec())
        };
        let own = preference(0);
        for first in 1..vertices {
            self.meter.spend(8 * self.chosen.len())?;
            if preference(first).cmp(&own).then_with(|| turned(first).cmp(&turned(0))).is_gt() {
                return Ok(());
            }
        }
        self.meter.spend(2000)?;
        let mut joints = vec![Vec::new(); vertices];
        for hop @ &Hop { from, steps } in &self.chosen {
            let joint = Joint { from, to: to(hop), laps: (from + steps) / vertices };
            joints[from.max(joint.to)].push(joint);
        }
        let mut hops_home = vec![Some(0); vertices];
        for vertex in (0..vertices).rev() {
            let passing = self.chosen.iter().filter(|hop| hop.from <= vertex);
            hops_home[vertex] = match passing.map(|hop| hop.from + hop.steps).max() {
                Some(reached) if reached >= vertices => Some(1),
                Some(reached) if reached > vertex => hops_home[reached].map(|more| more + 1),
                _ => None,
            };
        }
        self.found.push(Skeleton { joints, unused: self.unused.clone(), hops_home });
        if self.found.len() > MAX_SKELETONS { Err(Halt::TooLarge) } else { Ok(()) }
    }
}
