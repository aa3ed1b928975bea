//! Whether a list of cases leaves out no design.

use std::collections::{BTreeMap, BTreeSet};

use super::{Case, Family, MAX_PARTS, Part};
use crate::bounds::{Counts, ProfileTable};
use crate::error::Error;
use crate::pace::{Halt, Pace};
use crate::technique::{Technique, Techniques};
use crate::tuning::MAX_PROFILES;

/// The parts of each family that a list of cases holds.
#[derive(Default)]
pub(crate) struct Coverage(BTreeMap<Family, (usize, BTreeSet<usize>)>);

impl Coverage {
    /// Refuses a case that is listed twice, or whose part does not go with the others.
    pub fn new<'a>(cases: impl IntoIterator<Item = &'a Case>) -> Result<Self, Error> {
        let mut families = Self::default();
        for case in cases {
            let Part { index, of } = case.part;
            let (parts, seen) =
                families.0.entry(case.family.clone()).or_insert((of, BTreeSet::new()));
            if of != *parts || of > MAX_PARTS || index >= of {
                return Err(Error::Invalid(format!("the case with {case} has an impossible part")));
            }
            if !seen.insert(index) {
                return Err(Error::Invalid(format!("the case with {case} is listed twice")));
            }
        }
        Ok(families)
    }

    /// The parts of the family that are not listed, or `None` if none is.
    pub fn parts_left(&self, family: &Family) -> Option<Vec<Part>> {
        let (of, seen) = self.0.get(family)?;
        Some(Part::all(*of).filter(|part| !seen.contains(&part.index)).collect())
    }

    /// Complete families that between them hold every design that costs exactly `adms`. It is
    /// [`Error::Invalid`] if there are none, and the message names a missing case.
    pub fn families_for(
        &self,
        counts: &Counts,
        techniques: Techniques,
        adms: usize,
        pace: &Pace,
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
            for sizes in table.profiles(adms, blocks, MAX_PROFILES, pace)? {
                let plain = Family::Profile(sizes.clone());
                let family =
                    if self.0.contains_key(&plain) { plain } else { Family::NodeSets(sizes) };
                families.push(self.complete(family)?);
            }
        }
        Ok(families)
    }

    fn complete(&self, family: Family) -> Result<Family, Error> {
        match self.parts_left(&family).unwrap_or(vec![Part::WHOLE]).first() {
            None => Ok(family),
            Some(&part) => {
                let case = Case { family, part, files: vec![] };
                Err(Error::Invalid(format!("the case with {case} is missing")))
            }
        }
    }
}
