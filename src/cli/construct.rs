//! `ringgroom construct`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::exit::Exit;
use super::instance_args::routing_parser;
use super::output::{OutputArgs, write_blocks, write_verdict};
use super::search_args::LibraryArgs;
use crate::construct::Method;
use crate::io::result::ResultDocument;
use crate::model::{Instance, Result, Routing};
use crate::questions::construct;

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
    #[arg(long, value_parser = routing_parser(), default_value_t)]
    routing: Routing,
    /// The construction. All but best are for the default routing. One for a smaller C also serves a larger C
    #[arg(long, value_name = "M", default_value_t, value_parser = method_parser())]
    method: Method,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    const METHODS: [(Method, &str); 6] = [
        (Method::Best, "The cheapest of all constructions"),
        (Method::Cycles, "C=1: 4-cycles and triangles, which is exact"),
        (Method::TwelveElevenths, "C=2: adds two opposite nodes at a time"),
        (Method::ThirtyFourThirtyThirds, "C=2: K4,4,4 on a Steiner triple system"),
        (Method::Triples, "C=3: K2,2,2 on a 3-GDD, chosen by N mod 12"),
        (Method::Bibd, "C=k(k+1)/2: one wavelength for each block of a BIBD with blocks of k+1"),
    ];
    let values = METHODS.map(|(method, help)| {
        let name = method.to_string();
        PossibleValue::new(&name).alias(name.replace('/', "-")).help(help)
    });
    PossibleValuesParser::new(values).map(|name| {
        let is_named = |method: &Method| method.to_string() == name.replace('-', "/");
        METHODS.into_iter().map(|(method, _)| method).find(is_named).unwrap_or_default()
    })
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    args.output.claim(args.library.claims())?;
    let library = args.library.open()?;
    let ring = Instance::all_to_all(args.n, args.c)?.with_routing(args.routing)?;
    let built = construct(&ring, args.method, &library)?;
    let outcome = built.outcome();
    let document = ResultDocument::new(outcome)
        .with("method", args.method.to_string())
        .with("recipe", built.recipe());
    args.output.deliver(&document, |out| {
        write_verdict(out, outcome)?;
        writeln!(out, "Recipe:")?;
        built.recipe().iter().try_for_each(|line| writeln!(out, "  {line}"))?;
        outcome.design().map_or(Ok(()), |design| write_blocks(out, design))
    })?;
    Ok(Exit::Ran)
}
