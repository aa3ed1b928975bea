//! The finder: shares its work among the ways to look for a cheaper design. It proves nothing.

use fastrand::Rng;
use itertools::Itertools;

use super::Engine;
use super::covering::Covering;
use super::descent::Descent;
use super::recipes::Annealing;
use crate::cases::Family;
use crate::encode::Context;
use crate::model::Motion;
use crate::pace::{Halt, Pace};
use crate::technique::Technique;
use crate::tuning::{FINDER_DEMOTION, MAX_NODE_SET_NODES, TURN_WORK};

/// An attempt is booked at no less than this, so that one which only waits gives way.
const LEAST_ATTEMPT: u64 = 500_000;

pub(super) trait Strategy {
    /// Makes one attempt, of a length that grows from call to call. False once none is left.
    fn attempt(&mut self, rng: &mut Rng, pace: &Pace) -> Result<bool, Halt>;
}

struct Entry<'a> {
    strategy: Box<dyn Strategy + 'a>,
    share: u64,
    spent: u64,
}

pub(super) fn work(engine: &Engine<'_>, index: usize, pace: &Pace) -> Result<(), Halt> {
    let Engine { context, settings, board } = engine;
    let mut rng = Rng::with_seed(settings.seed.wrapping_mul(1 << 20).wrapping_add(index as u64));
    let mut entries = Vec::new();
    let mut enter = |share, strategy| entries.push(Entry { strategy, share, spent: 0 });
    let uses = |technique| context.techniques.has(technique);
    let motions = settings.symmetry.map_or_else(|| useful_motions(context), |motion| vec![motion]);
    if uses(Technique::LocalSearch) || settings.symmetry.is_some() {
        enter(6, Box::new(Annealing::new(engine, motions.clone())));
        if uses(Technique::Cover) {
            enter(3, Box::new(Covering::new(engine, motions)));
        }
    }
    if uses(Technique::Descent)
        && settings.symmetry.is_none()
        && context.problem.nodes <= MAX_NODE_SET_NODES
    {
        enter(2, Box::new(Descent::new(engine)));
    }
    while let Some(next) = entries.iter().position_min_by_key(|entry| entry.spent / entry.share) {
        // The split by node sets finds designs as well as any finder once it is close.
        let is_close = board.ceiling() <= board.lower() + 2
            && Family::node_sets_apply(context, context.counts.least_wavelengths + 2);
        pace.set_turn_length(if is_close { TURN_WORK / FINDER_DEMOTION } else { TURN_WORK });
        let before = pace.spent();
        match entries[next].strategy.attempt(&mut rng, pace) {
            Ok(true) | Err(Halt::Interrupted) => {
                entries[next].spent += (pace.spent() - before).max(LEAST_ATTEMPT)
            }
            Ok(false) | Err(Halt::TooLarge) => drop(entries.remove(next)),
            Err(failure) => return Err(failure),
        }
        // Waiting counts as work too, or a finder with nothing else to do would wait for ever.
        pace.spend(LEAST_ATTEMPT as usize / 100)?;
        pace.poll()?;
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
