//! An instance as JSON, alone in a file or inside another document.

use std::io::{self, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::json::{TEXT, ToJson, write_line};
use super::whole::whole;
use crate::model::{Demand, Instance, Result, Routing, Traffic, bad_input, parse_order};

const FORMAT: u32 = 1;
/// The demands of the largest ring that is searched take a fifth of this, indented.
const MAX_MEGABYTES: u64 = 256;

/// An unknown field is refused: a misspelt cap would otherwise change the question in silence.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an instance: an object with n and c")]
pub(crate) struct InstanceFile {
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    format: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    n: Option<usize>,
    #[serde(deserialize_with = "whole")]
    c: usize,
    #[serde(default)]
    routing: Routing,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    parts: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    order: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    names: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    demands: Option<Vec<Vec<usize>>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    whole_demands: bool,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    wavelengths: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "whole")]
    adms_per_wavelength: Option<usize>,
}

impl InstanceFile {
    pub fn into_instance(self) -> Result<Instance> {
        super::require_format(self.format.unwrap_or(FORMAT), FORMAT)?;
        let nodes = self.n.or(self.names.as_ref().map(Vec::len));
        let mut instance = match (self.parts, self.order, self.demands, nodes) {
            (Some(parts), None, None, _) => Instance::multipartite(&parts, self.c)?,
            (None, Some(order), None, _) => Instance::from_order(&parse_order(&order)?, self.c)?,
            (None, None, None, Some(nodes)) => Instance::all_to_all(nodes, self.c)?,
            (None, None, Some(demands), Some(nodes)) => {
                let demand = |numbers: &Vec<usize>| match numbers[..] {
                    [from, to] => Ok(Demand::new(from, to, 1)),
                    [from, to, units] => Ok(Demand::new(from, to, units)),
                    _ => bad_input!("a demand must be [from, to] or [from, to, units]"),
                };
                let demands: Vec<Demand> = demands.iter().map(demand).collect::<Result<_>>()?;
                Instance::from_demands(nodes, self.c, self.routing, demands)?
            }
            (None, None, _, None) => bad_input!("the instance lacks n, its number of nodes"),
            _ => bad_input!("an instance may have only one of parts, order and demands"),
        };
        if let Some(n) = self.n.filter(|&n| n != instance.nodes()) {
            bad_input!("n is {n}, but the parts have {} nodes", instance.nodes());
        }
        if let Some(names) = self.names {
            instance = instance.with_names(names)?;
        }
        instance = instance.with_caps(self.wavelengths, self.adms_per_wavelength)?;
        instance.with_whole_demands(self.whole_demands).with_routing(self.routing)
    }
}

impl From<&Instance> for InstanceFile {
    fn from(instance: &Instance) -> Self {
        let is_listed = matches!(instance.traffic(), Traffic::Listed(_));
        Self {
            n: Some(instance.nodes()),
            c: instance.capacity(),
            routing: instance.routing(),
            order: instance.spelled_order(),
            names: instance.names().map(<[String]>::to_vec),
            demands: is_listed
                .then(|| instance.demands().map(|d| vec![d.from, d.to, d.units]).collect()),
            whole_demands: instance.whole_demands(),
            wavelengths: instance.max_wavelengths(),
            adms_per_wavelength: instance.max_adms_per_wavelength(),
            ..Self::default()
        }
    }
}

/// The form that a result document has under `instance`, and that is read from a file.
impl ToJson for Instance {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_line(out, &InstanceFile { format: Some(FORMAT), ..self.into() })
    }
}

impl Instance {
    /// Reads an instance in JSON. [`parse_instance`](crate::parse_instance) takes other formats too.
    ///
    /// ```
    /// use ringgroom::{Instance, ToJson};
    ///
    /// let graph = Instance::from_json(r#"{"parts": [2, 2, 2], "c": 3, "wavelengths": 4}"#)?;
    /// assert_eq!((graph.nodes(), graph.max_wavelengths()), (6, Some(4)));
    /// assert_eq!(Instance::from_json(&graph.to_json())?, graph);
    /// # Ok::<(), ringgroom::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self> {
        parse_own(&mut text.as_bytes(), Path::new(TEXT))
    }
}

pub(super) fn parse_own(reader: &mut dyn Read, path: &Path) -> Result<Instance> {
    let file: InstanceFile = super::json::parse_json(MAX_MEGABYTES, reader, path, FORMAT)?;
    file.into_instance().map_err(|error| error.within(path.display()))
}
