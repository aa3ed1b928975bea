//! What a stream has shown, and the words in which the referee says so.

use std::fmt;

use super::claim::Claim;
use super::counting::CountingBound;

/// The cases of a stream cover its claim. That is a theorem once every case has been checked.
pub(crate) struct Ruling {
    pub claim: Claim,
    /// The costs below this bound need no case.
    pub counted: CountingBound,
    pub cases: usize,
    pub cases_checked: usize,
}

impl Ruling {
    /// What the bound rests on.
    pub fn grounds(&self) -> String {
        let CountingBound { adms, rule } = self.counted;
        let start = format!("Counting gives {adms}, by {rule}");
        if adms >= self.claim.lower_bound {
            format!("{start}.")
        } else if self.cases == 0 {
            format!("{start}, and no block sizes fit a cost below the claim.")
        } else {
            format!("{start}, and {} case(s) rule out the costs from there on.", self.cases)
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
