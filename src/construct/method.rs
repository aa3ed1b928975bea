//! The constructions of the 2009 report, each as a choice of steps.
//!
//! A method fixes the step for the whole ring. Its groups take the best designs at hand, so it
//! gives the report's figure, or less where a stored design is better than the report's.

use super::compose::Composition;
use super::gadgets;
use super::gdd::{Catalogue, GddType, Missing};
use super::geometry::Geometry;
use super::grow::Growth;
use super::recipe::{Recipe, Step};
use super::stock::{Stored, may_serve};
use crate::bounds::closed_forms::triangular_split;
use crate::model::{Error, Instance, Master, named};
use crate::run::Halt;

const K444_NODES: usize = 12;
/// The cost of K4,4,4 at C = 2, which gives the 34/33 construction its name.
pub(crate) const K444_ADMS: usize = 34;

/// Whether the stock gives K4,4,4 at that cost, whole or as an excerpt.
pub(crate) fn has_k444(stock: &[Stored<'_>]) -> bool {
    let Ok(ring) = Instance::all_to_all(K444_NODES, 2) else { return false };
    let stock: Vec<_> =
        stock.iter().copied().filter(|it| may_serve(it.instance(), &ring)).collect();
    let at_hand = gadgets::cheapest(&ring, &gadgets::excerpts(&ring, &stock));
    at_hand.get(4).and_then(|family| family.get(3)).is_some_and(|it| it.price <= K444_ADMS)
}

/// How [`construct`](crate::construct()) builds. One for a smaller C also serves a larger C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The cheapest of all constructions.
    #[default]
    Best,
    /// C=1: 4-cycles and triangles, which is exact.
    Cycles,
    /// C=2: adds two opposite nodes at a time.
    TwelveElevenths,
    /// C=2: K4,4,4 on a Steiner triple system.
    ThirtyFourThirtyThirds,
    /// C=3: K2,2,2 on a 3-GDD, chosen by N mod 12.
    Triples,
    /// C=k(k+1)/2: one wavelength for each block of a BIBD with blocks of k+1.
    Bibd,
}

named!(Method, "method", [
    Best: "best",
    Cycles: "cycles",
    TwelveElevenths: "12/11",
    ThirtyFourThirtyThirds: "34/33",
    Triples: "triples",
    Bibd: "bibd",
]);

impl Method {
    /// The C that the method builds for when it may use `capacity`.
    fn own_capacity(self, capacity: usize) -> usize {
        match self {
            Self::Best => capacity,
            Self::Cycles => 1,
            Self::TwelveElevenths | Self::ThirtyFourThirtyThirds => 2,
            Self::Triples => 3,
            Self::Bibd => bibd_degree(capacity) * (bibd_degree(capacity) + 1) / 2,
        }
    }

    /// Whether the stock must give K4,4,4: for its own method, or to be no worse than that.
    pub(crate) fn needs_k444(self, ring: &Instance) -> bool {
        let uses_it = matches!(
            (self, ring.capacity()),
            (Self::Best, 2) | (Self::ThirtyFourThirtyThirds, 2..)
        );
        uses_it && Geometry(ring.routing()).span() == 2 && ring.nodes() >= K444_NODES
    }

    pub(super) fn recipe<'a>(
        self,
        ring: &Instance,
        stock: &[Stored<'a>],
        masters: &'a [Master],
        catalogue: &mut Catalogue,
    ) -> Result<Recipe<'a>, Halt> {
        let (nodes, capacity) = (ring.nodes(), ring.capacity());
        let (own, axes, shared) = (self.own_capacity(capacity), nodes / 2, nodes % 2);
        let refuse = |cause: String| Err(Error::Input(format!("method {self} {cause}")).into());
        if self != Self::Best && !ring.is_tournament() {
            return refuse(format!("is for the default routing, not {}", ring.routing()));
        }
        if own > capacity {
            return refuse(format!("needs C of at least {own}, not {capacity}"));
        }
        let mut recipe =
            Recipe::cheapest(&ring.clone().with_capacity(own)?, stock, masters, catalogue)?;
        if self != Self::Best {
            recipe.secure(nodes, catalogue)?;
        }
        let add_axis =
            Growth::new(recipe.geometry, 1, own, nodes).map_or(Step::Nothing, Step::Grow);
        let on_axes = |kind| Composition { kind, weight: 2, points: axes, shared };
        let composition = match self {
            Self::Best => return Ok(recipe),
            Self::Cycles | Self::TwelveElevenths => {
                recipe.steps[2..].fill(add_axis);
                None
            }
            Self::ThirtyFourThirtyThirds if nodes < K444_NODES => {
                return refuse(format!("needs at least {K444_NODES} nodes, not {nodes}"));
            }
            Self::ThirtyFourThirtyThirds => {
                // Stays in place only if a last axis is left over from the points of weight 4.
                recipe.steps[nodes] = add_axis;
                let points = axes / 2;
                let order = (points..).find(|order| matches!(order % 6, 1 | 3)).unwrap_or(points);
                Some(Composition { kind: GddType::bibd(3, order), weight: 4, points, shared })
            }
            Self::Triples => triples_type(nodes).map(on_axes),
            Self::Bibd => {
                let k = bibd_degree(capacity);
                match catalogue.get(GddType::bibd(k + 1, axes + 1)) {
                    Ok(_) => (axes > k).then(|| on_axes(GddType::uniform(k + 1, k, axes / k))),
                    Err(halt @ (Missing::Faulty(..) | Missing::Stopped)) => return Err(halt.into()),
                    Err(why) => return refuse(format!("does not apply to N={nodes}: {why}")),
                }
            }
        };
        if let Some(it) = composition {
            recipe.steps[it.points * it.weight + shared] = Step::Compose(it);
        }
        Ok(recipe)
    }
}

/// The largest k with k(k+1)/2 ≤ C.
fn bibd_degree(capacity: usize) -> usize {
    triangular_split(capacity).0
}

/// The report's 3-GDD for this class of N, or `None` for a small case that has none.
fn triples_type(nodes: usize) -> Option<GddType> {
    let (size, hole) = match nodes % 12 {
        0 | 1 | 4 | 5 => (2, 0),
        8 | 9 => (2, 4),
        2 | 3 => (3, 1),
        6 | 7 => (3, 0),
        // T_23 is one ADM better than two T_7 and a T_11. It needs a large enough ring.
        11 if nodes >= 47 => (3, 11),
        _ => (3, 5),
    };
    let kind = GddType::with_hole(3, size, (nodes / 2 - hole) / size, hole);
    (kind.groups > 1 && kind.is_admissible()).then_some(kind)
}
