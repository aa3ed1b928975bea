//! One stored design: a result document with the commands that made it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use num_rational::Ratio;
use serde_json::json;

use crate::bounds::{BoundSource, Checker, ExactRatio, LowerBound, lower_bound};
use crate::io::instance::InstanceFile;
use crate::io::result::ResultDocument;
use crate::io::stated_result::StatedResult;
use crate::io::{ToJson, checksum, write_line};
use crate::model::{CheckedDesign, Instance, Result, Routing, Shape, Traffic, bad_input};
use crate::state::Outcome;

/// The best design that a [`Library`](super::Library) has for one instance. Clones are cheap.
#[derive(Clone, Debug)]
pub struct LibraryEntry {
    name: String,
    design: Arc<CheckedDesign>,
    command: String,
    refutation: Option<RecordedRefutation>,
    path: Option<PathBuf>,
}

/// The record of a lower bound that a search proved. Unlike a design, it cannot be checked again.
#[derive(Clone, Debug)]
struct RecordedRefutation {
    lower_bound: usize,
    checker: Option<Checker>,
    command: String,
}

fn fingerprint(instance: &Instance, text: &str) -> String {
    checksum(&(serde_json::to_string(&InstanceFile::from(instance)).unwrap_or_default() + text))
}

/// Ties a bound to its instance, so that a damaged or edited file cannot pass for a record.
fn record_checksum(
    instance: &Instance,
    lower_bound: usize,
    is_certified: bool,
    checker: Option<Checker>,
) -> String {
    let checker = checker.map(|checker| format!(" {}", json!(checker)));
    fingerprint(instance, &format!("{lower_bound} {is_certified}{}", checker.unwrap_or_default()))
}

/// `c3-t10` for T_10, `c2-k4x5` for five parts of four nodes, and a checksum for anything else.
pub(crate) fn name_of(instance: &Instance) -> String {
    let (n, c) = (instance.nodes(), instance.capacity());
    let is_plain = !instance.has_caps() && !instance.whole_demands() && instance.names().is_none();
    let graph = match (instance.traffic(), instance.part_sizes()) {
        (Traffic::AllToAll, _) if is_plain => format!("t{n}"),
        (_, Some(sizes)) if is_plain && instance.is_dealt_evenly() => {
            format!("k{}x{}", sizes[0], sizes.len())
        }
        _ => format!("n{n}-{}", fingerprint(instance, "")),
    };
    match instance.routing() {
        Routing::SymmetricShortest => format!("c{c}-{graph}"),
        routing => format!("c{c}-{graph}-{routing}"),
    }
}

impl LibraryEntry {
    pub(crate) fn new(design: CheckedDesign, command: &str) -> Self {
        let (name, design) = (name_of(design.instance()), Arc::new(design));
        Self { name, design, command: command.to_owned(), refutation: None, path: None }
    }

    /// Its name, with its cost and its bound.
    pub(super) fn name_with_merit(&self) -> String {
        format!("{}.{}-{}", self.name, self.design.adms(), self.outcome().lower_bound().adms())
    }

    /// The outcome's design, with its bound if a search has just proved that.
    pub(crate) fn from_outcome(outcome: &Outcome, command: &str) -> Option<Self> {
        let entry = Self::new(outcome.design()?.clone(), command);
        Some(entry.with_bound(outcome.lower_bound(), command))
    }

    /// The same design, with this bound if a search has just proved it.
    pub(super) fn with_bound(self, bound: &LowerBound, command: &str) -> Self {
        let is_news = matches!(
            bound.source(),
            BoundSource::Refutation | BoundSource::Logged | BoundSource::Extended(_)
        );
        let refutation = is_news.then(|| RecordedRefutation {
            lower_bound: bound.adms(),
            checker: bound.checker(),
            command: command.to_owned(),
        });
        Self { refutation, ..self }
    }

    pub(super) fn from_stated(stated: StatedResult, path: Option<PathBuf>) -> Result<Self> {
        let Some(design) = stated.design else { bad_input!("it holds no design") };
        let mut entry =
            Self { path, ..Self::new(design, stated.command.as_deref().unwrap_or("unknown")) };
        if let (Some(stated_checksum), statement) = (stated.bound_seal, stated.statement) {
            let (lower_bound, checker) = (statement.lower_bound.unwrap_or(0), statement.checked_by);
            let seal = record_checksum(&stated.instance, lower_bound, statement.certified, checker);
            if seal != stated_checksum {
                bad_input!("its recorded bound does not match its checksum");
            }
            // A record that does not name its checker may have had no formula at all.
            let checker = checker.or(statement.certified.then_some(Checker::Engine));
            let command = stated.bound_command.unwrap_or_default();
            entry.refutation = Some(RecordedRefutation { lower_bound, checker, command });
        }
        Ok(entry)
    }

    pub(super) fn kept_at(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// Takes whatever is better in `other`, an entry for the same instance. True if anything was.
    pub(super) fn absorb(&mut self, other: Self) -> bool {
        let strength = |entry: &Self| entry.refutation.as_ref().map(|r| (r.lower_bound, r.checker));
        let (is_cheaper, is_stronger) =
            (other.design.adms() < self.design.adms(), strength(&other) > strength(self));
        if is_stronger {
            self.refutation = other.refutation;
        }
        if is_cheaper {
            (self.design, self.command, self.path) = (other.design, other.command, other.path);
        }
        // A checked design outranks a record that contradicts it.
        let adms = self.design.adms();
        self.refutation.take_if(|refutation| refutation.lower_bound > adms);
        is_cheaper || is_stronger
    }

    /// Such as `c2-k4x4`, for C=2 and four parts of four nodes, or `c3-t10` for T_10.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The design, which was checked when it was first asked for.
    pub fn design(&self) -> &CheckedDesign {
        &self.design
    }

    /// The command that is said to have found it.
    pub fn command(&self) -> &str {
        &self.command
    }

    /// The command that is said to have proved its recorded bound, if it has one.
    pub fn bound_command(&self) -> Option<&str> {
        self.refutation.as_ref().map(|record| record.command.as_str())
    }

    /// Its file, or `None` if it is built in or kept only in memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What it is a design for.
    pub fn instance(&self) -> &Instance {
        self.design.instance()
    }

    pub(crate) fn recorded_bound(&self) -> Option<LowerBound> {
        let record = self.refutation.as_ref()?;
        Some(LowerBound::recorded(record.lower_bound, &self.name, record.checker))
    }

    /// ADMs for each request.
    pub fn ratio(&self) -> ExactRatio {
        ExactRatio::of(self.small_ratio())
    }

    pub(crate) fn small_ratio(&self) -> Ratio<usize> {
        Ratio::new(self.design.adms(), self.instance().total_units())
    }

    /// Lower for the better gadget; of equal ratios, for the smaller.
    pub(crate) fn rank(&self) -> (Ratio<usize>, usize) {
        (self.small_ratio(), self.instance().nodes())
    }

    /// The design beside the best bound at hand: counting, or a refutation that the entry records.
    pub fn outcome(&self) -> Outcome {
        let counted = lower_bound(self.instance());
        let recorded = self.recorded_bound().filter(|bound| bound.adms() > counted.adms());
        let bound = recorded.unwrap_or(counted);
        Outcome::new(self.instance(), None, Some(self.design().clone()), bound)
    }

    /// The stored form. `outcome` is that of [`Self::outcome`].
    pub(crate) fn document<'a>(&self, outcome: &'a Outcome) -> ResultDocument<'a> {
        let document = ResultDocument::new(outcome)
            .with("name", &*self.name)
            .with("command", &*self.command)
            .with_base_form(&self.design);
        let is_recorded = matches!(outcome.lower_bound().source(), BoundSource::Recorded(_));
        let Some(record) = self.refutation.as_ref().filter(|_| is_recorded) else {
            return document;
        };
        let RecordedRefutation { lower_bound, checker, .. } = *record;
        let seal = record_checksum(self.instance(), lower_bound, outcome.is_certified(), checker);
        document.with("bound_command", &*record.command).with("bound_seal", seal)
    }
}

/// The stored result document, with `ratio`, `composes` and `shapes`.
impl ToJson for LibraryEntry {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let outcome = self.outcome();
        let as_json = |it: &Shape| json!({"nodes": it.nodes, "arcs": it.arcs, "blocks": it.blocks});
        let document = (self.document(&outcome).with("ratio", self.ratio().to_string()))
            .with("composes", self.instance().weight_and_parts().is_some())
            .with("shapes", self.design.design().shapes().iter().map(as_json).collect_vec());
        write_line(out, &document)
    }
}
