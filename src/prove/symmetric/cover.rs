//! Symmetric designs of one cost, as an exact cover of the orbits of requests.
//!
//! Such a design has a base profile whose vertices make up its cost. None of its base blocks leaves
//! more room or load unused than the whole profile has to spare. All base blocks within those
//! limits are listed, so if no cover by them has that few vertices, there is no such design.

use std::collections::BTreeMap;
use std::ops::ControlFlow::Continue;

use itertools::Itertools;

use super::{BaseBlockLister, FoldedGraph, Listing, OpenOrbits};
use crate::bounds::{BaseProfile, BaseSize, Spare};
use crate::encode::exact_cover;
use crate::model::{BaseBlock, Chord, Design, Folding};
use crate::prove::proof::solve_logged;
use crate::run::{Halt, WorkMeter};
use crate::sat::SeededSolver;
use crate::state::limits::MAX_COVER_BLOCKS;
use crate::state::{BestSoFar, Context};

/// No list of base blocks has been short when more base profiles than this had enough room.
const MAX_BASE_PROFILES: usize = 20_000;

/// Refutes one cost after another, until the next has a design or too many base blocks.
pub(crate) fn refute_rising_costs(
    context: &Context,
    folding: &Folding,
    best_so_far: &BestSoFar<'_>,
    solver: SeededSolver,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let (lister, order) = (BaseBlockLister::new(context.problem.capacity), folding.order());
    OpenOrbits::new(folding)?;
    let graph = FoldedGraph { folding, counts: &context.counts, lister: &lister };
    for vertices in best_so_far.lower().div_ceil(order).. {
        best_so_far.raise_symmetric_bound(vertices * order);
        let meter = best_so_far.meter_for(vertices * order, meter);
        meter.poll()?;
        if let Some(design) = design_with(vertices, graph, solver, &meter)? {
            best_so_far.offer(design)?;
            break;
        }
    }
    Ok(())
}

/// A symmetric design with at most this many vertices, or `None` if none has exactly that many.
pub(super) fn design_with(
    vertices: usize,
    graph: FoldedGraph<'_>,
    solver: SeededSolver,
    meter: &WorkMeter,
) -> Result<Option<Design>, Halt> {
    let FoldedGraph { folding, counts, lister } = graph;
    // The sizes with the fewest vertices come first.
    let mut spares = BTreeMap::<(usize, BaseSize), Spare>::new();
    for profile in
        BaseProfile::with_enough_room(folding, counts, vertices, MAX_BASE_PROFILES, meter)?
    {
        let Some(spare) = graph.spare(&profile) else { continue };
        for &size in profile.sizes() {
            let most = spares.entry((size.vertices, size)).or_default();
            *most = Spare { room: most.room.max(spare.room), load: most.load.max(spare.load) };
        }
    }
    // Blocks with one set of orbits are alike to a cover, so the one with the fewest vertices serves.
    let mut tight = BTreeMap::<Vec<usize>, (usize, BaseBlock)>::new();
    let mut open = OpenOrbits::new(folding)?;
    let orbit_of = |chord: &Chord| folding.orbit_of(chord.start % folding.step, chord.length);
    for ((_, size), spare) in spares {
        let room = size.room(counts);
        for orbits in room.saturating_sub(spare.room).max(1)..=room.min(folding.orbits.len()) {
            let listing = Listing { size, orbits, spare_load: spare.load };
            _ = lister.each(listing, &mut open, 0, meter, &mut |chords, _, _| {
                meter.spend(1000)?;
                let block = || BaseBlock { fixed_by: size.fixed_by, chords: chords.to_vec() };
                let held = chords.iter().filter_map(orbit_of).sorted().collect();
                tight.entry(held).or_insert_with(|| (size.vertices, block()));
                if tight.len() > MAX_COVER_BLOCKS { Err(Halt::TooLarge) } else { Ok(Continue(())) }
            })?;
        }
    }
    let choices = tight.iter().map(|(orbits, (vertices, _))| (orbits.clone(), [*vertices]));
    let (cnf, variables) = exact_cover(folding.orbits.len(), choices, [vertices], meter)?;
    Ok(solve_logged(solver, &cnf, true, None, meter)?.map(|model| {
        let chosen =
            tight.into_values().zip(variables).filter(|&(_, variable)| model.holds(variable));
        folding.unfold(&chosen.map(|((_, block), _)| block).collect_vec())
    }))
}
