//! The manifest of a proof folder: a claim, and the cases that are said to prove it.

use serde::{Deserialize, Serialize};

use crate::io::instance::InstanceFile;
use crate::prove::cases::Case;
use crate::run::Techniques;

pub(crate) const FORMAT: u32 = 2;
/// Names the case split and the exact clauses of its formulas. A new cut gets a new name among
/// the techniques, and is off for older folders; any other change needs a new encoding beside
/// this one. The sample folders in the tests fail if that is forgotten.
pub(crate) const ENCODING: &str = "ringgroom-1";
pub(crate) const MANIFEST_FILE: &str = "manifest.json";
/// It is there only while the proof is unfinished.
pub(crate) const CHECKPOINT_FILE: &str = "unfinished.log";
pub(crate) const ARGUMENT_FILE: &str = "argument.gz";
pub(crate) const DESIGN_FILE: &str = "design.json";

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a proof manifest")]
pub(crate) struct Manifest {
    pub format: u32,
    pub encoding: String,
    pub techniques: Techniques,
    pub claim: ManifestClaim,
    /// If the whole bound is in the argument for the referee, the number of its cases. That serves
    /// only to show progress.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub refereed_cases: Option<usize>,
    /// Otherwise, one for each ring order that the claim is about.
    pub arguments: Vec<Argument>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ManifestClaim {
    pub instance: InstanceFile,
    /// The bound holds in every ring order of the parts, and the design is for one of them.
    pub all_orders: bool,
    /// Every design has at least this many ADMs.
    pub lower_bound: Option<usize>,
    /// The design in the folder has this many.
    pub adms: Option<usize>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Argument {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<String>,
    /// Counting shows that no design costs less. The cases refute the costs from here on.
    pub counting_bound: usize,
    /// A case with no files is settled by the engine alone.
    pub cases: Vec<Case>,
}
