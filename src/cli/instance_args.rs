//! The flags that name an instance.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console;
use crate::io::instance::parse_order;
use crate::io::source::{ReadOptions, Reading, read_instance};
use crate::model::{Instance, MAX_NODES, Result, Routing, bad_input};

#[derive(clap::Args)]
#[command(next_help_heading = "Instance")]
pub(super) struct InstanceArgs {
    /// An instance in JSON or from CSPLib, or with -c a traffic file or a graph
    #[arg(group = "graph")]
    file: Option<PathBuf>,
    /// The number of nodes: every pair exchanges one request (T_N)
    #[arg(short, group = "graph", allow_negative_numbers = true)]
    n: Option<usize>,
    /// A complete multipartite graph, dealt round the ring: 4,4,4 or 4^3
    #[arg(long, group = "graph", value_name = "SIZES")]
    parts: Option<String>,
    /// The same, with the part of each ring position spelled out: ABCABCACBACB
    #[arg(long, group = "graph")]
    order: Option<String>,
    /// The clockwise order of a traffic table's sites: Oslo,Bergen,Bodo [default: the file's]
    #[arg(long, value_name = "NAMES", conflicts_with_all = ["n", "parts", "order"])]
    sites: Option<String>,
    /// Divide a traffic file's amounts by X, exactly, and round up
    #[arg(long, value_name = "X", allow_negative_numbers = true, conflicts_with_all = ["n", "parts", "order"])]
    unit: Option<String>,
    /// Add up the rows of a pair that a traffic file lists more than once
    #[arg(long, conflicts_with_all = ["n", "parts", "order"])]
    sum_repeats: bool,
    /// The column of a list, or the attribute of a graph's edges, that holds the amounts
    #[arg(long, value_name = "NAME", conflicts_with_all = ["n", "parts", "order"])]
    amount_column: Option<String>,
    /// The sheet of a workbook, or the layer of a Net2Plan file
    #[arg(long, visible_alias = "layer", value_name = "NAME", conflicts_with_all = ["n", "parts", "order"])]
    sheet: Option<String>,
    /// The grooming factor: the most requests on one link of one wavelength
    #[arg(short, allow_negative_numbers = true)]
    c: Option<usize>,
    /// How requests travel [default: symmetric-shortest, or the file's]
    #[arg(long, value_parser = routing_parser())]
    routing: Option<Routing>,
    /// Allow at most W wavelengths
    #[arg(long, value_name = "W")]
    wavelengths: Option<usize>,
    /// Allow at most P ADMs on one wavelength
    #[arg(long, value_name = "P")]
    adms_per_wavelength: Option<usize>,
    /// Keep each demand on one wavelength
    #[arg(long)]
    whole_demands: bool,
}

pub(super) fn routing_parser() -> impl TypedValueParser<Value = Routing> {
    let named =
        |name: String| Routing::ALL.into_iter().find(|r| r.name() == name).unwrap_or_default();
    PossibleValuesParser::new(Routing::ALL.map(Routing::name)).map(named)
}

fn parse_parts(text: &str) -> Result<Vec<usize>> {
    let mut sizes = Vec::new();
    for word in text.split(',') {
        let (size, times) = word.split_once('^').unwrap_or((word, "1"));
        let (Ok(size), Ok(times @ 1..)) =
            (size.trim().parse::<usize>(), times.trim().parse::<usize>())
        else {
            bad_input!("--parts has {word:?} where a size such as 4 or 4^3 should be");
        };
        if times.saturating_add(sizes.len()) > MAX_NODES {
            bad_input!("--parts has more parts than the limit of {MAX_NODES} nodes");
        }
        sizes.extend(std::iter::repeat_n(size, times));
    }
    Ok(sizes)
}

impl InstanceArgs {
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn read(&self, file: &Path) -> Result<Instance> {
        let options = ReadOptions {
            capacity: self.c,
            routing: self.routing,
            sites: self.sites.clone(),
            unit: self.unit.clone(),
            sums_repeats: self.sum_repeats,
            amount_column: self.amount_column.clone(),
            sheet: self.sheet.clone(),
        };
        let Reading { instance, notes } = read_instance(file, &options)?;
        notes.iter().for_each(|note| console::say(format_args!("note: {note}")));
        Ok(instance)
    }

    pub fn instance(&self) -> Result<Instance> {
        let mut instance = match (self, self.c) {
            (Self { file: Some(file), .. }, _) => self.read(file)?,
            (Self { n: Some(n), .. }, Some(c)) => Instance::all_to_all(*n, c)?,
            (Self { parts: Some(parts), .. }, Some(c)) => {
                Instance::multipartite(&parse_parts(parts)?, c)?
            }
            (Self { order: Some(order), .. }, Some(c)) => {
                Instance::from_order(&parse_order(order)?, c)?
            }
            (Self { n: None, parts: None, order: None, .. }, _) => {
                bad_input!(
                    "name an instance: -n N, --parts SIZES or --order LETTERS with -c C, or a file"
                )
            }
            _ => bad_input!("the grooming factor is missing: add -c C"),
        };
        if let Some(routing) = self.routing {
            instance = instance.with_routing(routing)?;
        }
        instance = instance.with_caps(self.wavelengths, self.adms_per_wavelength)?;
        Ok(if self.whole_demands { instance.with_whole_demands(true) } else { instance })
    }
}
