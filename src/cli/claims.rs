//! The files of one command, tested before any work: no output may be another of them.

use std::path::{Path, PathBuf};

use crate::io::place::{Place, is_shared, resolved};
use crate::io::{Destination, require_writable};
use crate::model::{Result, bad_input};

/// Tells by its name whether a file of a folder is one that the program keeps there.
type IsKept = fn(&str) -> bool;

/// Each output is compared with what was claimed before it.
#[derive(Default)]
pub(super) struct Claims {
    files: Vec<(Place, String)>,
    folders: Vec<(PathBuf, IsKept)>,
    /// The flag whose output goes to standard output.
    printer: Option<&'static str>,
}

impl Claims {
    pub fn input(mut self, path: Option<&Path>) -> Self {
        let Some(path) = path else { return self };
        let file = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        self.files.push((Place::of(file), format!("the input {}", path.display())));
        self
    }

    pub fn folder(mut self, path: Option<&Path>, is_kept: IsKept) -> Self {
        self.folders.extend(path.map(|path| (path.to_owned(), is_kept)));
        self
    }

    /// Standard output is taken if `flag` is given.
    pub fn printing(self, flag: &'static str, is_given: bool) -> Self {
        Self { printer: self.printer.or(is_given.then_some(flag)), ..self }
    }

    pub fn output(self, flag: &'static str, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path else { return Ok(self) };
        let prints = Destination::of(path) == Destination::StandardOutput;
        let is_dash = path == Path::new("-");
        if let Some(other) = self.printer.filter(|_| prints && (is_dash || !is_shared(path))) {
            bad_input!("{flag} and {other} would both write to standard output");
        }
        let claims = self.own(flag, Some(if is_dash { Path::new("/dev/stdout") } else { path }))?;
        require_writable(path).map(|()| claims.printing(flag, prints))
    }

    /// A file or a folder that the command writes in its own way.
    pub fn own(mut self, flag: &str, path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !is_shared(path)) else { return Ok(self) };
        let (place, shown) = (Place::of(path), path.display());
        if let Some((_, other)) = self.files.iter().find(|(claimed, _)| *claimed == place) {
            bad_input!("{flag} {shown} would overwrite {other}: choose another name");
        }
        let target = resolved(path);
        let (parent, name) = (target.parent().unwrap_or(&target), target.file_name());
        let name = name.unwrap_or_default().to_string_lossy();
        for (folder, is_kept) in &self.folders {
            if is_kept(&name) && Place::of(folder) == Place::of(parent) {
                let kept = folder.join(&*name);
                bad_input!(
                    "{flag} {shown} would overwrite {}: choose another name",
                    kept.display()
                );
            }
        }
        self.files.push((place, format!("that of {flag}")));
        Ok(self)
    }
}
