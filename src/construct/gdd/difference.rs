//! GDDs from difference families, found by a seeded search.
//!
//! A group of automorphisms sorts the pairs of points into classes, their differences. If some base blocks hold
//! one pair of every class between them, their images cover each pair once.

use fastrand::Rng;
use itertools::Itertools;

use super::GddType;
use super::automorphisms::{Action, Automorphisms};
use super::checked::RawBlocks;

/// Candidate points looked at under one group of automorphisms before it is given up: some tens of milliseconds.
const EFFORT: usize = 3_000_000;
/// A search that starts badly stays bad, so it starts again after this share of the effort.
const RESTARTS: usize = 30;

pub(super) fn search(kind: GddType) -> Option<RawBlocks> {
    Automorphisms::candidates(kind).into_iter().find_map(|automorphisms| {
        let action = automorphisms.action(kind)?;
        let base = FamilySearch::new(kind, &action).base_blocks()?;
        let mut blocks = RawBlocks::default();
        for map in action.maps() {
            base.chunks(kind.block_size).for_each(|it| blocks.push(it.iter().copied().map(&map)));
        }
        Some(blocks)
    })
}

/// A set of classes of pairs.
type Differences = u128;

struct FamilySearch {
    block_size: usize,
    /// The class of each pair, or none for a pair within a group.
    classes: Vec<Vec<Differences>>,
    /// One pair of each class.
    representatives: Vec<(usize, usize)>,
    order: Vec<usize>,
    /// The base blocks so far, one after another.
    chosen: Vec<usize>,
    effort: usize,
}

impl FamilySearch {
    fn new(kind: GddType, action: &Action) -> Self {
        let v = kind.points();
        let (mut classes, mut representatives) = (vec![vec![0; v]; v], Vec::new());
        for (x, y) in (0..v).tuple_combinations() {
            if classes[x][y] == 0 && kind.group_of(x) != kind.group_of(y) {
                for map in action.maps() {
                    classes[map(x)][map(y)] = 1 << representatives.len();
                    classes[map(y)][map(x)] = 1 << representatives.len();
                }
                representatives.push((x, y));
            }
        }
        let (block_size, order) = (kind.block_size, (0..v).collect());
        Self { block_size, classes, representatives, order, chosen: Vec::new(), effort: 0 }
    }

    fn base_blocks(mut self) -> Option<Vec<usize>> {
        let mut rng = Rng::with_seed(0);
        for _ in 0..RESTARTS {
            rng.shuffle(&mut self.order);
            self.effort = EFFORT / RESTARTS;
            if self.cover((1 << self.representatives.len()) - 1) {
                return Some(self.chosen);
            }
            if self.effort > 0 {
                break;
            }
        }
        None
    }

    /// Starts a block. Some block has a pair of the first open class, and may be moved so that
    /// this is the class's representative.
    fn cover(&mut self, open: Differences) -> bool {
        let class = open.trailing_zeros() as usize;
        let Some(&(first, second)) = self.representatives.get(class) else { return true };
        let candidates = self.order.iter().map(|&point| (point, self.classes[first][point]));
        let candidates = candidates.filter(|&(_, used)| used & open != 0).collect_vec();
        self.chosen.push(first);
        let found = self.extend(second, &candidates, open & !self.classes[first][second]);
        if !found {
            self.chosen.pop();
        }
        found
    }

    /// Adds `point` to the block. Each candidate comes with the classes that it would use.
    fn extend(
        &mut self,
        point: usize,
        candidates: &[(usize, Differences)],
        open: Differences,
    ) -> bool {
        self.chosen.push(point);
        let lacking = self.chosen.len().next_multiple_of(self.block_size) - self.chosen.len();
        let found = if lacking == 0 {
            self.cover(open)
        } else {
            self.effort = self.effort.saturating_sub(candidates.len() + 1);
            let still_fits = |&(other, used): &(usize, Differences)| {
                let class = self.classes[point][other];
                (used & !open == 0 && class & open & !used != 0).then_some((other, used | class))
            };
            let fitting = candidates.iter().filter_map(still_fits).collect_vec();
            (0..(fitting.len() + 1).saturating_sub(lacking)).any(|index| {
                let (next, used) = fitting[index];
                self.effort > 0 && self.extend(next, &fitting[index + 1..], open & !used)
            })
        };
        if !found {
            self.chosen.pop();
        }
        found
    }
}
