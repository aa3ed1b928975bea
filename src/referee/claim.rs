//! The problem, and the claim about it that the first line of the stream makes.
//!
//! N nodes lie on a ring, and a *link* joins each to the next. Every two nodes have one *request*.
//! That instance is called T_N. With `parts`, only nodes of different parts have a request, and
//! the claim is about every order of the nodes on the ring.
//!
//! A request runs clockwise, from the end that makes its way the shorter one, and *loads* the
//! links on that way. A request between opposite nodes, a *diameter*, may run from either end. On
//! a unidirectional ring a request loads every link instead.
//!
//! A *design* shares the requests out among *blocks*, so that no link is loaded by more than C
//! requests of one block. The nodes of a block are the ends of its requests, and their number is
//! its *size*. Each of them needs one ADM, so the *cost* of a design is the sum of its blocks'
//! sizes. The claim is that no design costs less than `lower_bound`.

use std::fmt;

use super::fields::{Fields, joined};
use super::refusal::{Checked, ensure};

/// The one format of the stream that this referee reads.
const FORMAT: usize = 1;

pub(crate) struct Claim {
    pub n: usize,
    pub c: usize,
    pub is_unidirectional: bool,
    /// The sizes of the parts, whose nodes are numbered part by part. T_N has none.
    pub parts: Vec<usize>,
    /// If this is given, only designs with at most so many blocks are meant.
    pub most_blocks: Option<usize>,
    /// Only designs with no larger block are meant. This is at most N.
    pub largest_block: usize,
    /// The claim is that no design has fewer ADMs.
    pub lower_bound: usize,
}

impl Claim {
    /// Counting takes some N² steps, and with this limit its products fit 64 bits with ease.
    pub const MAX_NODES: usize = 2000;

    pub(super) fn read(mut fields: Fields) -> Checked<Self> {
        let format = fields.number("format", 0, usize::MAX)?;
        ensure!(format == FORMAT, "format {format} is not known to this referee");
        let n = fields.number("n", 2, Self::MAX_NODES)?;
        let most_blocks = fields.optional_number("wavelengths", 0)?;
        let largest_block = fields.optional_number("block_nodes", 2)?.unwrap_or(n).min(n);
        let c = fields.number("c", 1, usize::MAX)?;
        let routing = fields.word("routing", &["symmetric-shortest", "unidirectional"])?;
        let is_unidirectional = routing == "unidirectional";
        let lower_bound = fields.number("lower_bound", 0, usize::MAX)?;
        // No part has all the nodes, so every node has a request.
        let parts = if fields.has("parts") { fields.list("parts", 1, n - 1)? } else { vec![] };
        let in_parts: usize = parts.iter().sum();
        ensure!(parts.is_empty() || in_parts == n, "the parts have {in_parts} nodes, not {n}");
        fields.finish()?;
        Ok(Self { n, c, is_unidirectional, parts, most_blocks, largest_block, lower_bound })
    }

    /// The number of requests.
    pub(super) fn requests(&self) -> usize {
        let within_parts: usize = self.parts.iter().map(|&part| pairs(part)).sum();
        pairs(self.n) - within_parts
    }

    /// C, or the number of pairs of nodes if that is less: more capacity changes nothing.
    #[inline]
    pub(super) fn capacity(&self) -> usize {
        self.c.min(pairs(self.n))
    }

    /// The number of requests at each node.
    pub(super) fn degrees(&self) -> Vec<usize> {
        if self.parts.is_empty() {
            return vec![self.n - 1; self.n];
        }
        self.parts.iter().flat_map(|&part| vec![self.n - part; part]).collect()
    }
}

/// The number of pairs among so many nodes.
#[inline]
pub(super) fn pairs(nodes: usize) -> usize {
    (nodes * nodes.saturating_sub(1)) / 2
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
