//! `ringgroom gadget`.

mod find;
mod list;
mod show;

use std::path::PathBuf;

use find::{FindArgs, find};

use super::console;
use super::design_args::Given;
use super::exit::Exit;
use super::instance_args::RingArgs;
use super::search_args::LibraryArgs;
use crate::library::name_of;
use crate::model::Result;

/// Find, list, show and add stored designs
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16")]
pub(super) enum Command {
    /// Hunt over multipartite graphs for a gadget with few ADMs for each request
    #[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16 --no-library")]
    Find(FindArgs),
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

pub(super) fn run(command: &Command) -> Result<Exit> {
    match command {
        Command::Find(args) => find(args),
        Command::List(args) => list::run(args),
        Command::Show(args) => show::run(args),
        Command::Add { file, ring, library } => add(file, ring, library),
    }
    .map(|()| Exit::Ran)
}

/// Only the design is taken from the file: a stated bound cannot be checked.
fn add(file: &std::path::Path, ring: &RingArgs, library: &LibraryArgs) -> Result<()> {
    let Given { design, command, .. } = Given::as_input(file, ring)?;
    library.require_storable()?;
    let library = library.open()?;
    let (name, adms) = (name_of(design.instance()), design.adms());
    let is_stored = library.add(design, command.as_deref().unwrap_or("ringgroom gadget add"))?;
    let kept = library.get(&name).map_or(adms, |kept| kept.design().adms());
    console::print(|out| match is_stored {
        true => writeln!(out, "Stored {name}, with {adms} ADMs."),
        false => {
            writeln!(out, "Kept {name}, with {kept} ADMs: this design, with {adms}, is no better.")
        }
    })
}
