//! The argument that names a finished design.

use std::path::PathBuf;

use super::search_args::LibraryArgs;
use crate::check::CheckedDesign;
use crate::error::{Result, bad_input};
use crate::io::result::read_design;

#[derive(clap::Args)]
pub(super) struct DesignArgs {
    /// A result file, or a name from `gadget list`
    file: PathBuf,
    #[command(flatten)]
    library: LibraryArgs,
}

impl DesignArgs {
    /// A file comes before a stored design of the same name.
    pub fn design(&self) -> Result<CheckedDesign> {
        let Some(name) = self.file.to_str().filter(|&name| name != "-" && !self.file.exists())
        else {
            return Ok(read_design(&self.file)?.0);
        };
        match self.library.open()?.named(name) {
            Some(entry) => Ok(entry.design.clone()),
            None => bad_input!("{name} is neither a file nor a name from `ringgroom gadget list`"),
        }
    }
}
