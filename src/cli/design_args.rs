//! The argument that names a finished design: ours, or a researcher's own list of blocks.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::claims::Claims;
use super::console;
use super::instance_args::RingArgs;
use super::search_args::LibraryArgs;
use crate::bounds::Status;
use crate::io::open;
use crate::io::outline::{DesignFile, read_design_file};
use crate::model::{CheckedDesign, Error, Outline, Result, bad_input};
use crate::questions::Options;
use crate::questions::outline::complete;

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

    pub fn claims(&self) -> Claims {
        self.library.claims().input(self.stored_name().is_none().then_some(&self.file))
    }

    /// A file comes before a stored design of the same name.
    pub fn design(&self) -> Result<CheckedDesign> {
        let Some(name) = self.stored_name() else {
            return Ok(Given::as_input(&self.file, &self.ring)?.design);
        };
        let Some(entry) = self.library.open()?.get(name) else {
            bad_input!("{name} is neither a file nor a name from `ringgroom gadget list --all`")
        };
        self.ring.require_agreement(entry.instance()).map(|()| entry.design().clone())
    }
}

/// A file's design, and what else the file says.
pub(super) struct Given {
    pub design: CheckedDesign,
    pub lower_bound: Option<usize>,
    pub command: Option<String>,
    pub states_cost: bool,
    /// Their sizes together, if the file has only node sets.
    pub adms_of_node_sets: Option<usize>,
}

impl Given {
    /// For commands to which a bad design is bad input.
    pub fn as_input(path: &Path, ring: &RingArgs) -> Result<Self> {
        match Self::read(open(path)?, path, ring, &Options::new())
            .map_err(|error| Error::Input(error.to_string()))?
        {
            Ok(given) => Ok(given),
            Err(_) => bad_input!("{} holds no design", path.display()),
        }
    }

    /// The design, or else the status of a result that has none.
    pub fn read(
        reader: impl BufRead,
        path: &Path,
        ring: &RingArgs,
        options: &Options,
    ) -> Result<Result<Self, Status>> {
        let (list, instance, adms) = match read_design_file(reader, path)? {
            DesignFile::Blocks(list, instance, adms) => (list, instance, adms),
            DesignFile::Result(stated) => {
                ring.require_agreement(&stated.instance)?;
                let (lower_bound, command) = (stated.lower_bound, stated.command);
                let given = |design| Self {
                    design,
                    lower_bound,
                    command,
                    states_cost: true,
                    adms_of_node_sets: None,
                };
                return Ok(stated.design.map(given).ok_or(stated.status));
            }
        };
        let read = || {
            let instance = match instance {
                Some(instance) => ring.require_agreement(&instance).map(|()| instance)?,
                None => ring.instance(Some(list.ring_size()))?,
            };
            let outline = list.outline(instance.nodes())?;
            if list.first_node(instance.nodes()) == 1 {
                console::say(
                    "note: the file counts nodes from 1, and all output counts them from 0",
                );
            }
            let design = complete(&instance, &outline, options)?;
            let adms_of_node_sets = match outline {
                Outline::NodeSets(sets) => Some(sets.iter().map(Vec::len).sum()),
                Outline::Requests(_) => None,
            };
            let states_cost = adms.is_some();
            let design = adms
                .filter(|_| adms != adms_of_node_sets)
                .into_iter()
                .try_fold(design, CheckedDesign::costing)?;
            Ok(Ok(Self {
                design,
                lower_bound: None,
                command: None,
                states_cost,
                adms_of_node_sets,
            }))
        };
        read().map_err(|error: Error| error.within(path.display()))
    }
}
