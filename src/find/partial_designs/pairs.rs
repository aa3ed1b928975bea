//! What is to be split into blocks: the pairs of some points, in orbits under a cyclic group.

use itertools::Itertools;

use crate::model::Folding;

/// The pairs on each block.
pub(super) type PairLists = Vec<Vec<[u8; 2]>>;

/// What the points are, which says how a block is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Points {
    /// The nodes of the ring. A pair loads the links of its shorter way.
    Nodes,
    /// The axes of a ring of so many nodes, and last the *hub*. Two axes stand for their four
    /// requests, which go once round the ring wherever they lie, so any permutation is a symmetry.
    /// An axis and the hub stand for its diameter and its requests with the odd node.
    Axes { nodes: usize },
}

/// The powers of a permutation with cycles of one length, which fixes the last points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Permutation {
    pub order: usize,
    pub fixed: usize,
}

impl Permutation {
    pub const TRIVIAL: Self = Self { order: 1, fixed: 0 };
}

pub(super) struct PairOrbits {
    pub kind: Points,
    pub points: usize,
    pub capacity: u8,
    pub group: Permutation,
    /// One pair of each orbit. Pairs of fixed points are in none.
    pub orbits: Vec<[u8; 2]>,
    /// By both points, a byte each.
    orbit_of: Box<[u16; 1 << 16]>,
    /// By the power, and the point.
    images: Vec<[u8; 256]>,
    /// The least point of its cycle, and the power that leads from there to it.
    classes: [(u8, u8); 256],
    /// The hub, unless the group moves it: then it must pass for an axis.
    pub hub: Option<u8>,
}

const NO_ORBIT: u16 = u16::MAX;

impl PairOrbits {
    /// The requests of a folded graph.
    pub fn on_nodes(folding: &Folding, capacity: usize) -> Self {
        let (nodes, group) = (folding.nodes, Permutation { order: folding.order(), fixed: 0 });
        let pairs = folding.orbits.iter().map(|it| (it.start, (it.start + it.length) % nodes));
        Self::new(Points::Nodes, nodes, group, capacity, pairs)
    }

    /// The requests of T_N. The group must fit the axes and the hub.
    pub fn on_axes(nodes: usize, group: Permutation, capacity: usize) -> Self {
        let points = nodes / 2 + 1;
        let pairs = (0..points).tuple_combinations().filter(|&(u, _)| u < points - group.fixed);
        Self::new(Points::Axes { nodes }, points, group, capacity, pairs)
    }

    fn new(
        kind: Points,
        points: usize,
        group: Permutation,
        capacity: usize,
        pairs: impl Iterator<Item = (usize, usize)>,
    ) -> Self {
        let moving = points - group.fixed;
        let step = moving / group.order;
        let image = |power: usize| {
            std::array::from_fn(|at| if at < moving { (at + power * step) % moving } else { at })
        };
        let class = |at: usize| if at < moving { (at % step, at / step) } else { (at, 0) };
        let has_hub = kind != Points::Nodes && (group.order == 1 || group.fixed > 0);
        let mut this = Self {
            kind,
            points,
            capacity: capacity as u8,
            group,
            orbits: Vec::new(),
            orbit_of: vec![NO_ORBIT; 1 << 16].try_into().expect("it has that length"),
            images: (0..group.order).map(|power| image(power).map(|at| at as u8)).collect(),
            classes: std::array::from_fn(class).map(|(class, power)| (class as u8, power as u8)),
            hub: has_hub.then_some((points - 1) as u8),
        };
        for (u, v) in pairs {
            if this.orbit_of(u as u8, v as u8).is_none() {
                for [u, v] in this.images.iter().map(|it| [it[u], it[v]].map(usize::from)) {
                    this.orbit_of[u << 8 | v] = this.orbits.len() as u16;
                    this.orbit_of[v << 8 | u] = this.orbits.len() as u16;
                }
                this.orbits.push([u as u8, v as u8]);
            }
        }
        this
    }

    #[inline]
    pub fn orbit_of(&self, u: u8, v: u8) -> Option<u16> {
        Some(self.orbit_of[usize::from(u) << 8 | usize::from(v)]).filter(|&it| it != NO_ORBIT)
    }

    #[inline]
    pub fn class(&self, point: u8) -> u8 {
        self.classes[usize::from(point)].0
    }

    /// Where `v` goes when `u` goes to `image`. If `u` is fixed, `luck` chooses.
    #[inline]
    pub fn partner(&self, [u, v]: [u8; 2], image: u8, luck: u8) -> u8 {
        let (order, power) = (self.group.order, |at: u8| self.classes[usize::from(at)].1);
        let turn = match usize::from(u) + self.group.fixed < self.points {
            _ if order == 1 => return v,
            true => order + usize::from(power(image)) - usize::from(power(u)),
            false => luck.into(),
        };
        self.images[turn % order][usize::from(v)]
    }

    /// What a vertex costs, where an axis is 1. The hub is one node or none.
    #[inline]
    pub fn cost(&self, point: u8) -> f32 {
        match self.kind {
            Points::Axes { nodes } if Some(point) == self.hub => (nodes % 2) as f32 / 2.0,
            _ => 1.0,
        }
    }

    /// How far `v` is ahead of `u`, compared with half the ring.
    #[inline]
    pub fn way(&self, u: u8, v: u8) -> std::cmp::Ordering {
        let ahead = usize::from(v) + if v < u { self.points } else { 0 } - usize::from(u);
        (2 * ahead).cmp(&self.points)
    }

    /// All images of the base blocks. A pair that some power reverses then comes twice.
    pub fn unfold(&self, base_blocks: &PairLists) -> PairLists {
        let moved = |(block, image): (&Vec<[u8; 2]>, &[u8; 256])| {
            block.iter().map(|pair| pair.map(|at| image[usize::from(at)])).collect()
        };
        base_blocks.iter().cartesian_product(&self.images).map(moved).collect()
    }
}
