//! The flags that name an instance.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console;
use crate::io::instance::parse_order;
use crate::io::source::{ReadOptions, Reading, read_instance};
use crate::model::{Error, Instance, MAX_NODES, Result, Routing, bad_input};

#[derive(clap::Args)]
#[command(next_help_heading = "Instance")]
pub(super) struct InstanceArgs {
    /// An instance in JSON or from CSPLib, or with -c a traffic file or a graph
    #[arg(group = "graph")]
    file: Option<PathBuf>,
    #[command(flatten)]
    ring: RingArgs,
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
}

/// All but a file.
#[derive(clap::Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Instance")]
pub(super) struct RingArgs {
    /// The number of nodes: every pair exchanges one request (T_N)
    #[arg(short, group = "graph", allow_negative_numbers = true)]
    n: Option<usize>,
    /// A complete multipartite graph, dealt round the ring: 4,4,4 or 4^3
    #[arg(long, group = "graph", value_name = "SIZES")]
    parts: Option<String>,
    /// The same, with the part of each ring position spelled out: ABCABCACBACB
    #[arg(long, group = "graph")]
    order: Option<String>,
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
            capacity: self.ring.c,
            routing: self.ring.routing,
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
        match &self.file {
            Some(file) => self.ring.applied_to(self.read(file)?),
            None => self.ring.instance(None),
        }
    }
}

impl RingArgs {
    /// T_N for `usual_nodes`, if no flag names a graph.
    pub fn instance(&self, usual_nodes: Option<usize>) -> Result<Instance> {
        let c = || {
            self.c.ok_or_else(|| Error::Input("the grooming factor is missing: add -c C".into()))
        };
        self.applied_to(match (&self.parts, &self.order, self.n.or(usual_nodes)) {
            (Some(parts), ..) => Instance::multipartite(&parse_parts(parts)?, c()?)?,
            (_, Some(order), _) => Instance::from_order(&parse_order(order)?, c()?)?,
            (.., Some(nodes)) => Instance::all_to_all(nodes, c()?)?,
            _ => bad_input!(
                "name an instance: -n N, --parts SIZES or --order LETTERS with -c C, or a file"
            ),
        })
    }

    /// For a file that states its own instance: the flags may repeat it, but not change it.
    pub fn require_agreement(&self, stated: &Instance) -> Result<()> {
        let (n, c, routing) = (self.n, self.c.or(Some(stated.capacity())), self.routing);
        let names_graph = n.is_some() || self.parts.is_some() || self.order.is_some();
        let graph = Self { c, ..self.clone() }.instance(Some(stated.nodes()))?;
        let agrees = (!names_graph
            || (graph.nodes(), graph.traffic()) == (stated.nodes(), stated.traffic()))
            && c == Some(stated.capacity())
            && routing.is_none_or(|routing| routing == stated.routing())
            && self.applied_to(stated.clone())? == *stated;
        if !agrees {
            bad_input!("the file is about {stated}, and the flags say otherwise: leave them out");
        }
        Ok(())
    }

    fn applied_to(&self, mut instance: Instance) -> Result<Instance> {
        if let Some(routing) = self.routing {
            instance = instance.with_routing(routing)?;
        }
        instance = instance.with_caps(self.wavelengths, self.adms_per_wavelength)?;
        Ok(if self.whole_demands { instance.with_whole_demands(true) } else { instance })
    }
}
