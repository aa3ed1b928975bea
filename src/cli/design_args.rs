//! The argument that names a finished design.

use std::path::PathBuf;

use super::claims::Claims;
use super::search_args::LibraryArgs;
use crate::io::stated_result::read_design;
use crate::model::{CheckedDesign, Result, bad_input};

#[derive(clap::Args)]
pub(super) struct DesignArgs {
    /// A result file, or a name from `gadget list`
    file: PathBuf,
    #[command(flatten)]
    library: LibraryArgs,
}

impl DesignArgs {
    pub fn claims(&self) -> Claims {
        let is_file = self.file.exists() || self.file.as_os_str() == "-";
        self.library.claims().input(is_file.then_some(&self.file))
    }

    /// A file comes before a stored design of the same name.
    pub fn design(&self) -> Result<CheckedDesign> {
        let Some(name) = self.file.to_str().filter(|&name| name != "-" && !self.file.exists())
        else {
            return Ok(read_design(&self.file)?.0);
        };
        match self.library.open()?.get(name) {
            Some(entry) => Ok(entry.design().clone()),
            None => {
                bad_input!("{name} is neither a file nor a name from `ringgroom gadget list --all`")
            }
        }
    }
}
