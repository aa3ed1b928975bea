//! A bound on the memory and the time that a workbook may take.
//!
//! The size of its file bounds neither: a few bytes can repeat a cell a billion times, merge a
//! whole sheet, or use one long text in every cell.

use crate::model::{Result, bad_input};

/// A full matrix at the limit on sites takes a sixth of this.
const MAX_MEGABYTES: usize = 512;
/// About what a stored cell takes beside its text.
const BYTES_OF_A_CELL: usize = 64;

pub(super) struct Budget {
    bytes_left: usize,
}

impl Budget {
    pub fn new() -> Self {
        Self { bytes_left: MAX_MEGABYTES << 20 }
    }

    /// Call this before making so many cells, each with this text.
    pub fn spend_on_cells(&mut self, count: usize, text: &str) -> Result<()> {
        self.spend(count.saturating_mul(BYTES_OF_A_CELL + text.len()))
    }

    /// Call this before going through so many places of a sheet, which need not hold cells.
    pub fn spend_on_places(&mut self, count: usize) -> Result<()> {
        self.spend(count.saturating_mul(size_of::<usize>()))
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        let Some(left) = self.bytes_left.checked_sub(bytes) else {
            bad_input!("the workbook's cells are beyond the limit of {MAX_MEGABYTES} MB");
        };
        self.bytes_left = left;
        Ok(())
    }
}
