//! Spends a time budget on the open cells, and on proving recorded bounds again.

use std::time::{Duration, Instant};

use super::cell::small_rings_first;
use super::{Cell, Table};
use crate::model::Result;
use crate::questions::search::{Settings, require_searchable};
use crate::questions::{Event, Options};

/// A round shares out the time that is left, divided by this. Short rounds come first, so that
/// easy cells close and leave their time to the hard ones.
const ROUND_DIVISORS: [u32; 3] = [10, 3, 1];
/// A shorter turn would end before the search has set itself up.
const SHORTEST_TURN: Duration = Duration::from_millis(100);

impl Table {
    /// Searches the open cells, small rings first, for `budget` in all or until the options stop
    /// it. Each find goes into their library at once. The table keeps what was found even if this
    /// fails. If the options certify, the recorded bounds are proved again too, as time allows.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use ringgroom::{Options, Routing, Table};
    ///
    /// let mut table = Table::new([3], [9], Routing::default(), &Options::new())?;
    /// assert!(table.cells()[0].lower_bound().adms() < 21);
    /// table.improve(Duration::from_secs(600), &Options::new())?;
    /// assert_eq!(table.cells()[0].lower_bound().adms(), 21);
    /// # Ok::<(), ringgroom::Error>(())
    /// ```
    pub fn improve(&mut self, budget: Duration, options: &Options) -> Result<()> {
        self.work_on(Cell::is_open, budget, options)
    }

    /// The same, but it only certifies the bounds that the table has. Those that it has no time for
    /// stay [recorded](crate::LowerBound::is_recorded).
    pub fn certify(&mut self, budget: Duration, options: &Options) -> Result<()> {
        self.work_on(|_| false, budget, &options.clone().certify(true))
    }

    fn work_on(
        &mut self,
        is_to_close: fn(&Cell) -> bool,
        budget: Duration,
        options: &Options,
    ) -> Result<()> {
        // Without a library of the caller's, the finds still serve one another.
        let options = &options.clone().library(&options.library_or_empty());
        let mut settings = options.start_clock();
        settings.stop = settings.stop.child(Some(budget));
        let (began, grace) = (Instant::now(), settings.stop.with_grace());
        let total = |cells: &[Cell]| cells.iter().map(|cell| cell.upper.adms).sum::<usize>();
        let total_before = total(&self.cells);
        let mut search_rounds = || {
            if settings.evidence.is_checked() {
                let mut cells = self.cells.iter_mut().take_while(|_| !settings.stop.has_fired());
                cells.try_for_each(Cell::certify_counting)?;
            }
            for (round, divisor) in (0..).zip(ROUND_DIVISORS) {
                let open = self.cells.iter_mut().filter(|cell| {
                    (is_to_close(cell) || cell.needs_proof(&settings))
                        && require_searchable(&cell.instance).is_ok()
                });
                let mut open = small_rings_first(open.collect());
                while let Some(cell) = open.next().filter(|_| !settings.stop.has_fired()) {
                    options.tell(Event::Started(&cell.instance));
                    let left = budget.saturating_sub(began.elapsed());
                    let turn = left / divisor / (open.len() as u32 + 1);
                    let settings = Settings {
                        stop: settings.stop.child(Some(turn.max(SHORTEST_TURN))),
                        seed: settings.seed.wrapping_add(round),
                        ..settings.clone()
                    };
                    let max_adms = (!is_to_close(cell)).then(|| cell.lower.adms() - 1);
                    cell.search(max_adms, &settings, &grace, options)?;
                }
            }
            Ok(())
        };
        let searched = search_rounds();
        // A find may serve in any ring that is larger, or be cut down to one a little smaller.
        if total(&self.cells) < total_before {
            self.construct(&grace, options, |cell, built| cell.offer(built.upper))?;
        }
        self.pass_designs_to_larger_capacities();
        searched
    }
}
