//! Spends a time budget on the open cells.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::{Cell, DesignSource, Observer, Table, UpperBound};
use crate::error::Result;
use crate::library::{Entry, Library};
use crate::search::{Settings, require_searchable, search};
use crate::solve::{outcome_of, starting_point};

/// A round shares out the time that is left, divided by this. Short rounds come first, so that
/// easy cells close and leave their time to the hard ones.
const ROUND_DIVISORS: [u32; 3] = [10, 3, 1];
/// A shorter turn would end before the search has set itself up.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

impl Table {
    /// Searches the open cells, small rings first, until the budget is spent or `settings.stop`
    /// fires. Each find goes into the library at once, under `command`. The table keeps what was
    /// found even if this fails.
    pub fn improve(
        &mut self,
        budget: Duration,
        settings: &Settings,
        library: &mut Library,
        command: &str,
        observer: Observer<'_>,
    ) -> Result<()> {
        let began = Instant::now();
        let total = |cells: &[Cell]| cells.iter().map(|cell| cell.upper.adms).sum::<usize>();
        let total_before = total(&self.cells);
        let mut search_rounds = || {
            for (round, divisor) in (0..).zip(ROUND_DIVISORS) {
                let open = self.cells.iter_mut().filter(|cell| cell.is_open());
                let open = open.filter(|cell| require_searchable(&cell.instance).is_ok());
                let mut open = open.sorted_by_key(|cell| cell.instance.nodes());
                while let Some(cell) = open.next().filter(|_| !settings.stop.has_fired()) {
                    observer(&cell.instance);
                    let left = budget.saturating_sub(began.elapsed());
                    let turn = left / divisor / (open.len() as u32 + 1);
                    let settings = Settings {
                        stop: settings.stop.child(Some(turn.max(SHORTEST_TURN))),
                        seed: settings.seed.wrapping_add(round),
                        ..settings.clone()
                    };
                    cell.search(&settings, library, command)?;
                }
            }
            Ok(())
        };
        let searched = search_rounds();
        // A find may serve in any ring that is larger, or be cut down to one a little smaller.
        if total(&self.cells) < total_before {
            for cell in self.cells.iter_mut().filter(|cell| cell.is_open()) {
                observer(&cell.instance);
                cell.offer(Cell::new(cell.instance.clone(), library)?.upper);
            }
        }
        self.pass_designs_to_larger_capacities();
        searched
    }
}

impl Cell {
    fn search(&mut self, settings: &Settings, library: &mut Library, command: &str) -> Result<()> {
        let mut start = starting_point(&self.instance, library, settings)?;
        let at_hand = start.design.as_ref().map_or(usize::MAX, |design| design.adms());
        // The cell's bound may be a record, which does not count where a proof is wanted.
        if !settings.evidence.is_wanted() {
            start.bound = Some(self.lower.clone());
        }
        let standing = search(&self.instance, None, start, settings, &|_, _| Ok(()))?;
        let outcome = outcome_of(&self.instance, None, &standing, settings);
        let found = outcome.design().map(|design| design.adms());
        let found = found.filter(|&adms| adms < at_hand.min(self.upper.adms));
        let is_stronger = standing.lower.adms() > self.lower.adms();
        if let Some(adms) = found {
            self.offer(UpperBound { adms, source: DesignSource::Search });
        }
        if is_stronger {
            self.lower = standing.lower;
        }
        match Entry::from_outcome(&outcome, command) {
            Some(entry) if is_stronger || found.is_some() => library.store(entry).map(drop),
            _ => Ok(()),
        }
    }
}
