//! A group divisible design that has been checked.

use itertools::Itertools;

use super::GddType;

/// Blocks that nobody has checked yet, one after another.
#[derive(Default)]
pub(super) struct RawBlocks(Vec<u16>);

impl RawBlocks {
    pub fn push(&mut self, block: impl IntoIterator<Item = usize>) {
        let start = self.0.len();
        // A point that does not fit stays out of range, so that the check refuses it.
        self.0.extend(block.into_iter().map(|point| u16::try_from(point).unwrap_or(u16::MAX)));
        self.0[start..].sort_unstable();
    }
}

impl<Block: IntoIterator<Item = usize>> FromIterator<Block> for RawBlocks {
    fn from_iter<T: IntoIterator<Item = Block>>(list: T) -> Self {
        let mut blocks = Self::default();
        list.into_iter().for_each(|block| blocks.push(block));
        blocks
    }
}

/// A design of its stated type. Only [`Gdd::checked`] makes one.
#[derive(Debug)]
pub(crate) struct Gdd {
    kind: GddType,
    points: Vec<u16>,
}

impl Gdd {
    /// Accepts the right number of blocks if they repeat no pair and join no two points of a
    /// group, for then they cover every pair that they should.
    pub(super) fn checked(kind: GddType, blocks: RawBlocks) -> Result<Self, String> {
        let (v, points) = (kind.points(), blocks.0);
        if points.len() * (kind.block_size - 1) != 2 * kind.pairs() {
            return Err("the number of blocks is wrong".to_owned());
        }
        let group = (0..v).map(|point| kind.group_of(point)).collect_vec();
        let mut covered = vec![0u64; (v * v).div_ceil(64)];
        let design = Self { kind, points };
        for (x, y) in design.blocks().flat_map(Itertools::tuple_combinations) {
            if x >= y || y >= v || group[x] == group[y] {
                return Err(format!("points {x} and {y} may not share a block"));
            }
            let (word, bit) = (&mut covered[(x * v + y) / 64], 1 << ((x * v + y) % 64));
            if *word & bit != 0 {
                return Err(format!("points {x} and {y} share two blocks"));
            }
            *word |= bit;
        }
        Ok(design)
    }

    pub fn kind(&self) -> GddType {
        self.kind
    }

    /// Each block's points, in rising order.
    pub fn blocks(&self) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        let blocks = self.points.chunks(self.kind.block_size);
        blocks.map(|block| block.iter().map(|&point| usize::from(point)))
    }
}
