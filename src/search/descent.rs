//! SAT descent: asks for one ADM less than the best design, profile by profile, on a budget.

use fastrand::Rng;

use super::finder::Strategy;
use super::{Engine, Settings, Verdict, settle};
use crate::bounds::ProfileTable;
use crate::cases::{Family, Part, plan};
use crate::pace::{Halt, Pace};
use crate::proof::Evidence;

const FIRST_BUDGET: u64 = 1_000_000;
const PARTS: usize = 16;
/// The cheapest designs nearly always have one of the fewest possible numbers of wavelengths.
const WAVELENGTH_CHOICES: usize = 3;

pub(super) struct Descent<'a> {
    engine: &'a Engine<'a>,
    adms: usize,
    /// The families not yet refuted, with the work that each has had.
    open: Vec<(Family, u64)>,
    idle: u64,
}

impl<'a> Descent<'a> {
    pub fn new(engine: &'a Engine<'a>) -> Self {
        Self { engine, adms: 0, open: vec![], idle: 0 }
    }

    fn list_families(&mut self, pace: &Pace) -> Result<(), Halt> {
        let context = self.engine.context;
        self.open.clear();
        if ProfileTable::is_small(&context.counts, self.adms) {
            let wavelengths = ProfileTable::new(&context.counts).wavelengths(self.adms);
            for blocks in wavelengths.into_iter().take(WAVELENGTH_CHOICES) {
                match plan::families(context, self.adms, blocks, &pace.limited(FIRST_BUDGET)) {
                    Ok(families) => self.open.extend(families.into_iter().map(|f| (f, 0))),
                    Err(_) => pace.poll()?,
                }
            }
        }
        Ok(())
    }
}

impl Strategy for Descent<'_> {
    fn attempt(&mut self, rng: &mut Rng, pace: &Pace) -> Result<bool, Halt> {
        let Engine { context, board, .. } = self.engine;
        let adms = board.ceiling() - 1;
        if std::mem::replace(&mut self.adms, adms) != adms {
            self.list_families(pace)?;
        }
        // Once the provers have reached this cost, they walk the same splits to their end.
        if self.engine.settings.proves && adms <= board.lower() {
            self.open.retain(|(family, _)| !family.divides_freely());
        }
        if self.open.is_empty() {
            // Only a cheaper design can bring new families; if none comes soon, it never will.
            self.idle += 1;
            return Ok(self.idle < 1000);
        }
        // Even profiles, which come first, have the most designs.
        let index = (rng.f32().powi(2) * self.open.len() as f32) as usize % self.open.len();
        let (family, spent) = &mut self.open[index];
        let budget = FIRST_BUDGET.max(*spent / 2);
        *spent += budget;
        let (before, pace) = (pace.spent(), board.pace_for(adms, pace).limited(budget));
        // A split is always walked from its start, so each attempt takes another part of it.
        let is_whole = budget == FIRST_BUDGET || !family.divides_freely();
        let part =
            if is_whole { Part::WHOLE } else { Part { index: rng.usize(..PARTS), of: PARTS } };
        let settings = Settings {
            seed: rng.u64(..),
            evidence: Evidence::None,
            ..self.engine.settings.clone()
        };
        match family
            .prepare(context, &pace)
            .and_then(|p| settle(context, &p, part, &settings, &pace))
        {
            Ok(Verdict::Design(design)) => board.offer_checked(design),
            Ok(Verdict::Refuted(_))
                if !is_whole && *spent < PARTS as u64 * (pace.spent() - before) => {}
            Ok(Verdict::Refuted(_)) | Err(Halt::TooLarge) => drop(self.open.remove(index)),
            Err(halt) => return Err(halt),
        }
        Ok(true)
    }
}
