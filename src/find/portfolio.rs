//! Shares one thread's work among the finders.

use super::Workspace;
use super::base_blocks::BaseBlocks;
use super::covering::Covering;
use super::finder::{Finder, rng_for};
use super::partial_designs::PartialDesigns;
use super::repack::Repack;
use super::request_moves::RequestMoves;
use crate::model::{Motion, Traffic};
use crate::prove::cases::{FEW_BLOCKS, Family, TINY_NODES};
use crate::run::{Halt, Priority, TURN_WORK, Technique, WorkMeter, next_of};
use crate::state::Context;

/// An attempt is booked at no less than this, so that one which only waits gives way.
const LEAST_ATTEMPT: u64 = 500_000;

// The shares of the finders, which were fitted to the rows of `scripts/ablation.py`.
const REQUEST_MOVES_SHARE: u64 = 6;
const BEAM_SHARE: u64 = 3;
const REPACKING_SHARE: u64 = 6;
/// Only repacking can cut a demand of several units wherever it likes.
const REPACKING_SHARE_WITH_UNITS: u64 = 24;

/// The larger the ring, the less a single request can change, so this grows with the requests.
fn base_blocks_share(nodes: usize) -> u64 {
    (nodes.pow(2) as u64 / 100).clamp(2, 60)
}

/// Partial designs hold most records for T_N. The best gadgets are tight, and base blocks find those
/// far sooner.
fn partial_designs_share(nodes: usize, traffic: &Traffic) -> u64 {
    let others = base_blocks_share(nodes);
    if *traffic == Traffic::AllToAll { 2 * others + 4 } else { others / 8 + 1 }
}

/// How the finders give way once the bound is within [`CLOSE_GAP`] of the cost to beat.
struct Retreat {
    /// Their turns are at once so many times shorter than the provers'.
    divisor: u64,
    /// After each such amount of work on all threads with no better design, the divisor grows by
    /// as much again, up to [`MAX_RETREATS`] times.
    patience: u64,
}

/// With a gap this small, the provers may well end the search by themselves.
const CLOSE_GAP: usize = 2;
/// The finders never stop altogether, since the last cost may be one that has a design.
const MAX_RETREATS: u64 = 8;
/// With few blocks the pattern search meets designs as well as any finder.
const BESIDE_PATTERNS: Retreat = Retreat { divisor: 8, patience: 25_000_000 };
/// On a tiny ring, a design that is not found within moments is seldom there.
const ON_A_TINY_RING: Retreat = Retreat { divisor: 1, patience: 100_000_000 };
const BESIDE_OTHERS: Retreat = Retreat { divisor: 1, patience: 3_000_000_000 };

struct Member<'a> {
    finder: Box<dyn Finder + 'a>,
    share: u64,
    spent: u64,
}

/// The finders that apply and are switched on.
fn members<'a>(workspace: &'a Workspace<'a>) -> Vec<Member<'a>> {
    let Workspace { context, symmetry, .. } = *workspace;
    let (problem, uses) = (&context.problem, |technique| context.techniques.has(technique));
    let motions = symmetry.map_or_else(|| useful_motions(context), |motion| vec![motion]);
    let mut members = Vec::new();
    let mut enter =
        |share, finder: Box<dyn Finder + 'a>| members.push(Member { finder, share, spent: 0 });
    if uses(Technique::BaseBlocks) {
        enter(base_blocks_share(problem.nodes), Box::new(BaseBlocks::new(workspace, &motions)));
    }
    if uses(Technique::PartialDesigns)
        && symmetry.is_none()
        && PartialDesigns::applies(&problem.instance)
    {
        let share = partial_designs_share(problem.nodes, problem.instance.traffic());
        enter(share, Box::new(PartialDesigns::new(workspace)));
    }
    let is_listed = matches!(problem.instance.traffic(), Traffic::Listed(_));
    if uses(Technique::Repacking) && symmetry.is_none() && is_listed {
        let share =
            if problem.has_unit_requests() { REPACKING_SHARE } else { REPACKING_SHARE_WITH_UNITS };
        enter(share, Box::new(Repack::new(workspace)));
    }
    if uses(Technique::RequestMoves) {
        enter(REQUEST_MOVES_SHARE, Box::new(RequestMoves::new(workspace, motions.clone())));
    }
    if uses(Technique::Beam) {
        enter(BEAM_SHARE, Box::new(Covering::new(workspace, motions)));
    }
    members
}

pub(crate) fn work(workspace: &Workspace<'_>, index: usize, meter: &WorkMeter) -> Result<(), Halt> {
    let Workspace { context, best_so_far, seed, threads, .. } = *workspace;
    let (mut members, mut rng) = (members(workspace), rng_for(seed, index));
    let blocks = context.counts.least_wavelengths;
    let prover_finds = blocks <= FEW_BLOCKS && Family::patterns_apply(context, blocks);
    let retreat = match (prover_finds, context.problem.nodes <= TINY_NODES) {
        (true, _) => BESIDE_PATTERNS,
        (false, true) => ON_A_TINY_RING,
        (false, false) => BESIDE_OTHERS,
    };
    let (mut to_beat, mut spent_when_it_fell) = (0, 0);
    let priority = |it: &Member<'_>| Priority::after(it.spent).with_share(it.share as f64);
    while let Some(next) = next_of(0..members.len(), |&index| priority(&members[index])) {
        if best_so_far.ceiling() != to_beat {
            (to_beat, spent_when_it_fell) = (best_so_far.ceiling(), meter.spent());
        }
        let is_close = workspace.has_prover && to_beat <= best_so_far.lower() + CLOSE_GAP;
        let failures = (meter.spent() - spent_when_it_fell) * threads as u64 / retreat.patience;
        let divisor = if is_close { retreat.divisor * MAX_RETREATS.min(1 + failures) } else { 1 };
        meter.set_turn_length(TURN_WORK / divisor);
        let (member, before) = (&mut members[next], meter.spent());
        match member.finder.attempt(&mut rng, meter) {
            Ok(true) | Err(Halt::Interrupted) => {
                let work = (meter.spent() - before).max(LEAST_ATTEMPT);
                member.spent += (work as f64 / member.finder.favour()) as u64;
            }
            Ok(false) | Err(Halt::TooLarge) => drop(members.remove(next)),
            Err(failure) => return Err(failure),
        }
        // Waiting counts as work too, or a finder with nothing else to do would wait for ever.
        meter.spend(LEAST_ATTEMPT as usize / 100)?;
        meter.poll()?;
    }
    Ok(())
}

/// One generator for each group of rotations, and one reflection of each kind (turning the ring
/// makes the others), largest group first and no symmetry last.
fn useful_motions(context: &Context) -> Vec<Motion> {
    let n = context.problem.nodes;
    if !context.problem.has_unit_requests() {
        return vec![Motion::IDENTITY];
    }
    let others = || context.symmetries[1..].iter().copied();
    let rotations =
        others().filter(|m| matches!(m, Motion::Rotation { step } if n.is_multiple_of(*step)));
    let reflections = others().filter(|m| matches!(m, Motion::Reflection { .. }));
    let turns = others().count().div_ceil(2);
    let reflections = reflections.take(if turns.is_multiple_of(2) { 2 } else { 1 });
    rotations.chain(reflections).chain([Motion::IDENTITY]).collect()
}
