//! A route inside a frame. The frame's links are the stretches between its own nodes.

/// The most nodes in a frame, and so the most links.
pub(super) const MAX_LINKS: usize = 16;

/// It loads `steps` links from `first` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub request: usize,
    pub first: usize,
    pub steps: usize,
    /// The units of a piece, and the pieces that the request has.
    pub size: i64,
    pub pieces: i64,
}

impl Way {
    #[inline(always)]
    pub fn links(self, of: usize) -> impl Iterator<Item = usize> {
        let end = self.first + self.steps;
        (self.first..end.min(of)).chain(0..end.saturating_sub(of))
    }
}

/// Tolls on the links, summed along two laps so that a way's toll is one difference.
pub(super) struct Laps<T>([T; 2 * MAX_LINKS + 1]);

impl<T: Copy + num_traits::Num> Laps<T> {
    #[inline(always)]
    pub fn new(tolls: &[T]) -> Self {
        let mut sums = [T::zero(); 2 * MAX_LINKS + 1];
        for (link, &toll) in tolls.iter().chain(tolls).enumerate() {
            sums[link + 1] = sums[link] + toll;
        }
        Self(sums)
    }

    #[inline(always)]
    pub fn along(&self, way: &Way) -> T {
        self.0[way.first + way.steps] - self.0[way.first]
    }
}
