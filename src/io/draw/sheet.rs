//! A picture as marks: a heading, and a figure for each wavelength.

use itertools::Itertools;

use super::geometry::{Curve, Point};
use super::layout::{
    ARROW_LENGTH, CAPTION_SIZE, Layout, MARGIN, NAME_SIZE, NUMBER_SIZE, NamePlace, label_places,
};
use super::marks::{Anchor, Ink, Label, Mark, Pen, text_width};
use super::picture::{Panel, Picture};

const TITLE_SIZE: f64 = 13.0;
const LINE_SPACING: f64 = 1.4;
const ADM_SIDE: f64 = 8.0;
/// Even one small panel gets a heading of a readable width.
const LEAST_WIDTH: f64 = 320.0;

pub(super) struct Figure {
    pub top_left: Point,
    pub size: Point,
    pub marks: Vec<Mark>,
}

pub(super) struct Canvas {
    pub title: String,
    /// As wide as the sheet.
    pub heading: Figure,
    /// All of one size, and at least one.
    pub panels: Vec<Figure>,
    pub columns: usize,
}

impl Canvas {
    pub fn new(picture: &Picture<'_>) -> Self {
        let layout = Layout::new(picture, true);
        let (top_left, size) = (layout.top_left, layout.bottom_right - layout.top_left);
        let figure = |panel| Figure { top_left, size, marks: marks(picture, &layout, panel) };
        Self {
            title: picture.title.clone(),
            heading: heading(picture, LEAST_WIDTH.max(size.x * picture.columns as f64)),
            panels: picture.panels.iter().map(figure).collect(),
            columns: picture.columns,
        }
    }

    pub fn panel_size(&self) -> Point {
        self.panels[0].size
    }

    pub fn rows(&self) -> usize {
        self.panels.len().div_ceil(self.columns)
    }
}

/// The text in lines that fit the width.
pub(super) fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let join = |line: String, word: String| match format!("{line} {word}") {
        longer if text_width(&longer, size) <= width => Ok(longer),
        _ => Err((line, word)),
    };
    text.split(' ').map(String::from).coalesce(join).collect()
}

fn heading(picture: &Picture<'_>, width: f64) -> Figure {
    let (mut marks, mut y) = (Vec::new(), MARGIN);
    let parts = [(&picture.title, TITLE_SIZE, true), (&picture.legend(), NAME_SIZE, false)];
    for (text, size, is_bold) in parts {
        for line in wrapped(text, size, width - 2.0 * MARGIN) {
            let text = Label::new(line, Point::new(MARGIN, y + size / 2.0), size);
            marks.push(Mark::Label(Label { anchor: Anchor::Start, is_bold, ..text }));
            y += LINE_SPACING * size;
        }
    }
    Figure { top_left: Point::default(), size: Point::new(width, y), marks }
}

/// Later marks cover earlier ones.
fn marks(picture: &Picture<'_>, layout: &Layout, panel: &Panel<'_>) -> Vec<Mark> {
    let mut marks = vec![Mark::Label(Label::new(&panel.caption, layout.caption(), CAPTION_SIZE))];
    for (link, &load) in panel.loads.iter().enumerate() {
        marks.push(Mark::Line(layout.link(link), Pen::for_link(load, picture.instance.capacity())));
    }
    for link in panel.numbered_links() {
        marks.extend(number(panel.loads[link], layout.link(link).at(0.5)));
    }
    let curves = panel.trips.iter().map(|&trip| layout.request(panel, trip)).collect_vec();
    for &curve in &curves {
        marks.push(Mark::Line(curve, Pen::REQUEST));
        marks.extend(picture.has_arrows().then(|| arrowhead(curve)));
    }
    for (trip, place) in panel.trips.iter().zip(label_places(&curves)) {
        if trip.units() > 1 {
            marks.extend(number(trip.units(), place));
        }
    }
    for (node, (name, &has_adm)) in picture.names.iter().zip(&panel.has_adm).enumerate() {
        let centre = layout.node(node);
        let corners = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)];
        let square = corners.map(|(x, y)| centre + Point::new(x, y) * ADM_SIDE);
        let disc = |radius, ink| Mark::Disc { centre, radius, ink };
        match has_adm {
            true => marks.push(Mark::Polygon(square.into(), Ink::BLACK)),
            false => marks.extend([disc(3.0, Ink::DARK), disc(2.2, Ink::WHITE)]),
        }
        let NamePlace { at, anchor, degrees } = layout.name(node);
        let (text, ink) =
            (Label::new(name, at, NAME_SIZE), if has_adm { Ink::BLACK } else { Ink::DARK });
        marks.push(Mark::Label(Label { anchor, degrees, ink, is_bold: has_adm, ..text }));
    }
    marks
}

/// A number in a gap of the line that it belongs to.
fn number(value: usize, centre: Point) -> [Mark; 2] {
    let text = Label::new(value.to_string(), centre, NUMBER_SIZE);
    let radius = text_width(&text.words, NUMBER_SIZE).hypot(NUMBER_SIZE) / 2.0 + 0.3;
    [Mark::Disc { centre, radius, ink: Ink::WHITE }, Mark::Label(text)]
}

fn arrowhead(curve: Curve) -> Mark {
    let [.., handle, tip] = curve.0;
    let back = (handle - tip).unit() * ARROW_LENGTH;
    let side = back.turned() * 0.36;
    Mark::Polygon(vec![tip, tip + back + side, tip + back - side], Pen::REQUEST.ink)
}
