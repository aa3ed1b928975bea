//! `ringgroom gadget`.

mod find;
mod list;
mod show;

use std::path::PathBuf;

use super::console;
use super::design_args::given_design;
use super::instance_args::RingArgs;
use super::search_args::LibraryArgs;
use crate::cli::exit::Result;

/// Find, list, show and add stored designs
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16")]
pub(super) enum GadgetCommand {
    /// Hunt over multipartite graphs for a gadget with few ADMs for each request
    #[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16 --no-library")]
    Find(find::FindArgs),
    /// List the best gadget for each C, or the stored designs that pass some filters
    #[command(after_help = "Example:\n  ringgroom gadget list -c 4 --max-parts 9")]
    List(list::ListArgs),
    /// Show a stored design, as its base blocks if it has a symmetry
    #[command(after_help = "Example:\n  ringgroom gadget show c2-k4x4 --format gap")]
    Show(show::ShowArgs),
    /// Check the design in a file, and store it if it is the best for its instance
    #[command(
        after_help = "Example:\n  ringgroom solve --parts 2^5 -c 4 -o k.json; ringgroom gadget add k.json"
    )]
    Add {
        /// A result file, or a list of blocks (with -c)
        file: PathBuf,
        #[command(flatten)]
        ring: RingArgs,
        #[command(flatten)]
        library: LibraryArgs,
    },
}

pub(super) fn run(command: &GadgetCommand) -> Result<()> {
    match command {
        GadgetCommand::Find(args) => find::run(args),
        GadgetCommand::List(args) => list::run(args),
        GadgetCommand::Show(args) => show::run(args),
        GadgetCommand::Add { file, ring, library } => add(file, ring, library),
    }
}

/// Only the design is taken from the file: a stated bound cannot be checked.
fn add(file: &std::path::Path, ring: &RingArgs, library: &LibraryArgs) -> Result<()> {
    let ((design, stated), library) = (given_design(file, ring)?, library.open()?);
    library.require_storable()?;
    let is_stored =
        library.add(design.clone(), stated.command().unwrap_or("ringgroom gadget add"))?;
    let (adms, entry) = (design.adms(), library.entry_for(design.instance()));
    let (name, kept) = entry.as_ref().map_or(("it", adms), |it| (it.name(), it.design().adms()));
    console::print(|out| match is_stored {
        true => writeln!(out, "Stored {name}, with {adms} ADMs."),
        false => {
            writeln!(out, "Kept {name}, with {kept} ADMs: this design, with {adms}, is no better.")
        }
    })
}
