//! `ringgroom compare`.

use std::io::{self, Write};

use itertools::Itertools;
use ringgroom::{Comparison, Event, Options, Routing, RoutingCost, Status, compare};

use super::console;
use super::exit::Result;
use super::numbers::{NumberList, numbers};
use super::progress::Progress;
use super::search_args::{LibraryArgs, SearchArgs};

/// For the routings, in their order. D is the default.
const LETTERS: [char; 5] = ['D', 'S', 'F', 'U', 'P'];

/// Compare the routings for all-to-all traffic, counting the whole ring in both directions
#[derive(clap::Args)]
#[command(
    after_help = "All searches share the time limit. Without one, each ring has 60 seconds.\n\n\
    Example:\n  ringgroom compare -n 4 -c 2          # shortest needs 8 ADMs, symmetric-shortest 12\n  \
    ringgroom compare -n 4..8 -c 1..6    # the winners, as a table"
)]
pub(super) struct Args {
    /// The number of nodes, each of which sends one request to every other: 7, 4..8 or 4,6..8
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    n: NumberList,
    /// The grooming factor, the most requests on one link of one wavelength, in the same form
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    c: NumberList,
    /// Print JSON, with each routing's result document, instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

fn cells(row: &RoutingCost) -> Vec<String> {
    let or_dash = |number: Option<usize>| number.map_or("-".into(), |n| n.to_string());
    let counted = match (row.copies, row.routing) {
        (_, Routing::Unidirectional) => "there and back on one fibre",
        (1, _) => "both directions",
        _ => "one direction, doubled",
    };
    vec![
        row.routing.to_string(),
        or_dash(row.adms),
        row.lower_bound.to_string(),
        row.status.to_string(),
        or_dash(row.wavelengths),
        counted.into(),
    ]
}

fn least(ring: &Comparison) -> Option<usize> {
    ring.routings.iter().filter_map(|row| row.adms).min()
}

/// The least cost, and the letter of each routing that reaches it or still may.
fn winners(ring: &Comparison) -> String {
    let Some(least) = least(ring) else { return "-".into() };
    let lower = ring.routings.iter().map(|row| row.lower_bound).fold(least, usize::min);
    let letter = |(row, letter): (&RoutingCost, char)| match row.adms == Some(least) {
        true => Some(letter),
        false => (row.lower_bound <= least).then(|| letter.to_ascii_lowercase()),
    };
    let letters: String = ring.routings.iter().zip(LETTERS).filter_map(letter).collect();
    format!("{} {letters}", [lower, least].iter().dedup().join("-"))
}

pub(super) fn run(args: &Args) -> Result<()> {
    let (options, progress) = (args.search.options()?.0, Progress::new());
    let options = options.library(&args.library.open()?).watch(move |event| {
        if let Event::Started(ring) = event {
            let (n, c, routing) = (ring.nodes(), ring.capacity(), ring.routing());
            progress.show(format!("N={n}, C={c}: searching under {routing} routing"));
        }
    });
    let options = args.search.run.time_limit.into_iter().fold(options, Options::time_limit);
    let rings = compare(args.c.0.clone(), args.n.0.clone(), args.json, &options)?;
    drop(options);
    console::print_either(args.json, &rings, &|out| match &rings[..] {
        [ring] => write_ring(out, ring),
        _ => write_winners(out, &args.c.0, &rings),
    })
}

fn write_winners(out: &mut dyn Write, factors: &[usize], rings: &[Comparison]) -> io::Result<()> {
    writeln!(out, "The fewest ADMs on the whole ring, and the routings that reach them.\n")?;
    let header = ["N".into()].into_iter().chain(factors.iter().map(|c| format!("C={c}")));
    let line = |same: &[Comparison]| {
        [same[0].n.to_string()].into_iter().chain(same.iter().map(winners)).collect()
    };
    let lines = [header.collect_vec()].into_iter().chain(rings.chunks(factors.len()).map(line));
    console::columns(out, &lines.collect_vec())?;
    let legend = LETTERS.iter().zip(Routing::ALL).map(|(letter, name)| format!("{letter} {name}"));
    writeln!(out, "\n{}.", legend.format(", "))?;
    if rings.iter().flat_map(|ring| &ring.routings).any(|row| row.status != Status::Optimal) {
        writeln!(
            out,
            "Some searches are open. A small letter is a routing that is not ruled out."
        )?;
    }
    Ok(())
}

fn write_ring(out: &mut dyn Write, ring: &Comparison) -> io::Result<()> {
    let Comparison { n, c, routings: rows, .. } = ring;
    writeln!(out, "N={n}, C={c}: one request for each ordered pair, on the whole ring.\n")?;
    let header = ["routing", "ADMs", "at least", "status", "wavelengths", "counted as"];
    console::table(out, &header, rows.iter().map(cells).collect())?;
    let Some(least) = least(ring) else { return Ok(()) };
    let best = rows.iter().filter(|row| row.adms == Some(least)).map(|row| row.routing).join(", ");
    let open = rows.iter().filter(|row| row.lower_bound < least).map(|row| row.routing).join(", ");
    match open.is_empty() {
        true => writeln!(out, "\nThe least is {least} ADMs, under: {best}."),
        false => writeln!(
            out,
            "\nThe least found is {least} ADMs, under: {best}. Fewer are not ruled out under: {open}."
        ),
    }
}
