//! A sheet as a LaTeX document. Each wavelength is a `tikzpicture` of its own, so that pages can
//! break between rows, and one can be copied into a paper.

use std::fmt::{self, Write};

use itertools::Itertools;

use super::geometry::Point;
use super::marks::{Anchor, Label, Mark};
use super::sheet::{Canvas, Figure};

/// Well within TeX's largest length, and small enough for a page to fit in its memory.
const MAX_PAGE_HEIGHT: f64 = 3000.0;

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '"' => r"\textquotedbl{}".into(),
        '\'' => r"\textquotesingle{}".into(),
        '`' => r"\textasciigrave{}".into(),
        // Two of these in a row would be set as a dash or a quotation mark.
        '-' | '<' | '>' | ',' => format!("{c}{{}}"),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

fn pair(point: Point) -> String {
    format!("({:.1},{:.1})", point.x, point.y)
}

pub(super) fn write(out: &mut String, sheet: &Canvas) -> fmt::Result {
    write_preamble(out, sheet)?;
    writeln!(out, r"\begin{{document}}")?;
    let heading = std::slice::from_ref(&sheet.heading);
    for row in [heading].into_iter().chain(sheet.panels.chunks(sheet.columns)) {
        writeln!(out, r"\hbox{{%")?;
        row.iter().try_for_each(|figure| write_figure(out, figure))?;
        writeln!(out, r"}}\penalty0\nointerlineskip")?;
    }
    writeln!(out, r"\end{{document}}")
}

fn write_preamble(out: &mut String, sheet: &Canvas) -> fmt::Result {
    let (heading, panel) = (sheet.heading.size, sheet.panel_size());
    let rows = (MAX_PAGE_HEIGHT / panel.y).floor().clamp(1.0, sheet.rows() as f64);
    // The spare points take up the rounding of each figure's size.
    let (width, height) = (heading.x + 2.0, heading.y + rows * panel.y + 4.0);
    writeln!(
        out,
        r"\documentclass{{article}}
\usepackage[paperwidth={width:.0}pt,paperheight={height:.0}pt,margin=0pt]{{geometry}}
\usepackage{{iftex,tikz}}
\pagestyle{{empty}}
\ifPDFTeX
\usepackage[T1]{{fontenc}}"
    )?;
    let words = sheet.panels[0].marks.iter().filter_map(|mark| match mark {
        Mark::Label(text) => Some(text.words.chars()),
        _ => None,
    });
    // A letter that pdfLaTeX lacks would stop it. Its number takes its place, in two rows.
    for letter in words.flatten().filter(|c| !c.is_ascii()).sorted_unstable().dedup() {
        let code = format!("{:04X}", u32::from(letter));
        let (upper, lower) = code.split_at(code.len() / 2);
        let stand_in = format!(r"\scalebox{{0.45}}{{\shortstack{{{upper}\\{lower}}}\,}}");
        writeln!(
            out,
            r"\ifcsname u8:\detokenize{{{letter}}}\endcsname\else\DeclareUnicodeCharacter{{{code}}}{{{stand_in}}}\fi"
        )?;
    }
    writeln!(out, r"\fi")
}

fn write_figure(out: &mut String, figure: &Figure) -> fmt::Result {
    writeln!(out, r"\begin{{tikzpicture}}[x=1pt,y=-1pt,inner sep=0pt,outer sep=0pt]")?;
    let [from, to] = [figure.top_left, figure.top_left + figure.size].map(pair);
    writeln!(out, r"\useasboundingbox {from} rectangle {to};")?;
    figure.marks.iter().try_for_each(|mark| writeln!(out, "{};", command(mark)))?;
    writeln!(out, r"\end{{tikzpicture}}%")
}

fn command(mark: &Mark) -> String {
    match mark {
        Mark::Line(curve, pen) => {
            let ([a, b, c, d], ink, width) = (curve.0.map(pair), pen.ink.0, pen.width);
            let dots = if pen.is_dotted { ",dotted" } else { "" };
            format!(
                r"\draw[black!{ink},line width={width:.1}pt{dots}] {a} .. controls {b} and {c} .. {d}"
            )
        }
        Mark::Polygon(corners, ink) => {
            let corners = corners.iter().copied().map(pair).join(" -- ");
            format!(r"\fill[black!{}] {corners} -- cycle", ink.0)
        }
        Mark::Disc { centre, radius, ink } => {
            format!(r"\fill[black!{}] {} circle[radius={radius:.1}pt]", ink.0, pair(*centre))
        }
        Mark::Label(text) => text_command(text),
    }
}

fn text_command(text: &Label) -> String {
    let anchor = match text.anchor {
        Anchor::Start => "base west",
        Anchor::Middle => "base",
        Anchor::End => "base east",
    };
    // The standard fonts come in fixed sizes.
    let size = match text.size {
        ..9.0 => r"\footnotesize",
        ..12.0 => r"\normalsize",
        _ => r"\large",
    };
    let weight = if text.is_bold { r"\bfseries" } else { "" };
    let turn =
        if text.degrees == 0.0 { "".into() } else { format!(",rotate={:.1}", -text.degrees) };
    let (ink, at, words) = (text.ink.0, pair(text.baseline()), escaped(&text.words));
    format!(
        r"\node[anchor={anchor},text=black!{ink},font=\sffamily{size}{weight}{turn}] at {at} {{{words}}}"
    )
}
