//! Writing the result document.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::blocks::BlocksOut;
use super::instance::InstanceFile;
use super::{ToJson, write_line};
use crate::bounds::Checker;
use crate::model::{BaseForm, CheckedDesign, Direction, Instance, Result};
use crate::state::{Outcome, Status};

pub(super) const FORMAT: u32 = 1;

/// What a result document says, beside its instance and its design.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Statement {
    pub status: Status,
    pub adms: Option<usize>,
    pub lower_bound: Option<usize>,
    pub lower_bound_source: Option<String>,
    pub certified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checked_by: Option<Checker>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cases_on_trust: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_adms: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub under_symmetry: Option<Value>,
}

#[derive(Serialize)]
pub(crate) struct ResultDocument<'a> {
    format: u32,
    instance: InstanceFile,
    #[serde(flatten)]
    statement: Statement,
    #[serde(flatten)]
    extras: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    directions: Option<Vec<Direction>>,
    blocks: Option<BlocksOut<'a>>,
}

impl<'a> ResultDocument<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let bound = outcome.lower_bound();
        let statement = Statement {
            status: outcome.status(),
            adms: outcome.design().map(CheckedDesign::adms),
            lower_bound: Some(bound.adms()),
            lower_bound_source: Some(bound.source().to_string()),
            certified: bound.is_certified(),
            checked_by: bound.checker(),
            cases_on_trust: Some(bound.on_trust().cases).filter(|&cases| cases > 0),
            max_adms: outcome.max_adms(),
            under_symmetry: (outcome.symmetric_bound())
                .map(|(symmetry, adms)| json!({"symmetry": symmetry, "lower_bound": adms})),
        };
        Self::stating(outcome.instance(), outcome.design(), statement)
    }

    pub(super) fn stating(
        instance: &Instance,
        design: Option<&'a CheckedDesign>,
        statement: Statement,
    ) -> Self {
        let design = design.map(CheckedDesign::design);
        let directed = design.filter(|_| instance.routing().is_directed());
        Self {
            format: FORMAT,
            instance: instance.into(),
            statement,
            extras: Map::new(),
            directions: directed.map(|design| design.blocks().map(|b| b.direction).collect()),
            blocks: design.map(BlocksOut),
        }
    }

    /// Adds the design's group and base blocks, if it has a symmetry.
    pub fn with_base_form(self, design: &CheckedDesign) -> Self {
        let Some(form) = BaseForm::of(design) else { return self };
        self.with("group", form.generators())
            .with("base_blocks", json!(BlocksOut(&form.base_blocks(design.design()))))
    }

    /// Adds a field that only one command has.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.extras.insert(key.to_owned(), value.into());
        self
    }
}

/// The result document.
impl ToJson for Outcome {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_line(out, &ResultDocument::new(self))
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
    super::write_output(path.as_ref(), |out| outcome.write_json(out))
}
