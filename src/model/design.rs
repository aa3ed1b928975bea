//! A design as it is proposed: nothing here says that it is valid.

use super::{Direction, Routing};

/// Units of one request on one wavelength, carried from `from` to `to` in that wavelength's
/// direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Trip {
    // Eight bytes, because a design for 10,001 nodes has fifty million trips.
    from: u16,
    to: u16,
    units: u32,
}

impl Trip {
    /// A trip of one unit.
    pub fn new(from: usize, to: usize) -> Self {
        Self::with_units(from, to, 1)
    }

    /// A trip of several units. A number too large to be kept becomes one that is beyond the limits
    /// of every instance, so that [`check`](crate::check) refuses it.
    pub fn with_units(from: usize, to: usize, units: usize) -> Self {
        let narrow = |number: usize| u16::try_from(number).unwrap_or(u16::MAX);
        Self { from: narrow(from), to: narrow(to), units: u32::try_from(units).unwrap_or(u32::MAX) }
    }

    /// The node where the trip starts.
    pub fn from(self) -> usize {
        self.from.into()
    }

    /// The node where the trip ends.
    pub fn to(self) -> usize {
        self.to.into()
    }

    /// How much it carries.
    pub fn units(self) -> usize {
        self.units as usize
    }

    fn back(&self) -> Self {
        Self { from: self.to, to: self.from, units: self.units }
    }
}

/// What one wavelength carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block<'a> {
    /// The way that the wavelength runs.
    pub direction: Direction,
    /// The requests on it.
    pub trips: &'a [Trip],
}

impl Block<'_> {
    /// The nodes that need an ADM on this wavelength, in rising order.
    pub fn nodes(&self) -> Vec<usize> {
        let mut nodes: Vec<usize> = self.trips.iter().flat_map(|t| [t.from(), t.to()]).collect();
        // The compiler inlines this comparison, but not always that of a plain sort, and the check
        // of a large design spends much of its time here.
        nodes.sort_unstable_by_key(|&node| node);
        nodes.dedup();
        nodes
    }
}

/// A list of blocks, one for each wavelength.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Design {
    trips: Vec<Trip>,
    /// Where each block's trips end.
    ends: Vec<usize>,
    directions: Vec<Direction>,
}

impl Design {
    /// A design with no blocks yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same. A list that grows by doubling could take twice the memory that its trips need.
    pub(crate) fn with_room_for(trips: usize) -> Self {
        Self { trips: Vec::with_capacity(trips), ..Self::default() }
    }

    pub(crate) fn trip_count(&self) -> usize {
        self.trips.len()
    }

    /// Adds a block. One with no trips needs no wavelength, and is left out.
    pub fn push(&mut self, direction: Direction, trips: impl IntoIterator<Item = Trip>) {
        let start = self.trips.len();
        self.trips.extend(trips);
        if self.trips.len() > start {
            self.ends.push(self.trips.len());
            self.directions.push(direction);
        }
    }

    /// The number of blocks.
    pub fn wavelengths(&self) -> usize {
        self.ends.len()
    }

    /// The blocks, in the order in which they were added.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_>> {
        (0..self.ends.len()).map(|index| self.block(index))
    }

    pub(crate) fn block(&self, index: usize) -> Block<'_> {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Block { direction: self.directions[index], trips: &self.trips[start..self.ends[index]] }
    }

    /// Adds a clockwise block, and another that carries its trips back over the same links.
    pub(crate) fn push_mirrored(&mut self, trips: &[Trip]) {
        self.push(Direction::Clockwise, trips.iter().copied());
        self.push(Direction::Counterclockwise, trips.iter().map(Trip::back));
    }

    /// This design for `routing`, with a trip for each ordered pair.
    pub(crate) fn for_ordered_pairs(self, routing: Routing) -> Self {
        if routing.is_directed() {
            return self;
        }
        let mut whole = Self::new();
        for Block { direction, trips } in self.blocks() {
            match routing {
                Routing::Unidirectional => {
                    whole.push(direction, trips.iter().copied().chain(trips.iter().map(Trip::back)))
                }
                _ => whole.push_mirrored(trips),
            }
        }
        whole
    }

    /// Sets the direction of every block. There must be one for each.
    pub(crate) fn set_directions(&mut self, directions: Vec<Direction>) {
        assert_eq!(directions.len(), self.ends.len(), "one direction for each block");
        self.directions = directions;
    }
}
