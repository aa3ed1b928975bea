//! An instance named by a few options, any of which may be left out.

use super::{Error, Instance, Result, Routing, bad_input};

/// What a user says about an instance, beside a file or in place of one.
///
/// ```
/// let mut spec = ringgroom::InstanceSpec::default();
/// (spec.parts, spec.capacity) = (Some(vec![4, 4, 4]), Some(2));
/// assert_eq!(spec.instance()?.nodes(), 12);
/// # Ok::<(), ringgroom::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstanceSpec {
    /// The graph is T_N on so many nodes.
    pub nodes: Option<usize>,
    /// The graph is multipartite with these part sizes, dealt round the ring.
    pub parts: Option<Vec<usize>>,
    /// The graph is multipartite, with the part of each node spelled out: `ABCABC` or `0,1,0,1`.
    pub order: Option<String>,
    /// The grooming factor C.
    pub capacity: Option<usize>,
    /// The routing.
    pub routing: Option<Routing>,
    /// The most wavelengths.
    pub wavelengths: Option<usize>,
    /// The most ADMs on one wavelength.
    pub adms_per_wavelength: Option<usize>,
    /// Whether each demand stays on one wavelength.
    pub whole_demands: bool,
}

/// The part of each ring position, from letters (`ABAB`) or a list of numbers (`0,1,0,1`).
pub(crate) fn parse_order(text: &str) -> Result<Vec<usize>> {
    let text = text.trim();
    if text.contains(',') {
        let part = |word: &str| {
            word.trim()
                .parse()
                .or_else(|_| bad_input!("the order has {word:?} where a part's number should be"))
        };
        return text.split(',').map(part).collect();
    }
    if let Some(other) = text.chars().find(|c| !c.is_ascii_alphabetic()) {
        bad_input!("the order must be letters, one for each ring position, but has {other:?}");
    }
    if text.chars().any(|c| c.is_ascii_lowercase()) && text.chars().any(|c| c.is_ascii_uppercase())
    {
        bad_input!("the order mixes capital and small letters, so its parts are unclear");
    }
    Ok(text.bytes().map(usize::from).collect())
}

impl InstanceSpec {
    /// The instance. That takes the grooming factor, and one of `nodes`, `parts` and `order`.
    pub fn instance(&self) -> Result<Instance> {
        let missing =
            || Error::Input("the grooming factor is missing: add the option `capacity`".into());
        let c = || self.capacity.ok_or_else(missing);
        self.applied_to(match (self.nodes, &self.parts, &self.order) {
            (Some(nodes), None, None) => Instance::all_to_all(nodes, c()?)?,
            (None, Some(parts), None) => Instance::multipartite(parts, c()?)?,
            (None, None, Some(order)) => Instance::from_order(&parse_order(order)?, c()?)?,
            _ => bad_input!(
                "name an instance by just one of these: a file, the option `nodes`, the option \
                 `parts` or the option `order`"
            ),
        })
    }

    /// The same, with T_N on so many nodes if no graph is named.
    pub(crate) fn instance_or_ring(&self, nodes: usize) -> Result<Instance> {
        let nodes = if self.names_graph() { self.nodes } else { Some(nodes) };
        Self { nodes, ..self.clone() }.instance()
    }

    fn names_graph(&self) -> bool {
        self.nodes.is_some() || self.parts.is_some() || self.order.is_some()
    }

    /// The instance with the routing and the rules that are given here.
    pub fn applied_to(&self, mut instance: Instance) -> Result<Instance> {
        if let Some(routing) = self.routing {
            instance = instance.with_routing(routing)?;
        }
        instance = instance.with_caps(self.wavelengths, self.adms_per_wavelength)?;
        Ok(if self.whole_demands { instance.with_whole_demands(true) } else { instance })
    }

    /// For a file that states its own instance: the options may repeat it, but not change it.
    pub fn require_agreement(&self, stated: &Instance) -> Result<()> {
        let capacity = self.capacity.or(Some(stated.capacity()));
        let graph = Self { capacity, ..self.clone() }.instance_or_ring(stated.nodes())?;
        let agrees = (!self.names_graph()
            || (graph.nodes(), graph.traffic()) == (stated.nodes(), stated.traffic()))
            && capacity == Some(stated.capacity())
            && self.routing.is_none_or(|routing| routing == stated.routing())
            && self.applied_to(stated.clone())? == *stated;
        if !agrees {
            bad_input!("the file is about {stated}, and the options say otherwise: leave them out");
        }
        Ok(())
    }
}
