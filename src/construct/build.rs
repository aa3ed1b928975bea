//! Carries out a recipe. Each request is written once, straight into the whole ring's design.

use super::compose::Fill;
use super::excerpt::{Excerpt, place};
use super::gdd::Catalogue;
use super::packing;
use super::recipe::{Recipe, Step};
use super::subring::Subring;
use crate::model::{Design, Error, Result};

pub(super) fn build(
    recipe: &Recipe<'_>,
    nodes: usize,
    catalogue: &mut Catalogue,
) -> Result<Design> {
    let mut design = Design::new();
    serve(recipe, Subring::whole(nodes, recipe.geometry), catalogue, &mut design)?;
    Ok(design)
}

fn serve(
    recipe: &Recipe<'_>,
    mut ring: Subring,
    catalogue: &mut Catalogue,
    design: &mut Design,
) -> Result<()> {
    // A loop, because thousands of these steps may follow one another.
    while let Step::Grow(growth) = recipe.steps[ring.nodes().len()] {
        growth.build(&ring, design);
        ring = ring.shrunk_to(ring.nodes().len() - growth.added_nodes());
    }
    let nodes = ring.nodes().len();
    match recipe.steps[nodes] {
        Step::Nothing | Step::Grow(_) => {}
        Step::Stored(excerpt) => copy(excerpt, &ring, design),
        Step::Packing => packing::build(&ring, design).ok_or_else(|| {
            Error::Failure(format!("no triangle packing for {nodes} nodes was found"))
        })?,
        Step::Compose(composition) => {
            let gdd = catalogue.get(composition.kind);
            let gdd = gdd.map_err(|missing| Error::Failure(missing.to_string()))?;
            composition.build(&gdd, &recipe.gadgets[&composition.weight], &ring, design);
            for (group, fill) in composition.group_rings(&ring).zip(composition.fills()) {
                match fill {
                    Fill::Whole(_) => serve(recipe, group, catalogue, design)?,
                    Fill::Partial(key) => copy(recipe.partial_fills[&key], &group, design),
                }
            }
        }
    }
    Ok(())
}

fn copy(excerpt: Excerpt<'_>, ring: &Subring, design: &mut Design) {
    place(&excerpt.design(ring.geometry), |node| Some(ring.nodes()[node]), design);
}
