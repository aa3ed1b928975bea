//! `ringgroom verify`.

use std::io::BufRead;
use std::path::PathBuf;
use std::sync::Arc;

use super::console;
use super::design_args::Given;
use super::exit::Exit;
use super::instance_args::RingArgs;
use super::limit::write_conclusion;
use super::output::count;
use super::progress::Progress;
use super::search_args::CheckArgs;
use crate::bounds::{Limit, LowerBound, lower_bound};
use crate::io::limit::{is_limit, parse_limit};
use crate::io::open;
use crate::model::{Error, Result, bad_input};
use crate::prove::proof::{Theorem, interrupted, is_argument, verify_argument, verify_stream};
use crate::questions::{Event, Options, verify_proof};
use crate::run::Overtime;

/// Check a design, a proof folder or a limit's certificate. Exits with 0 if it is valid, and with 1 if not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom solve -n 9 -c 3 --proof t9 && ringgroom verify t9")]
pub(super) struct Args {
    /// A result file, a list of blocks (with -c), a proof folder or its argument.gz, or the certificate of a limit
    path: PathBuf,
    #[command(flatten)]
    check: CheckArgs,
    #[command(flatten)]
    ring: RingArgs,
}

/// What a check has shown.
enum Valid {
    Proof(Theorem),
    /// The referee's ruling.
    Argument(String),
    Limit(Limit),
    Design(Given, LowerBound),
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let (mut options, progress) = (Options::new(), Arc::new(Progress::new()));
    options.settings = args.check.settings();
    // Reading a file and the arithmetic of a certificate poll no signal.
    let (overtime, shown) = (Overtime::after(&options.settings.stop), progress.clone());
    let checked = overtime.run(move || args.check(options, &shown));
    progress.clear();
    match checked?.ok_or_else(interrupted)? {
        Valid::Proof(theorem) => {
            console::print(|out| writeln!(out, "{}{theorem}", theorem.method()))
        }
        Valid::Argument(ruling) => {
            console::print(|out| writeln!(out, "The referee checked the argument. {ruling}"))
        }
        Valid::Limit(limit) => limit_file(&limit),
        Valid::Design(given, counted) => design_file(&given, &counted),
    }
    .map(|()| Exit::Ran)
}

impl Args {
    fn require_no_instance(&self) -> Result<()> {
        if self.ring != RingArgs::default() {
            bad_input!("a proof or a certificate states its own question: leave out its flags");
        }
        Ok(())
    }

    fn check(&self, options: Options, progress: &Arc<Progress>) -> Result<Valid> {
        let (path, shown) = (&*self.path, progress.clone());
        let options = options.watch(move |event| {
            if let Event::CasesLeft(left) = event {
                shown.show_now_and_then(|| format!("cases left {left}"));
            }
        });
        if path.is_dir() {
            self.require_no_instance()?;
            return verify_proof(path, &options).map(Valid::Proof);
        }
        let mut reader = open(path)?;
        let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
        if is_argument(start) {
            self.require_no_instance()?;
            let (threads, stop) = (options.settings.threads, &options.settings.stop);
            let on_begun = |before: usize| progress.show(format!("at case {}", before + 1));
            let ruling = match path.is_file() {
                true => verify_argument(path, None, (threads, stop), &on_begun)?,
                false => verify_stream(reader, stop, &on_begun)?,
            };
            return Ok(Valid::Argument(ruling.to_string()));
        }
        if is_limit(start) {
            self.require_no_instance()?;
            return parse_limit(reader, path).map(Valid::Limit);
        }
        let given = Given::read(reader, path, &self.ring, &options)?.map_err(|status| {
            Error::Invalid(format!(
                "{} says {status} and holds no design, so nothing in it can be checked; only a \
                 proof folder (--proof) shows that no design exists",
                path.display()
            ))
        })?;
        let counted = lower_bound(given.design.instance());
        Ok(Valid::Design(given, counted))
    }
}

fn limit_file(limit: &Limit) -> Result<()> {
    console::print(|out| {
        let (blocks, nodes) = (count(limit.blocks().len(), "block"), limit.nodes());
        writeln!(out, "Valid: a fractional gadget of {blocks} on {nodes} nodes.")?;
        writeln!(
            out,
            "Checked in exact arithmetic: each block is admissible, each length weighs at least 1, \
             the ratio is as stated, and the lower bound is at most the formula's."
        )?;
        write_conclusion(out, limit)
    })
}

fn design_file(stated: &Given, counted: &LowerBound) -> Result<()> {
    let design = &stated.design;
    let (instance, adms) = (design.instance(), design.adms());
    console::print(|out| {
        let wavelengths = count(design.design().wavelengths(), "wavelength");
        writeln!(out, "Valid: a design for {instance}, with {adms} ADMs on {wavelengths}.")?;
        writeln!(
            out,
            "Checked: each request is served exactly once and in an allowed direction, no link is \
             overloaded, any caps are kept, and the cost is {}.",
            if stated.states_cost { "as stated" } else { "counted" }
        )?;
        if let Some(listed) = stated.adms_of_node_sets {
            let spare =
                (listed > adms).then(|| format!(" It needs only {adms} of their {listed} ADMs."));
            let spare = spare.unwrap_or_default();
            writeln!(
                out,
                "The file has node sets, for which an assignment was found: `plan` lists it.{spare}"
            )?;
        }
        write!(out, "A design alone does not prove a lower bound. ")?;
        match stated.lower_bound.filter(|&stated| stated > counted.adms()) {
            Some(stated) => writeln!(
                out,
                "The stated bound {stated} is NOT checked: counting gives {}, and more needs a \
                 proof folder (--proof).",
                counted.adms()
            ),
            None if counted.adms() == adms => {
                writeln!(out, "But {} gives {adms}, so this one is optimal.", counted.source())
            }
            None => writeln!(
                out,
                "By {}, at least {} ADMs are needed.",
                counted.source(),
                counted.adms()
            ),
        }
    })
}
