//! A symmetric design as its group and one base block of each orbit.

use std::collections::{HashSet, VecDeque};

use itertools::Itertools;

use super::{
    CheckedDesign, Design, Direction, Error, Instance, MAX_FOLDED_NODES, Motion, Result, Trip,
};

/// Looking for a symmetry can take time cubic in this, and no search gives a larger ring one.
const MAX_NODES: usize = MAX_FOLDED_NODES;

/// A symmetric design as its group and one base block of each orbit.
#[derive(Clone, Debug)]
pub struct BaseForm {
    /// The least rotation, one reflection, or both.
    pub(crate) generators: Vec<Motion>,
    order: usize,
    orbits: Vec<Orbit>,
}

/// A base block and its images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Orbit {
    /// The place of the base block in the design.
    pub block: usize,
    /// The number of blocks in the orbit.
    pub images: usize,
}

fn image(motion: Motion, nodes: usize, trips: &[Trip]) -> Vec<Trip> {
    trips.iter().map(|&trip| motion.trip(nodes, trip)).sorted_unstable().collect()
}

/// The block and its images, each once.
fn orbit(generators: &[Motion], nodes: usize, trips: &[Trip]) -> impl Iterator<Item = Vec<Trip>> {
    let mut waiting = VecDeque::from([image(Motion::IDENTITY, nodes, trips)]);
    let mut seen: HashSet<_> = waiting.iter().cloned().collect();
    std::iter::from_fn(move || {
        let block = waiting.pop_front()?;
        let images = generators.iter().map(|&motion| image(motion, nodes, &block));
        waiting.extend(images.filter(|image| seen.insert(image.clone())));
        Some(block)
    })
}

impl BaseForm {
    /// All the rotations and reflections that map the design to itself, if there is one. Only
    /// designs with one request for each pair, on clockwise wavelengths, are looked at.
    pub fn of(checked: &CheckedDesign) -> Option<Self> {
        let (instance, n) = (checked.instance(), checked.instance().nodes());
        if n > MAX_NODES || instance.routing().is_directed() || instance.part_sizes().is_none() {
            return None;
        }
        let blocks = checked.design().blocks().map(|block| image(Motion::IDENTITY, n, block.trips));
        let blocks = blocks.collect_vec();
        let mut unseen: HashSet<_> = blocks.iter().collect();
        let is_symmetry =
            |&motion: &Motion| blocks.iter().all(|it| unseen.contains(&image(motion, n, it)));
        let steps = (1..n).filter(|&step| n.is_multiple_of(step));
        let rotation = steps.map(|step| Motion::Rotation { step }).find(is_symmetry);
        let turns = rotation.map_or(1, |rotation| rotation.order(n));
        // Turning the ring makes the other reflections.
        let reflection = (0..n / turns).map(|sum| Motion::Reflection { sum }).find(is_symmetry);
        let generators = rotation.into_iter().chain(reflection).collect_vec();
        let mut orbits = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            if unseen.contains(block) {
                let images = orbit(&generators, n, block).filter(|image| unseen.remove(image));
                orbits.push(Orbit { block: index, images: images.count() });
            }
        }
        let order = turns << usize::from(reflection.is_some());
        (order > 1).then_some(Self { generators, order, orbits })
    }

    /// Generators of the group, such as `rotate:3` and `reflect:0`.
    pub fn generators(&self) -> Vec<String> {
        self.generators.iter().map(Motion::to_string).collect()
    }

    /// The orbits, in the order of their first blocks.
    pub fn orbits(&self) -> &[Orbit] {
        &self.orbits
    }

    /// The number of images of this block, if it is a base block.
    pub fn images_of(&self, block: usize) -> Option<usize> {
        self.orbits.iter().find(|orbit| orbit.block == block).map(|orbit| orbit.images)
    }

    pub(crate) fn base_blocks(&self, design: &Design) -> Design {
        let (blocks, mut base) = (design.blocks().collect_vec(), Design::new());
        for orbit in &self.orbits {
            base.push(
                Direction::Clockwise,
                blocks[orbit.block].trips.iter().copied().sorted_unstable(),
            );
        }
        base
    }

    /// The group in words.
    pub fn group(&self) -> String {
        format!("{}, a group of order {}", self.generators.iter().join(" and "), self.order)
    }
}

/// All images of the base blocks. It is refused as soon as it has more than the instance asks for.
pub(crate) fn develop(instance: &Instance, generators: &[Motion], base: &Design) -> Result<Design> {
    let invalid = |fault: String| Err(Error::Invalid(fault));
    let (n, mut design) = (instance.nodes(), Design::new());
    if n > MAX_NODES || generators.len() > 2 {
        return invalid(format!("base blocks need at most 2 generators and {MAX_NODES} nodes"));
    }
    let mut room = instance.total_units();
    for (index, block) in base.blocks().enumerate() {
        if let Some(node) = block.nodes().pop().filter(|&node| node >= n) {
            return invalid(format!("base block {index} has node {node}, off the ring"));
        }
        for image in orbit(generators, n, block.trips) {
            let Some(left) = room.checked_sub(image.len()) else {
                return invalid(format!("with base block {index}, there are too many requests"));
            };
            room = left;
            design.push(Direction::Clockwise, image);
        }
    }
    Ok(design)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::library::Library;
    use crate::model::check;

    #[test]
    fn the_group_is_every_motion_that_fixes_the_design_and_the_base_blocks_give_it_back() {
        let mut orders = HashSet::new();
        for entry in Library::shipped().entries_where(|instance| instance.nodes() <= 40) {
            let (checked, n) = (entry.design(), entry.instance().nodes());
            if entry.instance().routing().is_directed() {
                assert!(BaseForm::of(checked).is_none(), "base blocks have no direction");
                continue;
            }
            let moved = |design: &Design, motion| -> HashSet<_> {
                design.blocks().map(|block| image(motion, n, block.trips)).collect()
            };
            let own = moved(checked.design(), Motion::IDENTITY);
            let motions = (0..n)
                .flat_map(|at| [Motion::Rotation { step: at }, Motion::Reflection { sum: at }]);
            let order = motions.filter(|&motion| moved(checked.design(), motion) == own).count();
            let form = BaseForm::of(checked);
            assert_eq!(form.as_ref().map_or(1, |form| form.order), order, "{}", entry.name());
            let Some(form) = form else { continue };
            let again =
                develop(entry.instance(), &form.generators, &form.base_blocks(checked.design()));
            assert_eq!(
                moved(check(entry.instance(), again.unwrap()).unwrap().design(), Motion::IDENTITY),
                own
            );
            orders.insert(order);
        }
        assert!(orders.len() > 10);
    }
}
