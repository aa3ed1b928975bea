//! Lower bounds that need no search.

mod counts;
pub(crate) mod paper;
mod profiles;

use std::fmt;

pub(crate) use counts::Counts;
use num_rational::Ratio;
pub(crate) use profiles::{Line, ProfileTable};

use crate::model::Instance;

/// A number of ADMs that every design of an instance needs. Only counting, a finished
/// refutation, or the record of one can make it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerBound {
    adms: usize,
    source: BoundSource,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BoundSource {
    /// A counting bound, by name.
    Counting(&'static str),
    /// Every cheaper case was refuted in this run.
    Refutation,
    /// A refutation of an earlier run, recorded in the library entry of this name.
    Recorded(String),
    /// Refutations of this run, on top of such a record.
    Extended(String),
}

impl LowerBound {
    /// The number of ADMs.
    pub fn adms(&self) -> usize {
        self.adms
    }

    pub(crate) fn source(&self) -> &BoundSource {
        &self.source
    }

    /// What holds with no argument at all: a design has a block.
    pub(crate) fn trivial() -> Self {
        Self { adms: 2, source: BoundSource::Counting("one-block") }
    }

    /// The next bound, once every case that costs exactly this one has been refuted.
    pub(crate) fn after_refutation(&self) -> Self {
        let source = match &self.source {
            BoundSource::Recorded(entry) | BoundSource::Extended(entry) => {
                BoundSource::Extended(entry.clone())
            }
            _ => BoundSource::Refutation,
        };
        Self { adms: self.adms + 1, source }
    }

    pub(crate) fn recorded(adms: usize, entry: &str) -> Self {
        Self { adms, source: BoundSource::Recorded(entry.to_owned()) }
    }
}

impl fmt::Display for BoundSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Counting(name) => write!(f, "counting ({name})"),
            Self::Refutation => write!(f, "refutation in this run"),
            Self::Extended(entry) => {
                write!(f, "refutation in this run and one recorded earlier ({entry})")
            }
            Self::Recorded(entry) => write!(f, "refutation recorded earlier ({entry})"),
        }
    }
}

pub(crate) struct NamedBound {
    pub name: &'static str,
    pub formula: &'static str,
    pub adms: usize,
}

/// Every counting bound that applies to the instance.
pub(crate) fn named_bounds(instance: &Instance, counts: &Counts) -> Vec<NamedBound> {
    let mut bounds = Vec::new();
    if instance.is_tournament() {
        bounds = paper::bounds(instance.capacity(), instance.nodes());
    }
    bounds.extend([
        ("nodes", "the ADMs that each node's own traffic needs", counts.node_adms.iter().sum()),
        ("profile", "block sizes with enough blocks and room", profiles::profile_bound(counts)),
    ]);
    bounds.into_iter().map(|(name, formula, adms)| NamedBound { name, formula, adms }).collect()
}

pub(crate) fn best_bound(instance: &Instance, counts: &Counts) -> LowerBound {
    let first_best = named_bounds(instance, counts).into_iter().rev().max_by_key(|b| b.adms);
    first_best.map_or_else(LowerBound::trivial, |bound| LowerBound {
        adms: bound.adms,
        source: BoundSource::Counting(bound.name),
    })
}

/// The best lower bound that counting gives, with no search.
pub fn lower_bound(instance: &Instance) -> LowerBound {
    best_bound(instance, &Counts::new(instance))
}

/// The least number of ADMs for each request that designs for T_N can tend to as N grows: the
/// bound of the best line, with the N^2/8C wavelengths that the load needs.
pub(crate) fn least_ratio(c: usize) -> Ratio<usize> {
    // Every line's bound is linear in these two, so they can stand for a very large ring.
    let (units, wavelengths) = (4 * c, 1);
    let largest = 4 * (2 * c).isqrt() + 8;
    let counts = Counts {
        units,
        room: (0..=largest).map(|p| paper::gamma(c, p)).collect(),
        ..Counts::default()
    };
    let adms = Line::best(&counts, wavelengths).bound(&counts, wavelengths);
    Ratio::new(*adms.numer() as usize, *adms.denom() as usize * units)
}

#[cfg(test)]
mod tests;
