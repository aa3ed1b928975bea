//! A design as a CSV plan: for each wavelength, a row for each ADM and a row for each demand.

use std::collections::HashMap;
use std::io::{self, Write};

use itertools::Itertools;

use crate::model::{CheckedDesign, Instance, Trip, printable};

const HEADER: [&str; 8] =
    ["wavelength", "direction", "item", "site", "from", "to", "units", "demand_units"];

/// A spreadsheet runs a cell that begins like a formula, even in quotes. An apostrophe stops that.
/// A name's own apostrophe gets one too, so that removing the first always gives the name back.
/// A terminal obeys control characters, so all but line breaks are spelled out.
fn as_text(name: String) -> String {
    let is_live =
        name.trim_start().starts_with(['=', '+', '-', '@', '\'']) || name.starts_with('\n');
    format!("{}{}", if is_live { "'" } else { "" }, name.split('\n').map(printable).join("\n"))
}

fn pair(instance: &Instance, trip: Trip) -> (usize, usize) {
    let (from, to) = (trip.from(), trip.to());
    if from < to || instance.routing().is_directed() { (from, to) } else { (to, from) }
}

/// Writes the design as CSV: for each wavelength, a row for each ADM and a row for each demand.
pub fn write_plan(out: &mut dyn Write, design: &CheckedDesign) -> io::Result<()> {
    let instance = design.instance();
    let names: Vec<String> = (0..instance.nodes()).map(|v| as_text(instance.name(v))).collect();
    let large = instance.demands().filter(|demand| demand.units > 1);
    let sizes: HashMap<_, _> = large.map(|d| ((d.from, d.to), d.units)).collect();
    // The names are quoted where any usual separator would cut them, and so start a new cell.
    let has_separator = names.iter().any(|name| name.contains(';'));
    let style =
        if has_separator { csv::QuoteStyle::NonNumeric } else { csv::QuoteStyle::Necessary };
    let mut plan = csv::WriterBuilder::new().quote_style(style).from_writer(out);
    let mut write = |row: [&str; 8]| {
        plan.write_record(row).map_err(|error| match error.into_kind() {
            // The caller tells a closed pipe by its kind, which csv's own conversion hides.
            csv::ErrorKind::Io(cause) => cause,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    write(HEADER)?;
    for (index, block) in design.design().blocks().enumerate() {
        let (index, direction) = (index.to_string(), &*block.direction.to_string());
        for node in block.nodes() {
            write([&index, direction, "adm", &names[node], "", "", "", ""])?;
        }
        for &trip in block.trips {
            let (from, to) = (&names[trip.from()], &names[trip.to()]);
            let size = sizes.get(&pair(instance, trip)).unwrap_or(&1).to_string();
            write([&index, direction, "demand", "", from, to, &trip.units().to_string(), &size])?;
        }
    }
    plan.flush()
}
