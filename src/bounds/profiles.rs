//! Counting over block sizes.
//!
//! The *profile* of a design is the list of its block sizes, largest first. It sums to the cost,
//! has at least the least number of wavelengths, and has room for all units. Every number of
//! wavelengths is covered, because the cheapest design may need more than the least.

use super::Counts;
use super::closed_forms::Fraction;
use super::counts::ProfileRow;
use crate::run::{Halt, WorkMeter, lock};

/// Above this many table entries times sizes, the bound comes from a [`Line`] instead.
const EXACT_BOUND_WORK: usize = 20_000_000;

/// An inequality that every block keeps: `per_adm * nodes >= per_unit * units + per_block`.
/// What is left over is the block's *waste*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub per_adm: usize,
    pub per_unit: usize,
    pub per_block: usize,
}

impl Line {
    /// The line that gives the best bound for designs with at least `wavelengths` blocks: an edge
    /// of the upper hull of the points (size, room).
    pub fn best(counts: &Counts, wavelengths: usize) -> Self {
        let room = &counts.room;
        let slope = |a: usize, b: usize| {
            Fraction::new(room[b].saturating_sub(room[a]) as u128, (b - a) as u128)
        };
        let densest = counts.sizes().rev().max_by_key(|&p| slope(0, p)).unwrap_or(2);
        let mut slopes = vec![slope(0, densest)];
        let mut corner = 2;
        while let Some(next) = (corner + 1..=densest).max_by_key(|&p| slope(corner, p)) {
            slopes.push(slope(corner, next));
            corner = next;
        }
        // The constant is worked out from every size, so the line holds whatever its slope.
        let with_slope = |slope: Fraction| {
            let (per_adm, per_unit) = (*slope.numer() as usize, *slope.denom() as usize);
            let gaps = counts.sizes().map(|p| (per_adm * p).checked_sub(per_unit * room[p]));
            Some(Self { per_adm, per_unit, per_block: gaps.min()?? }).filter(|_| per_adm > 0)
        };
        let two_adms_each = Self { per_adm: 1, per_unit: 0, per_block: 2 };
        let lines = slopes.into_iter().filter_map(with_slope).chain([two_adms_each]);
        lines.rev().max_by_key(|l| l.bound(counts, wavelengths)).unwrap_or(two_adms_each)
    }

    /// The inequality, summed over the blocks of a design.
    pub fn bound(self, counts: &Counts, wavelengths: usize) -> Fraction {
        Fraction::new(self.needed(counts.units, wavelengths) as u128, self.per_adm as u128)
    }

    /// The waste of these blocks together, or `None` if they break the inequality.
    pub fn waste(self, adms: usize, units: usize, blocks: usize) -> Option<usize> {
        (self.per_adm * adms).checked_sub(self.needed(units, blocks))
    }

    fn needed(self, units: usize, blocks: usize) -> usize {
        self.per_unit * units + self.per_block * blocks
    }
}

/// The designs of one cost and number of blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub adms: usize,
    pub blocks: usize,
}

/// `rows[adms][blocks]`: the most room in that many blocks with that many ADMs in all.
pub(crate) struct ProfileTable<'a> {
    counts: &'a Counts,
    /// A copy of the shared rows, so that a long listing holds no lock.
    rows: Vec<ProfileRow>,
}

impl<'a> ProfileTable<'a> {
    pub fn new(counts: &'a Counts) -> Self {
        Self { counts, rows: Vec::new() }
    }

    /// Whether the table up to this cost is quick to fill.
    pub fn is_small(counts: &Counts, adms: usize) -> bool {
        adms.saturating_pow(2).saturating_mul(counts.room.len()) <= EXACT_BOUND_WORK
    }

    fn room(&self, adms: usize, blocks: usize) -> Option<usize> {
        *self.rows[adms].get(blocks)?
    }

    /// The most room in `blocks` blocks that have exactly `adms` ADMs, if there are such blocks.
    pub fn most_room(&mut self, adms: usize, blocks: usize) -> Option<usize> {
        if self.rows.len() <= adms {
            let mut rows = lock(&self.counts.profile_rows);
            while rows.len() <= adms {
                let row = next_row(self.counts, &rows);
                rows.push(row);
            }
            self.rows.clone_from(&rows);
        }
        self.room(adms, blocks)
    }

    /// The numbers of blocks that a design costing exactly `adms` can have.
    pub fn wavelengths(&mut self, adms: usize) -> Vec<usize> {
        let counts = self.counts;
        (counts.least_wavelengths..=adms / 2)
            .filter(|&blocks| self.most_room(adms, blocks) >= Some(counts.units))
            .collect()
    }

    /// Every profile with this cost and this many blocks, the most even ones first.
    pub fn profiles(
        &mut self,
        level: Level,
        limit: usize,
        meter: &WorkMeter,
    ) -> Result<Vec<Vec<usize>>, Halt> {
        let mut found = Vec::new();
        if self.wavelengths(level.adms).contains(&level.blocks) {
            let mut keep = |sizes: &[usize]| {
                found.push(sizes.to_vec());
                if found.len() > limit { Err(Halt::TooLarge) } else { Ok(()) }
            };
            self.extend(&mut Vec::new(), level, self.counts.units, meter, &mut keep)?;
        }
        Ok(found)
    }

    fn extend(
        &self,
        sizes: &mut Vec<usize>,
        Level { adms, blocks }: Level,
        units: usize,
        meter: &WorkMeter,
        keep: &mut dyn FnMut(&[usize]) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        meter.spend(30)?;
        if self.room(adms, blocks) < Some(units) {
            return Ok(());
        }
        if blocks == 0 {
            return keep(sizes);
        }
        let largest = sizes.last().copied().unwrap_or(self.counts.room.len() - 1).min(adms);
        for p in adms.div_ceil(blocks).max(2)..=largest {
            sizes.push(p);
            let left = Level { adms: adms - p, blocks: blocks - 1 };
            self.extend(sizes, left, units.saturating_sub(self.counts.room[p]), meter, keep)?;
            sizes.pop();
        }
        Ok(())
    }
}

/// The row of the next cost: each size of a last block, added to the row of what that leaves.
fn next_row(counts: &Counts, rows: &[ProfileRow]) -> ProfileRow {
    let adms = rows.len();
    let mut row = vec![None; counts.most_wavelengths.min(adms / 2) + 1];
    row[0] = (adms == 0).then_some(0);
    for size in counts.sizes().take_while(|&size| size <= adms) {
        for (best, &rest) in row[1..].iter_mut().zip(&*rows[adms - size]) {
            *best = (*best).max(rest.map(|room| room + counts.room[size]));
        }
    }
    row.into()
}

/// Whether this many blocks of nearly one size have enough room, which saves filling the table.
fn has_even_profile(counts: &Counts, adms: usize, blocks: usize) -> bool {
    let room = |size: usize| counts.sizes().contains(&size).then(|| counts.room[size]);
    let total = || {
        let (size, larger) = (adms.checked_div(blocks)?, adms % blocks);
        Some((blocks - larger) * room(size)? + larger * room(size + usize::from(larger > 0))?)
    };
    total() >= Some(counts.units)
}

/// The least cost that has a profile. For large rings it is the bound of the best line, which
/// differs from that only by rounding.
pub(crate) fn profile_bound(counts: &Counts) -> usize {
    let wavelengths = counts.least_wavelengths;
    if wavelengths > counts.most_wavelengths {
        return counts.most_adms + 1;
    }
    let line = Line::best(counts, wavelengths);
    let mut adms = line.bound(counts, wavelengths).ceil().to_integer() as usize;
    let mut table = ProfileTable::new(counts);
    while adms <= counts.most_adms
        && !has_even_profile(counts, adms, wavelengths)
        && ProfileTable::is_small(counts, adms)
        && table.wavelengths(adms).is_empty()
    {
        adms += 1;
    }
    adms
}
