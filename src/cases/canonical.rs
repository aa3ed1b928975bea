//! Telling apart lists of node types that differ only by renaming blocks of equal size.
//!
//! A list is *least* if no such renaming gives, once sorted, an earlier list. Every list has a
//! least image, and every start of a least list is least. So a search that builds sorted lists,
//! and drops those that are not least, still meets each pattern once (Read's orderly method).

/// The blocks that a node is in, as a bit mask.
pub(super) type NodeType = u16;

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
    let (mut count, mut first_name) = (0, 0);
    for equal in sizes.chunk_by(|a, b| a == b) {
        cells[count] = Cell { blocks: ((1 << equal.len()) - 1) << first_name, first_name };
        count += 1;
        first_name += equal.len() as u32;
    }
    let order = Vec::with_capacity(types.len());
    let mut comparison = Comparison { types, order, steps: 0, on_automorphism };
    (comparison.has_no_earlier_image(0, &cells[..count]), 10 * comparison.steps)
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
            if used >> node & 1 == 1 || has_unused_twin || own.count_ones() != target.count_ones() {
                continue;
            }
            self.steps += 1;
            let names =
                |cell: &Cell| ((1 << (own & cell.blocks).count_ones()) - 1) << cell.first_name;
            let image: NodeType = cells.iter().map(names).sum();
            if image < target {
                return false;
            }
            if image == target {
                let (mut refined, mut count) = ([Cell::default(); 16], 0);
                for cell in cells {
                    let mut first_name = cell.first_name;
                    for blocks in [cell.blocks & own, cell.blocks & !own] {
                        refined[count] = Cell { blocks, first_name };
                        count += usize::from(blocks != 0);
                        first_name += blocks.count_ones();
                    }
                }
                self.order.push(node);
                let is_least = self.has_no_earlier_image(used | 1 << node, &refined[..count]);
                self.order.pop();
                if !is_least {
                    return false;
                }
            }
        }
        true
    }
}
