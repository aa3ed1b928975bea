//! A route inside a frame. The frame's links are the stretches between its own nodes.

/// The most nodes in a frame, and so the most links.
pub(super) const MAX_LINKS: usize = 16;

/// It loads `steps` links from `first` on.
#[derive(Clone, Copy, Debug)]
pub(super) struct FrameRoute {
    pub request: usize,
    pub first: usize,
    pub steps: usize,
    /// The units of a piece, and the pieces that the request has.
    pub size: i64,
    pub pieces: i64,
}

impl FrameRoute {
    #[inline(always)]
    pub fn links(self, of: usize) -> impl Iterator<Item = usize> {
        let end = self.first + self.steps;
        (self.first..end.min(of)).chain(0..end.saturating_sub(of))
    }
}

/// The duals of the links, summed along two laps so that their sum along a route is one difference.
pub(super) struct Laps([i64; 2 * MAX_LINKS + 1]);

impl Laps {
    #[inline(always)]
    pub fn new(duals: &[i64]) -> Self {
        let mut sums = [0; 2 * MAX_LINKS + 1];
        for (link, &dual) in duals.iter().chain(duals).enumerate() {
            sums[link + 1] = sums[link] + dual;
        }
        Self(sums)
    }

    #[inline(always)]
    pub fn along(&self, route: &FrameRoute) -> i64 {
        self.0[route.first + route.steps] - self.0[route.first]
    }
}
