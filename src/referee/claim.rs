//! The problem, the claim about it, and what one block can hold.
//!
//! N nodes lie on a ring, and each two have one *request*. With `parts`, only nodes of different
//! parts have one, and the claim is about every order of the nodes on the ring. A request goes
//! clockwise along its shorter way, and a diameter either way. On a unidirectional ring it loads
//! every link instead. A *design* shares the requests out among *blocks*, so that no block has more
//! than C on a link. Each block costs one ADM for each node at which one of its requests ends.

use std::fmt;

use super::stream::{Checked, Fields, ensure};

const FORMAT: usize = 1;
const ROUTINGS: [&str; 2] = ["symmetric-shortest", "unidirectional"];

pub(crate) struct Claim {
    pub n: usize,
    pub c: usize,
    pub is_unidirectional: bool,
    /// The sizes of the parts, whose nodes are numbered part by part. T_N has none.
    pub parts: Vec<usize>,
    /// Only designs within these limits are meant.
    pub most_blocks: Option<usize>,
    pub largest_block: usize,
    /// The claim is that no design has fewer ADMs.
    pub lower_bound: usize,
}

impl Claim {
    pub const MAX_NODES: usize = 2000;

    pub(super) fn read(mut fields: Fields) -> Checked<Self> {
        let format = fields.number("format", 0, usize::MAX)?;
        ensure!(format == FORMAT, "format {format} is not known to this referee");
        let n = fields.number("n", 2, Self::MAX_NODES)?;
        let mut limit =
            |key: &str, least| fields.has(key).then(|| fields.number(key, least, usize::MAX));
        let most_blocks = limit("wavelengths", 0).transpose()?;
        let largest_block = limit("block_nodes", 2).transpose()?.unwrap_or(n).min(n);
        let c = fields.number("c", 1, usize::MAX)?;
        let is_unidirectional = fields.choice("routing", ROUTINGS)?;
        let lower_bound = fields.number("lower_bound", 0, usize::MAX)?;
        let parts = if fields.has("parts") { fields.list("parts", 1, n - 1)? } else { vec![] };
        let in_parts: usize = parts.iter().sum();
        ensure!(in_parts == 0 || in_parts == n, "the parts have {in_parts} nodes, not {n}");
        fields.finish()?;
        Ok(Self { n, c, is_unidirectional, parts, most_blocks, largest_block, lower_bound })
    }

    pub(super) fn requests(&self) -> usize {
        pairs(self.n) - self.parts.iter().map(|&part| pairs(part)).sum::<usize>()
    }

    /// C, or the number of pairs if that is less: more capacity changes nothing.
    pub(super) fn capacity(&self) -> usize {
        self.c.min(pairs(self.n))
    }

    /// The number of requests at each node.
    pub(super) fn degrees(&self) -> Vec<usize> {
        let of_part = |&part: &usize| vec![self.n - part; part];
        match self.parts.is_empty() {
            true => vec![self.n - 1; self.n],
            false => self.parts.iter().flat_map(of_part).collect(),
        }
    }

    /// Cut the ring at two links. A request across the cut loads one of them, and on a
    /// unidirectional ring every request loads both. A block carries at most this many of those.
    pub(super) fn cut_capacity(&self) -> usize {
        if self.is_unidirectional { self.capacity() } else { 2 * self.capacity() }
    }

    /// The most pairs among so many nodes that load a cut. It is reached when the cut halves them.
    pub(super) fn across(&self, nodes: usize) -> usize {
        if self.is_unidirectional { pairs(nodes) } else { (nodes / 2) * nodes.div_ceil(2) }
    }

    /// The most of those pairs that one block can carry.
    pub(super) fn carried_across(&self, nodes: usize) -> usize {
        self.across(nodes).min(self.cut_capacity())
    }

    /// The requests that load any cut into two halves of the ring, at least.
    pub(super) fn across_the_ring(&self) -> usize {
        self.across(self.n).saturating_sub(self.parts.iter().map(|&part| self.across(part)).sum())
    }

    /// The most requests at one node of a block: the two links at the node are a cut.
    pub(super) fn degree_limit(&self, size: usize) -> usize {
        self.cut_capacity().min(size - 1)
    }

    /// For each number of nodes, the most requests that a block with so many can hold.
    pub(super) fn room(&self) -> Vec<usize> {
        // The k-th node of a part has no request with the k - 1 before it, so the most requests
        // come from dealing the nodes to the parts in turn.
        let mut mates: Vec<usize> = self.parts.iter().flat_map(|&part| 0..part).collect();
        mates.sort_unstable();
        let room = |size: usize| {
            let offered = pairs(size) - mates.iter().take(size).sum::<usize>();
            offered.min(if self.is_unidirectional { self.capacity() } else { self.gamma(size) })
        };
        (0..=self.largest_block).map(room).collect()
    }

    /// γ(C,p). Shrink the ring to the block's p nodes. Its p links bear a length of Cp in all, and
    /// p pairs lie at each distance, or p/2 at distance p/2. The nearest pairs are the cheapest.
    fn gamma(&self, p: usize) -> usize {
        let (mut length_left, mut requests) = (self.capacity() * p, 0);
        for distance in 1..=p / 2 {
            let is_opposite = 2 * distance == p;
            let taken = (length_left / distance).min(if is_opposite { distance } else { p });
            length_left -= taken * distance;
            requests += taken;
            // With every link full, as many requests would leave each node as arrive. But the end
            // of an opposite pair would have all its nearer pairs too, an odd number in all.
            if is_opposite && taken > 0 && length_left == 0 {
                requests -= 1;
            }
        }
        requests
    }

    /// The fewest blocks of a design. Each link is in equally many of the cuts into halves, so the
    /// mean load is at least half of what crosses one. At a node with an odd number of requests
    /// the two loads differ, and then some link is above the mean.
    pub(super) fn fewest_blocks(&self) -> usize {
        let busiest_link = match self.across_the_ring() {
            all if self.is_unidirectional => all,
            across if self.degrees().iter().any(|degree| degree % 2 == 1) => across / 2 + 1,
            across => across.div_ceil(2),
        };
        busiest_link.div_ceil(self.capacity())
    }
}

pub(super) fn pairs(nodes: usize) -> usize {
    nodes * nodes.saturating_sub(1) / 2
}

pub(super) fn joined(numbers: &[usize]) -> String {
    numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

impl fmt::Display for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { n, c, parts, largest_block, lower_bound, .. } = self;
        let graph = if parts.is_empty() { format!("T_{n}") } else { format!("K{}", joined(parts)) };
        let terms = [
            (!parts.is_empty()).then(|| ", in any ring order".to_owned()),
            self.is_unidirectional.then(|| ", on a unidirectional ring".to_owned()),
            self.most_blocks.map(|most| format!(", with at most {most} wavelengths")),
            (largest_block < n).then(|| format!(", with at most {largest_block} nodes in a block")),
        ];
        let bound = format!("has no design with fewer than {lower_bound} ADMs");
        match terms.into_iter().flatten().collect::<String>().as_str() {
            "" => write!(f, "{graph} with C={c} {bound}: A({c},{n}) >= {lower_bound}."),
            terms => write!(f, "{graph} with C={c}{terms}, {bound}."),
        }
    }
}
