//! The referee: it checks an *argument* that every design needs so many ADMs.
//!
//! It uses the standard library alone and shares no code with the search, so this folder is all
//! that a reader must trust. `claim.rs` defines the problem, and `docs/referee.md` gives an order
//! in which to read the files, with worked examples.
//!
//! Suppose that some design costs less than the claim says. The argument narrows it down in four
//! steps, until nothing is left:
//!
//! 1. its *profile*, the sizes of its blocks (`counting.rs`, `profiles.rs`, `coverage.rs`);
//! 2. its *pattern*, the node sets of its blocks (`by_blocks.rs` or `by_nodes.rs`);
//! 3. its *ring order*, the position of each node (`ring_orders.rs`);
//! 4. its *assignment*, the block of each request (`assignment.rs`).
//!
//! At each step the referee lists the possibilities itself, so the argument cannot leave one out.
//! For each of them, the stream either says "go down" to the next step, or gives a *witness* that
//! rules it out and that is checked by arithmetic.

mod assignment;
mod by_blocks;
mod by_nodes;
mod case;
mod claim;
mod counting;
mod coverage;
mod crossing_orders;
mod cuts;
mod fields;
mod halves;
mod heading;
mod pattern;
mod profiles;
mod refusal;
mod ring_orders;
mod room;
mod routes;
mod ruling;
mod set;
mod stream;
mod watched;
mod witnesses;

use std::io::BufRead;

use case::CaseCheck;
pub(crate) use claim::Claim;
use coverage::Coverage;
pub(crate) use heading::Heading;
use refusal::{Checked, ensure};
pub(crate) use ruling::Ruling;
use stream::Stream;

/// Checks that the cases of the stream cover its claim, and checks each case that `takes` accepts
/// by its heading. It gives up when `goes_on` is false.
pub(crate) fn check(
    input: &mut dyn BufRead,
    takes: &mut dyn FnMut(&Heading) -> bool,
    goes_on: &dyn Fn() -> bool,
) -> Result<Ruling, String> {
    let mut stream = Stream::new(input, goes_on);
    let mut coverage = Coverage::default();
    let claim = read_claim(&mut stream).map_err(|fault| stream.locate(&fault))?;
    let cases_checked = check_cases(&claim, &mut stream, &mut coverage, takes)
        .map_err(|fault| stream.locate(&fault))?;

    let counted = counting::starting_bound(&claim);
    profiles::visit_all(&claim, counted.adms, &mut |sizes| coverage.require(sizes))?;
    Ok(Ruling { claim, counted, cases: coverage.cases(), cases_checked })
}

fn read_claim(stream: &mut Stream) -> Checked<Claim> {
    ensure!(stream.advance()?, "the stream is empty");
    Claim::read(stream.fields("")?)
}

/// Reads the stream to its end, and enters every case in `coverage`. Returns the number of cases
/// that it has checked. The records of the others are skipped.
fn check_cases(
    claim: &Claim,
    stream: &mut Stream,
    coverage: &mut Coverage,
    takes: &mut dyn FnMut(&Heading) -> bool,
) -> Checked<usize> {
    let mut cases_checked = 0;
    let mut has_line = stream.advance()?;
    while has_line {
        let heading = Heading::read(stream.fields(Heading::START)?, claim)?;
        let is_taken = takes(&heading);
        coverage.add(&heading)?;
        if is_taken {
            let refute = if heading.is_by_nodes { by_nodes::refute } else { by_blocks::refute };
            refute(&mut CaseCheck::new(claim, &heading, stream))?;
            cases_checked += 1;
            has_line = stream.advance()?;
        } else {
            has_line = stream.skip_to(Heading::START)?;
        }
    }
    Ok(cases_checked)
}
