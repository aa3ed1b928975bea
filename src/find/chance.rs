//! The random numbers that the annealers draw.

use fastrand::Rng;

pub(super) fn between(rng: &mut Rng, low: f32, high: f32) -> f32 {
    low + (high - low) * rng.f32()
}

/// Evenly spaced quantiles, so that a random index gives an exponential random number. A move is
/// kept if it adds less than the heat times that number.
pub(super) fn exponentials<const N: usize>() -> [f32; N] {
    std::array::from_fn(|index| -((index as f32 + 0.5) / N as f32).ln())
}
