//! Designs that a group of rotations maps to themselves, looked for as their base blocks.
//!
//! For each group, arithmetic gives the base profiles of the dearest design that would be news.
//! Each is a lead, and the leads that come nearest get the most work.

mod backtracking;
mod holdings;
mod lead;
mod node_moves;
mod profiles;
mod seats;

use fastrand::Rng;
use itertools::Itertools;
pub(crate) use lead::{Ground, Lead, first_round, handicap};
pub(crate) use profiles::promising;

use super::finder::{Finder, Workspace, rng_for};
use crate::bounds::BaseProfile;
use crate::model::{Folding, Motion};
use crate::prove::symmetric::Lister;
use crate::run::{Halt, WorkMeter};

/// With more orbits than this, moving requests does better.
const MAX_ORBITS: usize = 1200;
const LEADS_PER_GROUP: usize = 40;

struct Group {
    folding: Folding,
    /// The seats of its leads, once they have been listed.
    seats: Option<usize>,
    leads: Vec<Lead>,
}

pub(super) struct BaseBlocks<'a> {
    workspace: &'a Workspace<'a>,
    groups: Vec<Group>,
    lister: Lister,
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
        let groups = usable.map(|folding| Group { folding, seats: None, leads: vec![] }).collect();
        Self { workspace, groups, lister: Lister::new(problem.capacity) }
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
            let urgency = |rank: usize, spent: u64, open: Option<usize>| {
                let guess = 1 + rank.min(12) / 3 + orbits / 60;
                // Small leads come within one orbit of a design that they do not have, so the rank still counts.
                let doubt = ((1 + rank) * orbits) as f64;
                (spent + first_round(orbits)) as f64 * handicap(open.unwrap_or(guess)) * doubt
            };
            if adms / order * order < lower {
                continue;
            } else if group.seats != Some(adms / order) {
                options.push((urgency(0, 0, None), index, None));
                continue;
            }
            let open = group.leads.iter().enumerate().filter(|(_, lead)| !lead.is_exhausted);
            options.extend(
                open.map(|(rank, it)| (urgency(rank, it.spent, it.fewest_open), index, Some(rank))),
            );
        }
        let Some((_, index, rank)) = options.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(false);
        };
        let Group { folding, seats, leads } = &mut self.groups[index];
        let Some(rank) = rank else {
            let profiles =
                promising(folding, counts, capacity, *seats.insert(adms / folding.order()));
            meter.spend(20_000 + 2000 * profiles.len())?;
            *leads = profiles.into_iter().take(LEADS_PER_GROUP).map(Lead::new).collect_vec();
            return self.attempt(rng, meter);
        };
        let meter = best_so_far.meter_for(adms / folding.order() * folding.order(), meter);
        if let Some(design) =
            leads[rank].round(Ground { folding, counts, capacity }, &self.lister, rng, &meter)?
        {
            best_so_far.offer(design)?;
        }
        Ok(true)
    }
}

/// One thread's search for base blocks of prescribed sizes. The first to end ends the others.
pub(crate) fn work_on(
    workspace: &Workspace<'_>,
    (folding, profile): (&Folding, &BaseProfile),
    thread: usize,
    meter: &WorkMeter,
) -> Result<(), Halt> {
    let Workspace { context, best_so_far, seed, .. } = workspace;
    let ground = Ground { folding, counts: &context.counts, capacity: context.problem.capacity };
    if let Some(design) =
        Lead::new(profile.clone()).follow(ground, &mut rng_for(*seed, thread), meter)?
    {
        best_so_far.offer(design)?;
    }
    best_so_far.stop.stop();
    Ok(())
}

#[cfg(test)]
mod tests;
