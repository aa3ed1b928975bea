//! The node sets of all blocks under any traffic, chosen node by node.
//!
//! Each node gets a *type*, the set of its blocks. In a design the types of a demand's ends meet,
//! a block has from 2 nodes up to the cap, and the units that are confined to a set of blocks fit
//! into those blocks on each link. Blocks that no node has told apart yet are alike, so a node
//! takes the first of them.

use std::ops::ControlFlow::Continue;

use itertools::Itertools;

use super::Shard;
use super::types::{Alike, NodeType, TypesVisit, count, sum_over_subsets};
use crate::bounds::Level;
use crate::run::{Halt, Technique, Visited, WorkMeter, go_on, members};
use crate::state::Context;

/// The shards share out the choices for this many nodes.
const SHARED_NODES: usize = 5;

pub(super) fn each(
    context: &Context,
    Level { adms, blocks }: Level,
    shard: Shard,
    meter: &WorkMeter,
    visit: TypesVisit<'_>,
) -> Visited {
    let Context { problem, counts, .. } = context;
    let n = problem.nodes;
    let mut demands_at = vec![Vec::new(); n];
    // Links that the same requests must cross need only one count.
    let must_cross = |link| {
        problem.requests.iter().map(|r| r.routes.iter().all(|way| way.loads(link, n))).collect_vec()
    };
    let links = (0..n).map(must_cross).unique().collect_vec();
    for (index, request) in problem.requests.iter().enumerate() {
        let crossed = links.iter().positions(|users| users[index]).collect_vec();
        let ([u, v], units) = (request.ends, request.units() as u32);
        demands_at[u].push(Partner { other: v, units, links: crossed.clone() });
        demands_at[v].push(Partner { other: u, units, links: crossed });
    }
    // Next comes the node with the most demands to earlier ones, so that faults show early.
    let mut order = Vec::new();
    let rank = |node: usize, order: &[usize]| {
        let to_earlier = demands_at[node].iter().filter(|d| order.contains(&d.other));
        (to_earlier.count(), demands_at[node].len())
    };
    while let Some(next) = (0..n)
        .filter(|v| !order.contains(v) && !demands_at[*v].is_empty())
        .max_by_key(|&v| rank(v, &order))
    {
        order.push(next);
    }
    // Types with few blocks come first, because they prune most.
    let in_so_many = |many| (1..1 << blocks).filter(move |&node_type| count(node_type) == many);
    let types = (1..=blocks).flat_map(in_so_many).collect_vec();
    let allowed_at = |&node: &usize| {
        let least =
            if context.techniques.has(Technique::NodeDegrees) { counts.node_adms[node] } else { 1 };
        types.iter().copied().filter(|t| count(*t) >= least).collect()
    };
    let allowed = order.iter().map(allowed_at).collect_vec();
    meter.spend(50 * n * (n + problem.requests.len()) + (n << blocks))?;
    let mut chooser = Chooser {
        context,
        meter,
        shard,
        visit,
        order: &order,
        demands_at: &demands_at,
        ring: vec![0; n],
        sizes: vec![0; blocks],
        confined: vec![vec![0; 1 << blocks]; links.len()],
        shared_choices: 0,
    };
    chooser.choose(&allowed, adms, Alike::new(context, blocks))
}

#[derive(Clone)]
struct Partner {
    other: usize,
    units: u32,
    links: Vec<usize>,
}

struct Chooser<'a> {
    context: &'a Context,
    meter: &'a WorkMeter,
    shard: Shard,
    visit: TypesVisit<'a>,
    order: &'a [usize],
    demands_at: &'a [Vec<Partner>],
    /// The type of each node, or 0 before it is chosen.
    ring: Vec<NodeType>,
    sizes: Vec<usize>,
    /// For each link, the units by the common blocks of their ends.
    confined: Vec<Vec<u32>>,
    shared_choices: usize,
}

impl Chooser<'_> {
    /// `allowed` has the possible types of each node to come, fewest blocks first.
    fn choose(&mut self, allowed: &[Vec<NodeType>], adms_left: usize, alike: Alike) -> Visited {
        let placed = self.order.len() - allowed.len();
        if placed == SHARED_NODES.min(self.order.len()) {
            self.shared_choices += 1;
            if !self.shard.owns(self.shared_choices) {
                return Ok(Continue(()));
            }
        }
        let Some((choices, later)) = allowed.split_first() else {
            return if adms_left == 0 { (self.visit)(&self.ring) } else { Ok(Continue(())) };
        };
        let (node, needed_later) = (self.order[placed], least_adms(later));
        for &own in choices.iter().take_while(|own| count(**own) + needed_later <= adms_left) {
            if !alike.admits(own) {
                continue;
            }
            let adms_left = adms_left - count(own);
            self.place(node, own, true);
            if let Some(later) = self.narrowed(node, later, adms_left)?
                && !self.is_overloaded()?
            {
                go_on!(self.choose(&later, adms_left, alike.after(own)));
            }
            self.place(node, own, false);
        }
        Ok(Continue(()))
    }

    fn place(&mut self, node: usize, own: NodeType, add: bool) {
        self.ring[node] = if add { own } else { 0 };
        members(own)
            .for_each(|b| self.sizes[b] = if add { self.sizes[b] + 1 } else { self.sizes[b] - 1 });
        for demand in self.demands_at[node].iter().filter(|demand| self.ring[demand.other] != 0) {
            for &link in &demand.links {
                let units = &mut self.confined[link][usize::from(own & self.ring[demand.other])];
                *units = if add { *units + demand.units } else { *units - demand.units };
            }
        }
    }

    /// The types that the later nodes can still have, or `None` if they cannot all have one.
    fn narrowed(
        &self,
        node: usize,
        later: &[Vec<NodeType>],
        adms_left: usize,
    ) -> Result<Option<Vec<Vec<NodeType>>>, Halt> {
        self.meter.spend(100 + later.iter().map(|types| 30 + 2 * types.len()).sum::<usize>())?;
        let largest = self.context.problem.instance.largest_block();
        let (placed, to_come) = self.order.split_at(self.order.len() - later.len());
        // A node meets each later partner in a free place of one of its blocks.
        let is_cramped = |&earlier: &usize| {
            let partners =
                self.demands_at[earlier].iter().map(|d| d.other).filter(|&v| self.ring[v] == 0);
            let ways = if self.context.problem.directions().len() > 1 { 2 } else { 1 };
            partners.count().div_ceil(ways)
                > members(self.ring[earlier]).map(|b| largest - self.sizes[b]).sum()
        };
        let lacking: usize = self.sizes.iter().map(|&size| 2usize.saturating_sub(size)).sum();
        if lacking > adms_left || placed.iter().any(is_cramped) {
            return Ok(None);
        }
        let full: NodeType =
            self.sizes.iter().positions(|&size| size == largest).map(|b| 1 << b).sum();
        let mut spare = adms_left - least_adms(later);
        let mut narrowed = Vec::with_capacity(later.len());
        for (types, next) in later.iter().zip(to_come) {
            let is_partner = self.demands_at[node].iter().any(|demand| demand.other == *next);
            let must_meet = if is_partner { self.ring[node] } else { NodeType::MAX };
            let least = count(types[0]);
            let affordable = types.iter().copied().take_while(|t| count(*t) <= least + spare);
            let kept = affordable.filter(|t| t & must_meet != 0 && t & full == 0).collect_vec();
            let Some(first) = kept.first() else { return Ok(None) };
            spare -= count(*first) - least;
            narrowed.push(kept);
        }
        Ok(Some(narrowed))
    }

    fn is_overloaded(&self) -> Result<bool, Halt> {
        let capacity = self.context.problem.capacity as u32;
        self.meter.spend((4 * self.confined.len()) << self.sizes.len())?;
        let overloads = |confined: &Vec<u32>| {
            let mut units = confined.clone();
            sum_over_subsets(&mut units);
            (0u32..).zip(units).any(|(set, units)| units > capacity * set.count_ones())
        };
        Ok(self.context.techniques.has(Technique::PatternCounts)
            && self.confined.iter().any(overloads))
    }
}

/// A node with no type left needs more ADMs than any design has.
fn least_adms(allowed: &[Vec<NodeType>]) -> usize {
    allowed.iter().map(|types| types.first().map_or(1 << 30, |first| count(*first))).sum()
}
