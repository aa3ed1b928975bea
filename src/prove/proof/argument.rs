//! Arguments for the referee: making that of one case, and joining those of a claim.
//!
//! The argument for a claim is its first line, and then the cases in any order. A gzip file may be
//! several in a row, so the files of the cases are joined as they are.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use super::compressed::{Compressed, encoder};
use super::evidence::{CASE_SUFFIX, Evidence, file_stem};
use super::live_check::{LiveCheck, refused};
use crate::io::write_atomically;
use crate::model::{Error, Instance, Result};
use crate::prove::cases::{Case, Family, Shard};
use crate::prove::patterns::{Found, Rules, claim_line};
use crate::referee::{self, Ruling};
use crate::run::{Halt, WorkMeter};

/// A claim that always holds, under which the referee checks cases one by one.
pub(super) fn empty_claim(instance: &Instance) -> String {
    claim_line(instance, true, 0).unwrap_or_default()
}

impl Evidence {
    /// Searches a case of the pattern search. If it has no design, its argument has been checked or
    /// stored as this evidence asks, and the case names the file.
    pub fn argue(
        &self,
        instance: &Instance,
        rules: &Rules,
        case: &mut Case,
        meter: &WorkMeter,
    ) -> Result<Option<Found>, Halt> {
        if let Some(tree) = case.family.tree_afresh(rules, meter)? {
            let unstored = if self.is_checked() { Self::Checked } else { Self::None };
            let whole = &mut Case::new(Family::Patterns(tree), Shard::WHOLE);
            return unstored.argue(instance, rules, whole, meter);
        }
        let (Family::Patterns(tree), shard) = (case.family.clone(), case.shard) else {
            return Err(Error::Failure(format!("a bug: the case with {case} has no tree")).into());
        };
        if !self.is_wanted() {
            return tree.search(rules, shard, None, meter);
        }
        let (mut file, mut name) = (None, None);
        if let Self::Written { folder, prefix, .. } = self {
            let path = folder.join(name.insert(file_stem(prefix, case) + CASE_SUFFIX));
            file = Some(Compressed::create(&path)?);
        }
        let mut check =
            self.is_checked().then(|| LiveCheck::new(empty_claim(instance), tree.heading(shard)));
        let mut sink = |text: &[u8]| {
            file.iter_mut().try_for_each(|file| file.write(|out| out.write_all(text)))?;
            check.iter_mut().try_for_each(|check| check.add(text, meter))
        };
        let found = tree.search(rules, shard, Some(&mut sink), meter)?;
        if found.is_none() {
            check.iter_mut().try_for_each(|check| check.finish(meter))?;
            file.map(Compressed::finish).transpose()?;
            case.argument = name;
        }
        Ok(found)
    }
}

/// A claim that the referee can rule on, with all its cases.
pub(crate) struct Refereed<'a> {
    claim_line: String,
    cases: &'a [Case],
}

impl<'a> Refereed<'a> {
    /// `None` if the referee does not know the question, or one of the cases.
    pub fn new(
        instance: &Instance,
        in_any_order: bool,
        lower_bound: usize,
        cases: &'a [Case],
    ) -> Option<Self> {
        let claim_line = claim_line(instance, in_any_order, lower_bound)?;
        let is_known = |case: &Case| matches!(case.family, Family::Patterns(_));
        let is_small = instance.nodes() <= referee::Claim::MAX_NODES;
        (is_small && cases.iter().all(is_known)).then_some(Self { claim_line, cases })
    }

    /// Has the referee confirm that the cases leave nothing out.
    pub fn confirm(&self) -> Result<Ruling> {
        let mut outline = self.claim_line.clone();
        for case in self.cases {
            if let Family::Patterns(tree) = &case.family {
                outline += &tree.heading(case.shard);
            }
        }
        let ruling = referee::check(&mut outline.as_bytes(), &mut |_| false, &|| true);
        ruling.map_err(|fault| refused(&fault))
    }

    /// Joins the files of the cases, which lie in the same folder as `path`, and counts them.
    pub(super) fn write(&self, path: &Path) -> Result<usize> {
        self.confirm()?;
        write_atomically(path, |out| {
            let mut first_line = encoder(&mut *out);
            first_line.write_all(self.claim_line.as_bytes())?;
            first_line.finish()?;
            let mut names = self.cases.iter().flat_map(Case::file_names);
            names.try_for_each(|name| {
                io::copy(&mut File::open(path.with_file_name(name))?, out).map(drop)
            })
        })?;
        Ok(self.cases.len())
    }
}
