//! A picture as a Graphviz graph: a subgraph for each wavelength, with an edge for each link and
//! for each request. Nodes are pinned and edges carry their curves, as no layout engine draws rings
//! in a given order.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::geometry::{Curve, Point};
use super::layout::{
    ARROW_LENGTH, CAPTION_SIZE, Layout, NAME_SIZE, NUMBER_SIZE, NamePlace, label_places,
};
use super::marks::{Ink, Pen, text_width};
use super::picture::{Panel, Picture};
use super::sheet::wrapped;
use super::svg;

fn escaped(text: &str) -> String {
    svg::escaped(text).replace('\\', r"\\")
}

pub(super) fn write(out: &mut String, picture: &Picture<'_>) -> fmt::Result {
    let layout = Layout::new(picture, false);
    let size = layout.bottom_right - layout.top_left;
    let lines = |text: &str| wrapped(text, CAPTION_SIZE, size.x * picture.columns as f64);
    let heading = lines(&picture.title).into_iter().chain(lines(&picture.legend()));
    let heading = heading.map(|line| escaped(&line)).join(r"\n");
    writeln!(
        out,
        r#"digraph design {{
graph [layout=nop2, outputorder=edgesfirst, pad=0.2,
  fontname=Helvetica, fontsize={CAPTION_SIZE}, labelloc=t, label="{heading}\n "];
node [fontname=Helvetica, fontsize={NAME_SIZE}, fixedsize=true, label=""];
edge [fontname=Helvetica, fontsize={NUMBER_SIZE}, arrowsize=0.6];"#
    )?;
    for (index, panel) in picture.panels.iter().enumerate() {
        let (row, column) = ((index / picture.columns) as f64, (index % picture.columns) as f64);
        let origin = Point::new(column * size.x, row * size.y);
        let subgraph = Subgraph { picture, layout: &layout, panel, origin };
        writeln!(out, "subgraph wavelength_{} {{", panel.number)?;
        subgraph.write_nodes(out)?;
        subgraph.write_links(out)?;
        subgraph.write_requests(out)?;
        writeln!(out, "}}")?;
    }
    writeln!(out, "}}")
}

struct Subgraph<'a> {
    picture: &'a Picture<'a>,
    layout: &'a Layout,
    panel: &'a Panel<'a>,
    origin: Point,
}

impl Subgraph<'_> {
    fn place(&self, point: Point) -> String {
        let Point { x, y } = self.origin + point;
        format!("{x:.1},{:.1}", -y)
    }

    fn id(&self, node: usize) -> String {
        format!("w{}n{}", self.panel.number, node % self.picture.names.len())
    }

    fn curve(&self, curve: Curve) -> String {
        curve.0.map(|point| self.place(point)).join(" ")
    }

    fn label(&self, value: usize, at: Point) -> String {
        format!(
            r#", label=<<table border="0" cellpadding="0" cellspacing="0" bgcolor="white"><tr><td>{value}</td></tr></table>>, lp="{}""#,
            self.place(at)
        )
    }

    fn write_nodes(&self, out: &mut String) -> fmt::Result {
        let Panel { number, caption, has_adm, .. } = self.panel;
        let at = self.place(self.layout.caption());
        writeln!(
            out,
            r#"  w{number} [shape=plain, fixedsize=false, fontsize={CAPTION_SIZE}, label="{caption}", pos="{at}"];"#
        )?;
        for (node, (name, &has_adm)) in self.picture.names.iter().zip(has_adm).enumerate() {
            let look = match has_adm {
                true => r#"class=adm, shape=square, width=0.11, fillcolor=black, fontname="Helvetica-Bold""#.into(),
                false => format!(
                    r#"shape=circle, width=0.08, fillcolor=white, color="{0}", fontcolor="{0}""#,
                    Ink::DARK.hex()
                ),
            };
            let NamePlace { at, anchor, .. } = self.layout.name(node);
            let to_middle = (0.5 - anchor.fraction()) * text_width(name, NAME_SIZE);
            let [centre, beside] =
                [self.layout.node(node), at + Point::new(to_middle, 0.0)].map(|p| self.place(p));
            let (id, name) = (self.id(node), escaped(name));
            writeln!(
                out,
                r#"  {id} [{look}, style=filled, pos="{centre}", xlabel="{name}", xlp="{beside}"];"#
            )?;
        }
        Ok(())
    }

    fn write_links(&self, out: &mut String) -> fmt::Result {
        let numbered = self.panel.numbered_links();
        for (link, &load) in self.panel.loads.iter().enumerate() {
            let Pen { ink, width, is_dotted } =
                Pen::for_link(load, self.picture.instance.capacity());
            let curve = self.layout.link(link);
            let rest = match numbered.contains(&link) {
                true => self.label(load, curve.at(0.5)),
                false if is_dotted => ", style=dotted".into(),
                false => String::new(),
            };
            let (from, to, ink, curve) =
                (self.id(link), self.id(link + 1), ink.hex(), self.curve(curve));
            writeln!(
                out,
                r#"  {from} -> {to} [class=link, load={load}, dir=none, color="{ink}", penwidth={width:.1}, pos="{curve}"{rest}];"#
            )?;
        }
        Ok(())
    }

    fn write_requests(&self, out: &mut String) -> fmt::Result {
        let trips = self.panel.trips;
        let curves = trips.iter().map(|&trip| self.layout.request(self.panel, trip)).collect_vec();
        for ((trip, &curve), place) in trips.iter().zip(&curves).zip(label_places(&curves)) {
            let [start, first, second, tip] = curve.0;
            let shape = match self.picture.has_arrows() {
                true => {
                    let base = tip + (second - tip).unit() * ARROW_LENGTH;
                    let shaft = self.curve(Curve([start, first, second, base]));
                    format!(r#"pos="e,{} {shaft}""#, self.place(tip))
                }
                false => format!(r#"dir=none, pos="{}""#, self.curve(curve)),
            };
            let (from, to, units) = (self.id(trip.from()), self.id(trip.to()), trip.units());
            let label = if units > 1 { self.label(units, place) } else { String::new() };
            writeln!(out, "  {from} -> {to} [class=request, units={units}, {shape}{label}];")?;
        }
        Ok(())
    }
}
