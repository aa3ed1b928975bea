//! The cells of a table, from what is at hand.

use std::time::Duration;

use itertools::{Itertools, iproduct};

use super::cell::{Cell, small_rings_first};
use crate::bounds::lower_bound;
use crate::construct::require_memory;
use crate::model::{Instance, Result, Routing, bad_input};
use crate::questions::{Event, Options};
use crate::run::{Halt, Stop};

/// How long constructions go on after a stop. Only counting is then left to do, and this is enough
/// for a whole table of small rings.
const TIME_TO_CONSTRUCT: Duration = Duration::from_millis(800);
/// The same for counting. It brings the two to a little under a second.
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
    /// The most cells: far more than anyone reads, and few enough to hold in memory.
    pub const MAX_CELLS: usize = 100_000;

    /// What counting, the constructions and the options' library give, with no search. Small rings
    /// come first. The options' time limit does not count here, but soon after their [`Stop`] fires,
    /// the cells that are left get [trivial](Cell::is_trivial) designs.
    pub fn new(
        capacities: impl IntoIterator<Item = usize>,
        ring_sizes: impl IntoIterator<Item = usize>,
        routing: Routing,
        options: &Options,
    ) -> Result<Self> {
        Self::on_axes(axes(capacities, ring_sizes)?, routing, options)
    }

    fn on_axes(axes: [Vec<usize>; 2], routing: Routing, options: &Options) -> Result<Self> {
        let ([capacities, ring_sizes], stop) = (axes, options.signal());
        // Every cell is vetted before the first is worked on.
        let mut instances = Vec::new();
        for (&c, &n) in iproduct!(&capacities, &ring_sizes) {
            instances.push(Instance::all_to_all(n, c)?.with_routing(routing)?);
        }
        let cells = instances.into_iter().map(Cell::trivial).collect();
        let mut table = Self { routing, cells, rows: ring_sizes.len() };
        table
            .construct(&stop.delayed_by(TIME_TO_CONSTRUCT), options, |cell, built| *cell = built)?;
        // Counting is so much quicker that it gets a little time of its own.
        let time_to_count = Stop::new().child(Some(TIME_TO_COUNT));
        let unreached = table.cells.iter_mut().filter(|cell| cell.is_trivial());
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
        stop: &Stop,
        options: &Options,
        take: fn(&mut Cell, Cell),
    ) -> Result<()> {
        let library = options.library_or_empty();
        let open = self.cells.iter_mut().filter(|cell| cell.is_open() || cell.is_trivial());
        for cell in small_rings_first(open.collect()).take_while(|_| !stop.has_fired()) {
            if require_memory(&cell.instance).is_err() {
                continue;
            }
            options.tell(Event::Started(&cell.instance));
            if let Some(built) = Halt::unless_stopped(Cell::new(&cell.instance, &library, stop))? {
                take(cell, built);
            }
        }
        Ok(())
    }

    pub(super) fn pass_designs_to_larger_capacities(&mut self) {
        for index in self.rows..self.cells.len() {
            let before = self.cells[index - self.rows].upper.clone();
            self.cells[index].offer(before);
        }
    }
}

/// Both lists in order, with each number once. An endless list is refused, not read to its end.
pub(in crate::questions) fn axes(
    capacities: impl IntoIterator<Item = usize>,
    ring_sizes: impl IntoIterator<Item = usize>,
) -> Result<[Vec<usize>; 2]> {
    let limit = Table::MAX_CELLS;
    let rising = |numbers: &mut dyn Iterator<Item = usize>| {
        let numbers = numbers.take(limit + 1).collect_vec();
        if numbers.len() > limit {
            bad_input!("that is beyond the limit of {limit} cells");
        }
        Ok(numbers.into_iter().sorted_unstable().dedup().collect_vec())
    };
    let axes = [rising(&mut capacities.into_iter())?, rising(&mut ring_sizes.into_iter())?];
    match axes[0].len() * axes[1].len() {
        size if size > limit => bad_input!("{size} cells are beyond the limit of {limit}"),
        _ => Ok(axes),
    }
}
