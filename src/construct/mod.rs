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
mod grow;
mod ingredient;
mod method;
mod packing;
mod plan;
mod recipe;
mod ring;

pub(crate) use method::Method;
pub(crate) use recipe::Recipe;

use crate::bounds::lower_bound;
use crate::check::{CheckedDesign, check};
use crate::designs::Catalogue;
use crate::error::{Error, Result};
use crate::library::Library;
use crate::model::Instance;
use crate::outcome::Outcome;
use excerpt::Stored;

/// The method's design for T_N beside the best bound at hand, and how the design was made.
pub(crate) fn construct(
    nodes: usize,
    capacity: usize,
    method: Method,
    library: &Library,
) -> Result<(Outcome, Recipe)> {
    let instance = Instance::all_to_all(nodes, capacity)?;
    let mut stock = stock_of(library);
    if method.needs_k444(nodes, capacity) {
        ingredient::supply_k444(&mut stock)?;
    }
    let (design, recipe) = from_stock(&instance, method, &stock)?;
    let known = library.entry_for(&instance).map(|entry| entry.outcome());
    let is_certified = known.as_ref().is_some_and(Outcome::is_certified);
    let bound = known.map_or_else(|| lower_bound(&instance), |known| known.lower_bound().clone());
    if bound.adms() > design.adms() {
        let (adms, source) = (design.adms(), bound.source());
        return Err(Error::Failure(format!("{adms} ADMs for {instance} contradict the {source}")));
    }
    Ok((Outcome::new(&instance, None, Some(design), bound).certified(is_certified), recipe))
}

/// A design for a search to start from, if the instance is T_N and the design keeps its caps.
/// It is quick, because it looks for no ingredient.
pub(crate) fn starting_design(
    instance: &Instance,
    library: &Library,
) -> Result<Option<CheckedDesign>> {
    if !instance.is_tournament() {
        return Ok(None);
    }
    let plain = Instance::all_to_all(instance.nodes(), instance.capacity())?;
    let (design, _) = from_stock(&plain, Method::Best, &stock_of(library))?;
    Ok(if plain == *instance {
        Some(design)
    } else {
        check(instance, design.design().clone()).ok()
    })
}

fn stock_of(library: &Library) -> Vec<Stored<'_>> {
    library.entries().map(|entry| Stored { name: &entry.name, design: &entry.design }).collect()
}

/// Designs of `stock` that are neither a gadget nor a fill for this C are passed over.
fn from_stock(
    tournament: &Instance,
    method: Method,
    stock: &[Stored<'_>],
) -> Result<(CheckedDesign, Recipe)> {
    let mut catalogue = Catalogue::default();
    let plan = method.plan(tournament.nodes(), tournament.capacity(), stock, &mut catalogue)?;
    let design = check(tournament, build::build(&plan, &mut catalogue)?)
        .and_then(|design| match plan.adms {
            Some(price) => design.costing(price),
            None => Ok(design),
        })
        .map_err(|fault| {
            Error::Failure(format!("a bug in the recipe for {tournament}: {fault}"))
        })?;
    Ok((design, Recipe::new(&plan)))
}

#[cfg(test)]
mod tests;
