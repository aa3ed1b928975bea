//! SAT descent: asks for one ADM less than the best design, profile by profile, on a budget.

use fastrand::Rng;

use super::Workspace;
use super::finder::Finder;
use crate::bounds::ProfileTable;
use crate::prove::cases::{Family, Prepared, Shard, Split};
use crate::prove::patterns::By;
use crate::prove::proof::Evidence;
use crate::prove::{CaseSolver, Verdict};
use crate::run::tuning::DESCENT_WAVELENGTH_CHOICES;
use crate::run::{Halt, WorkMeter};

const FIRST_BUDGET: u64 = 1_000_000;
const SHARDS: usize = 16;

pub(super) struct Descent<'a> {
    workspace: &'a Workspace<'a>,
    adms: usize,
    /// The families not yet refuted, with the work that each has had.
    open: Vec<(Family, u64)>,
    idle: u64,
}

impl<'a> Descent<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        Self { workspace, adms: 0, open: vec![], idle: 0 }
    }

    fn list_families(&mut self, meter: &WorkMeter) -> Result<(), Halt> {
        let context = self.workspace.context;
        self.open.clear();
        if ProfileTable::is_small(&context.counts, self.adms) {
            let mut splits = Split::candidates(context, false);
            splits.retain(|split| matches!(split, Split::Patterns | Split::NodeTypes));
            splits.push(Split::Profiles);
            let wavelengths = ProfileTable::new(&context.counts).wavelengths(self.adms);
            for blocks in wavelengths.into_iter().take(DESCENT_WAVELENGTH_CHOICES) {
                let listing = meter.limited(FIRST_BUDGET);
                match Split::first_families(splits.clone(), context, (self.adms, blocks), &listing)
                {
                    Ok(families) => self.open.extend(families.into_iter().map(|f| (f, 0))),
                    Err(_) => meter.poll()?,
                }
            }
        }
        Ok(())
    }
}

impl Finder for Descent<'_> {
    fn attempt(&mut self, rng: &mut Rng, meter: &WorkMeter) -> Result<bool, Halt> {
        let Workspace { context, best_so_far, .. } = self.workspace;
        let adms = best_so_far.ceiling() - 1;
        if std::mem::replace(&mut self.adms, adms) != adms {
            self.list_families(meter)?;
        }
        // Once the provers have reached this cost, they walk the same splits to their end.
        if self.workspace.has_prover && adms <= best_so_far.lower() {
            self.open.retain(|(family, _)| !family.divides_freely());
        }
        if self.open.is_empty() {
            // Only a cheaper design can bring new families; if none comes soon, it never will.
            self.idle += 1;
            return Ok(self.idle < 1000);
        }
        // Even profiles, which come first, have the most designs.
        let index = (rng.f32().powi(2) * self.open.len() as f32) as usize % self.open.len();
        let (family, spent) = &mut self.open[index];
        let budget = FIRST_BUDGET.max(*spent / 2);
        *spent += budget;
        let (before, meter) = (meter.spent(), best_so_far.meter_for(adms, meter).limited(budget));
        // A split is always walked from its start, so each attempt takes another shard of it.
        let is_whole = budget == FIRST_BUDGET || !family.divides_freely();
        let shard =
            if is_whole { Shard::WHOLE } else { Shard { index: rng.usize(..SHARDS), of: SHARDS } };
        let case_solver = CaseSolver {
            solver: self.workspace.solver,
            seed: rng.u64(..),
            evidence: Evidence::None,
        };
        if let Family::Patterns(tree) = family {
            tree.by = if is_whole || rng.bool() { By::Blocks } else { By::Nodes };
            tree.depth =
                if tree.by == By::Blocks { tree.sizes.len() } else { context.problem.nodes }
                    .div_ceil(2);
        }
        match Prepared::new(family, context, &meter)
            .and_then(|p| case_solver.settle(context, &p, shard, &meter))
        {
            Ok(Verdict::Design(design)) => best_so_far.offer_checked(design),
            Ok(Verdict::Refuted(_))
                if !is_whole && *spent < SHARDS as u64 * (meter.spent() - before) => {}
            Ok(Verdict::Refuted(_)) | Err(Halt::TooLarge) => drop(self.open.remove(index)),
            Err(halt) => return Err(halt),
        }
        Ok(true)
    }
}
