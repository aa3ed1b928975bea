//! Shares one thread's work among the finders.

use itertools::Itertools;

use super::Workspace;
use super::base_blocks::BaseBlocks;
use super::covering::Covering;
use super::descent::Descent;
use super::finder::{Finder, rng_for};
use super::repack::Repack;
use super::request_moves::RequestMoves;
use super::seating::Seating;
use crate::encode::Context;
use crate::model::{Motion, Traffic};
use crate::prove::cases::Family;
use crate::run::tuning::{DEMOTION, FEW_BLOCKS, MAX_NODE_SET_NODES, TURN_WORK};
use crate::run::{Halt, Technique, WorkMeter};

/// An attempt is booked at no less than this, so that one which only waits gives way.
const LEAST_ATTEMPT: u64 = 500_000;
/// A latecomer waits until the others have had this much work for each of their shares.
const LATE: u64 = 5_000_000;

/// The first divisor of the finders' turns once the provers are close, and the work of all threads
/// with no better design that adds as much again. With few blocks the pattern search meets designs
/// as well as any finder, and the finders give way early.
const BESIDE_PATTERNS: (u64, u64) = (DEMOTION, 25_000_000);
const BESIDE_OTHERS: (u64, u64) = (1, 3_000_000_000);

struct Member<'a> {
    finder: Box<dyn Finder + 'a>,
    share: u64,
    spent: u64,
}

pub(crate) fn work(workspace: &Workspace<'_>, index: usize, meter: &WorkMeter) -> Result<(), Halt> {
    let Workspace { context, best_so_far, seed, threads, symmetry, .. } = *workspace;
    let mut rng = rng_for(seed, index);
    let (mut members, mut latecomer) = (Vec::new(), None);
    let mut enter = |share, finder| members.push(Member { finder, share, spent: 0 });
    let uses = |technique| context.techniques.has(technique);
    let motions = symmetry.map_or_else(|| useful_motions(context), |motion| vec![motion]);
    if uses(Technique::LocalSearch) || symmetry.is_some() {
        // The larger the ring, the less a single request can change.
        let share = (context.problem.nodes.pow(2) as u64 / 100).clamp(2, 60);
        if uses(Technique::BaseBlocks) { enter(share, Box::new(BaseBlocks::new(workspace, &motions)) as Box<dyn Finder>); }
        if let Some(seating) = (symmetry.is_none() && uses(Technique::PartialDesigns)).then(|| Seating::new(workspace)).flatten() {
            if *context.problem.instance.traffic() == Traffic::AllToAll {
                enter(2 * share + 4, Box::new(seating));
            } else {
                // The best gadgets are tight, and base blocks find those far sooner.
                let share = share / 8 + 1;
                latecomer = Some(Member { finder: Box::new(seating), share, spent: share * LATE });
            }
        }
        if symmetry.is_none() && uses(Technique::Repacking) && matches!(context.problem.instance.traffic(), Traffic::Listed(_)) {
            enter(
                if context.problem.has_unit_requests() { 6 } else { 24 },
                Box::new(Repack::new(workspace)),
            );
        }
        if uses(Technique::RequestMoves) { let x = std::env::var("X").unwrap_or_default(); enter(6, Box::new(RequestMoves::new(workspace, motions.iter().copied().filter(|m| !(x == "plain" && *m == Motion::IDENTITY) && !(x=="folded" && *m != Motion::IDENTITY)).collect()))); }
        if uses(Technique::Beam) {
            enter(3, Box::new(Covering::new(workspace, motions)));
        }
    }
    if uses(Technique::Descent) && symmetry.is_none() && context.problem.nodes <= MAX_NODE_SET_NODES
    {
        enter(2, Box::new(Descent::new(workspace)));
    }
    match &*std::env::var("X").unwrap_or_default() { "early" => members.extend(latecomer.map(|it| Member{spent:0, ..it})), _ => members.extend(latecomer) }
    let blocks = context.counts.least_wavelengths;
    let prover_finds = blocks <= FEW_BLOCKS && Family::patterns_apply(context, blocks);
    let (first_divisor, patience) = if prover_finds { BESIDE_PATTERNS } else { BESIDE_OTHERS };
    // The cost to beat, and the work done when it last fell.
    let mut last_success = (0, 0);
    while let Some(next) = members.iter().position_min_by_key(|member| member.spent / member.share)
    {
        if best_so_far.ceiling() != last_success.0 {
            last_success = (best_so_far.ceiling(), meter.spent());
        }
        let is_close = workspace.has_prover && best_so_far.ceiling() <= best_so_far.lower() + 2;
        let failures = (meter.spent() - last_success.1) * threads as u64 / patience;
        let divisor = if is_close { first_divisor * DEMOTION.min(1 + failures) } else { 1 };
        meter.set_turn_length(TURN_WORK / divisor);
        let before = meter.spent();
        match members[next].finder.attempt(&mut rng, meter) {
            Ok(true) | Err(Halt::Interrupted) => {
                let work = (meter.spent() - before).max(LEAST_ATTEMPT);
                members[next].spent += work / members[next].finder.favour();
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
