//! The argument that names a finished design: ours, or a researcher's own list of blocks.

use std::path::{Path, PathBuf};

use ringgroom::{CheckedDesign, Error, Options, StatedResult, program::PathCheck, read_design};

use super::console;
use super::exit::{Result, bad_input};
use super::instance_args::RingArgs;
use super::search_args::LibraryArgs;

#[derive(clap::Args)]
pub(super) struct DesignArgs {
    /// A result file, a list of blocks (with -c), or a name from `gadget list`
    file: PathBuf,
    #[command(flatten)]
    ring: RingArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

impl DesignArgs {
    fn stored_name(&self) -> Option<&str> {
        self.file.to_str().filter(|&name| name != "-" && !self.file.exists())
    }

    pub fn paths(&self) -> PathCheck {
        self.library.paths().input(self.stored_name().is_none().then_some(&self.file))
    }

    /// A file comes before a stored design of the same name.
    pub fn design(&self) -> Result<CheckedDesign> {
        let Some(name) = self.stored_name() else {
            return Ok(given_design(&self.file, &self.ring)?.0);
        };
        let Some(entry) = self.library.open()?.get(name) else {
            bad_input!("{name} is neither a file nor a name from `ringgroom gadget list --all`")
        };
        self.ring.spec()?.require_agreement(entry.instance()).map(|()| entry.design().clone())
    }
}

/// A file's design and what else it says. An invalid design is reported as bad input here.
pub(super) fn given_design(path: &Path, ring: &RingArgs) -> Result<(CheckedDesign, StatedResult)> {
    let stated = read_design(path, &ring.spec()?, &Options::new());
    let stated = stated.map_err(|error| Error::Input(error.to_string()))?;
    stated.notes().iter().for_each(|note| console::pass_on("note", note));
    let Some(design) = stated.design() else { bad_input!("{} holds no design", path.display()) };
    Ok((design.clone(), stated))
}
