//! The result document.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::blocks::{BlocksIn, BlocksOut};
use super::instance::InstanceFile;
use crate::check::{CheckedDesign, check};
use crate::error::{Error, Result};
use crate::model::{Direction, Instance};
use crate::outcome::{Outcome, Status};

const FORMAT: u32 = 1;

#[derive(Serialize)]
pub(crate) struct ResultDocument<'a> {
    format: u32,
    instance: InstanceFile,
    status: Status,
    adms: Option<usize>,
    lower_bound: usize,
    lower_bound_source: String,
    certified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_adms: Option<usize>,
    #[serde(flatten)]
    extras: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    directions: Option<Vec<Direction>>,
    blocks: Option<BlocksOut<'a>>,
}

impl<'a> ResultDocument<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let design = outcome.design().map(CheckedDesign::design);
        let directed = design.filter(|_| outcome.instance().routing().is_directed());
        Self {
            format: FORMAT,
            instance: outcome.instance().into(),
            status: outcome.status(),
            adms: outcome.design().map(CheckedDesign::adms),
            lower_bound: outcome.lower_bound().adms(),
            lower_bound_source: outcome.lower_bound().source().to_string(),
            certified: outcome.is_certified(),
            max_adms: outcome.max_adms(),
            extras: Map::new(),
            directions: directed.map(|design| design.blocks().map(|b| b.direction).collect()),
            blocks: design.map(BlocksOut),
        }
    }

    /// Adds a field that only one command has.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.extras.insert(key.to_owned(), value.into());
        self
    }
}

/// A result document as it was read: nothing in it has been checked.
#[derive(Deserialize)]
#[serde(expecting = "a result document")]
pub(crate) struct ResultFile {
    format: u32,
    instance: InstanceFile,
    status: Status,
    adms: Option<usize>,
    lower_bound: Option<usize>,
    max_adms: Option<usize>,
    directions: Option<Vec<Direction>>,
    blocks: Option<BlocksIn>,
    #[serde(default)]
    certified: bool,
    command: Option<String>,
    bound_command: Option<String>,
    bound_seal: Option<String>,
}

/// A result whose design has been checked. The rest is only what the file says.
pub(crate) struct StatedResult {
    pub instance: Instance,
    pub design: Option<CheckedDesign>,
    pub status: Status,
    pub lower_bound: Option<usize>,
    pub is_certified: bool,
    /// The commands that found the design and proved the bound.
    pub command: Option<String>,
    pub bound_command: Option<String>,
    pub bound_seal: Option<String>,
}

impl ResultFile {
    /// [`Error::Invalid`] if the design is not valid, or the document contradicts itself.
    pub fn check(self) -> Result<StatedResult> {
        super::require_format(self.format, FORMAT)?;
        let instance = self.instance.into_instance()?;
        let invalid = |fault: String| Err(Error::Invalid(fault));
        let status = self.status;
        let design = match (self.blocks, self.adms, status) {
            (None, None, Status::Infeasible | Status::Unknown) => None,
            (Some(BlocksIn(mut design)), Some(adms), Status::Optimal | Status::Feasible) => {
                match self.directions {
                    Some(all) if all.len() == design.wavelengths() => design.set_directions(all),
                    Some(_) => return invalid("there must be one direction for each block".into()),
                    None => {}
                }
                Some(check(&instance, design)?.costing(adms)?)
            }
            _ => {
                return invalid(format!(
                    "the status {status} does not go with its adms and blocks"
                ));
            }
        };
        if let Some(adms) = self.adms {
            let lower = self.lower_bound.unwrap_or(0);
            if lower > adms || (status == Status::Optimal && lower < adms) {
                return invalid(format!(
                    "{status} with {adms} ADMs contradicts the stated lower bound {lower}"
                ));
            }
            if let Some(most) = self.max_adms.filter(|&most| adms > most) {
                return invalid(format!("the design has {adms} ADMs, above max_adms {most}"));
            }
        }
        let Self {
            lower_bound, certified: is_certified, command, bound_command, bound_seal, ..
        } = self;
        Ok(StatedResult {
            instance,
            design,
            status,
            lower_bound,
            is_certified,
            command,
            bound_command,
            bound_seal,
        })
    }
}

pub(crate) fn read_result(path: &Path) -> Result<StatedResult> {
    super::read_json::<ResultFile>(path, FORMAT)?
        .check()
        .map_err(|error| error.within(path.display()))
}

/// The design of a result file, for commands to which a bad one is bad input.
pub(crate) fn read_design(path: &Path) -> Result<(CheckedDesign, StatedResult)> {
    let mut stated = read_result(path).map_err(|error| Error::Input(error.to_string()))?;
    let design = stated.design.take();
    Ok((design.ok_or_else(|| Error::Input(format!("{} holds no design", path.display())))?, stated))
}
