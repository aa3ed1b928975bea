//! Carries out a recipe. Each request is written once, straight into the whole ring's design.

use super::excerpt::place;
use super::gdd::Catalogue;
use super::packing;
use super::recipe::{Recipe, Step};
use super::subring::Subring;
use crate::model::{Design, Error, Result};

pub(super) fn build(recipe: &Recipe<'_>, catalogue: &mut Catalogue) -> Result<Design> {
    let mut design = Design::new();
    serve(recipe, &Subring::whole(recipe.nodes), catalogue, &mut design)?;
    Ok(design)
}

fn serve(
    recipe: &Recipe<'_>,
    ring: &Subring,
    catalogue: &mut Catalogue,
    design: &mut Design,
) -> Result<()> {
    let mut axes = ring.axes();
    // A loop, because thousands of these steps may follow one another.
    while let Step::Grow(growth) = recipe.steps[axes] {
        growth.build(ring, axes, design);
        axes -= growth.added;
    }
    let ring = ring.on_axes(0..axes);
    match recipe.steps[axes] {
        Step::Nothing | Step::Grow(_) => {}
        Step::Stored(excerpt) => place(&excerpt.design(), |node| Some(ring.nodes()[node]), design),
        Step::Packing => packing::build(&ring, design).ok_or_else(|| {
            Error::Failure(format!("no triangle packing on {axes} axes was found"))
        })?,
        Step::Compose(composition) => {
            let gdd = catalogue.get(composition.kind);
            let gdd = gdd.map_err(|missing| Error::Failure(missing.to_string()))?;
            composition.build(&gdd, &recipe.gadgets[&composition.weight], &ring, design);
            for group in composition.group_rings(&ring) {
                serve(recipe, &group, catalogue, design)?;
            }
        }
    }
    Ok(())
}
