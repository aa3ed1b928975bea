//! The sizes that the splits take on.
//!
//! These limits may rise but not fall: stored proofs and jobs may reach up to them.

/// A solver needs about 40 bytes for each literal, so a formula stays near 300 MB and can be
/// dropped in a fraction of a second.
pub const MAX_FORMULA_LITERALS: usize = 8_000_000;
/// Beyond this many demands times nodes, which admits T_256, a ring gets only a greedy or a
/// constructed design.
pub const MAX_SEARCH_CELLS: usize = 8_400_000;
/// No cost with more profiles than this has ever been within reach.
pub const MAX_PROFILES: usize = 100_000;
/// Node sets are bit masks, and the table of halves has up to 2^N entries.
pub const MAX_NODE_SET_NODES: usize = 24;
/// The blocks of a pattern are the bits of one word.
pub const MAX_PATTERN_BLOCKS: usize = 63;
/// The node sets of listed traffic are tested against every subset of the blocks.
pub const MAX_NODE_TYPE_BLOCKS: usize = 10;
/// Each round of prices goes through all frames. This many admit a bidirectional ring of 12 nodes.
pub const MAX_FRAMES: usize = 8200;
/// The linear program over frames is dense, with a row for each request and each branching, and
/// there may be a branching for each block.
pub const MAX_FRAME_REQUESTS: usize = 132;
pub const MAX_FRAME_BLOCKS: usize = 128;
/// Exact cover pays while the list is about this short; T_17 at C=2 has 22,134 tight blocks.
pub const MAX_COVER_BLOCKS: usize = 60_000;
/// The work that may go into that list, before the other splits are left to do without it.
pub const MAX_LISTING_WORK: u64 = 300_000_000;
