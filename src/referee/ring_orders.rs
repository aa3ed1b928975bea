//! All ring orders of a whole pattern, on a ring that is not unidirectional.
//!
//! The nodes of each block are known here, and their positions on the ring are not. A *half* of a
//! design is a set of N/2 consecutive nodes, rounded down. Two other files do the listing.
//!
//! - `halves.rs` lists the halves that a design could have, in an order that the stream cannot
//!   change. It does not tell apart *twins*, the nodes with the same part and the same blocks.
//! - `crossing_orders.rs` refutes the designs that have one given half, and whose halves are all
//!   *open*.
//!
//! At first all listed halves are open. Each in turn, if it is still open, is refuted and then
//! *closed*. With it the stream may close its `image` under any symmetry of the pattern.
//!
//! **Claim.** If [`refute`] passes in every shard, the pattern has no design.
//!
//! **Invariant.** Suppose that it has one, and let H be the first half in the list that any design
//! with this pattern has. Until the turn of H comes, no half of any such design is closed.
//!
//! **Why.** A half before H belongs to no design, by the choice of H. Nor does an image of it,
//! since the inverse of the symmetry would turn a design with the image into one with the half
//! itself. For even N the other N/2 nodes are closed too, and they are a half of the same designs.
//!
//! So when the turn of H comes, some design has H and only open halves, and `crossing_orders.rs`
//! refuses the argument. None of this asks that a shard has itself refuted the halves that it
//! closes, or that the shards close the same images. So it holds in the shard that the design's
//! choices lead to.

use super::case::CaseCheck;
use super::crossing_orders;
use super::halves::{self, OpenHalves};
use super::pattern::PartialPattern;
use super::refusal::{Checked, ensure};
use super::set::NodeSet;
use super::watched::WatchedSets;

pub fn refute(case: &mut CaseCheck) -> Checked {
    let watched = WatchedSets::read(case)?;
    let listed = halves::list(case, &watched)?;
    let mut open = OpenHalves::new(&case.pattern, &listed);
    for half in listed {
        if open.has(half) {
            let refute_half = |case: &mut _| crossing_orders::refute(case, &watched, &open, half);
            case.descend(half.number(), refute_half)?;
            close_with_images(case, &mut open, half)?;
        }
    }
    Ok(())
}

/// Closes the half, and reads its `image` records and the `closed` record that ends them.
fn close_with_images(case: &mut CaseCheck, open: &mut OpenHalves, half: NodeSet) -> Checked {
    open.close(half);
    while case.stream.record(&["image", "closed"])? == "image" {
        let block_images = case.pattern.reordering(case.stream.numbers())?;
        let node_images = symmetry(&case.pattern, &block_images)?;
        let image = half.image(|node| node_images[node]);
        ensure!(open.has(image), "this image is closed already");
        open.close(image);
    }
    ensure!(case.stream.numbers() == [half.number()], "the half to close here is {half:x}");
    Ok(())
}

/// A permutation of the nodes that keeps each in its part, and that takes the nodes of each block b
/// to those of block `block_images[b]`. The argument is refused if there is none.
fn symmetry(pattern: &PartialPattern, block_images: &[usize]) -> Checked<Vec<usize>> {
    ensure!(block_images.len() == pattern.block_count(), "a symmetry must name every block");
    let mut node_images = Vec::with_capacity(pattern.node_count());
    let mut unused = pattern.all_nodes();
    for node in 0..pattern.node_count() {
        let wanted_type = pattern.types[node].image(|block| block_images[block]);
        let fits = |&other: &usize| {
            (pattern.types[other] == wanted_type)
                && (pattern.part_of[other] == pattern.part_of[node])
        };
        let image = unused.elements().find(fits).ok_or("this is no symmetry of the pattern")?;
        unused = unused.without(image);
        node_images.push(image);
    }
    Ok(node_images)
}
