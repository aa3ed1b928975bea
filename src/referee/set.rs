//! Sets of nodes, of blocks or of links. Their elements are numbers from 0 to 63.
//!
//! The *number* of a set is the sum of 2^e over its elements e, so {0, 1, 4} has the number 19.
//! A set is stored as its number, the stream writes it as that number in hexadecimal (here `13`),
//! and sets are compared by their numbers. Of two sets, the lower is thus the one that lacks the
//! largest element in which they differ.
//!
//! All arithmetic on the binary digits of a set is in this file.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Set(u64);

/// These names say what the elements are.
pub type NodeSet = Set;
pub type BlockSet = Set;
pub type LinkSet = Set;

impl Set {
    pub const EMPTY: Self = Self(0);

    #[inline]
    pub fn from_number(number: u64) -> Self {
        Self(number)
    }

    #[inline]
    pub fn number(self) -> u64 {
        self.0
    }

    /// The set {element}.
    #[inline]
    pub fn single(element: usize) -> Self {
        Self(1 << element)
    }

    /// The set {0, 1, ..., end - 1}, for an `end` of at most 63.
    #[inline]
    pub fn below(end: usize) -> Self {
        Self((1 << end) - 1)
    }

    /// The set {start, start + 1, ..., end - 1}.
    #[inline]
    pub fn range(start: usize, end: usize) -> Self {
        Self::below(end).minus(Self::below(start))
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    /// The element of a set that has exactly one.
    #[inline]
    pub fn only_element(self) -> Option<usize> {
        self.0.is_power_of_two().then(|| self.0.trailing_zeros() as usize)
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn minus(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn with(self, element: usize) -> Self {
        self.union(Self::single(element))
    }

    #[inline]
    pub fn without(self, element: usize) -> Self {
        self.minus(Self::single(element))
    }

    #[inline]
    pub fn contains(self, element: usize) -> bool {
        self.meets(Self::single(element))
    }

    /// Whether the two sets have an element in common.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    #[inline]
    pub fn is_subset_of(self, other: Self) -> bool {
        self.minus(other).is_empty()
    }

    /// The elements, in rising order.
    #[inline]
    pub fn elements(self) -> Elements {
        Elements(self.0)
    }

    /// The subset of the elements that pass the test.
    #[inline]
    pub fn such_that(self, test: impl Fn(usize) -> bool) -> Self {
        Self(self.elements().fold(0, |number, e| number | (u64::from(test(e)) << e)))
    }

    /// The set {f(e) : e in this set}.
    #[inline]
    pub fn image(self, f: impl Fn(usize) -> usize) -> Self {
        self.elements().map(f).fold(Self::EMPTY, Self::with)
    }
}

/// The number of the set of those elements that are still to be visited.
pub struct Elements(u64);

impl Iterator for Elements {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let least = self.0.trailing_zeros() as usize;
        // Subtracting 1 clears the lowest digit 1, and changes no digit above it.
        self.0 &= self.0 - 1;
        Some(least)
    }
}

impl fmt::LowerHex for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.0, f)
    }
}
