//! Sets of nodes, of blocks and of pairs of nodes, as bits.

use std::ops::{BitAnd, BitOr, BitXor, Sub};

pub(super) use crate::run::members;
use crate::state::limits::MAX_NODE_SET_NODES;

pub(super) const MAX_NODES: usize = MAX_NODE_SET_NODES;
const WORDS: usize = (MAX_NODES * (MAX_NODES - 1) / 2).div_ceil(64);

pub(super) type Nodes = u32;
pub(super) type BlockSet = u64;

#[inline(always)]
pub(super) fn count(set: impl Into<u64>) -> usize {
    set.into().count_ones() as usize
}

/// The `length` numbers from `start` on.
#[inline(always)]
pub(super) fn interval(start: usize, length: usize) -> u64 {
    (((1u128 << length) - 1) << start) as u64
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pairs([u64; WORDS]);

impl Pairs {
    pub fn only(number: usize) -> Self {
        let mut words = [0; WORDS];
        words[number / 64] = 1 << (number % 64);
        Self(words)
    }

    #[inline(always)]
    pub fn has(self, number: usize) -> bool {
        self.0[number / 64] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.iter().fold(0, |sum, &word| sum.wrapping_add(count(word)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    pub fn numbers(self) -> impl Iterator<Item = usize> {
        (0..WORDS).flat_map(move |word| members(self.0[word]).map(move |bit| 64 * word + bit))
    }
}

macro_rules! word_by_word {
    ($operator:ident, $method:ident, $rule:expr) => {
        impl $operator for Pairs {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                let rule: fn(u64, u64) -> u64 = $rule;
                (0..WORDS).for_each(|word| self.0[word] = rule(self.0[word], other.0[word]));
                self
            }
        }
    };
}

word_by_word!(BitAnd, bitand, |a, b| a & b);
word_by_word!(BitOr, bitor, |a, b| a | b);
word_by_word!(BitXor, bitxor, |a, b| a ^ b);
word_by_word!(Sub, sub, |a, b| a & !b);
