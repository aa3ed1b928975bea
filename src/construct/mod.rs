//! Designs for T_N of any size, from small ones.
//!
//! A ring of 2m or 2m + 1 nodes has m *axes*: axis i is the opposite nodes i and i + m. An odd
//! ring also has the *odd node* 2m. Any axes, with the odd node if there is one, induce the
//! tournament of a smaller ring, because an arc's direction depends only on the order of its ends
//! and their opposites. So along shortest ways, every construction splits the pairs of axes among
//! small designs. Under the other routings any nodes induce a smaller ring, and it splits their pairs.

mod build;
mod compose;
mod excerpt;
mod gadgets;
mod gdd;
mod geometry;
mod grow;
mod inflate;
mod join;
mod lift;
mod method;
mod packing;
mod partial_fills;
mod recipe;
mod stock;
mod subring;
mod wording;

use excerpt::place_block;
use gdd::Catalogue;
pub use method::Method;
pub(crate) use method::{K444_ADMS, has_k444};
use recipe::Recipe;
pub(crate) use stock::{Stored, may_serve};
pub(crate) use wording::RecipeText;

use crate::model::{
    CheckedDesign, Design, Error, Instance, MAX_NODES, Master, Result, Routing, bytes_to_check,
    check_while,
};
use crate::run::{Halt, Stop, memory};

/// Deleting more nodes leaves blocks that are too small to be worth joining.
const MAX_DELETED: usize = 2;

/// Refuses a ring whose design, with its check, would not fit the memory that is left.
pub(crate) fn require_memory(ring: &Instance) -> Result<()> {
    // These are fitted to runs with 3,000 nodes. Each request takes 8 bytes. Blocks take more the
    // smaller they are, and joining them takes a second design and lists of the blocks at each node.
    let per_request = match (ring.routing(), ring.capacity()) {
        (Routing::Unidirectional, c @ 3..) => 16 + 144 / c,
        (Routing::Unidirectional | Routing::Path, c) => 12 + 32 / c,
        (_, c) => 11 + 4 / c,
    };
    let bytes = per_request * ring.total_units() + bytes_to_check(ring);
    memory::require(bytes, format_args!("a design for {ring}"))
}

/// The method's design for T_N, and how it was made. Designs of `stock` that are neither a gadget
/// nor a fill for this ring are passed over.
pub(crate) fn from_stock(
    ring: &Instance,
    method: Method,
    stock: &[Stored<'_>],
    masters: &[Master],
    stop: &Stop,
) -> Result<(CheckedDesign, RecipeText), Halt> {
    let (nodes, catalogue) = (ring.nodes(), &mut Catalogue::until(stop));
    // Deleting nodes of a larger ring leaves small blocks to join, which prices do not count.
    let spare = if ring.routing() == Routing::Unidirectional { MAX_DELETED } else { 0 };
    let largest = Instance::all_to_all(MAX_NODES.min(nodes + spare), ring.capacity())?;
    let mut recipe =
        method.recipe(&largest.with_routing(ring.routing())?, stock, masters, catalogue)?;
    if method == Method::Best {
        recipe.secure(nodes, catalogue)?;
    }
    let mut best = carry_out(ring, &recipe, nodes, catalogue)?;
    let (price, design) = (recipe.prices[nodes], &best.0);
    let paid = recipe.geometry.price(ring.routing(), design.adms(), design.design().wavelengths());
    if method == Method::Best && (paid > price || paid < price && spare == 0) {
        let bug = format!("a bug: the recipe for {ring} costs {paid}, not {price}");
        return Err(Error::Failure(bug).into());
    }
    for larger in nodes + 1..recipe.prices.len() {
        if recipe.prices[larger] * nodes * (nodes - 1) < price * larger * (larger - 1) {
            recipe.secure(larger, catalogue)?;
            let other = carry_out(ring, &recipe, larger, catalogue)?;
            best = std::cmp::min_by_key(best, other, |(design, _)| design.adms());
        }
    }
    Ok(best)
}

/// Builds the recipe's ring of `nodes`, deletes those that `ring` lacks, and joins wavelengths.
fn carry_out(
    ring: &Instance,
    recipe: &Recipe<'_>,
    nodes: usize,
    catalogue: &mut Catalogue,
) -> Result<(CheckedDesign, RecipeText), Halt> {
    let mut design = build::build(recipe, nodes, catalogue)?;
    let stop = &catalogue.stop;
    if nodes > ring.nodes() {
        let larger = std::mem::replace(&mut design, Design::with_room_for(ring.total_units()));
        let kept = |node| (node < ring.nodes()).then_some(node);
        stop.cuts_short(larger.blocks()).for_each(|block| place_block(block, kept, &mut design));
    }
    let before = design.wavelengths();
    let design = match ring.routing() {
        Routing::Path => join::end_to_end(design, ring.nodes(), stop),
        Routing::Unidirectional => join::in_pairs(design, ring.nodes(), ring.capacity(), stop),
        _ => design,
    };
    stop.poll()?;
    let text = RecipeText::new(recipe, nodes, ring.nodes(), before - design.wavelengths());
    let bug = |fault| Error::Failure(format!("a bug in the recipe for {ring}: {fault}"));
    let checked = check_while(ring, design, &|| !stop.has_fired());
    Ok((checked.map_err(bug)?.ok_or(Halt::Interrupted)?, text))
}

#[cfg(test)]
mod tests;
