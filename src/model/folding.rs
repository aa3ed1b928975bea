//! A multipartite graph folded by a rotation of the ring.
//!
//! Rotating by `step` sorts the nodes into `step` *classes* and the requests into *orbits*: an orbit
//! is the arcs of one length that start in one class. A design that the rotation maps to itself is a
//! few base blocks that hold one arc of each orbit between them, with all their images.

use itertools::iproduct;

use super::{Design, Direction, Instance, Routing, Traffic, Trip};

/// An arc is then at most 128 long, and a set of lengths is one `u128`.
pub(crate) const MAX_FOLDED_NODES: usize = 256;

/// A request, carried clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Chord {
    pub start: usize,
    pub length: usize,
}

/// A block that `fixed_by` of the rotations map to itself. Its orbit is short if that is above 1.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BaseBlock {
    pub fixed_by: usize,
    /// Its requests are these, and their images under the rotations that fix it.
    pub chords: Vec<Chord>,
}

#[derive(Clone, Debug)]
pub(crate) struct Folding {
    pub nodes: usize,
    pub step: usize,
    /// One request of each orbit, starting below `step`.
    pub orbits: Vec<Chord>,
    /// By class and length.
    orbit_of: Vec<Option<u16>>,
}

impl Folding {
    /// `None` unless the instance is a small enough complete multipartite graph under the default
    /// routing, with no cap, and `step` divides N and is a symmetry.
    pub fn new(instance: &Instance, step: usize) -> Option<Self> {
        let nodes = instance.nodes();
        if instance.routing() != Routing::SymmetricShortest
            || instance.has_caps()
            || nodes > MAX_FOLDED_NODES
            || !nodes.is_multiple_of(step)
        {
            return None;
        }
        let part_of = match instance.traffic() {
            Traffic::AllToAll => &(0..nodes).collect(),
            Traffic::Multipartite(order) => order,
            Traffic::Listed(_) => return None,
        };
        // If each part lands within one part, the rotation permutes the parts, as it is onto.
        let mut images = vec![None; nodes];
        for (node, &part) in part_of.iter().enumerate() {
            let image = part_of[(node + step) % nodes];
            if *images[part].get_or_insert(image) != image {
                return None;
            }
        }
        let width = nodes / 2 + 1;
        let (mut orbits, mut orbit_of) = (Vec::new(), vec![None; step * width]);
        for (start, length) in iproduct!(0..step, 1..width) {
            let end = (start + length) % nodes;
            if part_of[start] != part_of[end] && orbit_of[start * width + length].is_none() {
                // A diameter is one request, from whichever end it starts.
                let other_start = if 2 * length == nodes { end % step } else { start };
                for start in [start, other_start] {
                    orbit_of[start * width + length] = Some(orbits.len() as u16);
                }
                orbits.push(Chord { start, length });
            }
        }
        Some(Self { nodes, step, orbits, orbit_of })
    }

    /// The number of rotations in the group.
    pub fn order(&self) -> usize {
        self.nodes / self.step
    }

    /// The orbit of the chord of this length from a node of this class, if that is a request.
    pub fn orbit_of(&self, class: usize, length: usize) -> Option<usize> {
        let width = self.nodes / 2 + 1;
        self.orbit_of[class * width..][..width].get(length)?.map(usize::from)
    }

    pub fn has_diameters(&self) -> bool {
        self.orbits.iter().any(|chord| 2 * chord.length == self.nodes)
    }

    /// Whether [`Self::unfold`] always gives a design that the rotation maps to itself.
    pub fn unfolds_symmetrically(&self) -> bool {
        self.order() % 2 == 1 || !self.has_diameters()
    }

    /// The links that one request of each orbit loads, summed.
    pub fn load(&self) -> usize {
        self.orbits.iter().map(|chord| chord.length).sum()
    }

    /// All images of the base blocks. The half turn maps a diameter to itself, and then only its
    /// first image is kept, which lowers loads and may break the symmetry.
    pub fn unfold(&self, base_blocks: &[BaseBlock]) -> Design {
        let (n, mut design) = (self.nodes, Design::new());
        let mut has_diameter = vec![false; n];
        for BaseBlock { fixed_by, chords } in base_blocks {
            let period = n / fixed_by;
            for shift in (0..period).step_by(self.step) {
                let trips = iproduct!(0..*fixed_by, chords).filter_map(|(lap, chord)| {
                    let from = (chord.start + shift + lap * period) % n;
                    let to = (from + chord.length) % n;
                    let is_repeat = 2 * chord.length == n
                        && std::mem::replace(&mut has_diameter[from.min(to)], true);
                    (!is_repeat).then(|| Trip::new(from, to))
                });
                design.push(Direction::Clockwise, trips);
            }
        }
        design
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random_instances::seeded_instances;
    use crate::model::{Motion, Problem, check};

    #[test]
    fn an_instance_folds_by_its_symmetries_and_its_orbits_hold_each_request_once() {
        let is_plain = |it: &Instance| {
            it.routing() == Routing::default() && it.part_sizes().is_some() && !it.has_caps()
        };
        let tournaments = (2..14).map(|n| Instance::all_to_all(n, 1).unwrap());
        for instance in seeded_instances(8, 2000).filter(is_plain).chain(tournaments) {
            let (n, symmetries) = (instance.nodes(), Motion::symmetries(&Problem::new(&instance)));
            for step in (1..=n).filter(|step| n.is_multiple_of(*step)) {
                let folding = Folding::new(&instance, step);
                let is_symmetry = symmetries.contains(&Motion::Rotation { step: step % n });
                assert_eq!(folding.is_some(), is_symmetry, "{instance} {step}");
                let Some(folding) = folding else { continue };
                let alone = |&chord| BaseBlock { fixed_by: 1, chords: vec![chord] };
                let singles: Vec<_> = folding.orbits.iter().map(alone).collect();
                check(&instance, folding.unfold(&singles)).unwrap();
            }
        }
    }
}
