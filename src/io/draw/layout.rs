//! Where things go in one panel. The ring's centre is the origin, and node 0 is at the top.
//!
//! The ring grows with its nodes, so that type keeps its size. Names stand outside the ring, loads
//! on it and requests inside it, so these three never meet.

use std::f64::consts::TAU;

use itertools::Itertools;

use super::geometry::{Curve, Point};
use super::marks::{Anchor, text_width};
use super::picture::{Panel, Picture};
use crate::model::Trip;

pub(super) const CAPTION_SIZE: f64 = 11.0;
pub(super) const NAME_SIZE: f64 = 10.0;
pub(super) const NUMBER_SIZE: f64 = 8.5;
pub(super) const MARGIN: f64 = 10.0;
pub(super) const ARROW_LENGTH: f64 = 7.0;
const LEAST_RADIUS: f64 = 62.0;
/// What a link needs beside its load's figures: its two nodes, and some line to see.
const LINK_ROOM: f64 = 24.0;
/// From a node's centre to its name, and to the end of a request.
const NAME_GAP: f64 = 9.0;
const REQUEST_GAP: f64 = 6.0;
/// How far a chord near the ring is pulled inwards. Its middle moves half as far.
const LEAST_BOW: f64 = 40.0;
const MOST_BOW: f64 = 56.0;
const TWIN_BOW: f64 = 12.0;
/// Beyond this many nodes, level names near the top of the ring would run into each other.
const MOST_LEVEL_NAMES: usize = 10;
/// Names up to this wide, such as numbers, are level on any ring.
const SHORT_NAME: f64 = 2.0 * NAME_SIZE;
/// The places along a request that are tried for its label, the best first.
const LABEL_PLACES: [f64; 9] = [0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8];
/// A label this far from all else is clear.
const LABEL_CLEARANCE: f64 = 9.0;
/// A panel with more requests is a tangle wherever its labels go, and the search for places is slow.
const MOST_UNTANGLED: usize = 200;

pub(super) struct Layout {
    nodes: usize,
    radius: f64,
    has_radial_names: bool,
    /// The panel's corners.
    pub top_left: Point,
    pub bottom_right: Point,
}

pub(super) struct NamePlace {
    pub at: Point,
    pub anchor: Anchor,
    /// Clockwise.
    pub degrees: f64,
}

impl Layout {
    /// For a format that cannot turn text, the ring grows until level names stand clear.
    pub fn new(picture: &Picture<'_>, may_turn_names: bool) -> Self {
        let nodes = picture.names.len();
        let widths = picture.names.iter().map(|name| text_width(name, NAME_SIZE)).collect_vec();
        let load = picture.panels.iter().flat_map(|panel| &panel.loads).max().unwrap_or(&0);
        let link = LINK_ROOM + text_width(&load.to_string(), NUMBER_SIZE);
        let busiest = picture.panels.iter().map(|panel| panel.trips.len()).max().unwrap_or(0);
        let for_requests = LEAST_RADIUS * (busiest as f64 / 6.0).sqrt().clamp(1.0, 3.0);
        let is_crowded = nodes > MOST_LEVEL_NAMES && widths.iter().any(|&w| w > SHORT_NAME);
        // Near the top, the names of nodes 1 and 2 are the closest in height.
        let drop = (TAU / nodes as f64).cos() - (2.0 * TAU / nodes as f64).cos();
        let for_names = if is_crowded && !may_turn_names { NAME_SIZE / drop } else { 0.0 };
        let mut layout = Self {
            nodes,
            radius: (nodes as f64 * link / TAU).max(for_requests).max(for_names),
            has_radial_names: is_crowded && may_turn_names,
            top_left: Point::default(),
            bottom_right: Point::default(),
        };
        let captions = picture.panels.iter().map(|panel| text_width(&panel.caption, CAPTION_SIZE));
        let half_caption = captions.fold(0.0, f64::max) / 2.0;
        layout
            .include(Point::default(), Point::new(layout.radius.max(half_caption), layout.radius));
        for (node, width) in widths.into_iter().enumerate() {
            let NamePlace { at, anchor, degrees } = layout.name(node);
            let along = Point::towards(degrees.to_radians()).turned() * width;
            let start = at - along * anchor.fraction();
            for end in [start, start + along] {
                layout.include(end, Point::new(NAME_SIZE, NAME_SIZE) * 0.5);
            }
        }
        layout.top_left.y -= 2.0 * CAPTION_SIZE;
        layout
    }

    fn include(&mut self, centre: Point, reach: Point) {
        let reach = reach + Point::new(MARGIN, MARGIN);
        let (low, high) = (centre - reach, centre + reach);
        self.top_left = Point::new(self.top_left.x.min(low.x), self.top_left.y.min(low.y));
        self.bottom_right =
            Point::new(self.bottom_right.x.max(high.x), self.bottom_right.y.max(high.y));
    }

    fn angle(&self, node: usize) -> f64 {
        TAU * node as f64 / self.nodes as f64
    }

    pub fn caption(&self) -> Point {
        Point::new(0.0, self.top_left.y + MARGIN + CAPTION_SIZE / 2.0)
    }

    pub fn node(&self, node: usize) -> Point {
        Point::towards(self.angle(node)) * self.radius
    }

    pub fn link(&self, link: usize) -> Curve {
        Curve::arc(self.radius, self.angle(link), self.angle(link + 1))
    }

    pub fn name(&self, node: usize) -> NamePlace {
        let outwards = Point::towards(self.angle(node));
        let at = outwards * (self.radius + NAME_GAP);
        let is_on_the_right = 2 * node < self.nodes;
        let anchor = if is_on_the_right { Anchor::Start } else { Anchor::End };
        if self.has_radial_names {
            let degrees =
                self.angle(node).to_degrees() - if is_on_the_right { 90.0 } else { 270.0 };
            return NamePlace { at, anchor, degrees };
        }
        let is_at_a_pole = (2 * node).is_multiple_of(self.nodes);
        let lift = if is_at_a_pole && self.nodes > MOST_LEVEL_NAMES { 0.9 } else { 0.4 };
        let at = at + Point::new(0.0, outwards.y * NAME_SIZE * lift);
        NamePlace { at, anchor: if is_at_a_pole { Anchor::Middle } else { anchor }, degrees: 0.0 }
    }

    /// A chord that bows inwards, clear of the links. Two that join the same nodes bow apart.
    pub fn request(&self, panel: &Panel<'_>, trip: Trip) -> Curve {
        let (start, end) = (self.node(trip.from()), self.node(trip.to()));
        let middle = (start + end) * 0.5;
        // The shortest chords bow less, and so stay under the longer ones.
        let bow = (0.7 * (end - start).length()).clamp(LEAST_BOW, MOST_BOW).min(self.radius / 2.0);
        let mut pull = middle * (1.0 - bow * middle.length() / self.radius.powi(2));
        if panel.trips.iter().any(|back| (back.to(), back.from()) == (trip.from(), trip.to())) {
            pull = pull + (end - start).unit().turned() * TWIN_BOW;
        }
        let clear_of = |node: Point| node + (pull - node).unit() * REQUEST_GAP;
        Curve::bent(clear_of(start), pull, clear_of(end))
    }
}

/// A place on each curve for its label, away from the other curves and the earlier labels.
pub(super) fn label_places(curves: &[Curve]) -> Vec<Point> {
    if curves.len() > MOST_UNTANGLED {
        return curves.iter().map(|curve| curve.at(0.5)).collect();
    }
    let trace = |curve: &Curve| (0..=40).map(|step| curve.at(f64::from(step) / 40.0)).collect_vec();
    let traces = curves.iter().map(trace).collect_vec();
    let mut places: Vec<Point> = Vec::new();
    for (own, curve) in curves.iter().enumerate() {
        let crowding = |place: &Point| {
            let overlap = |other: &Point, room: f64| (room - (*other - *place).length()).max(0.0);
            let others = traces[..own].iter().chain(&traces[own + 1..]).flatten();
            let by_curves = others.map(|point| overlap(point, LABEL_CLEARANCE)).fold(0.0, f64::max);
            let by_labels = places.iter().map(|label| overlap(label, 1.6 * LABEL_CLEARANCE));
            by_curves + 4.0 * by_labels.sum::<f64>()
        };
        let tried = LABEL_PLACES.map(|t| curve.at(t)).map(|place| (crowding(&place), place));
        places.extend(tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1));
    }
    places
}
