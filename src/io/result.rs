//! Writing the result document.

use std::path::Path;

use itertools::Itertools;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::blocks::BlocksOut;
use super::instance::InstanceFile;
use crate::bounds::{Checker, Outcome, Status};
use crate::model::{BaseForm, CheckedDesign, Direction, Motion, Result};

pub(super) const FORMAT: u32 = 1;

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
    checked_by: Option<Checker>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cases_on_trust: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_adms: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    under_symmetry: Option<Value>,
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
            checked_by: outcome.lower_bound().checker(),
            cases_on_trust: Some(outcome.lower_bound().on_trust().cases).filter(|&cases| cases > 0),
            max_adms: outcome.max_adms(),
            under_symmetry: (outcome.symmetric_bound)
                .map(|(motion, adms)| json!({"symmetry": motion.to_string(), "lower_bound": adms})),
            extras: Map::new(),
            directions: directed.map(|design| design.blocks().map(|b| b.direction).collect()),
            blocks: design.map(BlocksOut),
        }
    }

    /// Adds the design's group and base blocks, if it has a symmetry.
    pub fn with_base_form(self, design: &CheckedDesign) -> Self {
        let Some(form) = BaseForm::of(design) else { return self };
        let group = form.generators.iter().map(Motion::to_string).collect_vec();
        self.with("group", group)
            .with("base_blocks", json!(BlocksOut(&form.base_blocks(design.design()))))
    }

    /// Adds a field that only one command has.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.extras.insert(key.to_owned(), value.into());
        self
    }
}

/// Writes the outcome as a result document, replacing the file in one step.
///
/// ```
/// use ringgroom::{Instance, Options, solve, write_result};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("t7.json");
/// let outcome = solve(&Instance::all_to_all(7, 3)?, &Options::new())?;
/// write_result(&path, &outcome)?;
/// assert!(std::fs::read_to_string(&path).unwrap().contains(r#""adms":12"#));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn write_result(path: impl AsRef<Path>, outcome: &Outcome) -> Result<()> {
    super::write_json(path.as_ref(), &ResultDocument::new(outcome))
}
