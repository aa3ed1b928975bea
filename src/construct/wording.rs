//! A recipe in words.

use itertools::Itertools;

use super::compose::{Composition, Fill};
use super::excerpt::Excerpt;
use super::gadgets::{Gadget, GadgetSource};
use super::recipe::{Recipe, Step};
use crate::model::{Master, Routing};

/// How a design was made.
#[derive(Clone, Debug)]
pub(crate) struct RecipeText {
    /// A line for the whole ring, then one for each smaller ring that a line before it names.
    pub lines: Vec<String>,
    /// The name of the stored design, if the result is nothing more than that.
    pub stored: Option<String>,
}

impl RecipeText {
    /// For the recipe's ring of `built` nodes, of which `kept` were kept, and so many `joins`.
    pub(super) fn new(recipe: &Recipe<'_>, built: usize, kept: usize, joins: usize) -> Self {
        let mut lines = Vec::new();
        if kept < built {
            lines.push(format!("T_{kept}: T_{built} less {} of its nodes", built - kept));
        }
        let mut to_explain = std::collections::BTreeSet::from([built]);
        while let Some(nodes) = to_explain.pop_last() {
            let (how, smaller) = explain(recipe, nodes);
            lines.push(format!("T_{nodes}: {how}"));
            to_explain.extend(smaller);
        }
        if joins > 0 {
            lines[0] += &format!(", then {joins} wavelength(s) joined to others at a common node");
        }
        let stored = match recipe.steps[built] {
            Step::Stored(it) if (it.stored.nodes(), built, joins) == (kept, kept, 0) => {
                Some(it.stored.name.to_owned())
            }
            _ => None,
        };
        Self { lines, stored }
    }
}

/// The step in words, and the smaller rings that it names.
fn explain(recipe: &Recipe<'_>, nodes: usize) -> (String, Vec<usize>) {
    match recipe.steps[nodes] {
        Step::Nothing => ("no requests".to_owned(), Vec::new()),
        Step::Stored(excerpt) => (describe_excerpt(excerpt), Vec::new()),
        Step::Packing => ("a triangle packing, doubled".to_owned(), Vec::new()),
        Step::Grow(growth) if nodes - growth.added_nodes() < recipe.geometry.span() => {
            (describe_single(recipe, recipe.geometry.of_steps()), Vec::new())
        }
        Step::Grow(growth) => {
            let (mut base, at_once) = (nodes, growth.added_nodes());
            while matches!(recipe.steps[base], Step::Grow(it) if it.added_nodes() == at_once && at_once + 2 <= base)
            {
                base -= at_once;
            }
            let added = (nodes - base).max(at_once);
            let stride =
                if added > at_once { format!(", {at_once} at a time") } else { String::new() };
            (format!("T_{} with {added} nodes added{stride}", nodes - added), vec![nodes - added])
        }
        Step::Compose(it) => with_fills(recipe, describe_composition(recipe, it), it),
        Step::Lift(groups, master) => {
            let (it, order) = (&recipe.liftable[master], groups.kind.group_size);
            let (Master { capacity, nodes, index, .. }, layers) = (it.master, it.layer_name);
            let master = format!("the master for C={capacity} of index {index} on {nodes} nodes");
            let words = format!("{master} lifted to GF({order}), with layers from {layers}");
            with_fills(recipe, words + &describe_deleted(groups), groups)
        }
        Step::Inflate(groups, gadget, transversal) => {
            let gadget = describe_gadget(recipe, recipe.inflatable[gadget].gadget);
            let words = format!("{gadget} inflated by a {transversal}");
            with_fills(recipe, words + &describe_deleted(groups), groups)
        }
    }
}

fn describe_single(recipe: &Recipe<'_>, source: Routing) -> String {
    let each_way = if recipe.geometry.adms(source, 1) > 1 { " each way" } else { "" };
    format!("one wavelength{each_way}")
}

fn describe_excerpt(excerpt: Excerpt<'_>) -> String {
    let (name, adms) = (excerpt.stored.name, excerpt.adms);
    match excerpt.stored.nodes() - excerpt.nodes() {
        0 => format!("{name}, {adms} ADMs"),
        deleted => format!("{name} less {deleted} of its nodes, {adms} ADMs"),
    }
}

fn describe_gadget(recipe: &Recipe<'_>, gadget: Gadget<'_>) -> String {
    let source = match gadget.source {
        GadgetSource::Single(routing) => describe_single(recipe, routing),
        GadgetSource::Stored(excerpt) => describe_excerpt(excerpt),
    };
    format!("{} parts of {} ({source})", gadget.parts, gadget.weight)
}

fn describe_composition(recipe: &Recipe<'_>, composition: Composition) -> String {
    let (kind, family) = (composition.kind, &recipe.gadgets[composition.weight]);
    let mut words =
        format!("{} on each block of a {kind}", describe_gadget(recipe, family[kind.block_size]));
    if composition.deleted() > 0 {
        words += &format!(" less {} of its points", composition.deleted());
        let most_lost = composition.deleted().div_ceil(kind.group_size);
        for parts in (kind.block_size.saturating_sub(most_lost).max(2)..kind.block_size).rev() {
            words += &format!(", {} on a block of {parts}", describe_gadget(recipe, family[parts]));
        }
    }
    words
}

fn describe_deleted(groups: Composition) -> String {
    match groups.deleted() * groups.weight {
        0 => String::new(),
        deleted => format!(", less {deleted} of the nodes"),
    }
}

/// The words with what the groups take, and the smaller rings that they name.
fn with_fills(recipe: &Recipe<'_>, words: String, groups: Composition) -> (String, Vec<usize>) {
    let describe_fill = |fill| match fill {
        Fill::Whole(nodes) => format!("T_{nodes}"),
        Fill::Partial { shared, nodes } => {
            let source = describe_excerpt(recipe.partial_fills.priced(shared, nodes));
            format!("T_{nodes} without T_{shared} ({source})")
        }
    };
    let fills = groups.fills().dedup().filter(|&fill| fill != Fill::Whole(1));
    let words = match (fills.map(describe_fill).join(" and "), groups.shared) {
        (fills, _) if fills.is_empty() => words,
        (fills, 0) => format!("{words}, and {fills} on groups"),
        (fills, 1) => format!("{words}, and {fills} on groups that share one node"),
        (fills, shared) => format!("{words}, and {fills} on groups that share {shared} nodes"),
    };
    (words, groups.whole_fills().filter(|&fill| fill > 1).collect())
}
