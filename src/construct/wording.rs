//! A recipe in words.

use itertools::Itertools;

use super::compose::Composition;
use super::excerpt::Excerpt;
use super::gadgets::Gadget;
use super::recipe::{Recipe, Step};

/// How a design was made.
#[derive(Clone, Debug)]
pub(crate) struct RecipeText {
    /// A line for the whole ring, then one for each smaller ring that a line before it names.
    pub lines: Vec<String>,
    /// The name of the stored design, if the result is nothing more than that.
    pub stored: Option<String>,
}

impl RecipeText {
    pub(super) fn new(recipe: &Recipe<'_>) -> Self {
        let mut lines = Vec::new();
        let mut to_explain = std::collections::BTreeSet::from([recipe.axes()]);
        while let Some(axes) = to_explain.pop_last() {
            let (how, smaller) = explain(recipe, axes);
            lines.push(format!("{}: {how}", ring_name(recipe, axes)));
            to_explain.extend(smaller);
        }
        let stored = match recipe.steps[recipe.axes()] {
            Step::Stored(it) if it.stored.nodes() == recipe.nodes => {
                Some(it.stored.name.to_owned())
            }
            _ => None,
        };
        Self { lines, stored }
    }
}

fn ring_name(recipe: &Recipe<'_>, axes: usize) -> String {
    format!("T_{}", 2 * axes + recipe.nodes % 2)
}

/// The step in words, and the smaller rings that it names.
fn explain(recipe: &Recipe<'_>, axes: usize) -> (String, Vec<usize>) {
    match recipe.steps[axes] {
        Step::Nothing => ("no requests".to_owned(), Vec::new()),
        Step::Stored(excerpt) => (describe_excerpt(excerpt), Vec::new()),
        Step::Packing => ("a triangle packing, doubled".to_owned(), Vec::new()),
        Step::Grow(growth) if growth.added == axes => ("one wavelength".to_owned(), Vec::new()),
        Step::Grow(growth) => {
            let mut base = axes;
            while matches!(recipe.steps[base], Step::Grow(it) if it.added == growth.added && it.added < base)
            {
                base -= growth.added;
            }
            let (added, at_once) = (2 * (axes - base), 2 * growth.added);
            let stride =
                if added > at_once { format!(", {at_once} at a time") } else { String::new() };
            (format!("{} with {added} nodes added{stride}", ring_name(recipe, base)), vec![base])
        }
        Step::Compose(it) => (describe_composition(recipe, it), it.fills().collect()),
    }
}

fn describe_excerpt(excerpt: Excerpt<'_>) -> String {
    let (name, adms) = (excerpt.stored.name, excerpt.adms);
    match excerpt.stored.nodes() - excerpt.nodes() {
        0 => format!("{name}, {adms} ADMs"),
        deleted => format!("{name} less {deleted} of its nodes, {adms} ADMs"),
    }
}

fn describe_gadget(gadget: Gadget<'_>) -> String {
    let source = gadget.excerpt.map_or("one wavelength".to_owned(), describe_excerpt);
    format!("{} parts of {} ({source})", gadget.parts, gadget.weight)
}

fn describe_composition(recipe: &Recipe<'_>, composition: Composition) -> String {
    let (kind, family) = (composition.kind, &recipe.gadgets[&composition.weight]);
    let mut words =
        format!("{} on each block of a {kind}", describe_gadget(family[kind.block_size]));
    if composition.deleted() > 0 {
        words += &format!(" less {} of its points", composition.deleted());
        let most_lost = composition.deleted().div_ceil(kind.group_size);
        for parts in (kind.block_size.saturating_sub(most_lost).max(2)..kind.block_size).rev() {
            words += &format!(", {} on a block of {parts}", describe_gadget(family[parts]));
        }
    }
    let fills = composition.fills().map(|axes| ring_name(recipe, axes)).join(" and ");
    let sharing = if recipe.is_odd() { " that share one node" } else { "" };
    format!("{words}, and {fills} on groups{sharing}")
}
