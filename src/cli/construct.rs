//! `ringgroom construct`.

use super::Exit;
use super::report::{OutputArgs, write_blocks, write_verdict};
use super::search_args::LibraryArgs;
use crate::construct::{Method, construct};
use crate::error::Result;
use crate::io::result::ResultDocument;

/// Build a design for a ring of any size from small ones
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ringgroom construct -n 65 -c 2    # 1436 ADMs, which is optimal"
)]
pub(super) struct Args {
    /// The number of nodes: every pair exchanges one request (T_N)
    #[arg(short, allow_negative_numbers = true)]
    n: usize,
    /// The grooming factor: the most requests on one link of one wavelength
    #[arg(short, allow_negative_numbers = true)]
    c: usize,
    /// The construction. One for a smaller C also serves a larger C
    #[arg(long, value_name = "M", default_value_t)]
    method: Method,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.output.require_writable()?;
    let (outcome, recipe) = construct(args.n, args.c, args.method, &args.library.open()?)?;
    let document = ResultDocument::new(&outcome)
        .with("method", args.method.to_string())
        .with("recipe", recipe.lines.clone());
    args.output.deliver(&document, |out| {
        write_verdict(out, &outcome)?;
        writeln!(out, "Recipe:")?;
        recipe.lines.iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        outcome.design().map_or(Ok(()), |design| write_blocks(out, design))
    })?;
    Ok(Exit::Ran)
}
