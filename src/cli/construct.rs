//! `ringgroom construct`.

use clap::builder::PossibleValue;
use ringgroom::{Instance, Method, Routing, construct};

use super::choices::{described, one_of};
use super::exit::Result;
use super::output::{OutputArgs, write_blocks, write_verdict};
use super::search_args::LibraryArgs;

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
    /// How requests travel
    #[arg(long, value_parser = one_of(Routing::ALL), default_value_t)]
    routing: Routing,
    /// The construction. All but best are for the default routing. One for a smaller C also serves a larger C
    #[arg(long, value_name = "M", default_value_t, value_parser = described(Method::ALL, describe))]
    method: Method,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

fn describe(method: &Method, value: PossibleValue) -> PossibleValue {
    value.alias(method.to_string().replace('/', "-")).help(match method {
        Method::Cycles => "C=1: 4-cycles and triangles, which is exact",
        Method::TwelveElevenths => "C=2: adds two opposite nodes at a time",
        Method::ThirtyFourThirtyThirds => "C=2: K4,4,4 on a Steiner triple system",
        Method::Triples => "C=3: K2,2,2 on a 3-GDD, chosen by N mod 12",
        Method::Bibd => "C=k(k+1)/2: one wavelength for each block of a BIBD with blocks of k+1",
        _ => "The cheapest of all constructions",
    })
}

pub(super) fn run(args: &Args) -> Result<()> {
    args.output.checked(args.library.paths())?;
    let library = args.library.open()?;
    let ring = Instance::all_to_all(args.n, args.c)?.with_routing(args.routing)?;
    let built = construct(&ring, args.method, &library)?;
    let outcome = built.outcome();
    args.output.deliver(&built, &|out| {
        write_verdict(out, outcome)?;
        writeln!(out, "Recipe:")?;
        built.recipe().iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        outcome.design().map_or(Ok(()), |design| write_blocks(out, design))
    })
}
