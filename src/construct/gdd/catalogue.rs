//! Answers requests for designs, and keeps those that it has built.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use itertools::Itertools;

use super::checked::RawBlocks;
use super::existence::obstruction;
use super::field::Field;
use super::rule::{Rule, RuleBook, wilson_ingredients};
use super::{Gdd, GddType, difference, recursion, split_into_triangles, transversal};
use crate::model::Error;
use crate::run::{Halt, Stop};

/// Why a request has no design.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Missing {
    /// A theorem excludes it, for this reason.
    DoesNotExist(GddType, &'static str),
    /// No construction here reaches it. It may well exist.
    NotAvailable(GddType),
    /// A construction's output failed the check, which is a bug.
    Faulty(GddType, String),
    Stopped,
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DoesNotExist(kind, reason) => write!(f, "a {kind} does not exist: {reason}"),
            Self::NotAvailable(kind) => write!(f, "a {kind} is not available here"),
            Self::Faulty(kind, fault) => write!(f, "the {kind} was built wrongly: {fault}"),
            Self::Stopped => write!(f, "the construction was stopped"),
        }
    }
}

impl From<Missing> for Halt {
    fn from(missing: Missing) -> Self {
        match missing {
            Missing::Stopped => Self::Interrupted,
            bug => Error::Failure(bug.to_string()).into(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Catalogue {
    /// The signal of the whole construction. Each of its steps has the catalogue at hand.
    pub stop: Stop,
    rules: RuleBook,
    built: HashMap<GddType, Rc<Gdd>>,
}

impl Catalogue {
    pub fn until(stop: &Stop) -> Self {
        Self { stop: stop.clone(), ..Self::default() }
    }

    /// Whether a construction applies, with nothing built. If it rests on a search that then fails
    /// in [`get`](Self::get), the answer changes to no.
    pub fn expects(&mut self, kind: GddType) -> bool {
        self.rules.choose(kind).is_some()
    }

    pub fn get(&mut self, kind: GddType) -> Result<Rc<Gdd>, Missing> {
        if let Some(reason) = obstruction(kind) {
            return Err(Missing::DoesNotExist(kind, reason));
        }
        loop {
            if let Some(design) = self.built.get(&kind) {
                return Ok(Rc::clone(design));
            }
            let rule = self.rules.choose(kind).ok_or(Missing::NotAvailable(kind))?;
            match self.apply(kind, rule) {
                _ if self.stop.has_fired() => return Err(Missing::Stopped),
                Ok(blocks) => {
                    let design = Gdd::checked(kind, blocks);
                    let design = design.map_err(|fault| Missing::Faulty(kind, fault))?;
                    self.built.insert(kind, Rc::new(design));
                }
                // A search has failed and is struck off, so the next choice is another.
                Err(Missing::NotAvailable(_)) => {}
                Err(bug) => return Err(bug),
            }
        }
    }

    fn apply(&mut self, kind: GddType, rule: Rule) -> Result<RawBlocks, Missing> {
        let (k, v) = (kind.block_size, kind.points());
        let apart = |x, y| kind.group_of(x) != kind.group_of(y);
        let no_field = || Missing::Faulty(kind, "its field is missing".to_owned());
        Ok(match rule {
            Rule::NoBlocks => RawBlocks::default(),
            Rule::OneBlock => std::iter::once(0..k).collect(),
            Rule::AllPairs => {
                let pairs = (0..v).tuple_combinations().filter(|&(x, y)| apart(x, y));
                pairs.map(|(x, y)| [x, y]).collect()
            }
            Rule::FieldTransversal => {
                transversal::from_field(k, &Field::new(kind.group_size).ok_or_else(no_field)?)
            }
            Rule::WilsonTransversal { master, weight } => {
                let [master, plain, extended, corner] =
                    wilson_ingredients(kind, master, weight).map(|kind| self.get(kind));
                transversal::wilson(&*master?, &*plain?, &*extended?, &*corner?)
            }
            Rule::Secants(set) => set.blocks(kind).ok_or_else(no_field)?,
            Rule::HillClimb => {
                self.searched(kind, split_into_triangles(v, apart).map(RawBlocks::from_iter))?
            }
            Rule::DifferenceFamily => self.searched(kind, difference::search(kind))?,
            Rule::Weight { master, weight } => {
                let is_truncated = master.points() * weight > v;
                let ingredients: Vec<_> = (master.block_size - usize::from(is_truncated)
                    ..=master.block_size)
                    .map(|points| self.get(GddType::uniform(k, weight, points)))
                    .try_collect()?;
                recursion::weight(kind, weight, &*self.get(master)?, &ingredients)
            }
            Rule::Fill { master, filler, rest } => {
                let [filler, rest, master] =
                    [self.get(filler)?, self.get(rest)?, self.get(master)?];
                recursion::fill(kind, &master, &filler, &rest)
            }
            Rule::Puncture { whole } => recursion::puncture(&*self.get(whole)?),
        })
    }

    fn searched(&mut self, kind: GddType, found: Option<RawBlocks>) -> Result<RawBlocks, Missing> {
        found.ok_or_else(|| {
            self.rules.search_failed(kind);
            Missing::NotAvailable(kind)
        })
    }
}
