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
use crate::technique::{Technique, Techniques};
use crate::tuning::{MAX_COVER_BLOCKS, MAX_LISTING_WORK, MAX_NODE_SET_BLOCKS, MAX_NODE_SET_NODES};
pub(crate) use coverage::Coverage;
pub(crate) use orders::ring_orders;

/// The most parts of one family.
pub(crate) const MAX_PARTS: usize = 1 << 14;
/// The most ring orders in one formula. Batches start at one and double, so that a design is met
/// early and a long refutation builds few formulas.
const MAX_BATCH: usize = 256;
const MANY_BLOCKS: usize = 6;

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

    pub fn is_allowed_by(&self, techniques: Techniques) -> bool {
        match self {
            Self::Whole { .. } => true,
            _ if !techniques.has(Technique::Profiles) => false,
            Self::Profile(_) => true,
            Self::Cover { .. } => techniques.has(Technique::Cover),
            Self::NodeTypes { .. } | Self::NodeSets(_) => techniques.has(Technique::NodeSets),
        }
    }

    /// Whether it can be worked on. Only a file from outside can name a family that cannot.
    pub fn is_possible(&self, context: &Context) -> bool {
        let counts = &context.counts;
        let is_profile = |sizes: &[usize]| {
            !sizes.is_empty()
                && sizes.is_sorted_by(|a, b| a >= b)
                && sizes.iter().all(|size| counts.sizes().contains(size))
        };
        self.adms() <= counts.most_adms
            && self.is_allowed_by(context.techniques)
            && match self {
                Self::Whole { .. } => true,
                Self::Cover { adms, blocks } => (1..=*adms).contains(blocks),
                Self::NodeTypes { blocks, .. } => Self::node_types_apply(context, *blocks),
                Self::Profile(sizes) => is_profile(sizes),
                Self::NodeSets(sizes) => {
                    is_profile(sizes) && Self::node_sets_apply(context, sizes.len())
                }
            }
    }

    /// Whether its parts together are little more work than the whole. The parts of a single
    /// formula each learn the same clauses again.
    pub fn divides_freely(&self) -> bool {
        matches!(self, Self::NodeSets(_) | Self::NodeTypes { .. })
    }

    /// Does the work that all parts share.
    pub fn prepare(&self, context: &Context, pace: &Pace) -> Result<Prepared, Halt> {
        let listing = pace.limited(MAX_LISTING_WORK);
        let too_long = |halt| if let Halt::Failed(_) = halt { halt } else { Halt::TooLarge };
        let (candidates, budget) = match *self {
            _ if !self.is_possible(context) => return Err(Halt::TooLarge),
            Self::Cover { adms, blocks } => {
                blocks::list(context, (adms, blocks), MAX_COVER_BLOCKS, &listing)
                    .or_else(|halt| pace.poll().and(Err(too_long(halt))))?
            }
            _ => (vec![], CoverBudget { blocks: 0, waste: 0 }),
        };
        Ok(Prepared { family: self.clone(), candidates, budget })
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
    /// The blocks of a cover.
    candidates: Vec<Candidate>,
    budget: CoverBudget,
}

pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Formula) -> Result<(), Halt>;

impl Prepared {
    /// Hands each formula of the part to `visit`, always in the same order.
    pub fn formulas(
        &self,
        context: &Context,
        part: Part,
        pace: &Pace,
        visit: Visit<'_>,
    ) -> Result<(), Halt> {
        match &self.family {
            Family::Whole { adms } => visit(&cubed(Assignment::up_to(context, *adms, pace)?, part)),
            Family::Profile(sizes) => {
                let mut assignment = Assignment::with_sizes(context, sizes, pace)?;
                assignment.break_symmetry(sizes, pace)?;
                visit(&cubed(assignment, part))
            }
            Family::NodeSets(sizes) => {
                let base = || Assignment::with_sizes(context, sizes, pace);
                in_batches(base, visit, |keep| node_sets(context, sizes, part, pace, keep))
            }
            &Family::NodeTypes { adms, blocks } => {
                let base = || Assignment::with_blocks(context, blocks, pace);
                in_batches(base, visit, |keep| {
                    node_types::each(context, (adms, blocks), part, pace, keep)
                })
            }
            Family::Cover { .. } => {
                // Exactly one chosen block holds request 0, and the parts share those blocks out.
                let mut holders = 0..;
                let kept = self.candidates.iter().filter(|candidate| {
                    candidate.trips.iter().all(|routed| routed.request != 0)
                        || holders.next().is_some_and(|number| part.owns(number))
                });
                visit(&cover_formula(&context.problem, kept, self.budget, pace)?)
            }
        }
    }
}

/// With many blocks the work lies in the patterns, and the parts share those out. With few it
/// lies in the ring orders, and each part takes a slice of every pattern.
fn node_sets(
    context: &Context,
    sizes: &[usize],
    part: Part,
    pace: &Pace,
    keep: RingVisit<'_>,
) -> Result<(), Halt> {
    let (of_patterns, mut slice) =
        if sizes.len() >= MANY_BLOCKS { (part, Part::WHOLE) } else { (Part::WHOLE, part) };
    patterns::each(context, sizes, of_patterns, pace, &mut |pattern| {
        slice.index = (slice.index + 1) % slice.of;
        arrangements::each(context, sizes, pattern, slice, pace, keep)
    })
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
