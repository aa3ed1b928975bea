//! The formulas of each case.

use std::ops::ControlFlow::Continue;

use itertools::Itertools;

use super::{Family, Shard, candidates, node_types};
use crate::bounds::Level;
use crate::encode::{Assignment, Candidate, CoverBudget, Formula, cover_formula};
use crate::model::Error;
use crate::prove::frames;
use crate::run::{Halt, Visited, WorkMeter, go_on};
use crate::state::Context;
use crate::state::limits::{MAX_COVER_BLOCKS, MAX_LISTING_WORK};

/// The most choices of node sets in one formula. Batches start at one and double, so that a design is met
/// early and a long refutation builds few formulas.
const MAX_BATCH: usize = 256;

/// A family that is ready to give its formulas.
pub(crate) struct Prepared {
    pub family: Family,
    /// The blocks of a cover.
    candidates: Vec<Candidate>,
    budget: CoverBudget,
}

impl Prepared {
    /// Does the work that all shards share.
    pub fn new(family: &Family, context: &Context, meter: &WorkMeter) -> Result<Self, Halt> {
        let listing = meter.limited(MAX_LISTING_WORK);
        let too_long = |halt| if let Halt::Failed(_) = halt { halt } else { Halt::TooLarge };
        let (candidates, budget) = match *family {
            _ if !family.is_possible(context) => return Err(Halt::TooLarge),
            Family::Cover { adms, blocks } => {
                candidates::list(context, Level { adms, blocks }, MAX_COVER_BLOCKS, &listing)
                    .or_else(|halt| meter.poll().and(Err(too_long(halt))))?
            }
            _ => (vec![], CoverBudget { blocks: 0, waste: 0 }),
        };
        Ok(Self { family: family.clone(), candidates, budget })
    }

    /// Hands each formula of the shard to `visit`, always in the same order, until that breaks off.
    pub fn formulas(
        &self,
        context: &Context,
        shard: Shard,
        meter: &WorkMeter,
        visit: &mut dyn FnMut(&Formula) -> Visited,
    ) -> Visited {
        // What the formulas of node sets share. It is built only if one is needed, and only once.
        let mut built = None;
        let mut with_blocks = |blocks| -> Result<_, Halt> {
            Ok(match &built {
                Some(built) => Assignment::clone(built),
                None => built.insert(Assignment::with_blocks(context, blocks, meter)?).clone(),
            })
        };
        match &self.family {
            Family::Whole { adms } => {
                visit(&cubed(Assignment::up_to(context, *adms, meter)?, shard))
            }
            Family::Profile(sizes) => {
                let mut assignment = Assignment::with_sizes(context, sizes, meter)?;
                assignment.break_symmetry(sizes, meter)?;
                visit(&cubed(assignment, shard))
            }
            Family::NodeSets(_) | Family::Patterns(_) => {
                Err(Error::Failure("a bug: the pattern search has no formulas".into()).into())
            }
            &Family::NodeTypes { adms, blocks } => {
                let mut flush = |batch: &mut Vec<Vec<u16>>| {
                    let mut assignment = with_blocks(blocks)?;
                    assignment.restrict_to(&std::mem::take(batch));
                    visit(&assignment.formula)
                };
                let (level, mut batch, mut batch_size) = (Level { adms, blocks }, Vec::new(), 1);
                go_on!(node_types::each(context, level, shard, meter, &mut |ring| {
                    batch.push(ring.to_vec());
                    if batch.len() < batch_size {
                        return Ok(Continue(()));
                    }
                    batch_size = MAX_BATCH.min(2 * batch_size);
                    flush(&mut batch)
                }));
                if batch.is_empty() { Ok(Continue(())) } else { flush(&mut batch) }
            }
            &Family::Frames { adms, blocks } => {
                frames::each_choice(context, Level { adms, blocks }, meter, &mut |node_sets| {
                    let mut assignment = with_blocks(blocks)?;
                    assignment.confine_to(node_sets);
                    visit(&assignment.formula)
                })
            }
            Family::Cover { .. } => {
                // Exactly one chosen block holds request 0, and the shards share those blocks out.
                let mut holders = 0..;
                let kept = self.candidates.iter().filter(|candidate| {
                    candidate.trips.iter().all(|routed| routed.request != 0)
                        || holders.next().is_some_and(|number| shard.owns(number))
                });
                visit(&cover_formula(&context.problem, &kept.collect_vec(), self.budget, meter)?)
            }
        }
    }
}

/// Shares out the values of a few ADM variables, and forbids those of other shards.
fn cubed(assignment: Assignment<'_>, shard: Shard) -> Formula {
    let mut formula = assignment.formula;
    // Eight or more cubes for each shard keep the shards about equally hard.
    let digits = if shard.of == 1 { 0 } else { shard.of.ilog2() as usize + 3 };
    // Symmetry breaking nearly fixes the first variables, so the last ones split more evenly.
    let variables = assignment.adms.iter().flatten().rev().take(digits).collect_vec();
    for cube in (0..1usize << variables.len()).filter(|&cube| !shard.owns(cube + cube / shard.of)) {
        let differs = |(digit, &&v): (usize, &&i32)| if cube >> digit & 1 == 1 { -v } else { v };
        formula.cnf.add(variables.iter().enumerate().map(differs));
    }
    formula
}
