//! Carries out a recipe. Each request is written once, straight into the whole ring's design.

use super::compose::Fill;
use super::excerpt::{Excerpt, place};
use super::gdd::Catalogue;
use super::packing;
use super::recipe::{Recipe, Step};
use super::subring::Subring;
use crate::model::{Design, Error};
use crate::run::Halt;

pub(super) fn build(
    recipe: &Recipe<'_>,
    nodes: usize,
    catalogue: &mut Catalogue,
) -> Result<Design, Halt> {
    let pairs = nodes * (nodes - 1) / 2;
    let mut design =
        Design::with_room_for(if recipe.geometry.0.is_directed() { 2 * pairs } else { pairs });
    serve(recipe, Subring::whole(nodes, recipe.geometry), catalogue, &mut design)?;
    Ok(design)
}

fn serve(
    recipe: &Recipe<'_>,
    mut ring: Subring,
    catalogue: &mut Catalogue,
    design: &mut Design,
) -> Result<(), Halt> {
    let stop = &catalogue.stop.clone();
    // A loop, because thousands of these steps may follow one another.
    while let Step::Grow(growth) = recipe.steps[ring.nodes().len()] {
        stop.poll()?;
        growth.build(&ring, design);
        ring = ring.shrunk_to(ring.nodes().len() - growth.added_nodes());
    }
    let nodes = ring.nodes().len();
    let step = recipe.steps[nodes];
    let (ring, shared) = match step.groups() {
        Some(groups) => ring.split_off(groups.shared),
        None => (ring, Vec::new()),
    };
    match step {
        Step::Nothing | Step::Grow(_) => {}
        Step::Stored(excerpt) => copy(excerpt, &ring, design),
        Step::Packing => packing::build(&ring, design).ok_or_else(|| {
            Error::Failure(format!("no triangle packing for {nodes} nodes was found"))
        })?,
        Step::Compose(it) => {
            it.build(&*catalogue.get(it.kind)?, &recipe.gadgets[it.weight], &ring, design, stop)
        }
        Step::Lift(groups, master) => {
            let built = recipe.liftable[master].build(groups, &ring, design, stop);
            built.ok_or_else(|| Error::Failure(format!("a bug: no labels for {nodes} nodes")))?;
        }
        Step::Inflate(groups, gadget, td) => {
            recipe.inflatable[gadget].build(groups, &*catalogue.get(td)?, &ring, design, stop)
        }
    }
    stop.poll()?;
    let Some(groups) = step.groups() else { return Ok(()) };
    for (group, fill) in groups.group_rings(&ring).zip(groups.fills()) {
        let group = group.with(&shared);
        match fill {
            Fill::Whole(_) => serve(recipe, group, catalogue, design)?,
            Fill::Partial { shared, nodes } => {
                copy(recipe.partial_fills.priced(shared, nodes), &group, design)
            }
        }
    }
    Ok(())
}

fn copy(excerpt: Excerpt<'_>, ring: &Subring, design: &mut Design) {
    place(&excerpt.design(ring.geometry), |node| Some(ring.nodes()[node]), design);
}
