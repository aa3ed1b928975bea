//! `ringgroom verify`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ringgroom::{Error, Event, Limit, StatedResult, Verified, lower_bound, verify};

use super::console;
use super::exit::Result;
use super::instance_args::RingArgs;
use super::limit::write_conclusion;
use super::output::count;
use super::progress::Progress;
use super::search_args::CheckArgs;

/// How long after its time limit a check that has not noticed it is given up.
const PATIENCE: Duration = Duration::from_millis(500);
/// How often the program looks whether the check has ended. No one notices this much delay.
const TICK: Duration = Duration::from_millis(2);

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

pub(super) fn run(args: Args) -> Result<()> {
    let (spec, progress) = (args.ring.spec()?, Arc::new(Progress::new()));
    let shown = progress.clone();
    let options = args.check.options().watch(move |event| match event {
        Event::CasesLeft(left) => shown.show_now_and_then(|| format!("cases left {left}")),
        Event::CasesBegun(case) => shown.show(format!("at case {case}")),
        _ => {}
    });
    // A read from a pipe heeds no time limit, so the check has a thread that the program can leave behind.
    let spawned = std::thread::Builder::new().spawn(move || verify(&args.path, &spec, &options));
    let failure = |cause: &str| Error::Failure(cause.into());
    let check = spawned.map_err(|cause| failure(&format!("cannot start a thread: {cause}")))?;
    let limit = args.check.time_limit.map_or(Duration::MAX, |it| it.saturating_add(PATIENCE));
    let began = Instant::now();
    while !check.is_finished() && began.elapsed() < limit {
        std::thread::sleep(TICK);
    }
    progress.clear();
    if !check.is_finished() {
        return Err(failure("the check was out of time, and shows nothing either way"));
    }
    let verified = check.join().map_err(|_| failure("a bug: the check panicked"))??;
    if let Verified::Design(stated) = &verified {
        stated.notes().iter().for_each(|note| console::pass_on("note", note));
    }
    console::print(|out| match &verified {
        Verified::Proof(theorem) => writeln!(out, "{}{theorem}", theorem.method()),
        Verified::Argument(ruling) => writeln!(out, "The referee checked the argument. {ruling}"),
        Verified::Limit(limit) => write_limit(out, limit),
        Verified::Design(stated) => write_design(out, stated),
        #[allow(unreachable_patterns, reason = "outside the crate, the enum is open")]
        _ => writeln!(out, "Valid."),
    })
}

fn write_limit(out: &mut dyn Write, limit: &Limit) -> io::Result<()> {
    let (blocks, nodes) = (count(limit.blocks().len(), "block"), limit.nodes());
    writeln!(out, "Valid: a fractional gadget of {blocks} on {nodes} nodes.")?;
    writeln!(
        out,
        "Checked in exact arithmetic: each block is admissible, each length weighs at least 1, \
         the ratio is as stated, and the lower bound is at most the formula's."
    )?;
    write_conclusion(out, limit)
}

fn write_design(out: &mut dyn Write, stated: &StatedResult) -> io::Result<()> {
    let Some(design) = stated.design() else { return Ok(()) };
    let (instance, adms) = (design.instance(), design.adms());
    let wavelengths = count(design.design().wavelengths(), "wavelength");
    writeln!(out, "Valid: a design for {instance}, with {adms} ADMs on {wavelengths}.")?;
    writeln!(
        out,
        "Checked: each request is served exactly once and in an allowed direction, no link is \
         overloaded, any caps are kept, and the cost is {}.",
        if stated.stated_adms().is_some() { "as stated" } else { "counted" }
    )?;
    if let Some(listed) = stated.adms_of_node_sets() {
        write!(out, "The file has node sets, for which an assignment was found: `plan` lists it.")?;
        if listed > adms {
            write!(out, " It needs only {adms} of their {listed} ADMs.")?;
        }
        writeln!(out)?;
    }
    write!(out, "A design alone does not prove a lower bound. ")?;
    let counted = lower_bound(instance);
    let (lower, source) = (counted.adms(), counted.source());
    match stated.stated_lower_bound().filter(|&stated| stated > lower) {
        Some(stated) => writeln!(
            out,
            "The stated bound {stated} is NOT checked: counting gives {lower}, and more needs a \
             proof folder (--proof)."
        ),
        None if lower == adms => {
            writeln!(out, "But {source} gives {adms}, so this one is optimal.")
        }
        None => writeln!(out, "By {source}, at least {lower} ADMs are needed."),
    }
}
