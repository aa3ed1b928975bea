//! The workers of a search. Those of one core take turns on it.

use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use super::Settings;
use crate::find::base_blocks::{self, Lead};
use crate::find::{Workspace, portfolio};
use crate::model::{Folding, Result};
use crate::prove::{Prover, block_prices, symmetric};
use crate::run::{Halt, TURN_WORK, Technique, TurnLength, Turns, WorkMeter, run_all};

#[derive(Clone, Copy)]
enum Role<'a> {
    /// Takes the tasks of the split with this number.
    Prover(usize),
    BlockPrices,
    /// Refutes the costs of the designs that have the prescribed rotation.
    SymmetricProver(&'a Folding),
    Finder,
}

/// Runs them to their end, and says whether one has used up its effort.
pub(super) fn run(
    workspace: &Workspace<'_>,
    prover: &Prover<'_>,
    settings: &Settings,
) -> Result<bool> {
    let Workspace { context, best_so_far, has_prover, .. } = *workspace;
    let folding = settings.symmetry.and_then(|motion| motion.folding(&context.problem.instance));
    if let Some(profile) = &settings.base_profile {
        Lead::require_sense(folding.as_ref(), context, profile)?;
    }
    // These two are not divided among the cores, so only the first has one.
    let undivided = match &folding {
        _ if !settings.proves || settings.base_profile.is_some() => None,
        Some(folding) => {
            context.techniques.has(Technique::Cover).then_some(Role::SymmetricProver(folding))
        }
        None => (has_prover && !settings.evidence.is_wanted() && block_prices::apply(context))
            .then_some(Role::BlockPrices),
    };
    // The provers have the first turns, since they settle most small questions within them. On a
    // large ring the finder does so more often, and then the provers need not even build their tables.
    let roles_on = |core: usize| {
        let provers = (0..prover.splits()).filter(|_| has_prover).map(Role::Prover);
        let mut roles = provers.chain(undivided.filter(|_| core == 0)).collect_vec();
        roles.insert(if prover.is_beyond_proof { 0 } else { roles.len() }, Role::Finder);
        roles.into_iter().map(move |role| (core, role))
    };
    let workers = (0..settings.threads).flat_map(roles_on).collect_vec();
    let turns_on = |core| Turns::new(workers.iter().positions(|&(own, _)| own == core));
    let cores = (0..settings.threads).map(turns_on).collect_vec();

    let play = |core: usize, role: Role<'_>, meter: &WorkMeter| -> Result<(), Halt> {
        match (role, folding.as_ref().zip(settings.base_profile.as_ref())) {
            (Role::Prover(split), _) => prover.work(split, meter),
            (Role::BlockPrices, _) => block_prices::bound_by_prices(context, best_so_far, meter),
            (Role::SymmetricProver(folding), _) => {
                let solver = settings.case_solver().solver;
                symmetric::refute_rising_costs(context, folding, best_so_far, solver, meter)
            }
            (Role::Finder, Some((folding, profile))) => {
                base_blocks::work_on(workspace, folding, profile, core, meter)
            }
            (Role::Finder, None) => portfolio::work(workspace, core, meter),
        }
    };
    let is_effort_spent = AtomicBool::new(false);
    let work = |worker: usize| {
        let (core, role) = workers[worker];
        let (turn, effort) = match role {
            Role::Prover(split) => {
                (prover.turn_of(split), settings.effort.map(|it| prover.effort_of(split, it)))
            }
            _ => (TurnLength::new(TURN_WORK), settings.effort),
        };
        let stop = best_so_far.stop.clone();
        let meter = WorkMeter::taking_turns(stop, cores[core].clone(), worker, turn);
        best_so_far.worker_ended(play(core, role, &meter.limited(effort.unwrap_or(u64::MAX))));
        is_effort_spent.fetch_or(effort.is_some_and(|it| meter.spent() > it), Ordering::Relaxed);
    };
    let never_started = |worker: usize| cores[workers[worker].0].give_up(worker);
    run_all(workers.len(), &best_so_far.stop, &work, &never_started)?;
    Ok(is_effort_spent.into_inner())
}
