//! A plan in words.

use itertools::Itertools;

use super::compose::Composition;
use super::excerpt::Excerpt;
use super::gadgets::Gadget;
use super::plan::{Plan, Step};

/// How a design was made.
pub(crate) struct Recipe {
    /// A line for the whole ring, then one for each smaller ring that a line before it names.
    pub lines: Vec<String>,
    /// The name of the stored design, if the result is nothing more than that.
    pub stored: Option<String>,
}

impl Recipe {
    pub(super) fn new(plan: &Plan<'_>) -> Self {
        let mut lines = Vec::new();
        let mut to_explain = std::collections::BTreeSet::from([plan.axes()]);
        while let Some(axes) = to_explain.pop_last() {
            let (how, smaller) = explain(plan, axes);
            lines.push(format!("{}: {how}", ring_name(plan, axes)));
            to_explain.extend(smaller);
        }
        let stored = match plan.steps[plan.axes()] {
            Step::Stored(it) if it.stored.nodes() == plan.nodes => Some(it.stored.name.to_owned()),
            _ => None,
        };
        Self { lines, stored }
    }
}

fn ring_name(plan: &Plan<'_>, axes: usize) -> String {
    format!("T_{}", 2 * axes + plan.nodes % 2)
}

/// The step in words, and the smaller rings that it names.
fn explain(plan: &Plan<'_>, axes: usize) -> (String, Vec<usize>) {
    match plan.steps[axes] {
        Step::Nothing => ("no requests".to_owned(), Vec::new()),
        Step::Stored(excerpt) => (describe_excerpt(excerpt), Vec::new()),
        Step::Packing => ("a triangle packing, doubled".to_owned(), Vec::new()),
        Step::Grow(growth) if growth.added == axes => ("one wavelength".to_owned(), Vec::new()),
        Step::Grow(growth) => {
            let mut base = axes;
            while matches!(plan.steps[base], Step::Grow(it) if it.added == growth.added && it.added < base)
            {
                base -= growth.added;
            }
            let (added, at_once) = (2 * (axes - base), 2 * growth.added);
            let pace =
                if added > at_once { format!(", {at_once} at a time") } else { String::new() };
            (format!("{} with {added} nodes added{pace}", ring_name(plan, base)), vec![base])
        }
        Step::Compose(it) => (describe_composition(plan, it), it.fills().collect()),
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

fn describe_composition(plan: &Plan<'_>, composition: Composition) -> String {
    let (kind, family) = (composition.kind, &plan.gadgets[&composition.weight]);
    let mut words =
        format!("{} on each block of a {kind}", describe_gadget(family[kind.block_size]));
    if composition.deleted() > 0 {
        words += &format!(" less {} of its points", composition.deleted());
        let most_lost = composition.deleted().div_ceil(kind.group_size);
        for parts in (kind.block_size.saturating_sub(most_lost).max(2)..kind.block_size).rev() {
            words += &format!(", {} on a block of {parts}", describe_gadget(family[parts]));
        }
    }
    let fills = composition.fills().map(|axes| ring_name(plan, axes)).join(" and ");
    let sharing = if plan.is_odd() { " that share one node" } else { "" };
    format!("{words}, and {fills} on groups{sharing}")
}
