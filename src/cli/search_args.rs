//! The flags that the searching commands share.

use std::path::PathBuf;
use std::time::Duration;

use ringgroom::{Error, Library, Options, Solver, Stop, Technique, program::PathCheck};

use super::choices::{described, one_of};
use super::console;
use super::exit::Result;
use super::signals::stop_on_signals;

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
    #[arg(long, value_parser = one_of(Solver::ALL))]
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
    #[command(flatten)]
    without: WithoutArgs,
}

#[derive(clap::Args)]
pub(super) struct WithoutArgs {
    /// Switch off parts of the engine
    #[arg(long, value_delimiter = ',', value_name = "TECHNIQUES", hide_short_help = true)]
    #[arg(value_parser = described(Technique::ALL, |it, value| value.help(it.about()).hide(it.about().is_empty())))]
    without: Vec<Technique>,
}

/// The flags of a command that checks, and does not search.
#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Give up checking after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    threads: ThreadArgs,
}

#[derive(clap::Args)]
struct ThreadArgs {
    /// The number of cores to use [default: all]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=Options::MAX_THREADS as i64))]
    threads: Option<u16>,
}

impl WithoutArgs {
    pub fn applied_to(&self, options: Options) -> Options {
        self.without.iter().copied().fold(options, Options::without)
    }
}

impl ThreadArgs {
    fn options(&self) -> Options {
        self.threads.into_iter().map(usize::from).fold(Options::new(), Options::threads)
    }
}

impl CheckArgs {
    /// Starts the clock. A signal ends the program, since half a check is worth nothing.
    pub fn options(&self) -> Options {
        self.threads.options().stop(Stop::new().child(self.time_limit))
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, 0 or more".into())
}

impl SearchArgs {
    /// As [`RunArgs::options`].
    pub fn options(&self) -> Result<(Options, Stop)> {
        let (options, stop) = self.run.options()?;
        Ok((self.without.applied_to(options).certify(self.certify).command(command_line()), stop))
    }
}

impl RunArgs {
    /// Starts the clock, and lets signals fire the options' stop instead of ending the program.
    pub fn options(&self) -> Result<(Options, Stop)> {
        let stop = stop_on_signals()?.child(self.time_limit);
        let options =
            self.threads.options().seed(self.seed).solver(self.solver.unwrap_or_default());
        Ok((options.stop(stop.clone()), stop))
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
        named.or_else(Library::default_folder).filter(|_| !self.no_library)
    }

    /// The library's files, which no output may replace.
    pub fn paths(&self) -> PathCheck {
        PathCheck::default().library(self.folder().as_deref())
    }

    pub fn open(&self) -> Result<Library> {
        let warn = |fault: &Error| console::pass_on("warning: skipped a library entry", fault);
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
            let quoted = shlex::try_quote(&word).ok().filter(|_| !is_plain);
            kept.push(quoted.map_or(word.clone(), Into::into));
        }
    }
    kept.join(" ")
}
