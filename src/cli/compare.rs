//! `ringgroom compare`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use itertools::{Itertools, iproduct};
use serde::{Serialize, Serializer};

use super::console;
use super::exit::Exit;
use super::numbers::{Numbers, numbers};
use super::progress::Progress;
use super::search_args::{LibraryArgs, SearchArgs};
use crate::bounds::{Outcome, Status};
use crate::io::result::ResultDocument;
use crate::model::{Instance, Result, Routing, bad_input};
use crate::questions::compare::compare;
use crate::questions::search::require_searchable;
use crate::questions::table::MAX_CELLS;
use crate::run::{Overtime, memory};

/// Without a limit, one hard routing would keep the others from ever being tried.
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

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
    n: Numbers,
    /// The grooming factor, the most requests on one link of one wavelength, in the same form
    #[arg(short, value_name = "LIST", value_parser = numbers, allow_hyphen_values = true)]
    c: Numbers,
    /// Print JSON, with each routing's result document, instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    library: LibraryArgs,
}

/// One routing. The figures are for the whole ring: `copies` times those of `result`.
#[derive(Serialize)]
struct Row {
    routing: Routing,
    status: Status,
    adms: Option<usize>,
    lower_bound: usize,
    wavelengths: Option<usize>,
    copies: usize,
    /// Only JSON shows it, and the designs of many rings would fill the memory.
    #[serde(serialize_with = "as_document")]
    result: Option<Box<Outcome>>,
}

fn as_document<S: Serializer>(outcome: &Option<Box<Outcome>>, out: S) -> Result<S::Ok, S::Error> {
    outcome.as_deref().map(ResultDocument::new).serialize(out)
}

impl Row {
    fn new(outcome: Outcome, keeps_result: bool) -> Self {
        let routing = outcome.instance().routing();
        let copies = routing.copies();
        Self {
            routing,
            status: outcome.status(),
            adms: outcome.design().map(|best| copies * best.adms()),
            lower_bound: copies * outcome.lower_bound().adms(),
            wavelengths: outcome.design().map(|best| copies * best.design().wavelengths()),
            copies,
            result: keeps_result.then(|| Box::new(outcome)),
        }
    }

    fn cells(&self) -> Vec<String> {
        let or_dash = |number: Option<usize>| number.map_or("-".into(), |n| n.to_string());
        let counted = match (self.copies, self.routing) {
            (_, Routing::Unidirectional) => "there and back on one fibre",
            (1, _) => "both directions",
            _ => "one direction, doubled",
        };
        vec![
            self.routing.to_string(),
            or_dash(self.adms),
            self.lower_bound.to_string(),
            self.status.to_string(),
            or_dash(self.wavelengths),
            counted.into(),
        ]
    }
}

/// The five routings on one ring.
#[derive(Serialize)]
struct Ring {
    n: usize,
    c: usize,
    routings: Box<[Row]>,
}

#[derive(Serialize)]
struct Document<T> {
    format: u32,
    #[serde(flatten)]
    body: T,
}

impl Ring {
    fn least(&self) -> Option<usize> {
        self.routings.iter().filter_map(|row| row.adms).min()
    }

    /// The least cost, and the letter of each routing that reaches it or still may.
    fn winners(&self) -> String {
        let Some(least) = self.least() else { return "-".into() };
        let lower = self.routings.iter().map(|row| row.lower_bound).fold(least, usize::min);
        let letter = |(row, letter): (&Row, char)| match row.adms == Some(least) {
            true => Some(letter),
            false => (row.lower_bound <= least).then(|| letter.to_ascii_lowercase()),
        };
        let letters: String = self.routings.iter().zip(LETTERS).filter_map(letter).collect();
        format!("{} {letters}", [lower, least].iter().dedup().join("-"))
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let options = args.search.options()?;
    let size = args.c.0.len() * args.n.0.len();
    if size > MAX_CELLS {
        bad_input!("{size} cells are beyond the limit of {MAX_CELLS}");
    }
    let per_row = size_of::<Row>() + if args.json { size_of::<Outcome>() } else { 0 };
    let per_ring = size_of::<Instance>() + size_of::<Ring>() + Routing::ALL.len() * per_row;
    // The list of rings grows by doubling, and its text is laid out in memory too.
    memory::require(2 * per_ring * size, format_args!("comparing {size} rings"))?;
    let vetted = |(&n, &c)| {
        let ring = Instance::all_to_all(n, c)?;
        require_searchable(&ring).map(|()| ring)
    };
    let instances: Vec<_> = iproduct!(&args.n.0, &args.c.0).map(vetted).try_collect()?;
    let options = options.library(&args.library.open()?);
    let (progress, began) = (Progress::new(), Instant::now());
    let overtime = Overtime::after(&options.settings.stop);
    let answer = |(done, ring): (usize, &Instance)| {
        let share = |limit: Duration| limit.saturating_sub(began.elapsed()) / (size - done) as u32;
        let time_limit = args.search.run.time_limit.map_or(DEFAULT_TIME_LIMIT, share);
        let (n, c) = (ring.nodes(), ring.capacity());
        let show =
            |routing| progress.show(format!("N={n}, C={c}: searching under {routing} routing"));
        let outcomes = compare(ring, &options, (time_limit, &overtime), &show)?;
        Ok(Ring {
            n,
            c,
            routings: outcomes.into_iter().map(|it| Row::new(it, args.json)).collect(),
        })
    };
    let rings = instances.iter().enumerate().map(answer).collect::<Result<Vec<_>>>()?;
    drop(progress);
    match (&rings[..], args.json) {
        ([ring], true) => console::print_json(&Document { format: 1, body: ring }),
        (_, true) => {
            console::print_json(&Document { format: 1, body: BTreeMap::from([("rings", &rings)]) })
        }
        ([ring], false) => console::print(|out| write_ring(out, ring)),
        (_, false) => console::print(|out| write_winners(out, &args.c.0, &rings)),
    }
    .map(|()| Exit::Ran)
}

fn write_winners(out: &mut dyn Write, capacities: &[usize], rings: &[Ring]) -> io::Result<()> {
    writeln!(out, "The fewest ADMs on the whole ring, and the routings that reach them.\n")?;
    let header = ["N".into()].into_iter().chain(capacities.iter().map(|c| format!("C={c}")));
    let line = |same: &[Ring]| {
        [same[0].n.to_string()].into_iter().chain(same.iter().map(Ring::winners)).collect()
    };
    let lines = [header.collect_vec()].into_iter().chain(rings.chunks(capacities.len()).map(line));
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

fn write_ring(out: &mut dyn Write, ring: &Ring) -> io::Result<()> {
    let Ring { n, c, routings: rows } = ring;
    writeln!(out, "N={n}, C={c}: one request for each ordered pair, on the whole ring.\n")?;
    let header = ["routing", "ADMs", "at least", "status", "wavelengths", "counted as"];
    let lines = [header.map(String::from).to_vec()].into_iter().chain(rows.iter().map(Row::cells));
    console::columns(out, &lines.collect_vec())?;
    let Some(least) = ring.least() else { return Ok(()) };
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
