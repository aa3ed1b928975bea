//! What one question writes as it goes: its checkpoint and its proof folder, if they are wanted.

use super::Options;
use super::search::Settings;
use crate::model::{Instance, Result};
use crate::prove::checkpoint::{Checkpoint, LoggedQuestion, Writers, techniques_for};
use crate::prove::proof::{CHECKPOINT_FILE, MANIFEST_FILE, ProofFolder, Refuted};
use crate::run::Techniques;
use crate::state::Outcome;

pub(super) struct Logbook {
    pub checkpoint: Option<Checkpoint>,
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
        let proof = options.proof.as_deref().map(ProofFolder::open).transpose()?;
        let own_log = proof.as_ref().map(|folder| folder.path().join(CHECKPOINT_FILE));
        let log = options.checkpoint.as_deref().or(own_log.as_deref());
        let is_elsewhere = log != own_log.as_deref();
        if let Some(folder) = &proof {
            // A checkpoint kept elsewhere says nothing of a folder that has a proof, or its own.
            let is_taken =
                folder.has(MANIFEST_FILE) || (is_elsewhere && folder.has(CHECKPOINT_FILE));
            match options.overwrites_proof {
                false if is_taken || !log.is_some_and(|it| it.exists()) => {
                    folder.require_empty()?
                }
                true if !is_elsewhere => folder.clear()?,
                _ => {}
            }
            settings.evidence = settings.evidence.written_to(folder.path());
        }
        if let Some(path) = log.filter(|path| path.is_file()) {
            settings.techniques = techniques_for(path, settings.techniques);
        }
        let Settings { techniques, ref evidence, .. } = *settings;
        let question = LoggedQuestion::new(instance, max_adms, all_orders, techniques, evidence);
        let open = |path| Checkpoint::open(path, &question, options.proof.as_deref(), Writers::One);
        let mut checkpoint = log.map(open).transpose()?;
        // This has waited until now, so that a checkpoint that is refused costs no proof.
        if let Some(folder) = proof.as_ref().filter(|_| options.overwrites_proof && is_elsewhere) {
            folder.clear()?;
            checkpoint.iter_mut().for_each(|log| log.records.refuted.clear());
        }
        Ok(Self { checkpoint, proof, all_orders, techniques })
    }

    /// Whether an earlier run has refuted anything.
    pub fn has_cases(&self) -> bool {
        self.checkpoint.as_ref().is_some_and(|log| !log.records.refuted.is_empty())
    }

    /// Completes the proof folder if the question is settled.
    pub fn finish(&self, outcome: &Outcome, refuted: Refuted) -> Result<()> {
        match &self.proof {
            // Where there is no lock, another run may have finished first.
            Some(folder) if !folder.has(MANIFEST_FILE) => {
                folder.finish(outcome, self.all_orders, self.techniques, refuted).map(drop)
            }
            _ => Ok(()),
        }
    }
}
