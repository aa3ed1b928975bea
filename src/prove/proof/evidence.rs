//! What becomes of the proof of each case: nothing, a check on the spot, or files.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use itertools::Itertools;

use super::compressed::Compressed;
use super::lrat::LratChecker;
use crate::encode::{Cnf, Lit, Model};
use crate::io::{SCRATCH_PREFIX, dimacs};
use crate::model::Error;
use crate::prove::cases::{Case, Family, KnownFrom, ProofFiles};
use crate::prove::patterns::Tree;
use crate::run::{Halt, WorkMeter};
use crate::sat::{ProofLog, SeededSolver};

#[derive(Clone, Debug, Default)]
pub(crate) enum Evidence {
    #[default]
    None,
    /// Each proof is checked as it is made.
    Checked,
    /// Each proof is written to this folder, under a name that begins with `prefix`.
    Written { folder: PathBuf, prefix: String, is_checked: bool },
}

impl Evidence {
    pub fn is_wanted(&self) -> bool {
        !matches!(self, Self::None)
    }

    pub fn is_checked(&self) -> bool {
        matches!(self, Self::Checked | Self::Written { is_checked: true, .. })
    }

    /// Each proof is written to `folder`, and is checked if it was to be.
    pub fn written_to(&self, folder: &Path) -> Self {
        let is_checked = self.is_checked();
        Self::Written { folder: folder.to_owned(), prefix: String::new(), is_checked }
    }

    /// Notes how the case is known, once all of it has been refuted under this evidence.
    pub fn mark_refuted(&self, case: &mut Case) {
        case.known_from = if self.is_checked() { KnownFrom::Check } else { KnownFrom::Search };
    }

    /// The same, with files named apart from those of other ring orders.
    pub fn with_prefix(&self, order: &str) -> Self {
        let mut evidence = self.clone();
        if let Self::Written { prefix, .. } = &mut evidence {
            *prefix = format!("{order}_");
        }
        evidence
    }

    /// Solves the next formula of `case`, and adds the files of its refutation to the case.
    pub fn solve(
        &self,
        solver: SeededSolver,
        cnf: &Cnf,
        case: &mut Case,
        meter: &WorkMeter,
    ) -> Result<Option<Model>, Halt> {
        if !self.is_wanted() {
            return solver.solver.backend()?.solve(cnf, solver.seed, None, meter);
        }
        let Self::Written { folder, prefix, is_checked } = self else {
            return solve_logged(solver, cnf, true, None, meter);
        };
        let stem = format!("{}_{}", file_stem(prefix, case), case.files.len());
        let (formula, proof) = (format!("{stem}.cnf.gz"), format!("{stem}.lrat.gz"));
        let outcome = solve_logged(solver, cnf, *is_checked, Some(&folder.join(&proof)), meter);
        if let Ok(None) = outcome {
            let mut file = Compressed::create(&folder.join(&formula))?;
            file.write(|writer| dimacs::write_clauses(writer, cnf))?;
            file.finish()?;
            case.files.push(ProofFiles { formula, proof });
        }
        outcome
    }
}

/// Solves the formula. A refutation is checked as it is made, or written to `path`, or both.
pub(crate) fn solve_logged(
    SeededSolver { solver, seed }: SeededSolver,
    cnf: &Cnf,
    is_checked: bool,
    path: Option<&Path>,
    meter: &WorkMeter,
) -> Result<Option<Model>, Halt> {
    let log = Rc::new(RefCell::new(Log {
        checker: is_checked.then(|| LratChecker::new(cnf)),
        file: path.map(Compressed::create).transpose()?,
        last_id: cnf.clause_count() as u64,
        line: Vec::new(),
        failure: None,
    }));
    // A solver derives nothing from a formula that has the empty clause, but a checker wants it.
    let answer = match (1..).zip(cnf.clauses()).find(|(_, clause)| clause.is_empty()) {
        Some((number, _)) => {
            log.borrow_mut().derive(cnf.clause_count() as u64 + 1, &[], &[number]);
            Ok(None)
        }
        None => solver.backend()?.solve(cnf, seed, Some(log.clone()), meter),
    };
    log.borrow_mut().close(answer)
}

pub(super) const CASE_SUFFIX: &str = ".case.gz";

pub(super) fn file_stem(prefix: &str, case: &Case) -> String {
    let family = match &case.family {
        Family::Whole { adms } => format!("whole-{adms}"),
        Family::Cover { adms, blocks } => format!("cover-{adms}-{blocks}"),
        Family::NodeTypes { adms, blocks } | Family::Frames { adms, blocks } => {
            format!("types-{adms}-{blocks}")
        }
        by_profile => {
            let sizes = by_profile.profile().unwrap_or_default();
            let runs =
                sizes.iter().dedup_with_count().map(|(times, size)| format!("{times}x{size}"));
            format!("sizes-{}", runs.format("-"))
        }
    };
    // Two runs that write to one folder may cut a profile differently.
    let cut = match &case.family {
        Family::Patterns(tree) if *tree != Tree::first(tree.sizes.clone()) => {
            format!("_by-{:?}-{}", tree.by, tree.depth).to_lowercase()
        }
        _ => String::new(),
    };
    format!("{prefix}{family}{cut}_{}of{}", case.shard.index, case.shard.of)
}

/// Whether a case, or a write that was killed, could have left this name.
pub(super) fn is_proof_file(name: &str) -> bool {
    let has_suffix = [".cnf.gz", ".lrat.gz", CASE_SUFFIX].iter().any(|it| name.ends_with(it));
    let is_family =
        |word: &str| ["whole-", "cover-", "types-", "sizes-"].iter().any(|it| word.starts_with(it));
    name.starts_with(SCRATCH_PREFIX) || has_suffix && name.split('_').any(is_family)
}

struct Log {
    checker: Option<LratChecker>,
    file: Option<Compressed>,
    last_id: u64,
    line: Vec<u8>,
    failure: Option<Error>,
}

fn unsound(fault: String) -> Error {
    Error::Failure(format!("a bug: the solver's proof does not check: {fault}"))
}

impl Log {
    fn write_line(&mut self, marker: &[u8], clause: Option<&[Lit]>, ids: &[u64]) {
        let Some(file) = self.file.as_mut().filter(|_| self.failure.is_none()) else { return };
        self.line.clear();
        dimacs::push_numbers(&mut self.line, &[self.last_id], marker);
        clause.into_iter().for_each(|clause| dimacs::push_numbers(&mut self.line, clause, b"0 "));
        dimacs::push_numbers(&mut self.line, ids, b"0\n");
        self.failure = file.write(|writer| writer.write_all(&self.line)).err();
    }

    /// Passes the solver's answer on, unless it is "no" and its proof has a fault.
    fn close(&mut self, answer: Result<Option<Model>, Halt>) -> Result<Option<Model>, Halt> {
        self.failure.take().map_or(Ok(()), Err)?;
        if let Ok(None) = answer {
            self.checker.iter().try_for_each(LratChecker::conclude).map_err(unsound)?;
            self.file.take().map(Compressed::finish).transpose()?;
        }
        answer
    }
}

impl ProofLog for Log {
    fn derive(&mut self, id: u64, clause: &[Lit], hints: &[u64]) {
        if let Some(Err(fault)) = self.checker.as_mut().map(|c| c.derive(id, clause, hints)) {
            self.failure.get_or_insert(unsound(fault));
        }
        self.last_id = id;
        self.write_line(b"", Some(clause), hints);
    }

    fn delete(&mut self, id: u64) {
        self.checker.iter_mut().for_each(|checker| checker.delete(id));
        self.write_line(b"d ", None, &[id]);
    }

    fn has_failed(&self) -> bool {
        self.failure.is_some()
    }
}
