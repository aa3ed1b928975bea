//! `ringgroom verify`.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use super::console;
use super::exit::Exit;
use super::limit::write_conclusion;
use super::output::count;
use super::progress::Progress;
use super::search_args::ThreadArgs;
use crate::bounds::{Limit, lower_bound};
use crate::io::limit::{is_limit, parse_limit};
use crate::io::open;
use crate::io::stated_result::{StatedResult, parse_result};
use crate::model::{Error, Result};
use crate::prove::proof::{is_argument, verify_argument, verify_stream};
use crate::questions::{Event, Options, verify_proof};
use crate::run::Stop;

/// Check a result, a proof folder or a limit's certificate. Exits with 0 if it is valid, and with 1 if not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ringgroom solve -n 9 -c 3 --proof t9 && ringgroom verify t9")]
pub(super) struct Args {
    /// A result file, a proof folder or its argument.gz, or the certificate of a limit
    path: PathBuf,
    #[command(flatten)]
    threads: ThreadArgs,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    if !args.path.is_dir() {
        return file(&args.path, args.threads.count()).map(|()| Exit::Ran);
    }
    let progress = Progress::new();
    let options = Options::new().threads(args.threads.count()).watch(move |event| {
        if let Event::CasesLeft(left) = event {
            progress.show(format!("cases left {left}"));
        }
    });
    let theorem = verify_proof(&args.path, &options)?;
    drop(options);
    console::print(|out| writeln!(out, "{}{theorem}", theorem.method())).map(|()| Exit::Ran)
}

fn file(path: &Path, threads: usize) -> Result<()> {
    let mut reader = open(path)?;
    let start = reader.fill_buf().map_err(|cause| Error::reading(path, cause))?;
    if is_argument(start) {
        let ruling = match path.is_file() {
            true => verify_argument(path, None, (threads, &Stop::new()), &|_| {})?,
            false => verify_stream(reader, &Stop::new())?,
        };
        return console::print(|out| writeln!(out, "The referee checked the argument. {ruling}"));
    }
    match is_limit(start) {
        true => limit_file(&parse_limit(reader, path)?),
        false => result_file(parse_result(reader, path)?, path),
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

fn result_file(stated: StatedResult, path: &Path) -> Result<()> {
    let Some(design) = stated.design else {
        let (path, status) = (path.display(), stated.status);
        return Err(Error::Invalid(format!(
            "{path} says {status} and holds no design, so nothing in it can be checked; only a \
             proof folder (--proof) shows that no design exists"
        )));
    };
    let (instance, adms) = (design.instance(), design.adms());
    let counted = lower_bound(instance);
    console::print(|out| {
        let wavelengths = count(design.design().wavelengths(), "wavelength");
        writeln!(out, "Valid: a design for {instance}, with {adms} ADMs on {wavelengths}.")?;
        writeln!(
            out,
            "Checked: each request is served exactly once and in an allowed direction, no link is \
             overloaded, any caps are kept, and the cost is as stated."
        )?;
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
