//! The case split. The search and the proof checker both derive their formulas here.
//!
//! The designs of one cost fall into *families*, by their number of blocks or by their profile.
//! A family is cut into any number of *parts*, and a part yields some formulas, perhaps none. If
//! a family has a design, then some formula of some part is satisfiable.

mod arrangements;
pub(crate) mod blocks;
mod canonical;
mod coverage;
mod crowding;
mod node_types;
mod orders;
mod patterns;
pub(crate) mod plan;
mod weighing;

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use crate::encode::{Assignment, Candidate, Context, CoverBudget, Formula, cover_formula};
use crate::pace::{Halt, Pace};
use crate::tuning::{MAX_NODE_SET_BLOCKS, MAX_NODE_SET_NODES};
pub(crate) use coverage::Coverage;
pub(crate) use orders::ring_orders;
use patterns::Pattern;

/// The most parts of one family.
pub(crate) const MAX_PARTS: usize = 1 << 14;
/// The most ring orders in one formula. Batches start at one and double, so that a design is met
/// early and a long refutation builds few formulas.
const MAX_BATCH: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Family {
    /// Every design of this cost, in one formula.
    Whole { adms: usize },
    /// The designs of this cost and number of blocks, as an exact cover by low-waste blocks.
    Cover { adms: usize, blocks: usize },
    /// The same designs, split by the node sets of their blocks, for any traffic.
    NodeTypes { adms: usize, blocks: usize },
    /// The designs with these block sizes, in one formula.
    Profile(Vec<usize>),
    /// The same designs, split further by the node sets of their blocks.
    NodeSets(Vec<usize>),
}

impl Family {
    pub fn adms(&self) -> usize {
        match self {
            Self::Whole { adms } | Self::Cover { adms, .. } | Self::NodeTypes { adms, .. } => *adms,
            Self::Profile(sizes) | Self::NodeSets(sizes) => {
                sizes.iter().fold(0, |sum, &size| size.saturating_add(sum))
            }
        }
    }

    /// Whether the split by node sets can be used. It relies on all pairs being alike.
    pub fn node_sets_apply(context: &Context, blocks: usize) -> bool {
        context.problem.instance.is_tournament()
            && (3..=MAX_NODE_SET_NODES).contains(&context.problem.nodes)
            && blocks <= MAX_NODE_SET_BLOCKS
    }

    pub fn node_types_apply(context: &Context, blocks: usize) -> bool {
        context.problem.nodes <= MAX_NODE_SET_NODES && (1..=MAX_NODE_SET_BLOCKS).contains(&blocks)
    }

    /// Does the work that all parts share.
    pub fn prepare(&self, context: &Context, pace: &Pace) -> Result<Prepared, Halt> {
        let content = match self {
            Self::Whole { adms } => Content::Whole(*adms),
            Self::Profile(sizes) => Content::Profile(sizes.clone()),
            Self::NodeSets(sizes) if Self::node_sets_apply(context, sizes.len()) => {
                Content::Patterns(sizes.clone(), patterns::list(context, sizes, pace)?)
            }
            &Self::NodeTypes { adms, blocks } if Self::node_types_apply(context, blocks) => {
                Content::NodeTypes { adms, blocks }
            }
            Self::NodeSets(_) | Self::NodeTypes { .. } => return Err(Halt::TooLarge),
            Self::Cover { adms, blocks } => {
                let (candidates, budget) = blocks::list(context, *adms, *blocks, pace)?;
                Content::Blocks(candidates, budget)
            }
        };
        Ok(Prepared { family: self.clone(), content })
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole { adms } => write!(f, "{adms} ADMs"),
            Self::Cover { adms, blocks } | Self::NodeTypes { adms, blocks } => {
                write!(f, "{adms} ADMs in {blocks} blocks")
            }
            Self::Profile(sizes) | Self::NodeSets(sizes) => {
                write!(f, "block sizes {}", sizes.iter().join("+"))
            }
        }
    }
}

/// One of `of` shares, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Part {
    pub index: usize,
    pub of: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, of: 1 };

    pub fn all(of: usize) -> impl Iterator<Item = Self> + Clone {
        (0..of).map(move |index| Self { index, of })
    }

    /// Every number belongs to exactly one part.
    fn owns(self, number: usize) -> bool {
        number % self.of == self.index
    }
}

/// A part of a family, and the files that refute its formulas, if any were kept.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Case {
    pub family: Family,
    pub part: Part,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<ProofFiles>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProofFiles {
    pub formula: String,
    pub proof: String,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part {
            Part::WHOLE => write!(f, "{}", self.family),
            Part { index, of } => write!(f, "{} (part {index} of {of})", self.family),
        }
    }
}

pub(crate) struct Prepared {
    pub family: Family,
    content: Content,
}

enum Content {
    Whole(usize),
    Profile(Vec<usize>),
    Patterns(Vec<usize>, Vec<Pattern>),
    NodeTypes { adms: usize, blocks: usize },
    Blocks(Vec<Candidate>, CoverBudget),
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Formula) -> Result<(), Halt>;

impl Prepared {
    /// Whether its parts together are no more work than the whole. The parts of a single formula
    /// each learn the same clauses again.
    pub fn divides_freely(&self) -> bool {
        match &self.content {
            Content::Patterns(_, patterns) => !patterns.is_empty(),
            Content::NodeTypes { .. } => true,
            _ => false,
        }
    }

    /// Hands each formula of the part to `visit`, always in the same order.
    pub fn formulas(
        &self,
        context: &Context,
        part: Part,
        pace: &Pace,
        visit: Visit<'_>,
    ) -> Result<(), Halt> {
        match &self.content {
            Content::Whole(adms) => visit(&cubed(Assignment::up_to(context, *adms, pace)?, part)),
            Content::Profile(sizes) => {
                let mut assignment = Assignment::with_sizes(context, sizes, pace)?;
                assignment.break_symmetry(sizes);
                visit(&cubed(assignment, part))
            }
            Content::Patterns(sizes, patterns) => {
                // With fewer patterns than parts, each pattern is itself cut into slices.
                let slices = part.of.div_ceil(patterns.len().max(1));
                let shares = patterns.iter().cartesian_product(Part::all(slices)).enumerate();
                let mut own = shares.filter(|(number, _)| part.owns(*number));
                in_batches(
                    || Assignment::with_sizes(context, sizes, pace),
                    visit,
                    |keep| {
                        own.try_for_each(|(_, (pattern, slice))| {
                            arrangements::each(context, sizes, pattern, slice, pace, keep)
                        })
                    },
                )
            }
            &Content::NodeTypes { adms, blocks } => in_batches(
                || Assignment::with_blocks(context, blocks, pace),
                visit,
                |keep| node_types::each(context, (adms, blocks), part, pace, keep),
            ),
            Content::Blocks(candidates, budget) => {
                // Exactly one chosen block holds request 0, and the parts share those blocks out.
                let mut holders = 0..;
                let kept = candidates.iter().filter(|candidate| {
                    candidate.blocks[0].iter().all(|routed| routed.request != 0)
                        || holders.next().is_some_and(|number| part.owns(number))
                });
                let items = (0..context.problem.requests.len()).collect_vec();
                visit(&cover_formula(&context.problem, &items, kept, *budget, pace)?)
            }
        }
    }
}

/// Shares out the values of a few ADM variables, and forbids those of other parts.
fn cubed(assignment: Assignment<'_>, part: Part) -> Formula {
    let mut formula = assignment.formula;
    let digits = if part.of == 1 { 0 } else { part.of.ilog2() as usize + 3 };
    // Symmetry breaking nearly fixes the first variables, so the last ones split more evenly.
    let variables = assignment.adms.iter().flatten().rev().take(digits).collect_vec();
    for cube in (0..1usize << variables.len()).filter(|&cube| !part.owns(cube + cube / part.of)) {
        let differs = |(digit, &&v): (usize, &&i32)| if cube >> digit & 1 == 1 { -v } else { v };
        formula.cnf.add(variables.iter().enumerate().map(differs));
    }
    formula
}

type RingVisit<'a> = &'a mut dyn FnMut(&[u16]) -> Result<(), Halt>;

/// Gathers the choices of node sets that `list` makes into formulas: `base`, restricted to them.
fn in_batches<'a>(
    base: impl Fn() -> Result<Assignment<'a>, Halt>,
    visit: Visit<'_>,
    list: impl FnOnce(RingVisit<'_>) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let mut built = None;
    let mut flush = |batch: &mut Vec<Vec<u16>>| {
        let mut assignment = match &built {
            Some(built) => Assignment::clone(built),
            None => built.insert(base()?).clone(),
        };
        assignment.restrict_to(&std::mem::take(batch));
        visit(&assignment.formula)
    };
    let (mut batch, mut batch_size) = (Vec::new(), 1);
    list(&mut |ring| {
        batch.push(ring.to_vec());
        if batch.len() < batch_size {
            return Ok(());
        }
        batch_size = MAX_BATCH.min(2 * batch_size);
        flush(&mut batch)
    })?;
    if batch.is_empty() { Ok(()) } else { flush(&mut batch) }
}

#[cfg(test)]
mod tests;
