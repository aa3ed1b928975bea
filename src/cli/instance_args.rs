//! The flags that name an instance.

use std::path::{Path, PathBuf};

use ringgroom::{Instance, InstanceSpec, ReadOptions, Reading, Routing, read_instance};

use super::choices::one_of;
use super::console;
use super::exit::{Result, bad_input};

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
#[derive(clap::Args)]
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
    #[arg(long, value_parser = one_of(Routing::ALL))]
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

fn parse_parts(text: &str) -> Result<Vec<usize>> {
    let mut sizes = Vec::new();
    for word in text.split(',') {
        let (size, times) = word.split_once('^').unwrap_or((word, "1"));
        let [Ok(size), Ok(times @ 1..)] = [size, times].map(|it| it.trim().parse::<usize>()) else {
            bad_input!("--parts has {word:?} where a size such as 4 or 4^3 should be");
        };
        if times.saturating_add(sizes.len()) > Instance::MAX_NODES {
            bad_input!("--parts has more parts than the limit of {} nodes", Instance::MAX_NODES);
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
        let mut options = ReadOptions::new().sum_repeats(self.sum_repeats);
        options = self.ring.c.into_iter().fold(options, ReadOptions::capacity);
        options = self.ring.routing.into_iter().fold(options, ReadOptions::routing);
        options = self.sites.iter().fold(options, ReadOptions::sites);
        options = self.unit.iter().fold(options, ReadOptions::unit);
        options = self.amount_column.iter().fold(options, ReadOptions::amount_column);
        options = self.sheet.iter().fold(options, ReadOptions::sheet);
        let Reading { instance, notes, .. } = read_instance(file, &options)?;
        notes.iter().for_each(|note| console::pass_on("note", note));
        Ok(instance)
    }

    pub fn instance(&self) -> Result<Instance> {
        match &self.file {
            Some(file) => self.ring.spec()?.applied_to(self.read(file)?),
            None => self.ring.spec()?.instance(),
        }
    }
}

impl RingArgs {
    pub fn spec(&self) -> Result<InstanceSpec> {
        let mut spec = InstanceSpec::default();
        (spec.nodes, spec.order) = (self.n, self.order.clone());
        spec.parts = self.parts.as_deref().map(parse_parts).transpose()?;
        (spec.capacity, spec.routing) = (self.c, self.routing);
        (spec.wavelengths, spec.adms_per_wavelength) = (self.wavelengths, self.adms_per_wavelength);
        spec.whole_demands = self.whole_demands;
        Ok(spec)
    }
}
