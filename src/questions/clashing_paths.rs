//! The files of one piece of work, tested before any work: no output may be another of them.

use std::path::{Path, PathBuf};

use super::jobs::{PROOF_FOLDER, is_job_file};
use crate::io::place::{Place, is_shared, resolved};
use crate::io::{Destination, require_writable};
use crate::library::is_library_file;
use crate::model::{Result, bad_input};
use crate::prove::proof::belongs_to_proof;

/// Tells by its name whether a file of a folder is one that the program keeps there.
type IsKept = fn(&str) -> bool;

/// The paths of one piece of work. Each output is compared with those that were added before it,
/// through any links. Its `label` is what an error calls it.
#[derive(Debug, Default)]
pub struct PathCheck {
    files: Vec<(Place, String)>,
    folders: Vec<(PathBuf, IsKept)>,
    /// The label of what goes to standard output.
    printer: Option<&'static str>,
}

impl PathCheck {
    /// A file that is read.
    #[must_use]
    pub fn input(mut self, path: Option<&Path>) -> Self {
        let Some(path) = path else { return self };
        let file = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        self.files.push((Place::of(file), format!("the input {}", path.display())));
        self
    }

    /// The folder of a library, whose own files no output may replace.
    #[must_use]
    pub fn library(self, folder: Option<&Path>) -> Self {
        self.folder(folder, is_library_file)
    }

    /// The same for a proof folder.
    #[must_use]
    pub fn proof(self, folder: Option<&Path>) -> Self {
        self.folder(folder, belongs_to_proof)
    }

    /// The same for a folder of jobs.
    #[must_use]
    pub fn jobs(self, folder: &Path) -> Self {
        self.folder(Some(folder), is_job_file).proof(Some(&folder.join(PROOF_FOLDER)))
    }

    fn folder(mut self, path: Option<&Path>, is_kept: IsKept) -> Self {
        self.folders.extend(path.map(|path| (path.to_owned(), is_kept)));
        self
    }

    /// Standard output is taken if `is_given`.
    #[must_use]
    pub fn printing(self, label: &'static str, is_given: bool) -> Self {
        Self { printer: self.printer.or(is_given.then_some(label)), ..self }
    }

    /// A path for [`write_output`](crate::program::write_output). It is also tested for being writable.
    pub fn output(self, label: &'static str, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(self) };
        let prints = Destination::of(path) == Destination::StandardOutput;
        let is_dash = path == Path::new("-");
        if let Some(other) = self.printer.filter(|_| prints && (is_dash || !is_shared(path))) {
            bad_input!("{label} and {other} would both write to standard output");
        }
        let paths = self.own(label, Some(if is_dash { Path::new("/dev/stdout") } else { path }))?;
        require_writable(path).map(|()| paths.printing(label, prints))
    }

    /// A file or a folder that the work writes in its own way.
    pub fn own(mut self, label: &str, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_shared(path)) else { return Ok(self) };
        let (place, shown) = (Place::of(path), path.display());
        if let Some((_, other)) = self.files.iter().find(|(taken, _)| *taken == place) {
            bad_input!("{label} {shown} would overwrite {other}: choose another name");
        }
        let target = resolved(path);
        let (parent, name) = (target.parent().unwrap_or(&target), target.file_name());
        let name = name.unwrap_or_default().to_string_lossy();
        for (folder, is_kept) in &self.folders {
            if is_kept(&name) && Place::of(folder) == Place::of(parent) {
                let kept = folder.join(&*name);
                let kept = kept.display();
                bad_input!("{label} {shown} would overwrite {kept}: choose another name");
            }
        }
        self.files.push((place, format!("that of {label}")));
        Ok(self)
    }
}
