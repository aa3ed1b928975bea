//! A sheet as SVG, with plain attributes only, which every viewer keeps.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::geometry::Point;
use super::marks::{Anchor, Label, Mark};
use super::sheet::{Canvas, Figure};

/// Text for XML, and for the labels of Graphviz, which reads entities too.
pub(super) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn pair(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

pub(super) fn write(out: &mut String, sheet: &Canvas) -> fmt::Result {
    let (heading, panel) = (sheet.heading.size, sheet.panel_size());
    let (width, height) = (heading.x.ceil(), (heading.y + panel.y * sheet.rows() as f64).ceil());
    writeln!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\">"
    )?;
    writeln!(out, "<title>{}</title>", escaped(&sheet.title))?;
    // Without a background, the picture would vanish on a dark page.
    writeln!(out, r##"<rect width="{width}" height="{height}" fill="#ffffff"/>"##)?;
    let mut write_figure = |class: &str, figure: &Figure, corner: Point| {
        let shift = pair(corner - figure.top_left);
        writeln!(out, r#"<g class="{class}" transform="translate({shift})">"#)?;
        figure.marks.iter().try_for_each(|mark| writeln!(out, "{}", element(mark)))?;
        writeln!(out, "</g>")
    };
    write_figure("heading", &sheet.heading, Point::default())?;
    for (index, figure) in sheet.panels.iter().enumerate() {
        let (row, column) = ((index / sheet.columns) as f64, (index % sheet.columns) as f64);
        let corner = Point::new(column * panel.x, heading.y + row * panel.y);
        write_figure("wavelength", figure, corner)?;
    }
    writeln!(out, "</svg>")
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Line(curve, pen) => {
            let ([a, b, c, d], ink, width) = (curve.0.map(pair), pen.ink.hex(), pen.width);
            let dots = if pen.is_dotted { r#" stroke-dasharray="1 2""# } else { "" };
            format!(
                r#"<path d="M{a} C{b} {c} {d}" fill="none" stroke="{ink}" stroke-width="{width:.1}"{dots}/>"#
            )
        }
        Mark::Polygon(corners, ink) => {
            let points = corners.iter().copied().map(pair).join(" ");
            format!(r#"<polygon points="{points}" fill="{}"/>"#, ink.hex())
        }
        Mark::Disc { centre: Point { x, y }, radius, ink } => {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{}"/>"#, ink.hex())
        }
        Mark::Label(text) => text_element(text),
    }
}

fn text_element(text: &Label) -> String {
    let (Label { size, degrees, .. }, Point { x, y }) = (text, text.baseline());
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let mut style =
        format!(r#"font-size="{size}" text-anchor="{anchor}" fill="{}""#, text.ink.hex());
    if text.is_bold {
        style += r#" font-weight="bold""#;
    }
    if *degrees != 0.0 {
        style += &format!(r#" transform="rotate({degrees:.1} {x:.1} {y:.1})""#);
    }
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escaped(&text.words))
}
