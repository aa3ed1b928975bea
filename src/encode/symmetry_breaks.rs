//! Symmetry breaking on the node sets of the blocks.
//!
//! Read a block's node set as a binary number, node 0 first. Take any design, and among all its
//! images under the instance's symmetries one in which a block of the first class is as high as
//! it can be. Sort the blocks within each class, highest first. The result is a design of the
//! same cost that keeps both breaks at once, so they lose no case.

use itertools::Itertools;

use super::{Cnf, Lit};
use crate::run::{Halt, Technique, WorkMeter};
use crate::state::Context;

/// Blocks with equal `classes`, which stand together, are interchangeable.
pub(super) fn break_symmetry(
    context: &Context,
    cnf: &mut Cnf,
    adms: &[Vec<Lit>],
    classes: &[usize],
    meter: &WorkMeter,
) -> Result<(), Halt> {
    if context.techniques.has(Technique::BlockOrder) {
        for block in (1..adms.len()).filter(|&block| classes[block - 1] == classes[block]) {
            cnf.lexicographic(&adms[block - 1], &adms[block], meter)?;
        }
    }
    if context.techniques.has(Technique::RingSymmetry) {
        let n = context.problem.nodes;
        let first_class = adms.iter().zip(classes).take_while(|(_, class)| **class == classes[0]);
        for ((block, _), motion) in first_class.cartesian_product(&context.symmetries[1..]) {
            let image = (0..n).map(|node| block[motion.node(n, node)]).collect_vec();
            cnf.lexicographic(&adms[0], &image, meter)?;
        }
    }
    Ok(())
}
