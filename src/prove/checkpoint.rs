//! A checkpoint: the question, and then one line for each refuted case and each better design.
//!
//! Lines are only appended, each in one write, so a kill loses at most the cases still running.
//! The files of a case are on the disk before its line is written.
//! Each line ends in a checksum over itself and the question. That shows damage, but anyone can
//! compute it, so a case that is known only from here is never called checked.

use std::cell::LazyCell;
use std::fs::File;
use std::io::{BufRead, Read, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::cases::{Case, Family, one_cut_of_each};
use super::proof::{ENCODING, Evidence, checksum_of_files, has_its_files};
use crate::bounds::LowerBound;
use crate::io::instance::InstanceFile;
use crate::io::result::ResultDocument;
use crate::io::result_file::ResultFile;
use crate::io::{Lock, checksum, create_atomically, open, open_lockable, require_format};
use crate::model::{CheckedDesign, Error, Instance, Result, bad_input};
use crate::run::Techniques;
use crate::state::{Context, Outcome};

const FORMAT: u32 = 2;

/// All that a refuted case depends on. Threads, seed and solver may change between runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LoggedQuestion {
    pub encoding: String,
    pub instance: InstanceFile,
    pub max_adms: Option<usize>,
    pub all_orders: bool,
    pub techniques: Techniques,
    pub certify: bool,
    pub proof: bool,
}

impl LoggedQuestion {
    pub fn new(
        instance: &Instance,
        max_adms: Option<usize>,
        all_orders: bool,
        techniques: Techniques,
        evidence: &Evidence,
    ) -> Self {
        let (encoding, instance) = (ENCODING.into(), instance.into());
        let certify = evidence.is_checked();
        let proof = matches!(evidence, Evidence::Written { .. });
        Self { encoding, instance, max_adms, all_orders, techniques, certify, proof }
    }

    /// What becomes of the proof of each case, if a proof goes to this folder.
    pub fn evidence(&self, folder: &Path) -> Evidence {
        let evidence = if self.certify { Evidence::Checked } else { Evidence::None };
        if self.proof { evidence.written_to(folder) } else { evidence }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LogLine<D> {
    Refuted {
        order: Option<String>,
        case: Case,
        /// Of the case's files.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        checksum: Option<String>,
    },
    Design(D),
}

#[derive(Default)]
pub(crate) struct Records {
    pub designs: Vec<CheckedDesign>,
    /// With the ring order that each is about.
    pub refuted: Vec<(Option<String>, Case)>,
}

/// How many runs may write to a checkpoint at once.
#[derive(Clone, Copy)]
pub(crate) enum Writers {
    /// A second search would only repeat the first, so it is refused where there are locks.
    One,
    /// A scheduler may start a job again while it still runs.
    Many,
}

pub(crate) struct Checkpoint {
    path: PathBuf,
    header: String,
    file: File,
    proofs: Option<PathBuf>,
    pub records: Records,
}

fn header(question: &LoggedQuestion) -> String {
    serde_json::json!({"format": FORMAT, "question": question}).to_string()
}

impl Records {
    /// Refuses a checkpoint of another question, and a damaged one. If the question wants a proof,
    /// a case whose files are not whole in the `proofs` folder counts as not done.
    pub fn read(path: &Path, question: &LoggedQuestion, proofs: Option<&Path>) -> Result<Self> {
        let lines = open(path)?.lines().map(|line| line.unwrap_or_else(|cause| cause.to_string()));
        Self::parse(lines, question, proofs).map_err(|fault| in_checkpoint(path, fault))
    }

    pub fn designs_for(&self, instance: &Instance) -> impl Iterator<Item = &CheckedDesign> {
        self.designs.iter().filter(move |design| design.instance() == instance)
    }

    /// Those of the instance's ring order.
    pub fn cases_for(&self, instance: &Instance) -> impl Iterator<Item = &Case> {
        let order = instance.spelled_order();
        self.refuted.iter().filter(move |(about, _)| *about == order).map(|(_, case)| case)
    }

    fn parse(
        lines: impl Iterator<Item = String>,
        question: &LoggedQuestion,
        proofs: Option<&Path>,
    ) -> Result<Self> {
        let mut lines = lines.map(|line| line.trim().to_owned());
        let stored = lines.next().unwrap_or_default();
        require_same_question(&stored, &header(question))?;
        let context = LazyCell::new(|| {
            Context::new(&question.instance.clone().into_instance().ok()?, question.techniques)
        });
        // Other families count only if the search derives them too, but a pattern search goes on
        // with the tree that the log names.
        let is_possible = |case: &Case| {
            case.shard.is_possible()
                && (!matches!(case.family, Family::Patterns(_))
                    || context.as_ref().is_some_and(|context| case.family.is_possible(context)))
        };
        let (mut designs, mut refuted) = (Vec::new(), Vec::new());
        for (number, line) in (2..).zip(lines).filter(|(_, line)| !line.is_empty()) {
            let summed = line
                .rsplit_once(' ')
                .filter(|(text, sum)| checksum(&format!("{stored}{text}")) == *sum);
            match summed.and_then(|(text, _)| serde_json::from_str(text).ok()) {
                Some(LogLine::Refuted { order, case, checksum }) if is_possible(&case) => {
                    let is_whole = |folder| has_its_files(folder, &case, checksum.as_deref());
                    if !question.proof || proofs.is_some_and(is_whole) {
                        refuted.push((order, case));
                    }
                }
                Some(LogLine::<ResultFile>::Design(file)) => {
                    let stated = file.check().map_err(|it| it.within(format!("line {number}")))?;
                    designs.extend(stated.design);
                }
                _ => bad_input!("line {number} is damaged; delete that line to go on without it"),
            }
        }
        let mut by_order = refuted.into_iter().into_group_map().into_iter().collect_vec();
        by_order.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        let of_order = |(order, cases): (Option<String>, Vec<Case>)| {
            one_cut_of_each(cases).into_iter().map(move |case| (order.clone(), case))
        };
        Ok(Self { designs, refuted: by_order.into_iter().flat_map(of_order).collect() })
    }
}

fn in_checkpoint(path: &Path, fault: Error) -> Error {
    Error::Input(format!("the checkpoint {}: {fault}", path.display()))
}

fn require_same_question(stored: &str, asked: &str) -> Result<()> {
    let [stored, asked] =
        [stored, asked].map(|text| serde_json::from_str::<Value>(text).unwrap_or_default());
    let (Some(format), Some(question)) =
        (stored["format"].as_u64(), stored["question"].as_object())
    else {
        bad_input!("line 1 is damaged, or this is no checkpoint");
    };
    require_format(format.try_into().unwrap_or(0), FORMAT)?;
    let mut fields = asked["question"].as_object().into_iter().flatten();
    match fields.find(|(field, value)| question.get(*field) != Some(value)) {
        Some((field, _)) => {
            bad_input!("it is for another question: its {field} is {}", stored["question"][field])
        }
        None => Ok(()),
    }
}

/// The techniques to go on with. A checkpoint that was begun with fewer, as by an earlier version,
/// keeps to those, because the shards of a case depend on them.
pub(crate) fn techniques_for(path: &Path, asked: Techniques) -> Techniques {
    let stored = || {
        let header: Value = serde_json::from_str(&open(path).ok()?.lines().next()?.ok()?).ok()?;
        Techniques::deserialize(&header["question"]["techniques"]).ok()
    };
    stored().and_then(|stored| asked.narrowed_to(stored)).unwrap_or(asked)
}

impl Checkpoint {
    /// Goes on from the file, or begins it.
    pub fn open(
        path: &Path,
        question: &LoggedQuestion,
        proofs: Option<&Path>,
        writers: Writers,
    ) -> Result<Self> {
        create_atomically(path, &format!("{}\n", header(question)))?;
        if !path.is_file() {
            bad_input!("the checkpoint {} is not a file", path.display());
        }
        let mut file = match matches!(writers, Writers::One).then(|| Lock::on(path)) {
            Some(Lock::Held(file)) => file,
            Some(Lock::Busy) => {
                bad_input!("another run is using the checkpoint {}", path.display())
            }
            Some(Lock::Unavailable) | None => {
                open_lockable(path).map_err(|cause| Error::writing(path, cause))?
            }
        };
        // Windows lets only the holder of the lock read the file.
        let mut text = String::new();
        file.read_to_string(&mut text).map_err(|cause| {
            Error::reading(path, format!("{cause}; a checkpoint must stay in UTF-8"))
        })?;
        let lines = || text.trim_start_matches('\u{feff}').lines().map(String::from);
        let records =
            Records::parse(lines(), question, proofs).map_err(|it| in_checkpoint(path, it))?;
        let header = lines().next().unwrap_or_default().trim().to_owned();
        // An editor may have dropped the last line break.
        if !text.ends_with('\n') {
            writeln!(file).map_err(|cause| Error::writing(path, cause))?;
        }
        let (path, proofs) = (path.to_owned(), proofs.map(Path::to_owned));
        Ok(Self { path, header, file, proofs, records })
    }

    pub fn note_case(&self, instance: &Instance, case: &Case) -> Result<()> {
        let checksum =
            self.proofs.as_ref().map_or(Ok(None), |folder| checksum_of_files(folder, case))?;
        let order = instance.spelled_order();
        self.append(&LogLine::Refuted { order, case: case.clone(), checksum })
    }

    pub fn note_design(&self, design: &CheckedDesign) -> Result<()> {
        let outcome =
            Outcome::new(design.instance(), None, Some(design.clone()), LowerBound::trivial());
        self.append(&LogLine::Design(ResultDocument::new(&outcome)))
    }

    fn append(&self, line: &LogLine<ResultDocument<'_>>) -> Result<()> {
        let failure = |cause: &dyn std::fmt::Display| Error::writing(&self.path, cause);
        let text = serde_json::to_string(line).map_err(|cause| failure(&cause))?;
        let summed = format!("{text} {}\n", checksum(&format!("{}{text}", self.header)));
        (&self.file).write_all(summed.as_bytes()).map_err(|cause| failure(&cause))
    }
}
