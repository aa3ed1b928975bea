//! `ringgroom gadget`.

mod find;
mod list;
mod show;

use std::path::PathBuf;

use find::{FindArgs, find};
use itertools::Itertools;
use list::list;
use show::show;

use super::console;
use super::exit::Exit;
use super::output::OutputArgs;
use super::search_args::LibraryArgs;
use crate::io::result::read_design;
use crate::library::{LibraryEntry, name_of};
use crate::model::{Error, Result, bad_input};

/// Find, list, show and add stored designs
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16")]
pub(super) enum Command {
    /// Hunt over multipartite graphs for a gadget with few ADMs for each request
    #[command(after_help = "Example:\n  ringgroom gadget find -c 2 --ratio 11/16 --no-library")]
    Find(FindArgs),
    /// List the stored designs
    #[command(after_help = "Example:\n  ringgroom gadget list -c 4")]
    List {
        /// Only those for this grooming factor
        #[arg(short)]
        c: Option<usize>,
        /// Print JSON instead of text
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Show a stored design, with its blocks grouped by shape
    #[command(after_help = "Example:\n  ringgroom gadget show c2-k4x4")]
    Show {
        /// A name from `gadget list`
        name: String,
        #[command(flatten)]
        output: OutputArgs,
        #[command(flatten)]
        library: LibraryArgs,
    },
    /// Check the design in a result file, and store it if it is the best for its instance
    #[command(
        after_help = "Example:\n  ringgroom solve --parts 2^5 -c 4 -o k.json; ringgroom gadget add k.json"
    )]
    Add {
        /// A result file
        file: PathBuf,
        #[command(flatten)]
        library: LibraryArgs,
    },
}

pub(super) fn run(command: &Command) -> Result<Exit> {
    match command {
        Command::Find(args) => find(args),
        Command::List { c, json, library } => {
            let entries = library.open()?.entries_where(|it| c.is_none_or(|c| it.capacity() == c));
            let order = |e: &&LibraryEntry| {
                (e.instance().capacity(), e.weight_and_parts(), e.instance().nodes())
            };
            list(&entries.iter().sorted_by_key(order).collect_vec(), *json)
        }
        Command::Show { name, output, library } => match library.open()?.get(name) {
            Some(entry) => show(&entry, output, |_| Ok(())),
            None => bad_input!("no stored design is named {name:?}: see `ringgroom gadget list`"),
        },
        Command::Add { file, library } => add(file, library),
    }
    .map(|()| Exit::Ran)
}

/// Only the design is taken from the file: a stated bound cannot be checked.
fn add(file: &std::path::Path, library: &LibraryArgs) -> Result<()> {
    let (design, stated) = read_design(file)?;
    let library = library.open()?;
    if library.folder().is_none() {
        return Err(Error::Input("there is no library to add to: name one with --library".into()));
    }
    let (name, adms) = (name_of(design.instance()), design.adms());
    let is_stored =
        library.add(design, stated.command.as_deref().unwrap_or("ringgroom gadget add"))?;
    let kept = library.get(&name).map_or(adms, |kept| kept.design().adms());
    console::print(|out| match is_stored {
        true => writeln!(out, "Stored {name}, with {adms} ADMs."),
        false => {
            writeln!(out, "Kept {name}, with {kept} ADMs: this design, with {adms}, is no better.")
        }
    })
}
