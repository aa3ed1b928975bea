//! Counting over the sizes of base blocks.
//!
//! A rotation fixes no node and no request other than a diameter. So in a block that f rotations
//! fix, nodes and requests come in sets of f. With g rotations in all the block has g/f images, and
//! each such set of nodes costs g ADMs. It is one *vertex* of the base block.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::Counts;
use crate::model::{Error, Folding, bad_input};
use crate::run::{Halt, WorkMeter};

/// The loads between the vertices of one base block are the bytes of a `u128`.
pub(crate) const MAX_VERTICES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BaseSize {
    pub fixed_by: usize,
    pub vertices: usize,
}

impl BaseSize {
    pub fn nodes(self) -> usize {
        self.vertices * self.fixed_by
    }

    /// The most orbits of requests that it can hold.
    pub fn room(self, counts: &Counts) -> usize {
        counts.room.get(self.nodes()).map_or(0, |room| room / self.fixed_by)
    }

    /// Every size with at most this many vertices that can hold a request.
    pub fn all(folding: &Folding, counts: &Counts, vertices: usize) -> Vec<Self> {
        let divisors = (1..=folding.order()).filter(|&f| folding.order().is_multiple_of(f));
        let sizes = divisors.cartesian_product(1..=vertices.min(folding.nodes));
        let sizes = sizes.map(|(fixed_by, vertices)| Self { fixed_by, vertices });
        sizes.filter(|size| size.room(counts) > 0).collect()
    }
}

/// The sizes of the base blocks of a design, in rising order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BaseProfile(Vec<BaseSize>);

impl BaseProfile {
    pub fn new(sizes: impl IntoIterator<Item = BaseSize>) -> Self {
        Self(sizes.into_iter().sorted().collect())
    }

    pub fn sizes(&self) -> &[BaseSize] {
        &self.0
    }

    pub fn vertices(&self) -> usize {
        self.0.iter().map(|size| size.vertices).sum()
    }

    /// The room and the load that such a design leaves unused, or `None` if it has too little.
    pub fn spare(&self, folding: &Folding, counts: &Counts, capacity: usize) -> Option<Spare> {
        let room: usize = self.0.iter().map(|size| size.room(counts)).sum();
        let links: usize = self.0.iter().map(|size| folding.nodes / size.fixed_by).sum();
        Some(Spare {
            room: room.checked_sub(folding.orbits.len())?,
            load: (capacity * links).checked_sub(folding.load())?,
        })
    }

    /// Every base profile with exactly this many vertices and enough room, unless there are more than
    /// `limit`.
    pub fn with_enough_room(
        folding: &Folding,
        counts: &Counts,
        vertices: usize,
        limit: usize,
        meter: &WorkMeter,
    ) -> Result<Vec<Self>, Halt> {
        let sizes = BaseSize::all(folding, counts, vertices);
        // `most_room[s]`: the most room in base blocks with at most s vertices in all.
        let mut most_room = vec![0];
        for total in 1..=vertices {
            meter.spend(5 * sizes.len())?;
            let with = |size: &BaseSize| {
                Some(most_room[total.checked_sub(size.vertices)?] + size.room(counts))
            };
            most_room.push(sizes.iter().filter_map(with).fold(most_room[total - 1], usize::max));
        }
        let mut found = Vec::new();
        let mut open = vec![(Vec::new(), 0, vertices, folding.orbits.len())];
        while let Some((chosen, first, vertices, orbits)) = open.pop() {
            meter.spend(100 + 5 * sizes.len())?;
            for (index, &size) in sizes.iter().enumerate().skip(first) {
                let Some(vertices) = vertices.checked_sub(size.vertices) else { continue };
                let orbits = orbits.saturating_sub(size.room(counts));
                if most_room[vertices] >= orbits {
                    let chosen = [&chosen[..], &[size]].concat();
                    match vertices {
                        0 => found.push(Self(chosen)),
                        _ => open.push((chosen, index, vertices, orbits)),
                    }
                }
            }
            if found.len() > limit {
                return Err(Halt::TooLarge);
            }
        }
        Ok(found)
    }
}

/// What the base blocks of a design leave unused, together. So none of them leaves more.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spare {
    /// In orbits of requests.
    pub room: usize,
    /// Summed over the links that a base block's own rotations tell apart.
    pub load: usize,
}

/// `7,8,12/3`: the nodes of each base block, and how many rotations fix it if more than one.
impl fmt::Display for BaseProfile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |size: &BaseSize| match size.fixed_by {
            1 => size.nodes().to_string(),
            fixed_by => format!("{}/{fixed_by}", size.nodes()),
        };
        f.write_str(&self.0.iter().map(word).join(","))
    }
}

impl FromStr for BaseProfile {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let size = |word: &str| {
            let (nodes, fixed_by) = word.split_once('/').unwrap_or((word, "1"));
            match [nodes, fixed_by].map(|number| number.trim().parse::<u16>().map(usize::from)) {
                [Ok(nodes @ 2..), Ok(fixed_by @ 1..)] if nodes.is_multiple_of(fixed_by) => {
                    Ok(BaseSize { fixed_by, vertices: nodes / fixed_by })
                }
                _ => bad_input!(
                    "the option `base_blocks`: {word:?} is not a size such as 7, or 12/3 for a block \
                     that 3 rotations fix"
                ),
            }
        };
        text.split(',').map(size).collect::<Result<Vec<_>, _>>().map(Self::new)
    }
}
