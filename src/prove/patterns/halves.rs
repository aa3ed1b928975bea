//! The ways to cut the nodes of a pattern in half, where twins are not told apart.

use super::sets::{MAX_NODES, Nodes, count, members};
use super::walk::Walk;
use super::watch::{SetLoads, Watch};
use crate::run::{Halt, accelerated};

/// A half is numbered by its count of each class of twins, in mixed radix.
pub(super) struct Halves {
    pub nodes: usize,
    /// The nodes that are twins of the one before them.
    pub followers: Nodes,
    pub strides: [usize; MAX_NODES],
    pub last_number: usize,
    pub is_open: Vec<bool>,
}

impl Halves {
    pub fn new(nodes: usize, twins: &[Nodes]) -> Self {
        let (mut strides, mut stride) = ([0; MAX_NODES], 1);
        for &class in twins {
            members(class).for_each(|node| strides[node] = stride);
            stride *= count(class) + 1;
        }
        let followers = twins.iter().map(|class| class & (class - 1)).sum();
        Self { nodes, followers, strides, last_number: stride - 1, is_open: vec![] }
    }

    pub fn number(&self, half: Nodes) -> usize {
        members(half).map(|node| self.strides[node]).sum()
    }

    /// A half and its complement are one cut.
    pub fn set_open(&mut self, number: usize, is_open: bool) {
        self.is_open[number] = is_open;
        self.is_open[self.last_number - number] = is_open;
    }

    /// Lists the halves whose cut keeps the `limit`, each with the first nodes of each class.
    pub fn list(
        &self,
        walk: &Walk,
        (watch, limit): (&Watch, &SetLoads),
        sides: [Nodes; 2],
        across: &SetLoads,
        found: &mut Vec<Nodes>,
    ) -> Result<(), Halt> {
        accelerated(
            #[inline(always)]
            || {
                let node = count(sides[0] | sides[1]);
                if node == self.nodes {
                    found.push(sides[0]);
                    return Ok(());
                }
                walk.spend(30)?;
                let twin_is_outside = (self.followers & sides[1] << 1) >> node & 1 == 1;
                for side in usize::from(twin_is_outside)..2 {
                    let across = watch.between(node, sides[1 - side]).plus(across);
                    if count(sides[side]) < (self.nodes + side) / 2 && !across.exceeds(limit) {
                        let mut sides = sides;
                        sides[side] |= 1 << node;
                        self.list(walk, (watch, limit), sides, &across, found)?;
                    }
                }
                Ok(())
            },
        )
    }
}
