//! Designs for T_N of any size, from small ones.
//!
//! A ring of 2m or 2m + 1 nodes has m *axes*: axis i is the opposite nodes i and i + m. An odd
//! ring also has the *odd node* 2m. Any axes, with the odd node if there is one, induce the
//! tournament of a smaller ring, because an arc's direction depends only on the order of its ends
//! and their opposites. So every construction here splits the pairs of axes among small designs.

mod build;
mod compose;
mod excerpt;
mod gadgets;
mod gdd;
mod grow;
mod method;
mod packing;
mod recipe;
mod subring;
mod wording;

pub(crate) use excerpt::{Stored, may_serve};
use gdd::Catalogue;
pub use method::Method;
pub(crate) use method::{K444_ADMS, has_k444};
pub(crate) use wording::RecipeText;

use crate::model::{CheckedDesign, Error, Instance, Result, check};

/// The method's design for T_N, and how it was made. Designs of `stock` that are neither a gadget
/// nor a fill for this C are passed over.
pub(crate) fn from_stock(
    tournament: &Instance,
    method: Method,
    stock: &[Stored<'_>],
) -> Result<(CheckedDesign, RecipeText)> {
    let mut catalogue = Catalogue::default();
    let recipe = method.recipe(tournament.nodes(), tournament.capacity(), stock, &mut catalogue)?;
    let design = check(tournament, build::build(&recipe, &mut catalogue)?)
        .and_then(|design| match recipe.adms {
            Some(price) => design.costing(price),
            None => Ok(design),
        })
        .map_err(|fault| {
            Error::Failure(format!("a bug in the recipe for {tournament}: {fault}"))
        })?;
    Ok((design, RecipeText::new(&recipe)))
}

#[cfg(test)]
mod tests;
