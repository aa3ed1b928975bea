//! The flags that the searching commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use super::claims::Claims;
use super::console;
use super::signals::stop_on_signals;
use crate::library::{Library, default_folder, is_library_file, require_storable};
use crate::model::{Error, Result, bad_input};
use crate::prove::proof::Evidence;
use crate::questions::Options;
use crate::questions::search::Settings;
use crate::run::{MAX_THREADS, Stop, Technique, Techniques};
use crate::sat::Solver;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct RunArgs {
    /// Stop after this long, with the best so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    threads: ThreadArgs,
    /// The seed of all random choices. With one thread, a run that finishes repeats exactly
    #[arg(long, default_value_t = 0, value_name = "S")]
    seed: u64,
    /// The SAT solver [default: cadical, if it is built in]
    #[arg(long, value_parser = PossibleValuesParser::new(["cadical", "varisat"]).map(solver_named))]
    solver: Option<Solver>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchArgs {
    #[command(flatten)]
    pub run: RunArgs,
    /// Check the proof of each refutation as it is made, and keep nothing
    #[arg(long)]
    pub certify: bool,
    /// Switch off parts of the engine
    #[arg(long, value_delimiter = ',', value_name = "TECHNIQUES", value_parser = str::parse::<Technique>, hide_short_help = true)]
    without: Vec<Technique>,
}

/// The flags of a command that checks, and does not search.
#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Give up checking after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    threads: ThreadArgs,
}

#[derive(clap::Args)]
struct ThreadArgs {
    /// The number of cores to use [default: all]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS as i64))]
    threads: Option<u16>,
}

impl ThreadArgs {
    fn count(&self) -> usize {
        self.threads.map_or_else(|| Settings::default().threads, usize::from)
    }
}

impl CheckArgs {
    /// Starts the clock. A signal ends the program, since half a check is worth nothing.
    pub fn settings(&self) -> Settings {
        let stop = Stop::new().child(self.time_limit);
        Settings { threads: self.threads.count(), stop, ..Settings::default() }
    }
}

fn solver_named(name: String) -> Solver {
    if name == "varisat" { Solver::Varisat } else { Solver::Cadical }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, 0 or more".into())
}

pub(super) fn techniques_without(unwanted: &[Technique]) -> Techniques {
    unwanted.iter().fold(Techniques::all(), |set, &technique| set.without(technique))
}

impl SearchArgs {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::new();
        (options.settings, options.command) = (self.settings()?, Some(command_line()));
        Ok(options)
    }

    pub fn settings(&self) -> Result<Settings> {
        Ok(Settings {
            techniques: techniques_without(&self.without),
            evidence: if self.certify { Evidence::Checked } else { Evidence::None },
            ..self.run.settings()?
        })
    }
}

impl RunArgs {
    /// Starts the clock, and lets signals stop the search instead of the program.
    pub fn settings(&self) -> Result<Settings> {
        let solver = self.solver.unwrap_or_default();
        solver.backend()?;
        Ok(Settings {
            threads: self.threads.count(),
            seed: self.seed,
            solver,
            stop: stop_on_signals()?.child(self.time_limit),
            ..Settings::default()
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Library")]
pub(super) struct LibraryArgs {
    /// The folder of your own designs [default: ringgroom/library in your data folder]
    #[arg(long, env = "RINGGROOM_LIBRARY", value_name = "DIR", value_parser = clap::builder::OsStringValueParser::new())]
    library: Option<std::ffi::OsString>,
    /// Use no stored design and no stored bound, and store nothing
    #[arg(long)]
    no_library: bool,
}

impl LibraryArgs {
    fn folder(&self) -> Option<PathBuf> {
        let named = self.library.as_ref().filter(|folder| !folder.is_empty()).map(PathBuf::from);
        named.or_else(default_folder).filter(|_| !self.no_library)
    }

    /// The library's files, which no output may replace.
    pub fn claims(&self) -> Claims {
        Claims::default().folder(self.folder().as_deref(), is_library_file)
    }

    pub fn require_storable(&self) -> Result<()> {
        match self.folder() {
            Some(folder) => require_storable(&folder),
            None => bad_input!("there is no library to add to: name one with --library"),
        }
    }

    pub fn open(&self) -> Result<Library> {
        let warn =
            |fault: &Error| console::say(format_args!("warning: skipped a library entry: {fault}"));
        match self.folder() {
            Some(folder) => Library::open(folder, warn),
            None if self.no_library => Ok(Library::default()),
            None => Ok(Library::shipped()),
        }
    }
}

/// The command line as it is kept with a stored design, without the user's own paths.
pub(super) fn command_line() -> String {
    const PATH_FLAGS: [&str; 6] =
        ["--library", "-o", "--output", "--plan", "--proof", "--checkpoint"];
    let mut words = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut kept = vec!["ringgroom".to_owned()];
    while let Some(word) = words.next() {
        if PATH_FLAGS.contains(&&*word) {
            words.next();
        } else if !PATH_FLAGS.iter().any(|flag| word.starts_with(flag)) {
            let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-,.^:/".contains(c));
            kept.push(
                shlex::try_quote(&word).ok().filter(|_| !is_plain).map_or(word.clone(), Into::into),
            );
        }
    }
    kept.iter().join(" ")
}
