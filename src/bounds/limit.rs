//! The limit of ADMs for each request as the ring grows, between a formula and a fractional gadget.
//!
//! A *fractional gadget* on an even ring of n nodes is admissible blocks with weights, in which the
//! arcs of each length from 1 to n/2 − 1 weigh at least 1. The manual argues that the weight of its
//! nodes, over n/2 − 1, is at least the limit. This file is the check, in exact arithmetic.

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::closed_forms::{least_ratio, rho};
use crate::model::{Error, Instance, MAX_NODES, Master, Result, Routing, bad_input};

/// An exact fraction, which `Display` writes as `7/16`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExactRatio(pub(crate) BigRational);

impl ExactRatio {
    /// The nearest floating-point number.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    pub(crate) fn of<T: Into<BigInt>>(ratio: Ratio<T>) -> Self {
        let (above, below) = ratio.into_raw();
        Self(BigRational::new(above.into(), below.into()))
    }
}

impl fmt::Display for ExactRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct WeightedBlock {
    pub weight: BigRational,
    /// Each is carried clockwise.
    pub arcs: Vec<[usize; 2]>,
}

/// Two bounds on the ADMs for each request that the best designs tend to. Only the check of a
/// fractional gadget makes one.
#[derive(Clone, Debug)]
pub struct Limit {
    capacity: usize,
    routing: Routing,
    nodes: usize,
    blocks: Vec<WeightedBlock>,
    lower: ExactRatio,
    upper: ExactRatio,
}

pub(crate) fn require_limit_question(
    c: usize,
    routing: Routing,
    nodes: Option<usize>,
) -> Result<()> {
    Instance::all_to_all(2, c)?;
    if !matches!(routing, Routing::SymmetricShortest | Routing::Free) {
        bad_input!(
            "the limit is worked out for symmetric-shortest and free routing, not for {routing}"
        );
    }
    match nodes {
        Some(nodes) if nodes % 2 == 1 || !(4..=MAX_NODES).contains(&nodes) => {
            bad_input!(
                "a fractional gadget has an even number of nodes from 4 to {MAX_NODES}, not {nodes}"
            )
        }
        _ => Ok(()),
    }
}

/// The ADMs for each request that no designs for ever larger rings can stay below, by counting. It is
/// the manual's closed formula. Under free routing it is 1/ρ, since no block has more than ρ
/// requests for each node.
pub fn limit_from_below(c: usize, routing: Routing) -> Result<ExactRatio> {
    require_limit_question(c, routing, None)?;
    Ok(match routing {
        Routing::Free => ExactRatio::of(rho(c).recip()),
        _ => ExactRatio::of(least_ratio(c)),
    })
}

/// The length whose requests an arc of this length serves, or `None` if it may not be carried. Under
/// free routing each block also runs backwards, so going d one way and n − d the other are alike.
pub(crate) fn served_length(routing: Routing, nodes: usize, length: usize) -> Option<usize> {
    (2 * length <= nodes || routing == Routing::Free).then(|| length.min(nodes - length))
}

impl Limit {
    /// [`Error::Invalid`] names the first fault of the fractional gadget.
    pub(crate) fn checked(
        c: usize,
        routing: Routing,
        nodes: usize,
        blocks: Vec<WeightedBlock>,
    ) -> Result<Self> {
        require_limit_question(c, routing, Some(nodes))?;
        let (mut served, mut adms) =
            (vec![BigRational::zero(); nodes / 2 + 1], BigRational::zero());
        for (index, WeightedBlock { weight, arcs }) in blocks.iter().enumerate() {
            let fault = |fault: String| Err(Error::Invalid(format!("block {index} {fault}")));
            if weight.is_negative() {
                return fault(format!("has the negative weight {weight}"));
            }
            if let Some([u, v]) = arcs.iter().duplicates().min() {
                return fault(format!("has the arc {u}-{v} twice"));
            }
            let (mut counts, mut is_used) = (vec![0usize; served.len()], vec![false; nodes]);
            // The load of a link, less that of the one before it. Link 0 starts from nothing.
            let mut changes = vec![0i64; nodes];
            for &[u, v] in arcs {
                if u == v || u.max(v) >= nodes {
                    return fault(format!("has {u}-{v}, which is no arc of the ring"));
                }
                let Some(length) = served_length(routing, nodes, (v + nodes - u) % nodes) else {
                    return fault(format!("carries {u}-{v} the long way"));
                };
                (counts[length], is_used[u], is_used[v]) = (counts[length] + 1, true, true);
                changes[u] += 1;
                changes[v] -= 1;
                changes[0] += i64::from(v < u);
            }
            let loads = changes.iter().scan(0, |load, change| {
                *load += change;
                Some(*load)
            });
            if let Some((link, load)) = loads.enumerate().find(|&(_, load)| load > c as i64) {
                return fault(format!("is overloaded after node {link}: {load} > C={c}"));
            }
            let times = |count: usize| weight * BigRational::from_integer(count.into());
            adms += times(is_used.iter().filter(|&&is_used| is_used).count());
            for (served, count) in served.iter_mut().zip(counts).filter(|&(_, count)| count > 0) {
                *served += times(count);
            }
        }
        if let Some(length) = (1..nodes / 2).find(|&length| served[length] < BigRational::one()) {
            let weight = &served[length];
            let fault = format!("the arcs of length {length} weigh {weight}, which is less than 1");
            return Err(Error::Invalid(fault));
        }
        let upper = ExactRatio(adms / BigRational::from_integer((nodes / 2 - 1).into()));
        let lower = limit_from_below(c, routing)?;
        if upper < lower {
            let fault = format!("a bug: a fractional gadget has {upper}, below the bound {lower}");
            return Err(Error::Failure(fault));
        }
        Ok(Self { capacity: c, routing, nodes, blocks, lower, upper })
    }

    /// The grooming factor C.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The routing.
    pub fn routing(&self) -> Routing {
        self.routing
    }

    /// The limit is at least this, by counting.
    pub fn lower(&self) -> &ExactRatio {
        &self.lower
    }

    /// The limit is at most this, the ratio of the fractional gadget.
    pub fn upper(&self) -> &ExactRatio {
        &self.upper
    }

    /// The size of the fractional gadget's ring.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The fractional gadget as a master, if it is one.
    pub(crate) fn as_master(&self) -> Option<Master> {
        let weight = self.blocks.iter().map(|block| &block.weight).all_equal_value().ok()?;
        let index = weight.denom().to_usize().filter(|_| weight.numer().is_one())?;
        let blocks = self.blocks.iter().map(|block| block.arcs.clone()).collect_vec();
        // Each length was found to have that many arcs at least, so the total leaves none to spare.
        let is_exact = blocks.iter().map(Vec::len).sum::<usize>() == index * (self.nodes / 2 - 1);
        let master = Master { capacity: self.capacity, nodes: self.nodes, index, blocks };
        (is_exact && self.routing == Routing::SymmetricShortest).then_some(master)
    }

    /// The blocks of the fractional gadget: the weight of each, and its arcs, which run clockwise.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (ExactRatio, &[[usize; 2]])> {
        self.blocks.iter().map(|block| (ExactRatio(block.weight.clone()), &block.arcs[..]))
    }
}
