//! What a picture says, apart from how it looks.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::model::{BaseForm, Block, CheckedDesign, Instance, Result, Routing, Trip, bad_input};

/// Beyond these a picture is of no use to the eye, and too much for TeX.
const MAX_NODES: usize = 256;
const MAX_PANELS: usize = 500;
const MAX_TRIPS: usize = 10_000;
const LONGEST_NAME: usize = 40;

pub(super) struct Picture<'a> {
    pub instance: &'a Instance,
    pub title: String,
    pub names: Vec<String>,
    pub panels: Vec<Panel<'a>>,
    pub columns: usize,
}

/// One wavelength.
pub(super) struct Panel<'a> {
    pub number: usize,
    pub caption: String,
    pub has_adm: Vec<bool>,
    /// The load of each link, from link 0. A path has one link fewer than a ring.
    pub loads: Vec<usize>,
    pub trips: &'a [Trip],
}

impl<'a> Picture<'a> {
    /// The wavelengths that `only` picks; or else the base blocks of `form`, or all. They stand in
    /// rows of `columns` or in a sheet of a fair shape.
    pub fn new(
        checked: &'a CheckedDesign,
        only: Option<RangeInclusive<usize>>,
        form: Option<&BaseForm>,
        columns: Option<usize>,
    ) -> Result<Self> {
        let (instance, design) = (checked.instance(), checked.design());
        let (nodes, all) = (instance.nodes(), design.wavelengths());
        if nodes > MAX_NODES {
            bad_input!("{nodes} nodes are beyond a picture's limit of {MAX_NODES}");
        }
        let (first, last) = only.map_or((0, all - 1), RangeInclusive::into_inner);
        if last >= all {
            bad_input!("there is no wavelength {last}: the design has 0 to {}", all - 1);
        }
        let images = |index| form?.images_of(index);
        let blocks = design.blocks().enumerate().take(last + 1).skip(first);
        let blocks =
            blocks.filter(|&(index, _)| form.is_none() || images(index).is_some()).collect_vec();
        let trips = blocks.iter().map(|(_, block)| block.trips.len()).sum();
        for (count, things, limit) in
            [(blocks.len(), "wavelengths", MAX_PANELS), (trips, "requests", MAX_TRIPS)]
        {
            if count > limit {
                bad_input!(
                    "{count} {things} are beyond a picture's limit of {limit}: pick some \
                     wavelengths with the option `only`"
                );
            }
        }
        let plural = if all == 1 { "" } else { "s" };
        let part = match form {
            _ if blocks.len() == all => String::new(),
            Some(form) => format!(", the images of these base blocks under {}", form.group()),
            None => format!(" ({} shown)", blocks.len()),
        };
        let panel = |(index, block)| Panel::new(instance, index, images(index), block);
        let adms = checked.adms();
        Ok(Self {
            instance,
            title: format!("{instance}: {adms} ADMs on {all} wavelength{plural}{part}"),
            names: (0..nodes).map(|node| label(&instance.name(node))).collect(),
            columns: columns.unwrap_or((2 * blocks.len()).isqrt().clamp(3, 6)).min(blocks.len()),
            panels: blocks.into_iter().map(panel).collect(),
        })
    }

    /// A request that goes there and back has no direction to show.
    pub fn has_arrows(&self) -> bool {
        self.instance.routing() != Routing::Unidirectional
    }

    pub fn legend(&self) -> String {
        let requests = match self.instance.routing() {
            Routing::Unidirectional => "Chord: a request, carried right round the ring",
            Routing::Shortest | Routing::Free => {
                "Arrow: a request, carried in its wavelength's direction"
            }
            Routing::SymmetricShortest | Routing::Path => "Arrow: a request, carried clockwise",
        };
        let has_units = self.panels.iter().flat_map(|panel| panel.trips).any(|t| t.units() > 1);
        let units = if has_units { ", with its units if more than 1" } else { "" };
        format!(
            "Square: an ADM. {requests}{units}. Number on the ring: the load from one ADM to the \
             next. Black link: full. Dotted: idle."
        )
    }
}

impl<'a> Panel<'a> {
    /// The links that show their load. It changes only at an ADM, so from one ADM to the next only
    /// the middle link does, and the ring stays a line.
    pub fn numbered_links(&self) -> Vec<usize> {
        let nodes = self.has_adm.len();
        let adms = self.has_adm.iter().positions(|&has_adm| has_adm).collect_vec();
        let middle =
            |(from, to): (&usize, &usize)| (from + (to + nodes - from - 1) % nodes / 2) % nodes;
        let middles = adms.iter().circular_tuple_windows().map(middle);
        middles.filter(|&link| self.loads.get(link).is_some_and(|&load| load > 0)).collect()
    }

    fn new(instance: &Instance, number: usize, images: Option<usize>, block: Block<'a>) -> Self {
        let (nodes, routing, adms) = (instance.nodes(), instance.routing(), block.nodes());
        let mut loads = vec![0; nodes - usize::from(routing == Routing::Path)];
        for trip in block.trips {
            // Each routing has this route from the trip's own start, whichever end is the lower.
            let mut routes = routing.routes(nodes, trip.from(), trip.to());
            let route = routes.find(|r| r.from == trip.from() && r.direction == block.direction);
            for link in route.expect("a checked trip has a route").links(nodes) {
                loads[link] += trip.units();
            }
        }
        let remark = match images {
            Some(images @ 2..) => format!(", one of {images}"),
            _ if routing.is_directed() => format!(", {}", block.direction),
            _ => String::new(),
        };
        Self {
            number,
            caption: format!("Wavelength {number}{remark}: {} ADMs", adms.len()),
            has_adm: (0..nodes).map(|node| adms.contains(&node)).collect(),
            loads,
            trips: block.trips,
        }
    }
}

/// A name on one line. A long one loses its middle, since its end often tells it from the others.
fn label(name: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || "\u{fffe}\u{ffff}".contains(c);
    let letters =
        name.split(is_gap).filter(|word| !word.is_empty()).join(" ").chars().collect_vec();
    if letters.len() <= LONGEST_NAME {
        return letters.into_iter().collect();
    }
    let (start, end) = (&letters[..LONGEST_NAME / 2], &letters[letters.len() - LONGEST_NAME / 3..]);
    start.iter().chain(&['.'; 3]).chain(end).collect()
}
