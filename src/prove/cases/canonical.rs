//! Telling apart lists of node types that differ only by renaming blocks of equal size.
//!
//! A list is *least* if no such renaming gives, once sorted, an earlier list. Every list has a
//! least image, and every start of a least list is least. So a search that builds sorted lists,
//! and drops those that are not least, still meets each pattern once (Read's orderly method).

use crate::encode::Context;
use crate::run::tuning::MAX_NODE_SET_BLOCKS;
use crate::run::{Halt, Technique};

/// The blocks that a node is in, as a bit mask.
pub(super) type NodeType = u16;
/// Receives the types of all nodes, once for each choice that is listed.
pub(super) type TypesVisit<'a> = &'a mut dyn FnMut(&[NodeType]) -> Result<(), Halt>;

/// The number of blocks in a type. A table beats `count_ones` where that is not an instruction.
pub(super) fn count(node_type: NodeType) -> usize {
    const COUNTS: [u8; 1 << MAX_NODE_SET_BLOCKS] = {
        let (mut counts, mut set) = ([0; 1 << MAX_NODE_SET_BLOCKS], 1);
        while set < counts.len() {
            counts[set] = counts[set / 2] + (set % 2) as u8;
            set += 1;
        }
        counts
    };
    COUNTS[usize::from(node_type)].into()
}

/// Bit `b` says that blocks `b - 1` and `b` are interchangeable, and have had the same nodes so
/// far. A node that is in the later but not the earlier would do better with them swapped.
#[derive(Clone, Copy)]
pub(super) struct Alike(NodeType);

impl Alike {
    /// Blocks of equal `classes` are interchangeable.
    pub fn new(context: &Context, classes: &[usize]) -> Self {
        let alike = (1..classes.len()).filter(|&block| classes[block - 1] == classes[block]);
        Self(
            alike
                .filter(|_| context.techniques.has(Technique::BlockOrder))
                .map(|block| 1 << block)
                .sum(),
        )
    }

    pub fn admits(self, own: NodeType) -> bool {
        own & self.0 & !(own << 1) == 0
    }

    pub fn after(self, own: NodeType) -> Self {
        Self(self.0 & !(own ^ own << 1))
    }
}

/// Types are sorted by this. Nodes in few blocks come first, because they prune most.
pub(super) fn sort_key(node_type: NodeType) -> u32 {
    node_type.count_ones() << 16 | u32::from(node_type)
}

/// Blocks that are not yet told apart, and the lowest of the names that they will get.
#[derive(Clone, Copy, Default)]
struct Cell {
    blocks: NodeType,
    first_name: u32,
}

struct Comparison<'a, F> {
    types: &'a [NodeType],
    order: Vec<usize>,
    steps: usize,
    on_automorphism: F,
}

/// Whether the sorted list `types` is least, and the work that it took to tell.
///
/// `on_automorphism` gets each order of the nodes in which some renaming gives the list itself.
pub(super) fn is_least(
    sizes: &[usize],
    types: &[NodeType],
    on_automorphism: impl FnMut(&[usize]),
) -> (bool, usize) {
    let mut cells = [Cell::default(); 16];
    let (mut filled, mut first_name) = (0, 0);
    for equal in sizes.chunk_by(|a, b| a == b) {
        cells[filled] = Cell { blocks: ((1 << equal.len()) - 1) << first_name, first_name };
        filled += 1;
        first_name += equal.len() as u32;
    }
    let order = Vec::with_capacity(types.len());
    let mut comparison = Comparison { types, order, steps: 0, on_automorphism };
    (comparison.has_no_earlier_image(0, &cells[..filled]), 25 * comparison.steps)
}

impl<F: FnMut(&[usize])> Comparison<'_, F> {
    /// Tries each unused node as the next of the image, under the renaming that suits it best.
    fn has_no_earlier_image(&mut self, used: u32, cells: &[Cell]) -> bool {
        let Some(&target) = self.types.get(self.order.len()) else {
            (self.on_automorphism)(&self.order);
            return true;
        };
        for (node, &own) in self.types.iter().enumerate() {
            let has_unused_twin =
                node > 0 && self.types[node - 1] == own && used >> (node - 1) & 1 == 0;
            if used >> node & 1 == 1 || has_unused_twin || count(own) != count(target) {
                continue;
            }
            self.steps += 1;
            let names = |cell: &Cell| ((1 << count(own & cell.blocks)) - 1) << cell.first_name;
            let image: NodeType = cells.iter().map(names).sum();
            if image < target {
                return false;
            }
            if image == target {
                let (mut refined, mut filled) = ([Cell::default(); 16], 0);
                for cell in cells {
                    let mut first_name = cell.first_name;
                    for blocks in [cell.blocks & own, cell.blocks & !own] {
                        refined[filled] = Cell { blocks, first_name };
                        filled += usize::from(blocks != 0);
                        first_name += count(blocks) as u32;
                    }
                }
                self.order.push(node);
                let is_least = self.has_no_earlier_image(used | 1 << node, &refined[..filled]);
                self.order.pop();
                if !is_least {
                    return false;
                }
            }
        }
        true
    }
}
