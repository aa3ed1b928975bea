//! Carries out a plan. Each request is written once, straight into the whole ring's design.

use super::excerpt::place;
use super::packing;
use super::plan::{Plan, Step};
use super::ring::Ring;
use crate::designs::Catalogue;
use crate::error::{Error, Result};
use crate::model::Design;

pub(super) fn build(plan: &Plan<'_>, catalogue: &mut Catalogue) -> Result<Design> {
    let mut design = Design::new();
    serve(plan, &Ring::whole(plan.nodes), catalogue, &mut design)?;
    Ok(design)
}

fn serve(
    plan: &Plan<'_>,
    ring: &Ring,
    catalogue: &mut Catalogue,
    design: &mut Design,
) -> Result<()> {
    let mut axes = ring.axes();
    // A loop, because thousands of these steps may follow one another.
    while let Step::Grow(growth) = plan.steps[axes] {
        growth.build(ring, axes, design);
        axes -= growth.added;
    }
    let ring = ring.on_axes(0..axes);
    match plan.steps[axes] {
        Step::Nothing | Step::Grow(_) => {}
        Step::Stored(excerpt) => place(&excerpt.design(), |node| Some(ring.nodes()[node]), design),
        Step::Packing => packing::build(&ring, design).ok_or_else(|| {
            Error::Failure(format!("no triangle packing on {axes} axes was found"))
        })?,
        Step::Compose(composition) => {
            let gdd = catalogue.get(composition.kind);
            let gdd = gdd.map_err(|missing| Error::Failure(missing.to_string()))?;
            composition.build(&gdd, &plan.gadgets[&composition.weight], &ring, design);
            for group in composition.group_rings(&ring) {
                serve(plan, &group, catalogue, design)?;
            }
        }
    }
    Ok(())
}
