//! Whether a list of cases leaves out no design.

use std::collections::{BTreeMap, BTreeSet};

use super::{Case, Family, MAX_SHARDS, Shard};
use crate::bounds::{Counts, ProfileTable};
use crate::model::Error;
use crate::run::tuning::MAX_PROFILES;
use crate::run::{Halt, Technique, Techniques, WorkMeter};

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
            if of != *shards || of > MAX_SHARDS || index >= of {
                return Err(Error::Invalid(format!(
                    "the case with {case} has an impossible shard"
                )));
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

    /// Complete families that between them hold every design that costs exactly `adms`. It is
    /// [`Error::Invalid`] if there are none, and the message names a missing case.
    pub fn families_for(
        &self,
        counts: &Counts,
        techniques: Techniques,
        adms: usize,
        meter: &WorkMeter,
    ) -> Result<Vec<Family>, Halt> {
        let whole = Family::Whole { adms };
        if self.0.contains_key(&whole)
            || !techniques.has(Technique::Profiles)
            || !ProfileTable::is_small(counts, adms)
        {
            return Ok(vec![self.complete(whole)?]);
        }
        let mut table = ProfileTable::new(counts);
        let mut families = Vec::new();
        for blocks in table.wavelengths(adms) {
            let all_profiles = [Family::Cover { adms, blocks }, Family::NodeTypes { adms, blocks }];
            if let Some(family) =
                all_profiles.into_iter().find(|family| self.0.contains_key(family))
            {
                families.push(self.complete(family)?);
                continue;
            }
            for sizes in table.profiles(adms, blocks, MAX_PROFILES, meter)? {
                let plain = Family::Profile(sizes.clone());
                let family =
                    if self.0.contains_key(&plain) { plain } else { Family::NodeSets(sizes) };
                families.push(self.complete(family)?);
            }
        }
        Ok(families)
    }

    fn complete(&self, family: Family) -> Result<Family, Error> {
        match self.shards_left(&family).unwrap_or(vec![Shard::WHOLE]).first() {
            None => Ok(family),
            Some(&shard) => {
                let case = Case { family, shard, files: vec![] };
                Err(Error::Invalid(format!("the case with {case} is missing")))
            }
        }
    }
}
