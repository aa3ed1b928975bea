//! A design from a user's file, and what else the file says.

use std::io::{self, Write};

use super::result::{ResultDocument, Statement};
use super::{ToJson, write_line};
use crate::bounds::Checker;
use crate::model::{CheckedDesign, Instance};
use crate::state::Status;

/// A result file or a list of blocks whose design has been checked. The rest is only what the file says.
#[derive(Clone, Debug)]
pub struct StatedResult {
    pub(crate) instance: Instance,
    pub(crate) design: Option<CheckedDesign>,
    pub(crate) statement: Statement,
    pub(crate) command: Option<String>,
    pub(crate) bound_command: Option<String>,
    pub(crate) bound_seal: Option<String>,
    pub(crate) adms_of_node_sets: Option<usize>,
    pub(crate) notes: Vec<String>,
}

impl StatedResult {
    /// A design of which nothing is said but perhaps its cost.
    pub(crate) fn bare(design: CheckedDesign, adms: Option<usize>) -> Self {
        let statement = Statement {
            status: Status::Feasible,
            adms,
            lower_bound: None,
            lower_bound_source: None,
            certified: false,
            checked_by: None,
            cases_on_trust: None,
            max_adms: None,
            under_symmetry: None,
        };
        Self {
            instance: design.instance().clone(),
            design: Some(design),
            statement,
            command: None,
            bound_command: None,
            bound_seal: None,
            adms_of_node_sets: None,
            notes: Vec::new(),
        }
    }

    /// What the file is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Its design, which has passed [`check`](crate::check()) at the stated cost.
    pub fn design(&self) -> Option<&CheckedDesign> {
        self.design.as_ref()
    }

    /// The status that the file claims. No file proves `Optimal` or `Infeasible`: see
    /// [`verify_proof`](crate::verify_proof).
    pub fn stated_status(&self) -> Status {
        self.statement.status
    }

    /// The cost that the file states. A list of blocks need not.
    pub fn stated_adms(&self) -> Option<usize> {
        self.statement.adms
    }

    /// The lower bound that the file claims, which has not been checked.
    pub fn stated_lower_bound(&self) -> Option<usize> {
        self.statement.lower_bound
    }

    /// What is said to have proved that bound.
    pub fn stated_bound_source(&self) -> Option<&str> {
        self.statement.lower_bound_source.as_deref()
    }

    /// Whether the run that wrote the file called the bound certified.
    pub fn stated_certified(&self) -> bool {
        self.statement.certified
    }

    /// What is said to have checked the bound.
    pub fn stated_checker(&self) -> Option<Checker> {
        self.statement.checked_by
    }

    /// How many cases that run took on trust from a log.
    pub fn stated_cases_on_trust(&self) -> usize {
        self.statement.cases_on_trust.unwrap_or(0)
    }

    /// A symmetry, and the cost below which no design is said to have it.
    pub fn stated_symmetric_bound(&self) -> Option<(&str, usize)> {
        let stated = self.statement.under_symmetry.as_ref()?;
        Some((stated["symmetry"].as_str()?, stated["lower_bound"].as_u64()? as usize))
    }

    /// The budget, if one was asked about.
    pub fn max_adms(&self) -> Option<usize> {
        self.statement.max_adms
    }

    /// The command that is said to have found the design.
    pub fn command(&self) -> Option<&str> {
        self.command.as_deref()
    }

    /// The command that is said to have proved the bound.
    pub fn bound_command(&self) -> Option<&str> {
        self.bound_command.as_deref()
    }

    /// If the file has only node sets, their sizes together. The design may need fewer ADMs.
    pub fn adms_of_node_sets(&self) -> Option<usize> {
        self.adms_of_node_sets
    }

    /// What its author might not expect of the way that the file was read, a line each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// A result document that states the same.
impl ToJson for StatedResult {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let adms = self.design().map(CheckedDesign::adms);
        let statement = Statement { adms, ..self.statement.clone() };
        let mut document = ResultDocument::stating(&self.instance, self.design(), statement);
        let texts = [&self.command, &self.bound_command, &self.bound_seal];
        for (key, text) in ["command", "bound_command", "bound_seal"].into_iter().zip(texts) {
            if let Some(text) = text {
                document = document.with(key, text.as_str());
            }
        }
        write_line(out, &document)
    }
}
