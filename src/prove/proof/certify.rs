//! Saying what has checked a bound.
//!
//! A bound is certified only if a checker has seen each of its cases in this run: as the search
//! refuted it, or from its stored files. A line in a log shows nothing, since anyone can write one.

use std::collections::HashSet;
use std::sync::Mutex;

use itertools::Itertools;

use super::argument::Refereed;
use super::evidence::Evidence;
use super::stored_cases::StoredCases;
use crate::bounds::{Checker, LowerBound, OnTrust};
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Family, KnownFrom, Shard, cases_behind};
use crate::run::{Techniques, Threads, lock};
use crate::state::Context;

/// What certifying a bound needs to know of the run.
pub(crate) struct Certifier<'a> {
    pub instance: &'a Instance,
    pub techniques: Techniques,
    pub evidence: &'a Evidence,
    pub threads: Threads<'a>,
    /// Hears how many stored cases are left to check.
    pub on_progress: &'a (dyn Fn(usize) + Sync),
}

impl Certifier<'_> {
    /// The bound, with what checked it, or else with the number of its cases that are taken on
    /// trust. Those of the `refuted` cases that it checks from their files are marked so.
    pub fn certify(&self, bound: LowerBound, refuted: &mut [Case]) -> Result<LowerBound> {
        let mut cases = cases_behind(self.instance, self.techniques, bound.adms(), refuted)?;
        let passed = self.check_stored(&cases)?;
        for case in cases.iter_mut().chain(refuted).filter(|case| passed.contains(&case.key())) {
            case.known_from = KnownFrom::Check;
        }
        certified_by(self.instance, false, bound, &cases)
    }

    /// Checks the logged cases that have their files, until it is stopped.
    fn check_stored(&self, cases: &[Case]) -> Result<HashSet<(Family, Shard)>> {
        let logged = cases.iter().filter(|case| case.known_from == KnownFrom::Log).collect_vec();
        let (Evidence::Written { folder, .. }, [_, ..]) = (self.evidence, &logged[..]) else {
            return Ok(HashSet::new());
        };
        let Some(context) = Context::new(self.instance, self.techniques) else {
            return Ok(HashSet::new());
        };
        let (mut stored, passed) = (StoredCases::default(), Mutex::new(HashSet::new()));
        let with_remedy = |fault: Error| {
            let folder = folder.display();
            let remedy = "delete its files, or its line in the log, to have it done again";
            Error::Invalid(format!("{folder}: {fault}; {remedy}"))
        };
        stored.add(context, logged.iter().copied()).map_err(with_remedy)?;
        let on_passed = |cases: &[&Case]| {
            let mut passed = lock(&passed);
            passed.extend(cases.iter().map(|case| case.key()));
            let left = logged.len() - passed.len();
            drop(passed);
            (self.on_progress)(left);
        };
        stored.check(folder, self.threads, &on_passed).map_err(with_remedy)?;
        Ok(std::mem::take(&mut *lock(&passed)))
    }
}

/// The bound, with what has checked it and the `cases` on which it rests.
pub(crate) fn certified_by(
    instance: &Instance,
    in_any_order: bool,
    bound: LowerBound,
    cases: &[Case],
) -> Result<LowerBound> {
    if cases.iter().any(|case| case.known_from != KnownFrom::Check) {
        return Ok(bound.trusting(on_trust(cases)));
    }
    let is_engines_word = |case: &Case| !case.family.always_has_files();
    let checker = match Refereed::new(instance, in_any_order, bound.adms(), cases) {
        Some(refereed) => refereed.confirm().map(|_| Checker::Referee)?,
        None if cases.is_empty() || cases.iter().any(is_engines_word) => Checker::Engine,
        None => Checker::Lrat,
    };
    Ok(bound.checked_by(checker))
}

/// Those of the cases that only a log vouches for.
pub(crate) fn on_trust<'a>(cases: impl IntoIterator<Item = &'a Case>) -> OnTrust {
    let logged = cases.into_iter().filter(|case| case.known_from == KnownFrom::Log);
    let of_one = |case: &Case| OnTrust { cases: 1, has_files: case.file_names().next().is_some() };
    logged.map(of_one).sum()
}
