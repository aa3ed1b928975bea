//! What do the ADMs for each request tend to as the ring grows?

use std::sync::Mutex;

use num_rational::BigRational;

use super::{Event, Options};
use crate::bounds::closed_forms::triangular_split;
use crate::bounds::{Limit, WeightedBlock, require_limit_question};
use crate::find::fractional::{self, LimitRing};
use crate::find::rng_for;
use crate::model::{Error, Instance, MAX_FOLDED_NODES, Result, Routing, bad_input};
use crate::run::{Stop, Threads, WorkMeter, lock, memory};

/// Rings of this many times the nodes of a full block are tried, unless one is named. Small rings
/// come first, since their certificates are short.
const RING_FACTORS: [usize; 5] = [1, 2, 3, 4, 6];
/// The work on each of them, without a time limit.
const EFFORT: u64 = 2_000_000_000;
/// Above this C they get far less, since the blocks are too large for a search to meet the formula soon.
const LAST_THOROUGH_C: usize = 21;
const EFFORT_FOR_LARGE_C: u64 = 100_000_000;
/// Only a field of many thousands of elements has labels for a master of a higher index.
const MAX_INDEX: usize = 32;

fn require_searchable_limit(c: usize, routing: Routing, nodes: Option<usize>) -> Result<()> {
    require_limit_question(c, routing, nodes)?;
    if let Some(nodes) = nodes.filter(|&nodes| nodes > MAX_FOLDED_NODES) {
        bad_input!("{nodes} nodes are beyond the limit of {MAX_FOLDED_NODES} for this search");
    }
    // The first gadget has a block of k arcs at each of its nodes, and is held twice.
    let k = triangular_split(c).0;
    let arcs = k * nodes.unwrap_or(2 * k + 2);
    let bytes = 2 * arcs * size_of::<[usize; 2]>();
    memory::require(bytes, format_args!("a fractional gadget for C={c}"))
}

/// Bounds the limit of ADMs for each request, for all-to-all traffic under the default or the free
/// routing. The upper bound is a fractional gadget on `nodes` nodes, or on a small ring that meets
/// the lower bound if one does. A search that is stopped gives the best so far.
///
/// ```
/// use ringgroom::{Options, Routing, limit, read_limit, write_limit};
///
/// let found = limit(2, Routing::default(), None, &Options::new())?;
/// assert_eq!((found.lower(), found.upper().to_string()), (found.upper(), "11/16".into()));
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("c2.json");
/// write_limit(&path, &found)?;
/// assert_eq!(read_limit(&path)?.upper(), found.upper());
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn limit(c: usize, routing: Routing, nodes: Option<usize>, options: &Options) -> Result<Limit> {
    require_searchable_limit(c, routing, nodes)?;
    let (settings, block) = (options.start_clock(), 2 * triangular_split(c).0 + 2);
    let rings = nodes.map_or_else(|| RING_FACTORS.map(|it| it * block).to_vec(), |it| vec![it]);
    let is_unbounded = nodes.is_some() || options.time_limit.is_some();
    let usual = if c > LAST_THOROUGH_C { EFFORT_FOR_LARGE_C } else { EFFORT };
    let effort = if is_unbounded { u64::MAX } else { usual };
    let found = Mutex::new(Vec::new());
    let is_met = |limit: &Limit| limit.lower() == limit.upper();
    let rings =
        rings.iter().enumerate().filter(|&(index, &nodes)| index == 0 || nodes <= MAX_FOLDED_NODES);
    // Even a search that is stopped at once has a gadget to give, so the threads do not heed that.
    let threads = Threads { stop: &Stop::new(), ..settings.threads() };
    threads.each(rings.collect(), |(index, &nodes), _| {
        if index == 0 || !(settings.stop.has_fired() || lock(&found).iter().any(is_met)) {
            options.tell(Event::Started(&Instance::all_to_all(nodes, c)?));
            let meter = WorkMeter::new(settings.stop.clone()).limited(effort);
            let ring = LimitRing { nodes, capacity: c, routing };
            let blocks = fractional::cheapest(ring, &mut rng_for(settings.seed, index), &meter);
            let bug = |fault| Error::Failure(format!("a bug: a bad fractional gadget: {fault}"));
            let limit = Limit::checked(c, routing, nodes, blocks).map_err(bug)?;
            lock(&found).push(limit);
        }
        Ok(())
    })?;
    let found = std::mem::take(&mut *lock(&found)).into_iter();
    found
        .min_by_key(|limit| (limit.upper().clone(), limit.nodes()))
        .ok_or_else(|| Error::Failure("no ring was tried".into()))
}

/// As [`limit`] under the default routing, but the weights are all 1/`index`. Such a fractional gadget
/// is a *master*, which constructions lift. One thread searches, for a few seconds unless there is
/// a time limit.
pub fn limit_by_master(c: usize, nodes: usize, index: usize, options: &Options) -> Result<Limit> {
    let (settings, routing) = (options.start_clock(), Routing::SymmetricShortest);
    require_searchable_limit(c, routing, Some(nodes))?;
    if !(1..=MAX_INDEX).contains(&index) {
        bad_input!("the index of a master must be from 1 to {MAX_INDEX}, not {index}");
    }
    options.tell(Event::Started(&Instance::all_to_all(nodes, c)?));
    let effort = if options.time_limit.is_some() { u64::MAX } else { EFFORT };
    let meter = WorkMeter::new(settings.stop.clone()).limited(effort);
    let ring = LimitRing { nodes, capacity: c, routing };
    let master = fractional::master::cheapest(ring, index, &mut rng_for(settings.seed, 0), &meter);
    let weighted = |arcs| WeightedBlock { weight: BigRational::new(1.into(), index.into()), arcs };
    Limit::checked(c, routing, nodes, master.blocks.into_iter().map(weighted).collect())
        .map_err(|fault| Error::Failure(format!("a bug: a bad master: {fault}")))
}
