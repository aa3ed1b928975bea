//! Constants that affect speed and memory, and never an answer. Work is as a `WorkMeter` counts it.
//!
//! The limits named `MAX_` may rise but not fall: stored proofs and jobs may reach up to them.

/// The clock is read about every 0.2 ms, which costs nothing and keeps time limits.
pub const POLL_WORK: u64 = 200_000;
/// A turn of about 2 ms is long against a thread switch, and short against any search.
pub const TURN_WORK: u64 = 2_000_000;
/// A core idles briefly at each change of turn, so turns grow up to this factor as a run goes on.
pub const MAX_TURN_STRETCH: u64 = 128;
/// When only the proof is left to do, finders get turns this many times shorter.
pub const DEMOTION: u64 = 8;
/// The splits that do not lead get, between them, turns this many times shorter than the leader's.
pub const RIVALS_DIVISOR: u64 = 2;
/// Up to this many nodes, prices are the likeliest split, and one formula for a whole cost has a chance.
pub const TINY_NODES: usize = 8;

/// On a multipartite graph with more nodes than this, a refutation is seldom within reach, and
/// the provers get such short turns instead.
pub const PROVABLE_NODES: usize = 32;

/// A solver needs about 40 bytes for each literal, so a formula stays near 300 MB and can be
/// dropped in a fraction of a second.
pub const MAX_FORMULA_LITERALS: usize = 8_000_000;
/// Beyond this many demands times nodes, which admits T_256, the ring gets a greedy or constructed design only.
pub const MAX_SEARCH_CELLS: usize = 8_400_000;
/// No level with more profiles than this has ever been within reach.
pub const MAX_PROFILES: usize = 100_000;

/// Node sets are bit masks, and the half-ring table has up to 2^N entries.
pub const MAX_NODE_SET_NODES: usize = 24;
/// The blocks of a pattern are the bits of one word.
pub const MAX_PATTERN_BLOCKS: usize = 63;
/// With up to this many blocks, the pattern search also finds designs quickly.
pub const FEW_BLOCKS: usize = 7;
/// The node sets of listed traffic are tested against every subset of the blocks.
pub const MAX_NODE_TYPE_BLOCKS: usize = 10;
/// Each round of prices goes through all frames. This many admit a bidirectional ring of 12 nodes.
pub const MAX_FRAMES: usize = 8200;
/// The master problem of the prices is dense, with a row for each request and each branching.
pub const MAX_FRAME_REQUESTS: usize = 132;
pub const MAX_FRAME_BLOCKS: usize = 128;
/// In the bound by priced blocks, each step towards the richest block copies a square table with a row
/// for each node and each request. With this many rows it has 3 MB.
pub const MAX_BLOCK_PROGRAM_VARIABLES: usize = 600;
/// Most profiles are refuted well within this. The others are sampled before they are searched.
pub const PATTERN_TRIAL_WORK: u64 = 3_000_000;
/// An argument for all ring orders at once is made if it looks no longer than this.
pub const MAX_ANY_ORDER_WORK: u64 = 30_000_000_000;
/// A split that takes longer than this is cut into shards.
pub const UNDIVIDED_WORK: u64 = 40_000_000;
/// Enough shards to keep the threads level, and few enough that their formulas stay worth building.
pub const SHARDS_PER_THREAD: usize = 4;

/// The cheapest designs nearly always have one of the fewest possible numbers of wavelengths. The
/// descent tries this many of them.
pub const DESCENT_WAVELENGTH_CHOICES: usize = 3;
/// The covering finder tries fewer, because each one costs it a list of blocks.
pub const COVERING_WAVELENGTH_CHOICES: usize = 2;

/// Exact cover pays while the list is about this short; T_17 at C=2 has 22,134 tight blocks.
pub const MAX_COVER_BLOCKS: usize = 60_000;
/// The covering finder takes longer lists than SAT does.
pub const MAX_BEAM_BLOCKS: usize = 300_000;
/// Of blocks that waste nothing it takes more. This many admit T_28 at C=2, and take about 150 MB.
pub const MAX_TIGHT_BEAM_BLOCKS: usize = 1_200_000;
/// What the engine spends on a list before it falls back on profiles.
pub const MAX_LISTING_WORK: u64 = 300_000_000;

/// With more skeletons than this for one size, base blocks are far from tight, and too many to list.
pub const MAX_SKELETONS: usize = 50_000;
/// No list of base blocks has been short when more base profiles than this had enough room.
pub const MAX_BASE_PROFILES: usize = 20_000;
