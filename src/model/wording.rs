//! An instance in words.

use std::fmt;

use itertools::Itertools;

use super::{Instance, Routing, Traffic};

impl Instance {
    /// The parts of the ring positions as letters, or as numbers beyond 26 parts.
    pub fn spelled_order(&self) -> Option<String> {
        let order = self.order()?;
        let letters: Option<String> = order.iter().map(|&part| ('A'..='Z').nth(part)).collect();
        Some(letters.unwrap_or_else(|| order.iter().join(",")))
    }

    /// The request graph in words, without its ring order.
    pub fn graph_name(&self) -> String {
        match (self.traffic(), self.part_sizes()) {
            (Traffic::Multipartite(_), Some(sizes))
                if sizes.len() > 6 && sizes.iter().all_equal() =>
            {
                format!("K({} parts of {})", sizes.len(), sizes[0])
            }
            (Traffic::Multipartite(_), Some(sizes)) => format!("K{}", sizes.iter().join(",")),
            (Traffic::Listed(listed), _) => {
                format!("{} demands on {} nodes", listed.len(), self.nodes())
            }
            _ => format!("T_{}", self.nodes()),
        }
    }

    /// `A(C,N)`, if that is the least cost of this instance.
    pub fn symbol(&self) -> Option<String> {
        (self.is_tournament() && !self.has_caps())
            .then(|| format!("A({},{})", self.capacity(), self.nodes()))
    }

    /// Everything but the request graph, in words.
    pub fn rules(&self) -> String {
        let rules = [
            Some(format!("C={}", self.capacity())),
            (self.routing() != Routing::default()).then(|| format!("{} routing", self.routing())),
            self.max_wavelengths().map(|cap| format!("at most {cap} wavelengths")),
            self.max_adms_per_wavelength()
                .map(|cap| format!("at most {cap} ADMs on each wavelength")),
            self.whole_demands().then(|| "whole demands".to_owned()),
        ];
        rules.into_iter().flatten().join(", ")
    }
}

impl fmt::Display for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.graph_name())?;
        match self.spelled_order() {
            Some(order) if self.nodes() <= 24 || !self.is_dealt_evenly() => {
                write!(f, " in ring order {order}")?
            }
            Some(_) => write!(f, " in dealt order")?,
            None => {}
        }
        write!(f, " with {}", self.rules())
    }
}
