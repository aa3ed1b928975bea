//! All rings that have one given half.
//!
//! A line through the centre of the ring has the *half* on one side, and the *rest* on the other.
//! Give the line half a turn, and the nodes cross it one by one. That *crossing order* fixes the
//! ring and its routes (`routes.rs`): a request within a side runs from the end that crosses first,
//! and one between the sides from the end that crosses last. A node's *side* always means the one
//! on which it starts, and the two *hands* of the line are its sides at a later moment.
//!
//! **Claim.** If [`refute`] passes in every shard, then no design with this pattern has the given
//! half, and only halves that are open (`halves.rs`).
//!
//! **Why.** The crossing order is built up node by node, and each whole one goes to
//! `assignment.rs`. A node is tried next unless that breaks one of these rules. If there is such a
//! design, then there is one that keeps them all.
//!
//! 1. *Balance.* The line has N/2 nodes on either hand, rounded down or up. Only between the
//!    crossings of two opposite nodes does it have two more on one hand than on the other.
//! 2. *Open halves.* Except at those moments, the line cuts off a half of the design, so that
//!    half is open.
//! 3. *Twins.* Nodes with the same part and the same blocks can swap positions. So if v - 1 and v
//!    are such twins and on the same side, v - 1 crosses first.
//! 4. *Mirror image.* The mirror image of a design is a design with the same halves, and with the
//!    reverse crossing order. So among the nodes that rule 3 does not mention, the lowest crosses
//!    before the second lowest. Sorting the twins again does not move those two.
//! 5. *Loads.* No watched set of blocks is overloaded (`watched.rs`) by the requests that are
//!    already known to load a link. [`KnownLoads`] has the invariant of that count.

use super::case::CaseCheck;
use super::halves::OpenHalves;
use super::pattern::PartialPattern;
use super::refusal::Checked;
use super::set::NodeSet;
use super::watched::{SetLoads, WatchedSets};
use super::{assignment, routes};

/// The two sides, as indices of arrays.
const HALF: usize = 0;
const REST: usize = 1;

/// For rule 1: the difference of the line's two hands after the first of two opposite nodes.
const BETWEEN_OPPOSITE_NODES: usize = 2;

pub fn refute(
    case: &mut CaseCheck,
    watched: &WatchedSets,
    open: &OpenHalves,
    half: NodeSet,
) -> Checked {
    let sides = [half, case.pattern.all_nodes().minus(half)];
    let must_wait_for = precedences(&case.pattern, half);
    let mut search = CrossingSearch { watched, open, sides, must_wait_for, order: vec![] };
    let line = TurningLine { crossed: NodeSet::EMPTY, size: half.len(), code: open.code(half) };
    search.extend(case, line, &KnownLoads::at_first(watched, sides))
}

/// For each node, the nodes that must cross before it by rules 3 and 4.
fn precedences(pattern: &PartialPattern, half: NodeSet) -> Vec<NodeSet> {
    let mut must_wait_for = vec![NodeSet::EMPTY; pattern.node_count()];
    let mut not_mentioned = pattern.all_nodes();
    for node in pattern.nodes_after_a_twin().elements() {
        let twin = node - 1;
        if half.contains(twin) == half.contains(node) {
            must_wait_for[node] = NodeSet::single(twin);
            not_mentioned = not_mentioned.without(twin).without(node);
        }
    }
    let mut from_the_lowest = not_mentioned.elements();
    if let (Some(lowest), Some(second)) = (from_the_lowest.next(), from_the_lowest.next()) {
        must_wait_for[second] = NodeSet::single(lowest);
    }
    must_wait_for
}

/// How far the line has turned.
#[derive(Clone, Copy)]
struct TurningLine {
    crossed: NodeSet,
    /// The hand of the line on which the half began now has the nodes of the half that have not
    /// crossed, and those of the rest that have. These are the size and the code of that set.
    size: usize,
    code: usize,
}

/// Lower bounds on the loads of the links whose place is known, for each watched set.
///
/// The *known links* of a side are the link into its first position, and the link out of each of
/// its nodes that has crossed. The last of them is its *latest link*. Once one end of a request has
/// crossed, we know from which end it runs, and which known links it loads.
///
/// **Invariant.** Each field counts exactly the requests that its comment names, in every ring
/// whose crossing order begins with the nodes that have crossed.
#[derive(Clone, Copy)]
struct KnownLoads {
    /// For each side, the requests that start on it and load its latest link.
    on_latest_link: [SetLoads; 2],
    /// For each side, the highest load on one of its known links, from the requests that start on
    /// that side, or end on it at a node that has crossed.
    highest: [SetLoads; 2],
    /// The requests between the sides of which neither end has crossed. Each will run to the end
    /// that crosses first, and so will load all the known links of that end's side.
    undecided: SetLoads,
}

impl KnownLoads {
    /// Before any node has crossed, all requests between the sides are undecided.
    fn at_first(watched: &WatchedSets, sides: [NodeSet; 2]) -> Self {
        let mut undecided = SetLoads::ZERO;
        for node in sides[HALF].elements() {
            undecided = undecided.plus(&watched.requests(node, sides[REST]));
        }
        Self { on_latest_link: [SetLoads::ZERO; 2], highest: [SetLoads::ZERO; 2], undecided }
    }

    /// Rule 5, after a node of this side has crossed. Take the busiest known link of each side.
    /// Every undecided request will load one of the two, so it counts against their joint limit.
    fn fit(&self, watched: &WatchedSets, side: usize) -> bool {
        let on_two_links = self.highest[HALF].plus(&self.highest[REST]).plus(&self.undecided);
        watched.fit_one_link(&self.highest[side]) && watched.fit_two_links(&on_two_links)
    }
}

struct CrossingSearch<'a> {
    watched: &'a WatchedSets,
    open: &'a OpenHalves,
    sides: [NodeSet; 2],
    must_wait_for: Vec<NodeSet>,
    /// The nodes that have crossed, in their order.
    order: Vec<usize>,
}

impl CrossingSearch<'_> {
    /// Checks all crossing orders that begin with `self.order`.
    fn extend(&mut self, case: &mut CaseCheck, line: TurningLine, loads: &KnownLoads) -> Checked {
        let n = case.claim.n;
        if self.order.len() == n {
            let requests = routes::requests(&case.pattern, self.sides[HALF], &self.order);
            return assignment::refute(case, requests);
        }
        for side in [HALF, REST] {
            let to_cross = self.sides[side].minus(line.crossed);
            if to_cross.is_empty() {
                continue;
            }
            // Rule 1. A node of the half leaves the hand that is counted, and any other joins it.
            let size = if side == HALF { line.size - 1 } else { line.size + 1 };
            let imbalance = size.abs_diff(n - size);
            if imbalance > BETWEEN_OPPOSITE_NODES {
                continue;
            }
            for node in to_cross.elements() {
                // Rules 3 and 4.
                if !self.must_wait_for[node].is_subset_of(line.crossed) {
                    continue;
                }
                // Rule 2.
                let value = self.open.place_value(node);
                let code = if side == HALF { line.code - value } else { line.code + value };
                if imbalance < BETWEEN_OPPOSITE_NODES && !self.open.has_code(code) {
                    continue;
                }
                // Rule 5.
                let loads = self.loads_after(loads, line.crossed, node, side);
                if !loads.fit(self.watched, side) {
                    continue;
                }
                let line = TurningLine { crossed: line.crossed.with(node), size, code };
                self.order.push(node);
                case.descend(node as u64, |case| self.extend(case, line, &loads))?;
                self.order.pop();
            }
        }
        Ok(())
    }

    /// The loads once `node`, which is on this side, has crossed next after the nodes of `crossed`.
    fn loads_after(
        &self,
        before: &KnownLoads,
        crossed: NodeSet,
        node: usize,
        side: usize,
    ) -> KnownLoads {
        let own_side = self.sides[side];
        let other_side = self.sides[if side == HALF { REST } else { HALF }];
        // The node's requests are of three kinds, by the side and the turn of their other ends.
        let with = |others: NodeSet| self.watched.requests(node, others);
        let from_own_side = with(own_side.intersection(crossed));
        let from_other_side = with(other_side.minus(crossed));
        let leaving = with(own_side.minus(crossed).union(other_side.intersection(crossed)));

        // The link out of the node is the new latest link of its side.
        let on_new_link = before.on_latest_link[side].minus(&from_own_side).plus(&leaving);
        // The requests from the other side were undecided. They load all the older known links.
        let on_older_links = before.highest[side].plus(&from_other_side);

        let mut after = *before;
        after.on_latest_link[side] = on_new_link;
        after.highest[side] = on_older_links.max(&on_new_link);
        after.undecided = before.undecided.minus(&from_other_side);
        after
    }
}
