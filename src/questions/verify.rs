//! Is what this file or folder states true?

use std::io::BufRead;
use std::path::Path;

use super::read_design::design_in;
use super::{Event, Options};
use crate::bounds::Limit;
use crate::io::limit::{is_limit, parse_limit};
use crate::io::open;
use crate::io::stated_result::StatedResult;
use crate::model::{Error, InstanceSpec, Result, bad_input};
use crate::prove::proof::{self, Theorem, is_argument, verify_argument, verify_stream};

/// What [`verify`] has found to be valid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verified {
    /// A proof folder.
    Proof(Theorem),
    /// An argument for the referee, with the referee's ruling in words.
    Argument(String),
    /// The certificate of a limit.
    Limit(Limit),
    /// A result or a list of blocks. It has a design, and only that is checked.
    Design(Box<StatedResult>),
}

/// Checks whatever is at `path`: as [`verify_proof`], [`read_limit`](crate::read_limit) or
/// [`read_design`](crate::read_design) does, or a proof's `argument.gz` alone. Only a design may
/// come with a `spec`.
pub fn verify(path: impl AsRef<Path>, spec: &InstanceSpec, options: &Options) -> Result<Verified> {
    let path = path.as_ref();
    let require_no_spec = || {
        if *spec != InstanceSpec::default() {
            bad_input!("a proof or a certificate states its own question: name no instance");
        }
        Ok(())
    };
    if path.is_dir() {
        require_no_spec()?;
        return verify_proof(path, options).map(Verified::Proof);
    }
    let (settings, mut reader) = (options.start_clock(), open(path)?);
    let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
    if is_argument(start) {
        require_no_spec()?;
        let on_begun = |before: usize| options.tell(Event::CasesBegun(before + 1));
        let ruling = match path.is_file() {
            true => verify_argument(path, None, settings.threads(), &on_begun)?,
            false => verify_stream(reader, &settings.stop, &on_begun)?,
        };
        return Ok(Verified::Argument(ruling.to_string()));
    }
    if is_limit(start) {
        require_no_spec()?;
        return parse_limit(reader, path).map(Verified::Limit);
    }
    let stated = design_in(&mut reader, path, spec, options)?;
    if stated.design().is_none() {
        return Err(Error::Invalid(format!(
            "{} says {} and holds no design, so nothing in it can be checked; only a proof \
             folder (the option `proof`) shows that no design exists",
            path.display(),
            stated.stated_status()
        )));
    }
    Ok(Verified::Design(stated.into()))
}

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
    proof::verify(folder.as_ref(), settings.threads(), &on_progress)
}
