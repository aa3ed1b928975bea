//! Does this proof folder prove its claim?

use std::path::Path;

use super::{Event, Options};
use crate::model::Result;
use crate::prove::proof::{Theorem, verify};

/// Checks a proof folder, of which nothing is trusted, and returns what it proves.
/// [`Error::Invalid`](crate::Error::Invalid) names the first fault. Of the options it uses the
/// threads, the watcher, the time limit and the stop signal; being stopped is a failure.
///
/// ```
/// use ringgroom::{Instance, Options, solve, verify_proof};
///
/// # let scratch = tempfile::tempdir().unwrap();
/// # let folder = scratch.path().join("t9");
/// solve(&Instance::all_to_all(9, 3)?, &Options::new().proof(&folder))?;
///
/// let theorem = verify_proof(&folder, &Options::new())?;
/// assert_eq!((theorem.lower_bound(), theorem.adms()), (Some(21), Some(21)));
/// assert!(theorem.to_string().ends_with("A(3,9) = 21."));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn verify_proof(folder: impl AsRef<Path>, options: &Options) -> Result<Theorem> {
    let settings = options.start_clock();
    let on_progress = |left| options.tell(Event::CasesLeft(left));
    verify(folder.as_ref(), settings.threads, &settings.stop, &on_progress)
}
