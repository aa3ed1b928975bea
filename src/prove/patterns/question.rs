//! Which questions the pattern search and the referee take, and how each is put to them.

use itertools::Itertools;

use super::rules::Rules;
use super::sets::MAX_NODES;
use super::walk::Found;
use crate::bounds::Counts;
use crate::model::{Design, Direction, Instance, Routing, Traffic, Trip};
use crate::run::{Technique, Techniques};
use crate::state::Context;

/// Whether the referee knows the routing.
pub(crate) fn is_refereed(instance: &Instance) -> bool {
    [Routing::SymmetricShortest, Routing::Unidirectional].contains(&instance.routing())
}

/// The sizes of the parts, or none for T_N, if the question is one whose nodes can stand anywhere
/// on the ring.
fn parts_of(instance: &Instance, in_any_order: bool) -> Option<Vec<usize>> {
    match instance.traffic() {
        Traffic::AllToAll if !instance.routing().is_directed() => Some(vec![]),
        Traffic::Multipartite(_) if is_refereed(instance) && in_any_order => {
            Some(instance.part_sizes()?.into_iter().sorted().collect())
        }
        _ => None,
    }
}

/// The first line of an argument for this bound, if the referee knows the question.
pub(crate) fn claim_line(
    instance: &Instance,
    in_any_order: bool,
    lower_bound: usize,
) -> Option<String> {
    let parts = parts_of(instance, in_any_order).filter(|_| is_refereed(instance))?;
    let (n, c, routing) = (instance.nodes(), instance.capacity(), instance.routing());
    let words = [
        Some(format!("format=1 n={n} c={c} routing={routing}")),
        (!parts.is_empty()).then(|| format!("parts={}", parts.iter().join(","))),
        instance.max_wavelengths().map(|cap| format!("wavelengths={cap}")),
        instance.max_adms_per_wavelength().map(|cap| format!("block_nodes={cap}")),
        Some(format!("lower_bound={lower_bound}\n")),
    ];
    Some(words.into_iter().flatten().join(" "))
}

impl Rules {
    pub fn in_context(context: &Context) -> Option<Self> {
        Self::of(&context.problem.instance, false, &context.counts, context.techniques)
    }

    /// `None` if the pattern search does not take this question, or is switched off.
    pub fn of(
        instance: &Instance,
        in_any_order: bool,
        counts: &Counts,
        techniques: Techniques,
    ) -> Option<Self> {
        let parts = parts_of(instance, in_any_order)?;
        let is_on = techniques.has(Technique::NodeSets) && techniques.has(Technique::Profiles);
        (is_on && instance.nodes() <= MAX_NODES)
            .then(|| Self::new(instance, &parts, counts.room.clone(), techniques))
    }
}

impl Found {
    /// The design, for an instance in which all ring orders are alike.
    pub fn design(&self) -> Design {
        let mut design = Design::new();
        for arcs in self.blocks.iter().filter(|arcs| !arcs.is_empty()) {
            design.push(Direction::Clockwise, arcs.iter().map(|&(from, to)| Trip::new(from, to)));
        }
        design
    }
}
