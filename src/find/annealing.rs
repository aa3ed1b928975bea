//! What the annealers share: the Metropolis rule, and the loop of those that leave requests open.
//!
//! The other three have loops of their own. Request moves go through the requests in order,
//! repacking rebuilds a part of its design in each move, and one full block takes microseconds.

use std::ops::ControlFlow::{self, Continue};
use std::sync::LazyLock;

use fastrand::Rng;

use crate::run::{Visited, WorkMeter};

/// With so many, a move that adds up to about seven times the heat is still kept now and then.
const QUANTILES: usize = 1024;

/// Evenly spaced quantiles of the exponential distribution, since a logarithm costs as much as a move.
pub(super) struct Metropolis([f32; QUANTILES]);

impl Metropolis {
    pub fn shared() -> &'static Self {
        static TABLE: LazyLock<Metropolis> = LazyLock::new(|| {
            Metropolis(std::array::from_fn(|index| -((index as f32 + 0.5) / QUANTILES as f32).ln()))
        });
        &TABLE
    }

    /// The most energy that a move may add and still be kept, from the low ten of some random bits.
    #[inline]
    pub fn allowance(&self, heat: f32, bits: u64) -> f32 {
        heat * self.0[bits as usize % QUANTILES]
    }
}

/// A number that goes evenly from one value to another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ramp(pub f32, pub f32);

impl Ramp {
    /// `progress` is from 0 to 1.
    pub fn at(self, progress: f32) -> f32 {
        self.0 + (self.1 - self.0) * progress
    }

    /// A value at random. No one setting suits all instances, so each run draws its own.
    pub fn draw(self, rng: &mut Rng) -> f32 {
        self.at(rng.f32())
    }
}

/// A state whose energy is the weight of what it leaves open. Between two sweeps of moves, what is
/// open gains weight, so the search turns to what is hard to place (Morris's breakout method).
pub(super) trait Breakout {
    fn moves_per_sweep(&self) -> usize;

    /// Makes one move, and keeps it if it adds at most `allowance`. `dice` are random bytes to choose
    /// it by. It breaks off the run if the state is as good as was wanted.
    fn try_move(&mut self, allowance: f32, dice: [u8; 2], rng: &mut Rng) -> ControlFlow<()>;

    /// Changes the weights after a sweep, and returns the work of that sweep.
    fn reweigh(&mut self, progress: f32) -> usize;

    /// Sweeps for about so much work, while the heat falls.
    fn anneal(&mut self, heat: Ramp, work: u64, rng: &mut Rng, meter: &WorkMeter) -> Visited {
        let (began, metropolis) = (meter.spent(), Metropolis::shared());
        while meter.spent() - began < work {
            let progress = (meter.spent() - began) as f32 / work as f32;
            for _ in 0..self.moves_per_sweep() {
                let bits = rng.u32(..);
                let [.., one, other] = bits.to_le_bytes();
                let allowance = metropolis.allowance(heat.at(progress), bits.into());
                if self.try_move(allowance, [one, other], rng).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            meter.spend(self.reweigh(progress))?;
        }
        Ok(Continue(()))
    }
}
