//! What one question writes as it goes: its checkpoint and its proof folder, if they are wanted.

use std::path::PathBuf;

use super::Options;
use super::search::Settings;
use crate::bounds::Outcome;
use crate::model::{Instance, Result};
use crate::prove::checkpoint::{Checkpoint, Question, techniques_for};
use crate::prove::proof::{
    CHECKPOINT_FILE, Evidence, IfOccupied, MANIFEST_FILE, ProofFolder, Refuted,
};
use crate::prove::{Change, Standing, Start};
use crate::run::Techniques;

pub(super) struct Logbook {
    checkpoint: Option<Checkpoint>,
    proof: Option<ProofFolder>,
    all_orders: bool,
    techniques: Techniques,
}

impl Logbook {
    /// Opens and tests the files before the search begins, and makes `settings` go with them.
    pub fn open(
        instance: &Instance,
        max_adms: Option<usize>,
        all_orders: bool,
        options: &Options,
        settings: &mut Settings,
    ) -> Result<Self> {
        let checkpoint = options
            .checkpoint
            .clone()
            .or_else(|| Some(options.proof.as_ref()?.join(CHECKPOINT_FILE)));
        // A checkpoint kept elsewhere says nothing of a folder that has a proof, or its own.
        let is_taken = |folder: &PathBuf| {
            folder.join(MANIFEST_FILE).exists()
                || (options.checkpoint.is_some() && folder.join(CHECKPOINT_FILE).exists())
        };
        let resumes = checkpoint.as_ref().is_some_and(|path| path.exists())
            && !options.proof.as_ref().is_some_and(is_taken);
        let if_occupied = match (options.overwrites_proof, resumes) {
            (true, _) => IfOccupied::Overwrite,
            (_, true) => IfOccupied::Resume,
            _ => IfOccupied::Refuse,
        };
        let proof = options
            .proof
            .as_ref()
            .map(|path| ProofFolder::create(path, if_occupied))
            .transpose()?;
        if let Some(folder) = &proof {
            let (folder, is_checked) = (folder.path().to_owned(), settings.evidence.is_checked());
            settings.evidence = Evidence::Written { folder, prefix: String::new(), is_checked };
        }
        if let Some(path) = checkpoint.as_ref().filter(|path| path.is_file()) {
            settings.techniques = techniques_for(path, settings.techniques);
        }
        let question =
            Question::new(instance, max_adms, all_orders, settings.techniques, &settings.evidence);
        let checkpoint = checkpoint
            .map(|path| Checkpoint::open(&path, &question, options.proof.as_deref()))
            .transpose()?;
        Ok(Self { checkpoint, proof, all_orders, techniques: settings.techniques })
    }

    /// Adds what an earlier run found out about this instance.
    pub fn resume(&self, instance: &Instance, start: &mut Start) {
        self.checkpoint.iter().for_each(|checkpoint| checkpoint.resume(instance, start));
    }

    /// Whether an earlier run has refuted anything.
    pub fn has_cases(&self) -> bool {
        self.checkpoint.as_ref().is_some_and(|log| !log.records.refuted.is_empty())
    }

    pub fn observe(&self, instance: &Instance, change: Change, standing: &Standing) -> Result<()> {
        self.checkpoint.iter().try_for_each(|log| log.observe(instance, change, standing))
    }

    /// Completes the proof folder if the question is settled.
    pub fn finish(&self, outcome: &Outcome, refuted: Refuted) -> Result<()> {
        match &self.proof {
            Some(folder) => {
                folder.finish(outcome, self.all_orders, self.techniques, refuted).map(drop)
            }
            None => Ok(()),
        }
    }
}
