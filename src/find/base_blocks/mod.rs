//! Designs that a group of rotations maps to themselves, looked for as their base blocks.
//!
//! For each group, arithmetic gives the base profiles of the dearest design that would be an improvement.
//! Each is a lead, and the leads that come nearest get the most work.

mod backtracking;
mod holdings;
mod lead;
mod node_moves;
mod profiles;
mod vertices;

use fastrand::Rng;
use itertools::Itertools;
pub(crate) use lead::{Lead, first_round, handicap};
pub(crate) use profiles::promising;

use super::finder::{Finder, Workspace, rng_for};
use crate::bounds::BaseProfile;
use crate::model::{Folding, Motion};
use crate::prove::symmetric::{BaseBlockLister, FoldedGraph};
use crate::run::{Halt, Priority, WorkMeter, next_of};

/// With more orbits than this, moving requests does better.
const MAX_ORBITS: usize = 1200;
/// Later ones in arithmetic's order have too little to spare.
const LEADS_PER_GROUP: usize = 40;
/// An untried lead is taken to leave one orbit open, one more for so many places in its group's
/// order, up to the last rank that counts, and one more for so many orbits.
const RANKS_PER_OPEN_ORBIT: usize = 3;
const LAST_RANK_THAT_COUNTS: usize = 12;
const ORBITS_PER_OPEN_ORBIT: usize = 60;

struct RotationGroup {
    folding: Folding,
    /// The vertices of its leads, once they have been listed.
    vertices: Option<usize>,
    leads: Vec<Lead>,
}

pub(super) struct BaseBlocks<'a> {
    workspace: &'a Workspace<'a>,
    groups: Vec<RotationGroup>,
    lister: BaseBlockLister,
}

impl<'a> BaseBlocks<'a> {
    pub fn new(workspace: &'a Workspace<'a>, motions: &[Motion]) -> Self {
        let problem = &workspace.context.problem;
        let few_orbits =
            |motion: &&Motion| problem.requests.len() <= MAX_ORBITS * motion.order(problem.nodes);
        let foldings = motions
            .iter()
            .filter(few_orbits)
            .filter_map(|motion| motion.folding(&problem.instance));
        let usable =
            foldings.filter(|it| workspace.symmetry.is_none() || it.unfolds_symmetrically());
        let groups = usable
            .map(|folding| RotationGroup { folding, vertices: None, leads: vec![] })
            .collect();
        Self { workspace, groups, lister: BaseBlockLister::new(problem.capacity) }
    }
}

impl Finder for BaseBlocks<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let Workspace { context, best_so_far, .. } = self.workspace;
        let (counts, capacity) = (&context.counts, context.problem.capacity);
        let (lower, ceiling) = (best_so_far.lower(), best_so_far.ceiling());
        // No design that is worth finding costs twice the bound.
        let adms = (ceiling - 1).min(2 * lower.max(context.problem.nodes));
        let mut options = Vec::new();
        for (index, group) in self.groups.iter().enumerate() {
            let (order, orbits) = (group.folding.order(), group.folding.orbits.len());
            let priority = |rank: usize, spent: u64, open: Option<usize>| {
                let guess = 1
                    + rank.min(LAST_RANK_THAT_COUNTS) / RANKS_PER_OPEN_ORBIT
                    + orbits / ORBITS_PER_OPEN_ORBIT;
                // A small lead soon has only one orbit open even if it has no design, so its rank
                // goes on counting.
                Priority::after(spent + first_round(orbits))
                    .with_handicap(handicap(open.unwrap_or(guess)))
                    .with_handicap(((1 + rank) * orbits) as f64)
            };
            if adms / order * order < lower {
                continue;
            } else if group.vertices != Some(adms / order) {
                options.push((priority(0, 0, None), index, None));
                continue;
            }
            let open = group.leads.iter().enumerate().filter(|(_, lead)| !lead.is_exhausted);
            for (rank, lead) in open {
                options.push((priority(rank, lead.spent, lead.fewest_open), index, Some(rank)));
            }
        }
        let Some((_, index, rank)) = next_of(options, |option| option.0) else {
            return Ok(false);
        };
        let RotationGroup { folding, vertices, leads } = &mut self.groups[index];
        let Some(rank) = rank else {
            let profiles =
                promising(folding, counts, capacity, *vertices.insert(adms / folding.order()));
            meter.spend(20_000 + 2000 * profiles.len())?;
            *leads = profiles.into_iter().take(LEADS_PER_GROUP).map(Lead::new).collect_vec();
            return self.attempt(rng, meter);
        };
        let meter = best_so_far.meter_for(adms / folding.order() * folding.order(), meter);
        if let Some(design) =
            leads[rank].round(FoldedGraph { folding, counts, lister: &self.lister }, rng, &meter)?
        {
            best_so_far.offer(design)?;
        }
        Ok(true)
    }
}

/// One thread's search for base blocks of prescribed sizes. The first to end ends the others.
pub(crate) fn work_on(
    workspace: &Workspace<'_>,
    folding: &Folding,
    profile: &BaseProfile,
    thread: usize,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let Workspace { context, best_so_far, seed, .. } = workspace;
    let lister = &BaseBlockLister::new(context.problem.capacity);
    let graph = FoldedGraph { folding, counts: &context.counts, lister };
    if let Some(design) =
        Lead::new(profile.clone()).follow(graph, &mut rng_for(*seed, thread), meter)?
    {
        best_so_far.offer(design)?;
    }
    best_so_far.stop.stop();
    Ok(())
}

#[cfg(test)]
mod tests;
