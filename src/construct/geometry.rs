//! What a construction may do under each routing.

use crate::model::{Design, Direction, Routing, Trip};

#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry(pub Routing);

impl Geometry {
    /// Whether only whole axes induce a smaller ring of the same kind. Otherwise any nodes do.
    pub fn needs_axes(self) -> bool {
        matches!(self.0, Routing::SymmetricShortest | Routing::Shortest)
    }

    /// The routing for which the steps that need no stored design are worked out.
    pub fn of_steps(self) -> Routing {
        if self.0.is_directed() { Routing::SymmetricShortest } else { self.0 }
    }

    /// The nodes of a *spoke*, the unit of those steps: an axis, or a single node.
    pub fn span(self) -> usize {
        if self.of_steps() == Routing::SymmetricShortest { 2 } else { 1 }
    }

    /// Whether a design for `source` gives one for this routing, on every ring.
    pub fn takes(self, source: Routing) -> bool {
        match self.0 {
            Routing::Free => source != Routing::Path,
            Routing::Shortest => matches!(source, Routing::Shortest | Routing::SymmetricShortest),
            own => source == own,
        }
    }

    /// The ADMs of a design for `source`, once it serves this routing.
    pub fn adms(self, source: Routing, adms: usize) -> usize {
        if self.0.is_directed() { source.copies() * adms } else { adms }
    }

    /// What recipes minimise. On a path, blocks are joined end to end afterwards, so that each
    /// saves about one ADM.
    pub fn price(self, source: Routing, adms: usize, wavelengths: usize) -> usize {
        self.adms(source, adms) - if self.0 == Routing::Path { wavelengths } else { 0 }
    }

    /// A design for `source`, as one for this routing.
    pub fn adopt(self, source: Routing, design: Design) -> Design {
        if self.0.is_directed() { design.for_ordered_pairs(source) } else { design }
    }

    /// Adds a wavelength of a step.
    pub fn push(self, design: &mut Design, trips: impl Iterator<Item = Trip>) {
        if self.0.is_directed() {
            design.push_mirrored(&trips.collect::<Vec<_>>());
        } else {
            design.push(Direction::Clockwise, trips);
        }
    }
}
