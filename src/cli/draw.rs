//! `ringgroom draw`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use ringgroom::{DrawOptions, PictureFormat, draw, program::Destination};

use super::choices::described;
use super::console;
use super::design_args::DesignArgs;
use super::exit::{Result, bad_input};

/// Draw a design as SVG, TikZ or DOT: a small ring for each wavelength
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ringgroom solve -n 9 -c 3 -o t9.json && ringgroom draw t9.json -o t9.svg"
)]
pub(super) struct Args {
    /// Write to this .svg, .tex or .dot file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the file's extension; svg on standard output]
    #[arg(long, value_parser = described(PictureFormat::ALL, |format, value| match format {
        PictureFormat::Tikz => value.alias("tex"),
        _ => value,
    }))]
    format: Option<PictureFormat>,
    /// Draw only these wavelengths, counted from 0: 3 or 0..11
    #[arg(long, value_name = "RANGE", value_parser = wavelengths)]
    only: Option<RangeInclusive<usize>>,
    /// Draw every wavelength of a symmetric design, and not only its base blocks
    #[arg(long)]
    all_blocks: bool,
    /// The number of rings in a row
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u8).range(1..=10))]
    columns: Option<u8>,
    #[command(flatten)]
    design: DesignArgs,
}

fn wavelengths(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a wavelength such as 3, or a rising range such as 0..11".into()),
    }
}

pub(super) fn run(args: &Args) -> Result<()> {
    let output = args.output.as_deref();
    args.design.paths().output("-o", output)?;
    let is_file = output.is_some_and(|path| Destination::of(path).is_replaced());
    let by_name =
        output.and_then(PictureFormat::of_file).or((!is_file).then_some(PictureFormat::Svg));
    let Some(format) = args.format.or(by_name) else {
        bad_input!("the picture's file must end in .svg, .tex or .dot, unless --format is given");
    };
    let mut options = DrawOptions::default();
    (options.format, options.only) = (format, args.only.clone());
    (options.all_blocks, options.columns) = (args.all_blocks, args.columns.map(usize::from));
    let picture = draw(&args.design.design()?, &options)?;
    console::print_to(output, |out| out.write_all(picture.as_bytes()))
}
