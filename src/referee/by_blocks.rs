//! All patterns of a profile, block by block.
//!
//! Renumbering the nodes within their parts, and reordering blocks of one size, turns a design
//! into a design. So only the *earliest* such pattern has to be ruled out, reading its blocks as a
//! list of binary numbers. In it, no block has a node without the twin before it, since swapping
//! the two would change no earlier block and lower this one.

use super::case::{Case, MAX_NODES, Set, contains, elements, size_of};
use super::pattern;
use super::stream::Checked;

/// More ADMs than a case has.
const NEVER: usize = 10_000;

/// What one node still needs from the blocks that are not chosen.
#[derive(Clone, Copy)]
struct Need {
    /// Its partners that share no chosen block with it.
    strangers: Set,
    /// At least this many of its requests are in no chosen block.
    requests: usize,
}

impl Need {
    /// After it joins a block that has `limit` of its requests at most, and `met` of the strangers.
    fn requests_after(&self, limit: usize, met: usize) -> usize {
        self.requests.saturating_sub(limit).max(size_of(self.strangers).saturating_sub(met))
    }
}

pub fn refute(case: &mut Case) -> Checked {
    let at_first = |&strangers: &Set| Need { strangers, requests: size_of(strangers) };
    refute_from(case, 0, &case.partners.iter().map(at_first).collect::<Vec<_>>())
}

fn refute_from(case: &mut Case, block: usize, needs: &[Need]) -> Checked {
    if block == case.sizes.len() {
        return pattern::refute_whole(case);
    }
    let step = Step::new(case, block, needs);
    step.choose(case, Partial { nodes: 0, next: 0, missing: case.sizes[block], adms_outside: 0 })
}

/// The choice of one block. A node set is passed over if the later blocks then have too few ADMs
/// for what the nodes need, or too little room for the pairs that are still strangers.
struct Step<'a> {
    block: usize,
    needs: &'a [Need],
    /// The nodes that follow no twin.
    firsts: Set,
    later_adms: usize,
    later_room: usize,
    twice_strangers: usize,
    /// The later ADMs that each node needs if it stays out of the block.
    if_outside: [usize; MAX_NODES],
    /// The same if it joins, by the number of the block's nodes that are no strangers to it.
    if_inside: Vec<[usize; MAX_NODES + 1]>,
    /// The fewest that the nodes from each on need together, by the number of them that join.
    at_best: Vec<[usize; MAX_NODES + 1]>,
}

/// The nodes before `next` are decided.
#[derive(Clone, Copy)]
struct Partial {
    nodes: Set,
    next: usize,
    missing: usize,
    adms_outside: usize,
}

impl<'a> Step<'a> {
    fn new(case: &Case, block: usize, needs: &'a [Need]) -> Self {
        let (n, size, later) = (needs.len(), case.sizes[block], &case.sizes[block + 1..]);
        // A node does best with the largest later blocks, which come first.
        let mut adms_to_serve = vec![0];
        for (index, &size) in later.iter().enumerate() {
            let served = adms_to_serve.len() + case.claim.degree_limit(size);
            adms_to_serve.resize(served.min(n), index + 1);
        }
        adms_to_serve.resize(n, NEVER);
        let mut step = Self {
            block,
            needs,
            firsts: (0..n).filter(|&node| !case.follows_a_twin(node)).map(|node| 1 << node).sum(),
            later_adms: later.iter().sum(),
            later_room: case.room[block + 1..].iter().sum(),
            twice_strangers: needs.iter().map(|need| size_of(need.strangers)).sum(),
            if_outside: [0; MAX_NODES],
            if_inside: vec![[0; MAX_NODES + 1]; n],
            at_best: vec![[NEVER; MAX_NODES + 1]; n + 1],
        };
        step.at_best[n][0] = 0;
        for (node, need) in needs.iter().enumerate().rev() {
            step.if_outside[node] = adms_to_serve[need.requests];
            for known in 1..=size {
                let left = need.requests_after(case.claim.degree_limit(size), size - known);
                step.if_inside[node][known] = adms_to_serve[left];
            }
            let (outside, inside) = (step.if_outside[node], step.if_inside[node][1]);
            for joining in 0..=size {
                let rest = &step.at_best[node + 1];
                let with_it = if joining > 0 { inside + rest[joining - 1] } else { NEVER };
                step.at_best[node][joining] = with_it.min(outside + rest[joining]);
            }
        }
        step
    }

    fn choose(&self, case: &mut Case, mut partial: Partial) -> Checked {
        case.stream.tick()?;
        // Further nodes can only add to those that a member knows already.
        let mut adms = partial.adms_outside + self.at_best[partial.next][partial.missing];
        let (size, mut known_ends) = (case.sizes[self.block], 0);
        for node in elements(partial.nodes) {
            let known = size_of(partial.nodes & !self.needs[node].strangers);
            adms += self.if_inside[node][known];
            known_ends += known - 1;
        }
        let twice_served = size * (size - 1) + 2 * self.later_room;
        if adms > self.later_adms || self.twice_strangers + known_ends > twice_served {
            return Ok(());
        }
        if partial.missing == 0 {
            return case.descend(partial.nodes, |case| self.try_block(case, partial.nodes));
        }
        let (first, missing) = (partial.next, partial.missing - 1);
        for node in first..self.needs.len() - missing {
            if node == first || contains(self.firsts, node) {
                let nodes = partial.nodes | 1 << node;
                self.choose(case, Partial { nodes, next: node + 1, missing, ..partial })?;
            }
            partial.adms_outside += self.if_outside[node];
            if partial.adms_outside + self.at_best[node + 1][missing + 1] > self.later_adms {
                break;
            }
        }
        Ok(())
    }

    fn try_block(&self, case: &mut Case, nodes: Set) -> Checked {
        elements(nodes).for_each(|node| case.toggle(node, self.block));
        if pattern::judge(case, nodes, is_earlier)? {
            let limit = case.claim.degree_limit(case.sizes[self.block]);
            let mut needs = self.needs.to_vec();
            for node in elements(nodes) {
                let Need { strangers, .. } = needs[node];
                let requests = needs[node].requests_after(limit, size_of(strangers & nodes));
                needs[node] = Need { strangers: strangers & !nodes, requests };
            }
            refute_from(case, self.block + 1, &needs)?;
        }
        elements(nodes).for_each(|node| case.toggle(node, self.block));
        Ok(())
    }
}

/// Whether every pattern that begins as this one does has an earlier form: put the chosen blocks of
/// `order` first, and renumber the nodes so that those in the first of them come first, and so on.
fn is_earlier(case: &Case, order: &[usize]) -> bool {
    let mut nodes: Vec<usize> = (0..case.claim.n).collect();
    let absences = |own: Set| order.iter().fold(0, |bits, &block| bits << 1 | !own >> block & 1);
    nodes.sort_by_cached_key(|&node| (case.kind_of(node).0, absences(case.types[node])));
    let renumbered = |&block: &usize| {
        let bit = |(number, &node): (usize, &usize)| (case.blocks[block] >> node & 1) << number;
        nodes.iter().enumerate().map(bit).sum::<Set>()
    };
    order.iter().all(|&block| case.blocks[block] != 0)
        && order.iter().map(renumbered).lt(case.blocks[..order.len()].iter().copied())
}
