//! The ring orders of a pattern that counting cannot rule out.
//!
//! Nodes of one type are not told apart. Turning the ring puts a node of a chosen type at
//! position 0. For even N the opposite node is chosen next. The rest are divided into the *right*
//! side, clockwise from 0, and the *left* side. Mirroring the ring swaps the sides, and renaming
//! blocks may permute the types, so only the least of each set of such divisions is kept.
//!
//! Positions are then filled on both sides in step. Each step moves one node across a line through
//! two links. A request between the two *halves* crosses one of those links, so at most 2C of them
//! share a block, whatever the order within the halves.

use itertools::Itertools;

use super::Shard;
use super::canonical::{NodeType, TypesVisit, is_least};
use super::crowding::sum_over_subsets;
use super::weighing::Scales;
use crate::encode::Context;
use crate::run::{Halt, Technique, WorkMeter};

/// More automorphisms cost more to try than they save. Leaving some out only keeps more orders.
const MAX_AUTOMORPHISMS: usize = 2000;

pub(super) fn each(
    context: &Context,
    sizes: &[usize],
    pattern: &[NodeType],
    order_shard: Shard,
    meter: &WorkMeter,
    visit: TypesVisit<'_>,
) -> Result<(), Halt> {
    let (counts, types): (Vec<usize>, Vec<NodeType>) =
        pattern.iter().copied().dedup_with_count().unzip();
    let mut automorphisms: Vec<Vec<usize>> = Vec::new();
    let (_, work) = is_least(sizes, pattern, |order| {
        let kind = |&node: &usize| types.iter().position(|&t| t == pattern[node]);
        if automorphisms.len() < MAX_AUTOMORPHISMS {
            automorphisms.push(order.iter().filter_map(kind).dedup().collect());
        }
    });
    let breaks_symmetry = context.techniques.has(Technique::RingSymmetry);
    automorphisms.retain(|_| breaks_symmetry);
    // The fewer nodes are like the first, the fewer turns of one order are met again.
    let alike = |kind: usize| counts[kind] * automorphisms.iter().map(|a| a[kind]).unique().count();
    let first = (0..types.len()).min_by_key(|&kind| alike(kind)).unwrap_or(0);
    automorphisms.retain(|image| image[first] == first);

    let n = pattern.len();
    let mut halves = Halves::new(context, sizes.len(), &types, &counts);
    meter.spend(work + 2000 + halves.verdicts.len() / 16)?;
    let mut scales = Scales::new(context, sizes);
    let mut divisions = 0..;
    let opposites = (0..types.len()).map(Some).filter(|_| n.is_multiple_of(2));
    for opposite in opposites.chain((n % 2 == 1).then_some(None)) {
        let mut rest = counts.clone();
        rest[first] -= 1;
        if let Some(kind) = opposite {
            if rest[kind] == 0 || automorphisms.iter().any(|image| image[kind] < kind) {
                continue;
            }
            rest[kind] -= 1;
        }
        let fixing = automorphisms.iter().filter(|a| opposite.is_none_or(|kind| a[kind] == kind));
        let fixing = fixing.collect_vec();
        let mut ring = vec![types[first]; n];
        ring[n / 2] = types[opposite.unwrap_or(first)];
        each_division(&rest, (n - 1) / 2, &mut Vec::new(), &mut |right| {
            meter.spend(30)?;
            if !divisions.next().is_some_and(|number| order_shard.owns(number)) {
                return Ok(());
            }
            // The first line passes just after node 0, and just after or before its opposite.
            let side: usize = right.iter().zip(&halves.strides).map(|(count, s)| count * s).sum();
            let half = side + opposite.map_or(0, |kind| halves.strides[kind]);
            let left = |kind: usize| rest[kind] - right[kind];
            let has_earlier = |image: &&Vec<usize>| {
                let own = || right.iter().copied();
                image.iter().map(|&kind| right[kind]).lt(own())
                    || image.iter().map(|&kind| left(kind)).lt(own())
            };
            if fixing.iter().any(has_earlier)
                || !halves.is_fine(half, meter)?
                || !halves.is_fine(side + halves.strides[first], meter)?
            {
                return Ok(());
            }
            let sides = [right.to_vec(), (0..right.len()).map(left).collect()];
            let (halves, scales, ring) = (&mut halves, &mut scales, &mut ring);
            Filler { halves, scales, ring, sides, meter, visit }.fill(0, half)
        })?;
    }
    Ok(())
}

/// Every way to take `wanted` nodes, with at most `available[kind]` of each kind.
fn each_division(
    available: &[usize],
    wanted: usize,
    taken: &mut Vec<usize>,
    visit: &mut dyn FnMut(&[usize]) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let Some((&here, later)) = available.split_first() else { return visit(taken) };
    for count in wanted.saturating_sub(later.iter().sum())..=here.min(wanted) {
        taken.push(count);
        each_division(later, wanted - count, taken, visit)?;
        taken.pop();
    }
    Ok(())
}

/// The test of a half, remembered. A half is numbered by its count of each type, in mixed radix.
struct Halves<'a> {
    types: &'a [NodeType],
    counts: &'a [usize],
    strides: Vec<usize>,
    verdicts: Vec<Option<bool>>,
    /// For each set of blocks, the most requests that it carries over two links.
    limits: Vec<u32>,
    confined: Vec<u32>,
}

impl<'a> Halves<'a> {
    fn new(context: &Context, blocks: usize, types: &'a [NodeType], counts: &'a [usize]) -> Self {
        let mut size = 1;
        let mut stride = |count: &usize| {
            let stride = size;
            size *= count + 1;
            stride
        };
        let strides = counts.iter().map(&mut stride).collect();
        let known = (!context.techniques.has(Technique::HalfRings)).then_some(true);
        let limit = |set: usize| 2 * context.problem.capacity as u32 * set.count_ones();
        let limits = (0..1 << blocks).map(limit).collect();
        let (verdicts, confined) = (vec![known; size], vec![0; 1 << blocks]);
        Self { types, counts, strides, verdicts, limits, confined }
    }

    #[inline]
    fn is_fine(&mut self, half: usize, meter: &WorkMeter) -> Result<bool, Halt> {
        match self.verdicts[half] {
            Some(verdict) => Ok(verdict),
            None => self.judge(half, meter),
        }
    }

    fn judge(&mut self, half: usize, meter: &WorkMeter) -> Result<bool, Halt> {
        meter.spend(2 * self.types.len().pow(2) + 3 * self.limits.len())?;
        let count = |(stride, count): (&usize, &usize)| half / stride % (count + 1);
        let inside = self.strides.iter().zip(self.counts).map(count).collect_vec();
        self.confined.fill(0);
        for (&a, &within) in self.types.iter().zip(&inside).filter(|(_, within)| **within > 0) {
            for ((&b, all), inside) in self.types.iter().zip(self.counts).zip(&inside) {
                self.confined[usize::from(a & b)] += (within * (all - inside)) as u32;
            }
        }
        sum_over_subsets(&mut self.confined);
        let verdict = self.confined.iter().zip(&self.limits).all(|(pairs, limit)| pairs <= limit);
        self.verdicts[half] = Some(verdict);
        Ok(verdict)
    }
}

struct Filler<'a, 'b> {
    halves: &'a mut Halves<'b>,
    scales: &'a mut Scales<'b>,
    ring: &'a mut [NodeType],
    /// The nodes of each kind that the right and the left side have yet to place.
    sides: [Vec<usize>; 2],
    meter: &'a WorkMeter,
    visit: TypesVisit<'a>,
}

impl Filler<'_, '_> {
    fn fill(&mut self, placed: usize, half: usize) -> Result<(), Halt> {
        let n = self.ring.len();
        self.meter.spend(25)?;
        if placed == (n - 1) / 2 * 2 {
            let may_fit = self.scales.may_fit(self.ring, self.meter)?;
            return if may_fit { (self.visit)(self.ring) } else { Ok(()) };
        }
        // The half takes in the next node of the left side, and then lets one of the right go.
        let side = 1 - placed % 2;
        let position = 1 + placed / 2 + side * (n / 2);
        for kind in 0..self.sides[side].len() {
            if self.sides[side][kind] == 0 {
                continue;
            }
            let stride = self.halves.strides[kind];
            let half = if side == 1 { half + stride } else { half - stride };
            if self.halves.is_fine(half, self.meter)? {
                self.ring[position] = self.halves.types[kind];
                self.sides[side][kind] -= 1;
                self.fill(placed + 1, half)?;
                self.sides[side][kind] += 1;
            }
        }
        Ok(())
    }
}
