//! Groups of permutations under which a GDD is looked for.
//!
//! Each maps the GDD's groups to one another, and is chosen so that the images of a pair from
//! different groups are all distinct. Point `q·g + h` is level h of group q.

use itertools::{Itertools, iproduct};

use super::GddType;
use super::field::{Field, prime_under};

/// The tables of a search are quadratic in this, and recursions reach most larger designs.
const MAX_POINTS: usize = 500;

/// The most base blocks that the search has a fair chance to find, by block size and by the number
/// of orbits of points. Their pairs must fit a `u128`.
fn most_base_blocks(block_size: usize, orbits: usize) -> usize {
    match (block_size, orbits) {
        (4, 1) => 16,
        (4, 2) => 11,
        (4, 4) => 6,
        (5, 1) => 4,
        (6, 1) => 1,
        _ => 0,
    }
}

#[derive(Clone, Copy)]
pub(super) enum Automorphisms {
    /// A cyclic group. It steps through the groups and, on coming round, through their levels.
    /// A stride of 2 in either doubles the number of orbits. An odd group is in orbits of k - 1.
    Cyclic { group_stride: usize, level_stride: usize },
    /// The translations of GF(u) times Z_g or GF(g), after each of some multipliers from GF(u).
    Affine { multipliers: usize, levels_are_field: bool },
}

/// Permutations of the points: each shift, applied after each multiple.
pub(super) struct Action {
    shifts: Vec<Vec<usize>>,
    multiples: Vec<Vec<usize>>,
}

impl Action {
    pub fn maps(&self) -> impl Iterator<Item = impl Fn(usize) -> usize> {
        iproduct!(&self.multiples, &self.shifts)
            .map(|(times, shift)| |point: usize| shift[times[point]])
    }
}

impl Automorphisms {
    /// Those worth trying for a type, the smallest search first.
    pub fn candidates(kind: GddType) -> Vec<Self> {
        let GddType { block_size, group_size: g, groups: u, hole } = kind;
        if hole % (block_size - 1) > 0
            || kind.points() > MAX_POINTS
            || most_base_blocks(block_size, 1) == 0
        {
            return Vec::new();
        }
        let leaves_few_blocks = |order: usize, orbits| {
            let (base_blocks, left_over) = num_integer::div_rem(kind.blocks(), order);
            left_over == 0 && base_blocks <= most_base_blocks(block_size, orbits)
        };
        let mut found = Vec::new();
        if hole == 0 && u % 2 == 1 && prime_under(u).is_some() {
            let has_own_field = prime_under(g).is_some_and(|prime| prime < g);
            for (multipliers, levels_are_field) in iproduct!((1..=u / 2).rev(), [false, true]) {
                // An even number of them generates -1, which must then negate the levels too.
                let levels_negate_themselves = g <= 2 || (levels_are_field && g % 2 == 0);
                if (u - 1) % (2 * multipliers) == 0
                    && (has_own_field || !levels_are_field)
                    && (multipliers % 2 == 1 || levels_negate_themselves)
                    && leaves_few_blocks(kind.points() * multipliers, 1)
                {
                    found.push(Self::Affine { multipliers, levels_are_field });
                }
            }
        }
        for (group_stride, level_stride) in [(1, 1), (2, 1), (1, 2), (2, 2)] {
            let orbits = group_stride * level_stride;
            // An element of order 2 swaps the ends of some pairs, which must lie within groups.
            if (u % group_stride, g % level_stride) == (0, 0)
                && (g / level_stride % 2 == 0 || u / group_stride % 2 == 1)
                && (hole == 0 || orbits == 1 && (g * u).is_multiple_of(block_size - 1))
                && leaves_few_blocks(g * u / orbits, orbits)
            {
                found.push(Self::Cyclic { group_stride, level_stride });
            }
        }
        found
    }

    pub fn action(self, kind: GddType) -> Option<Action> {
        let (g, u, v) = (kind.group_size, kind.groups, kind.points());
        let table = |rows: usize, image: &dyn Fn(usize, usize, usize) -> (usize, usize)| {
            let row =
                |row| (0..v).map(|p| image(row, p / g, p % g)).map(|(q, h)| q * g + h).collect();
            (0..rows).map(row).collect_vec()
        };
        Some(match self {
            Self::Cyclic { group_stride, level_stride } => Action {
                shifts: table(g * u / group_stride / level_stride, &|steps, q, h| {
                    if let Some(odd) = (q * g + h).checked_sub(g * u) {
                        let orbit = kind.block_size - 1;
                        return (u, odd - odd % orbit + (odd + steps) % orbit);
                    }
                    let reached = q + steps * group_stride;
                    (reached % u, (h + reached / u * level_stride) % g)
                }),
                multiples: vec![(0..v).collect()],
            },
            Self::Affine { multipliers, levels_are_field } => {
                let groups = Field::new(u)?;
                let levels = Field::new(g).filter(|_| levels_are_field);
                let add_levels =
                    |a, b| levels.as_ref().map_or((a + b) % g, |field| field.add(a, b));
                let stride =
                    (u - 1) / if multipliers % 2 == 1 { multipliers } else { 2 * multipliers };
                Action {
                    shifts: table(v, &|by, q, h| (groups.add(q, by / g), add_levels(h, by % g))),
                    multiples: table(multipliers, &|index, q, h| {
                        (groups.multiply(groups.primitive_power(index * stride), q), h)
                    }),
                }
            }
        })
    }
}
