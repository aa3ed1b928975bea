//! The referee: it checks an *argument* that every design needs so many ADMs.
//!
//! It uses the standard library alone and shares no code with the search, so this folder is all
//! that a reader must trust. The problem is defined in `claim.rs`. The argument narrows a supposed
//! cheaper design down step by step:
//!
//! 1. its *profile*, the sizes of its blocks (`counting.rs`, `coverage.rs`);
//! 2. its *pattern*, their node sets (`by_blocks.rs` or `by_nodes.rs`, and `pattern.rs`);
//! 3. its ring order (`rings.rs`);
//! 4. the block of each request (`seating.rs`).
//!
//! At each step the referee lists the possibilities itself, so none can be left out. For each, the
//! stream says "go down" or gives a witness, which is checked by arithmetic.

mod by_blocks;
mod by_nodes;
mod case;
mod claim;
mod counting;
mod coverage;
mod pattern;
mod rings;
mod seating;
mod stream;

use std::fmt;
use std::io::BufRead;

use case::Case;
pub(crate) use case::Heading;
pub(crate) use claim::Claim;
use coverage::Coverage;
use stream::{Checked, Stream, ensure};

/// What a stream has shown. It is a theorem once every case has been checked.
pub(crate) struct Ruling {
    pub claim: Claim,
    /// Counting rules out the costs below this, by the rule that is named.
    pub counted: (usize, &'static str),
    pub cases: usize,
    pub cases_checked: usize,
}

/// Checks that the cases of the stream cover its claim, and checks each case that `takes` accepts
/// by its heading. It gives up when `goes_on` is false.
pub(crate) fn check(
    input: &mut dyn BufRead,
    takes: &mut dyn FnMut(&Heading) -> bool,
    goes_on: &dyn Fn() -> bool,
) -> Result<Ruling, String> {
    let mut stream = Stream::new(input, goes_on);
    let mut coverage = Coverage::default();
    let (claim, cases_checked) = check_cases(&mut stream, &mut coverage, takes)
        .map_err(|fault| format!("line {}: {fault}", stream.line_number))?;
    let counted = counting::starting_bound(&claim);
    counting::each_profile(&claim, counted.0, &mut |sizes| coverage.require(sizes))?;
    Ok(Ruling { claim, counted, cases: coverage.cases, cases_checked })
}

fn check_cases(
    stream: &mut Stream,
    coverage: &mut Coverage,
    takes: &mut dyn FnMut(&Heading) -> bool,
) -> Checked<(Claim, usize)> {
    ensure!(stream.advance()?, "the stream is empty");
    let claim = Claim::read(stream.fields("")?)?;
    let mut cases_checked = 0;
    let mut has_line = stream.advance()?;
    while has_line {
        let heading = Heading::read(stream.fields("case ")?, &claim)?;
        let is_taken = takes(&heading);
        coverage.add(&heading)?;
        if is_taken {
            let refute = if heading.is_by_nodes { by_nodes::refute } else { by_blocks::refute };
            refute(&mut Case::new(&claim, &heading, stream))?;
            cases_checked += 1;
        }
        has_line = stream.advance()?;
        while has_line && !is_taken && !stream.begins_with("case ") {
            has_line = stream.advance()?;
        }
    }
    Ok((claim, cases_checked))
}

impl Ruling {
    /// What the bound rests on.
    pub fn grounds(&self) -> String {
        let (counted, rule) = self.counted;
        let start = format!("Counting gives {counted}, by {rule}");
        match self.cases {
            _ if counted >= self.claim.lower_bound => format!("{start}."),
            0 => format!("{start}, and no block sizes fit a cost below the claim."),
            cases => format!("{start}, and {cases} case(s) rule out the costs from there on."),
        }
    }
}

impl fmt::Display for Ruling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { claim, cases, cases_checked, .. } = self;
        if cases_checked < cases {
            write!(f, "Checked {cases_checked} of {cases} cases. If the others hold too, {claim}")
        } else {
            write!(f, "{}\nTheorem: {claim}", self.grounds())
        }
    }
}
