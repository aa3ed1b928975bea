//! Whether a list of cases leaves out no design.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use itertools::Itertools;
use num_rational::Ratio;

use super::{Case, Family, Shard};
use crate::bounds::{Counts, Level, ProfileTable, starting_bound};
use crate::model::{Error, Instance};
use crate::prove::patterns::{Rules, Tree};
use crate::run::{Halt, Stop, Technique, Techniques, WorkMeter};
use crate::state::limits::MAX_PROFILES;

/// The shards of each family that a list of cases holds.
#[derive(Default)]
pub(crate) struct Coverage(BTreeMap<Family, (usize, BTreeSet<usize>)>);

impl Coverage {
    /// Refuses a case that is listed twice, or whose shard does not go with the others.
    pub fn new<'a>(cases: impl IntoIterator<Item = &'a Case>) -> Result<Self, Error> {
        let mut families = Self::default();
        for case in cases {
            let Shard { index, of } = case.shard;
            let (shards, seen) =
                families.0.entry(case.family.clone()).or_insert((of, BTreeSet::new()));
            if of != *shards || !case.shard.is_possible() {
                let fault = format!("the case with {case} has an impossible shard");
                return Err(Error::Invalid(fault));
            }
            if !seen.insert(index) {
                return Err(Error::Invalid(format!("the case with {case} is listed twice")));
            }
        }
        Ok(families)
    }

    /// The shards of the family that are not listed, or `None` if none is.
    pub fn shards_left(&self, family: &Family) -> Option<Vec<Shard>> {
        let (of, seen) = self.0.get(family)?;
        Some(Shard::all(*of).filter(|shard| !seen.contains(&shard.index)).collect())
    }

    pub fn is_done(&self, family: &Family) -> bool {
        self.0.get(family).is_some_and(|(of, seen)| seen.len() == *of)
    }

    /// The pattern search of this profile that has been begun, a complete one if there is one.
    pub fn begun(&self, sizes: &[usize]) -> Option<&Family> {
        let first = Family::Patterns(Tree::first(sizes.to_vec()));
        let is_of_profile =
            |family: &&Family| matches!(family, Family::Patterns(tree) if tree.sizes == sizes);
        let trees = self.0.range(first..).map(|(family, _)| family).take_while(is_of_profile);
        trees.max_by_key(|family| self.is_done(family))
    }

    /// Complete families that between them hold every design that costs exactly `adms`. It is
    /// [`Error::Invalid`] if there are none, and the message names a missing case.
    pub fn families_for(
        &self,
        instance: &Instance,
        counts: &Counts,
        techniques: Techniques,
        adms: usize,
        meter: &WorkMeter,
    ) -> Result<Vec<Family>, Halt> {
        let whole = Family::Whole { adms };
        if self.is_done(&whole)
            || !techniques.has(Technique::Profiles)
            || !ProfileTable::is_small(counts, adms)
        {
            return Ok(vec![self.complete(whole)?]);
        }
        let mut table = ProfileTable::new(counts);
        let (mut families, rules) = (Vec::new(), Rules::of(instance, false, counts, techniques));
        for blocks in table.wavelengths(adms) {
            let at_once = Family::of_all_profiles(adms, blocks);
            if let Some(family) = at_once.iter().find(|family| self.is_done(family)) {
                families.push(family.clone());
                continue;
            }
            let by_profiles =
                table.profiles(Level { adms, blocks }, MAX_PROFILES, meter).and_then(|all| {
                    let each =
                        all.into_iter().filter_map(|sizes| self.family_for(sizes, rules.as_ref()));
                    Ok(each.map(|family| self.complete(family)).collect::<Result<Vec<_>, _>>()?)
                });
            // What is missing from a split that was begun says more than a profile does.
            let begun = at_once.iter().chain([&whole]).find(|family| self.0.contains_key(family));
            match (by_profiles, begun) {
                (Err(_), Some(begun)) => families.push(self.complete(begun.clone())?),
                (by_profiles, _) => families.extend(by_profiles?),
            }
        }
        Ok(families)
    }

    /// The family that stands for a profile, if it needs one.
    fn family_for(&self, sizes: Vec<usize>, rules: Option<&Rules>) -> Option<Family> {
        let is_needed = rules.is_none_or(|rules| rules.needs_a_case(&sizes));
        let by_formula = Family::Profile(sizes.clone());
        // Where a count rules the profile out, searching it afresh would add nothing.
        let earlier =
            Family::Patterns(Tree::first(sizes.clone())).in_format_1().filter(|_| is_needed);
        let listed = self.begun(&sizes).into_iter().chain([&by_formula]).chain(&earlier);
        let listed = listed.filter(|family| self.0.contains_key(family));
        let best = listed.min_by_key(|family| !self.is_done(family)).cloned();
        best.or_else(|| is_needed.then_some(by_formula))
    }

    fn complete(&self, family: Family) -> Result<Family, Error> {
        match self.shards_left(&family).unwrap_or(vec![Shard::WHOLE]).first() {
            None => Ok(family),
            Some(&shard) => {
                let case = Case::new(family, shard);
                Err(Error::Invalid(format!("the case with {case} is missing")))
            }
        }
    }
}

/// The cases without repeats. Runs with different numbers of threads cut a family into different
/// numbers of shards, and those of one cut say nothing of another's. The cut that has come furthest
/// is kept.
pub(crate) fn one_cut_of_each(cases: Vec<Case>) -> Vec<Case> {
    let mut cases = cases.into_iter().unique_by(Case::key).collect_vec();
    let done = cases.iter().counts_by(|case| (case.family.clone(), case.shard.of));
    let cuts = done.into_iter().map(|((family, of), done)| (family, (Ratio::new(done, of), of)));
    let furthest = cuts.into_grouping_map().max();
    cases.retain(|case| furthest[&case.family].1 == case.shard.of);
    cases
}

/// Those of the `refuted` cases on which the bound rests, cheapest first.
pub(crate) fn cases_behind(
    instance: &Instance,
    techniques: Techniques,
    lower_bound: usize,
    refuted: &[Case],
) -> Result<Vec<Case>, Error> {
    let (counts, coverage) = (Counts::new(instance), Coverage::new(refuted)?);
    let (mut needed, meter) = (HashSet::new(), WorkMeter::new(Stop::new()));
    let counted = starting_bound(instance, &counts, techniques).adms();
    for adms in counted..lower_bound.min(counts.most_adms + 1) {
        let families = coverage.families_for(instance, &counts, techniques, adms, &meter);
        needed.extend(families.map_err(|halt| {
            Error::Failure(format!("a bug: the cases of {adms} ADMs are not complete: {halt:?}"))
        })?);
    }
    let cases = refuted.iter().filter(|case| needed.contains(&case.family)).cloned();
    Ok(cases.sorted_by_cached_key(|case| (case.family.adms(), case.clone())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shards_of_two_cuts_never_complete_each_other() {
        let family = Family::Whole { adms: 9 };
        let kept = |shards: &[(usize, usize)]| {
            let case = |&(index, of)| Case::new(family.clone(), Shard { index, of });
            Coverage::new(&one_cut_of_each(shards.iter().map(case).collect())).unwrap()
        };
        let left = kept(&[(0, 2), (1, 3), (0, 2), (2, 3)]).shards_left(&family);
        assert_eq!(left, Some(vec![Shard { index: 0, of: 3 }]));
        assert!(kept(&[(0, 4), (1, 4), (2, 4), (0, 2), (1, 2)]).is_done(&family));
    }
}
