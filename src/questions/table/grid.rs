//! The cells of a table, from what is at hand.

use std::time::Duration;

use itertools::{Itertools, iproduct};

use super::Cell;
use crate::bounds::lower_bound;
use crate::construct::require_memory;
use crate::model::{Instance, Result, Routing, bad_input};
use crate::questions::{Event, Options};
use crate::run::{Overtime, Stop};

/// Far more than anyone reads, and few enough to hold in memory.
pub(crate) const MAX_CELLS: usize = 100_000;
const TIME_TO_COUNT: Duration = Duration::from_millis(100);

/// The best known bounds for all-to-all traffic, for some values of C and N.
///
/// ```
/// use ringgroom::{Library, Options, Routing, Table};
///
/// let options = Options::new().library(&Library::shipped());
/// let table = Table::new(2..=3, 8..=11, Routing::default(), &options)?;
/// let last = table.cells().last().expect("there are eight");
/// assert_eq!((last.instance().capacity(), last.instance().nodes()), (3, 11));
/// assert_eq!((last.lower_bound().adms(), last.adms()), (31, 31));
/// # Ok::<(), ringgroom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) routing: Routing,
    pub(super) cells: Vec<Cell>,
    pub(super) rows: usize,
}

impl Table {
    /// What counting, the constructions and the options' library give, with no search.
    pub fn new(
        capacities: impl IntoIterator<Item = usize>,
        ring_sizes: impl IntoIterator<Item = usize>,
        routing: Routing,
        options: &Options,
    ) -> Result<Self> {
        Self::until(&Stop::new(), capacities, ring_sizes, routing, options)
    }

    /// The same, small rings first. Those that `stop` leaves no time for get trivial bounds.
    pub(crate) fn until(
        stop: &Stop,
        capacities: impl IntoIterator<Item = usize>,
        ring_sizes: impl IntoIterator<Item = usize>,
        routing: Routing,
        options: &Options,
    ) -> Result<Self> {
        let (capacities, ring_sizes) = (rising(capacities)?, rising(ring_sizes)?);
        let size = capacities.len() * ring_sizes.len();
        if size > MAX_CELLS {
            bad_input!("{size} cells are beyond the limit of {MAX_CELLS}");
        }
        // Every cell is vetted before the first is worked on.
        let mut instances = Vec::new();
        for (&c, &n) in iproduct!(&capacities, &ring_sizes) {
            instances.push(Instance::all_to_all(n, c)?.with_routing(routing)?);
        }
        let cells = instances.into_iter().map(Cell::trivial).collect();
        let mut table = Self { routing, cells, rows: ring_sizes.len() };
        table.construct(&Overtime::for_a_table(stop), options, |cell, built| *cell = built)?;
        // Counting is so much quicker that it gets a little time of its own.
        let time_to_count = Stop::new().child(Some(TIME_TO_COUNT));
        let unreached = table.cells.iter_mut().filter(|cell| cell.is_unreached());
        for cell in unreached.take_while(|_| !(stop.has_fired() && time_to_count.has_fired())) {
            cell.lower = lower_bound(&cell.instance);
        }
        table.pass_designs_to_larger_capacities();
        Ok(table)
    }

    /// By rising C, and for each C by rising N.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Makes each open cell again from the library as it is now, while there is time.
    pub(super) fn construct(
        &mut self,
        overtime: &Overtime,
        options: &Options,
        take: impl Fn(&mut Cell, Cell),
    ) -> Result<()> {
        let library = options.library_or_empty();
        let open = self.cells.iter_mut().filter(|cell| cell.is_open() || cell.is_unreached());
        for cell in open.sorted_by_key(|cell| cell.instance.nodes()) {
            if overtime.is_over() {
                break;
            }
            if require_memory(&cell.instance).is_err() {
                continue;
            }
            options.tell(Event::Started(&cell.instance));
            let (instance, library) = (cell.instance.clone(), library.clone());
            let Some(built) = overtime.run(move || Cell::new(instance, &library))? else { break };
            take(cell, built);
        }
        Ok(())
    }

    /// How many cells there was no time or memory to construct a design for.
    pub(crate) fn unreached(&self) -> usize {
        self.cells.iter().filter(|cell| cell.is_unreached()).count()
    }

    /// The cells whose bounds are taken from the library.
    pub(crate) fn recorded(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().filter(|cell| cell.lower.is_recorded())
    }

    pub(super) fn pass_designs_to_larger_capacities(&mut self) {
        for index in self.rows..self.cells.len() {
            let before = self.cells[index - self.rows].upper.clone();
            self.cells[index].offer(before);
        }
    }
}

/// The numbers in order and each once. An endless list is refused, not read to its end.
fn rising(numbers: impl IntoIterator<Item = usize>) -> Result<Vec<usize>> {
    let numbers = numbers.into_iter().take(MAX_CELLS + 1).collect_vec();
    if numbers.len() > MAX_CELLS {
        bad_input!("that is beyond the limit of {MAX_CELLS} cells");
    }
    Ok(numbers.into_iter().sorted().dedup().collect())
}
