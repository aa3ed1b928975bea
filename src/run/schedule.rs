//! Sharing work among several things to try: the one with the least weighted work goes next.
//!
//! This is stride scheduling. In the long run each gets work in proportion to its share, and none
//! is starved. The finders, their own choices of where to look, and the hunt all use it.

use std::cmp::Ordering;

/// A claim to go next. The lowest wins.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Priority(f64);

impl Priority {
    /// Of something that has had this much work. A share can tell two new things apart only if
    /// their first attempts are counted in.
    pub fn after(work: u64) -> Self {
        Self(work as f64)
    }

    /// It deserves `share` times as much work.
    pub fn with_share(self, share: f64) -> Self {
        Self(self.0 / share)
    }

    /// It deserves `factor` times less work.
    pub fn with_handicap(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }

    /// Its share is halved so many times.
    pub fn halved(self, times: f64) -> Self {
        self.with_handicap(times.exp2())
    }
}

/// The candidate that goes next; of equals, the first.
pub(crate) fn next_of<T>(
    candidates: impl IntoIterator<Item = T>,
    priority: impl Fn(&T) -> Priority,
) -> Option<T> {
    candidates.into_iter().min_by_key(priority)
}

impl Ord for Priority {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Priority {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Priority {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Priority {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_follows_the_shares() {
        let mut spent = [0; 3];
        for _ in 0..1100 {
            let priorities = [
                Priority::after(spent[0]).with_share(4.0),
                Priority::after(spent[1]),
                Priority::after(spent[2]).halved(1.0),
            ];
            spent[next_of(0..3, |&index| priorities[index]).unwrap()] += 1;
        }
        assert_eq!(spent, [800, 200, 100]);
    }
}
