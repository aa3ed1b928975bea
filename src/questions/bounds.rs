//! Every lower bound that applies, by name, with no search.

use std::io::{self, Write};

use itertools::Itertools;
use serde_json::json;

use crate::bounds::{
    Counts, ExactRatio, LowerBound, NamedBound, best_bound, closed_forms, named_bounds,
};
use crate::io::instance::InstanceFile;
use crate::io::{ToJson, write_line};
use crate::model::Instance;

/// The report's table of γ ends here too.
const LARGEST_LISTED_BLOCK: usize = 16;

/// What counting says about an instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counting {
    /// What it is about.
    pub instance: Instance,
    /// The best of the bounds.
    pub best: LowerBound,
    /// Whether that is more than any design could cost, so that there is none.
    pub is_infeasible: bool,
    /// Every bound that applies.
    pub bounds: Vec<NamedBound>,
    /// Every design has at least so many wavelengths.
    pub wavelengths: usize,
    /// The most requests in a block of 2 nodes, of 3, and so on up to 16.
    pub gamma: Vec<usize>,
    /// For T_N under the default routing, the most requests for each ADM.
    pub rho: Option<ExactRatio>,
    /// For the same, bounds on the ADMs of the whole ring: in both directions, and on a
    /// unidirectional ring. Then the second over the first.
    pub whole_ring: Option<[ExactRatio; 3]>,
}

/// The bounds behind [`lower_bound`](crate::lower_bound()), and the counts that they rest on.
pub fn counting(instance: &Instance) -> Counting {
    let (n, c, counts) = (instance.nodes(), instance.capacity(), Counts::new(instance));
    let best = best_bound(instance, &counts);
    let whole_ring = || {
        let (both_ways, one_way) = closed_forms::ring_comparison(c, n);
        [both_ways, one_way, one_way / both_ways].map(ExactRatio::of)
    };
    Counting {
        instance: instance.clone(),
        is_infeasible: best.adms() > counts.most_adms,
        best,
        bounds: named_bounds(instance, &counts),
        wavelengths: counts.least_wavelengths,
        gamma: counts.room.iter().copied().take(LARGEST_LISTED_BLOCK + 1).skip(2).collect(),
        rho: instance.is_tournament().then(|| ExactRatio::of(closed_forms::rho(c))),
        whole_ring: instance.is_tournament().then(whole_ring),
    }
}

impl ToJson for Counting {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let bound =
            |it: &NamedBound| json!({"name": it.name, "formula": it.formula, "adms": it.adms});
        let gamma = (2..).zip(&self.gamma).map(|(p, room)| json!({"p": p, "requests": room}));
        let whole_ring = self.whole_ring.as_ref().map(|[both_ways, one_way, _]| {
            json!({"bidirectional": both_ways.to_string(), "unidirectional": one_way.to_string()})
        });
        let document = json!({
            "format": 1,
            "instance": InstanceFile::from(&self.instance),
            "lower_bound": self.best.adms(),
            "infeasible": self.is_infeasible,
            "bounds": self.bounds.iter().map(bound).collect_vec(),
            "wavelengths": self.wavelengths,
            "gamma": gamma.collect_vec(),
            "rho": self.rho.as_ref().map(ToString::to_string),
            "whole_ring": whole_ring,
        });
        write_line(out, &document)
    }
}
