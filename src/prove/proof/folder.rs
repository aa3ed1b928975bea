//! Writing a proof folder. The manifest comes last, so an unfinished folder never passes.
//!
//! One run at a time holds the folder's lock. Where there are no locks, another run may be writing
//! too, so no file of a case is removed, and the first manifest stays.

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::argument::Refereed;
use super::evidence::is_proof_file;
use super::manifest::{
    ARGUMENT_FILE, Argument, CHECKPOINT_FILE, DESIGN_FILE, ENCODING, FORMAT, MANIFEST_FILE,
    Manifest, ManifestClaim,
};
use crate::bounds::{Counts, starting_bound};
use crate::io::result::write_result;
use crate::io::{LOCK_FILE, Lock, write_json};
use crate::model::{Error, Instance, Result, bad_input};
use crate::prove::cases::{Case, cases_behind};
use crate::run::Techniques;
use crate::state::{Outcome, Status};

pub(crate) struct ProofFolder {
    path: PathBuf,
    lock: Option<File>,
    keeps_cases: bool,
}

/// The cases that a search has refuted.
pub(crate) enum Refuted {
    /// For each ring order, which for one instance is just that.
    InEachOrder(Vec<(Instance, Vec<Case>)>),
    InAnyOrder(Vec<Case>),
}

const FIXED_FILES: [&str; 4] = [MANIFEST_FILE, DESIGN_FILE, CHECKPOINT_FILE, ARGUMENT_FILE];

/// Whether a file of this name would be part of a proof.
pub(crate) fn belongs_to_proof(name: &str) -> bool {
    FIXED_FILES.contains(&name) || name == LOCK_FILE || is_proof_file(name)
}

impl ProofFolder {
    /// Creates the folder if need be, and keeps other runs out of it until it is dropped.
    pub fn open(path: &Path) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            bad_input!("{} is not a folder", path.display());
        }
        std::fs::create_dir_all(path).map_err(|cause| Error::writing(path, cause))?;
        let lock = match Lock::on(&path.join(LOCK_FILE)) {
            Lock::Held(file) => Some(file),
            Lock::Busy => bad_input!("another run is writing to {}", path.display()),
            Lock::Unavailable => None,
        };
        Ok(Self { path: path.to_owned(), keeps_cases: lock.is_none(), lock })
    }

    pub fn require_empty(&self) -> Result<()> {
        if self.file_names()?.iter().any(|name| name != LOCK_FILE) {
            let path = self.path.display();
            bad_input!("{path} is not empty: choose another folder, or add the option `overwrite`");
        }
        Ok(())
    }

    /// Removes its proof, finished or not, and leaves other files.
    pub fn clear(&self) -> Result<()> {
        FIXED_FILES.iter().try_for_each(|name| self.remove(name))?;
        self.remove_proofs_but(&HashSet::new())
    }

    pub fn has(&self, name: &str) -> bool {
        self.path.join(name).exists()
    }

    /// Leaves the files of the cases beside the joined argument, since logs still name them.
    pub fn keeping_cases(mut self) -> Self {
        self.keeps_cases = true;
        self
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn file_names(&self) -> Result<Vec<String>> {
        let name = |file: std::fs::DirEntry| file.file_name().to_string_lossy().into_owned();
        let names = self.path.read_dir().and_then(|files| files.map_ok(name).try_collect());
        names.map_err(|cause| Error::reading(&self.path, cause))
    }

    fn remove(&self, name: &str) -> Result<()> {
        let path = self.path.join(name);
        match std::fs::remove_file(&path) {
            Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => {
                Err(Error::writing(&path, cause))
            }
            _ => Ok(()),
        }
    }

    fn remove_proofs_but(&self, kept: &HashSet<&String>) -> Result<()> {
        let names = self.file_names()?;
        let mut stale = names.iter().filter(|name| is_proof_file(name) && !kept.contains(name));
        stale.try_for_each(|name| self.remove(name))
    }

    /// Writes the manifest if the question was settled, and says whether it was.
    pub fn finish(
        &self,
        outcome: &Outcome,
        all_orders: bool,
        techniques: Techniques,
        refuted: Refuted,
    ) -> Result<bool> {
        let lower_bound = match (outcome.status(), outcome.max_adms()) {
            (Status::Infeasible, Some(most)) => {
                Some(outcome.lower_bound().adms().min(most.saturating_add(1)))
            }
            (Status::Optimal | Status::Infeasible, _) => Some(outcome.lower_bound().adms()),
            (Status::Feasible, Some(_)) => None,
            _ => return Ok(false),
        };
        let (instance, bound) = (outcome.instance(), lower_bound.unwrap_or(0));
        let argument = |(order, cases): &(Instance, Vec<Case>)| {
            Ok(Argument {
                order: order.spelled_order().filter(|_| all_orders),
                counting_bound: starting_bound(order, &Counts::new(order), techniques).adms(),
                cases: cases_behind(order, techniques, bound, cases)?,
            })
        };
        let mut arguments = match &refuted {
            Refuted::InEachOrder(orders) if orders.is_empty() => return Ok(false),
            Refuted::InEachOrder(orders) if lower_bound.is_some() => {
                orders.iter().map(argument).collect::<Result<_>>()?
            }
            _ => vec![],
        };
        let refereed = match (&refuted, &arguments[..]) {
            (Refuted::InAnyOrder(cases), _) => Refereed::new(instance, true, bound, cases),
            (_, [only]) => Refereed::new(instance, false, bound, &only.cases),
            _ => None,
        };
        let refereed_cases =
            refereed.map(|it| it.write(&self.path.join(ARGUMENT_FILE))).transpose()?;
        arguments.retain(|_| refereed_cases.is_none());

        let adms = outcome.design().map(|design| design.adms());
        if adms.is_some() {
            write_result(self.path.join(DESIGN_FILE), outcome)?;
        }
        let claim = ManifestClaim { instance: instance.into(), all_orders, lower_bound, adms };
        let encoding = ENCODING.into();
        let manifest =
            Manifest { format: FORMAT, encoding, techniques, claim, refereed_cases, arguments };
        write_json(&self.path.join(MANIFEST_FILE), &manifest)?;
        // Until the manifest is there, a run that goes on needs the files of the cases.
        let cases = manifest.arguments.iter().flat_map(|argument| &argument.cases);
        if !self.keeps_cases {
            self.remove_proofs_but(&cases.flat_map(Case::file_names).collect())?;
        }
        self.remove(CHECKPOINT_FILE).map(|()| true)
    }
}

impl Drop for ProofFolder {
    fn drop(&mut self) {
        // In this order, no other run can hold the lock on the file that is removed.
        // One that has anything in it is not ours.
        if self.path.join(LOCK_FILE).metadata().is_ok_and(|file| file.len() == 0) {
            drop(self.remove(LOCK_FILE));
        }
        self.lock = None;
    }
}
