//! What one annealing run is told to do.

use crate::find::annealing::Ramp;

/// Energies are in ADMs for each block of a full orbit.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    /// The kind of each base block.
    pub bases: Vec<usize>,
    pub moves_per_piece: usize,
    pub heat: Ramp,
    pub penalty: f32,
    /// How much less a node with one request costs.
    pub discount: f32,
}
