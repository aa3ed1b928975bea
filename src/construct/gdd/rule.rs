//! Chooses a construction for a type by arithmetic alone.
//!
//! Every rule asks only for types with fewer points or larger groups. The one exception, a
//! puncture, is never followed by another, so the choice ends.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use num_integer::gcd;

use super::automorphisms::Automorphisms;
use super::field::prime_under;
use super::plane::PointSet;
use super::{GddType, triangles};

/// The last step of a construction, with the designs that it needs.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    NoBlocks,
    OneBlock,
    AllPairs,
    FieldTransversal,
    WilsonTransversal { master: usize, weight: usize },
    Secants(PointSet),
    HillClimb,
    DifferenceFamily,
    Weight { master: GddType, weight: usize },
    Fill { master: GddType, filler: GddType, rest: GddType },
    Puncture { whole: GddType },
}

#[derive(Default)]
pub(super) struct RuleBook {
    /// The choice for each type, before any puncture.
    chosen: HashMap<GddType, Option<Rule>>,
    /// A search is trusted until it has been run and has failed.
    failed_searches: HashSet<GddType>,
}

impl RuleBook {
    pub fn search_failed(&mut self, kind: GddType) {
        self.failed_searches.insert(kind);
        self.chosen.retain(|_, rule| rule.is_none());
    }

    pub fn choose(&mut self, kind: GddType) -> Option<Rule> {
        if !kind.is_admissible() {
            return None;
        }
        self.without_puncture(kind).or_else(|| self.by_one_point(kind))
    }

    fn has(&mut self, kind: GddType) -> bool {
        self.choose(kind).is_some()
    }

    /// Groups of k - 1 points are the blocks on a deleted point, and the other way round.
    fn by_one_point(&mut self, kind: GddType) -> Option<Rule> {
        let GddType { block_size: k, group_size, groups, hole } = kind;
        if group_size == k - 1 {
            let whole = GddType::with_hole(k, 1, group_size * groups, hole + 1);
            return self.without_puncture(whole).map(|_| Rule::Puncture { whole });
        }
        let last = hole.max(1);
        let master = GddType::with_hole(k, k - 1, (kind.points() - last) / (k - 1), last - 1);
        let (filler, rest) = (GddType::bibd(k, k), GddType::uniform(k, last, 1));
        (group_size == 1 && self.has(master)).then_some(Rule::Fill { master, filler, rest })
    }

    fn without_puncture(&mut self, kind: GddType) -> Option<Rule> {
        if let Some(&rule) = self.chosen.get(&kind) {
            return rule;
        }
        let rule = direct(kind)
            .or_else(|| self.by_weighting(kind))
            .or_else(|| self.by_wilson(kind))
            .or_else(|| self.by_filling(kind))
            .or_else(|| self.by_search(kind));
        self.chosen.insert(kind, rule);
        rule
    }

    fn by_search(&self, kind: GddType) -> Option<Rule> {
        match kind.block_size {
            _ if self.failed_searches.contains(&kind) => None,
            3 => (kind.points() <= triangles::MAX_POINTS).then_some(Rule::HillClimb),
            _ => (!Automorphisms::candidates(kind).is_empty()).then_some(Rule::DifferenceFamily),
        }
    }

    fn by_weighting(&mut self, kind: GddType) -> Option<Rule> {
        let GddType { block_size: k, group_size, groups, hole } = kind;
        let common = gcd(group_size, hole);
        for weight in (2..=common).filter(|weight| common % weight == 0) {
            let (size, last) = (group_size / weight, hole / weight);
            let ingredient = |points| GddType::uniform(k, weight, points);
            for points in [k, k + 1, groups + 1].into_iter().dedup() {
                let whole = GddType::with_hole(points, size, groups, last);
                let truncated = GddType::uniform(points, size, groups + 1);
                // With groups of one point, the master would be one block, and no smaller.
                if (size == 1 && points >= groups) || !self.has(ingredient(points)) {
                    continue;
                }
                if self.has(whole) {
                    return Some(Rule::Weight { master: whole, weight });
                }
                let may_truncate = last < size && points > k;
                if may_truncate && self.has(truncated) && self.has(ingredient(points - 1)) {
                    return Some(Rule::Weight { master: truncated, weight });
                }
            }
        }
        None
    }

    fn by_wilson(&mut self, kind: GddType) -> Option<Rule> {
        let (k, order) = (kind.block_size, kind.group_size);
        if !kind.is_transversal() {
            return None;
        }
        (k..=order / (k - 1)).find_map(|master| {
            let weight = (order - 1) / master;
            let needed = wilson_ingredients(kind, master, weight);
            let has_all = needed.into_iter().all(|kind| self.has(kind));
            has_all.then_some(Rule::WilsonTransversal { master, weight })
        })
    }

    fn by_filling(&mut self, kind: GddType) -> Option<Rule> {
        let GddType { block_size: k, group_size: g, groups, hole } = kind;
        // The shared points are a group of the filler, so their number is 0 or g mod k - 1.
        for shared in [0, g % (k - 1), g, g + k - 1, hole].into_iter().sorted_unstable().dedup() {
            for merged in (k - 1..=groups / (k - 1)).filter(|&merged| merged * g >= k) {
                let filler = GddType::with_hole(k, g, merged, shared);
                if !filler.is_admissible() {
                    continue;
                }
                let (size, points) = (merged * g, kind.points().saturating_sub(shared));
                let filled = (points / size).min(groups / merged);
                let master = GddType::with_hole(k, size, filled, points - filled * size);
                let rest = GddType::with_hole(k, g, groups - filled * merged, hole);
                if master.all_groups() >= k
                    && [master, rest].into_iter().all(GddType::is_admissible)
                    && [filler, rest, master].into_iter().all(|kind| self.has(kind))
                {
                    return Some(Rule::Fill { master, filler, rest });
                }
            }
        }
        None
    }
}

fn direct(kind: GddType) -> Option<Rule> {
    let (k, order) = (kind.block_size, kind.group_size);
    match k {
        _ if kind.all_groups() <= 1 => Some(Rule::NoBlocks),
        2 => Some(Rule::AllPairs),
        _ if kind.points() == k => Some(Rule::OneBlock),
        _ if kind.is_transversal() => prime_under(order).map(|_| Rule::FieldTransversal),
        _ => PointSet::for_type(kind).map(Rule::Secants),
    }
}

/// The arguments of [`wilson`](super::transversal::wilson), in order.
pub(super) fn wilson_ingredients(kind: GddType, master: usize, weight: usize) -> [GddType; 4] {
    let (k, corner) = (kind.block_size, kind.group_size - master * weight);
    [(k + 1, master), (k, weight), (k, weight + 1), (k, corner)]
        .map(|(block_size, order)| GddType::transversal(block_size, order))
}
