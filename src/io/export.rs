//! A design as text to paste into Sage, GAP or a paper. A symmetric one is its base blocks.

use std::io::{self, Write};

use itertools::Itertools;

use crate::model::{BaseForm, CheckedDesign, Design, Instance, Motion, Trip, named};

/// What [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Python, which Sage runs too.
    Sage,
    /// GAP.
    Gap,
    /// A paragraph of LaTeX that needs no package.
    Latex,
}

named!(Language, "language", [Sage: "sage", Gap: "gap", Latex: "latex"]);

struct Export<'a> {
    instance: &'a Instance,
    /// One line, with nothing from a user's file in it.
    summary: String,
    generators: Vec<Motion>,
    base: Design,
    /// The number of images of each base block.
    images: Vec<usize>,
}

/// Writes the design as text to paste. A symmetric one is its base blocks, and the way to develop them.
pub fn export(out: &mut dyn Write, checked: &CheckedDesign, language: Language) -> io::Result<()> {
    let (instance, design) = (checked.instance(), checked.design());
    let (generators, base, images) = match BaseForm::of(checked) {
        Some(form) => {
            let images = form.orbits().iter().map(|it| it.images).collect();
            (form.generators.clone(), form.base_blocks(design), images)
        }
        None => (vec![], design.clone(), vec![1; design.wavelengths()]),
    };
    let summary =
        format!("{instance}: {} ADMs on {} wavelengths.", checked.adms(), design.wavelengths());
    let export = Export { instance, summary, generators, base, images };
    match language {
        Language::Sage => export.sage(out),
        Language::Gap => export.gap(out),
        Language::Latex => export.latex(out),
    }
}

/// Its ends, counted from `first`, and its units if it has several.
fn numbers(trip: &Trip, first: usize) -> String {
    let units = Some(trip.units()).filter(|&units| units > 1);
    [trip.from() + first, trip.to() + first].into_iter().chain(units).join(", ")
}

impl Export<'_> {
    fn block_lines(&self, first: usize, [open, close]: [char; 2]) -> String {
        let line = |trips: &[Trip]| {
            trips.iter().map(|trip| format!("{open}{}{close}", numbers(trip, first))).join(", ")
        };
        self.base.blocks().map(|block| format!("    [{}]", line(block.trips))).join(",\n")
    }

    /// A list of strings, for a routing whose wavelengths run both ways.
    fn directions(&self) -> Option<String> {
        let mut names =
            self.base.blocks().map(|block| format!("{:?}", block.direction.to_string()));
        self.instance.routing().is_directed().then(|| format!("[{}]", names.join(", ")))
    }

    fn sage(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# {}", self.summary)?;
        writeln!(out, "# Nodes count from 0, and (u, v) is carried from u to v.")?;
        writeln!(out, "n, c = {}, {}", self.instance.nodes(), self.instance.capacity())?;
        let blocks = self.block_lines(0, ['(', ')']);
        if self.generators.is_empty() {
            writeln!(out, "blocks = [\n{blocks}\n]")?;
            return self.directions().map_or(Ok(()), |it| writeln!(out, "directions = {it}"));
        }
        let function = |motion: &Motion| match motion {
            Motion::Rotation { step } => {
                format!("lambda u, v: ((u + {step}) % n, (v + {step}) % n)")
            }
            Motion::Reflection { sum } => {
                format!("lambda u, v: (({sum} - v) % n, ({sum} - u) % n)")
            }
        };
        writeln!(out, "base_blocks = [\n{blocks}\n]")?;
        writeln!(out, "generators = [{}]", self.generators.iter().map(function).join(", "))?;
        writeln!(out, "blocks = [sorted(block) for block in base_blocks]")?;
        writeln!(out, "for block in blocks:")?;
        writeln!(out, "    images = [sorted(g(u, v) for u, v in block) for g in generators]")?;
        writeln!(out, "    blocks.extend(image for image in images if image not in blocks)\n")
    }

    fn gap(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "# {}", self.summary)?;
        writeln!(out, "# Nodes count from 1, and [u, v] is carried from u to v.")?;
        writeln!(out, "n := {};; c := {};;", self.instance.nodes(), self.instance.capacity())?;
        let blocks = self.block_lines(1, ['[', ']']);
        if self.generators.is_empty() {
            writeln!(out, "blocks := [\n{blocks}\n];;")?;
            let directions = self.directions();
            return directions.map_or(Ok(()), |it| writeln!(out, "directions := {it};;"));
        }
        let permutation = |motion: &Motion| match motion {
            Motion::Rotation { step } => format!("PermList(([0 .. n - 1] + {step}) mod n + 1)"),
            Motion::Reflection { sum } => format!("PermList(({sum} - [0 .. n - 1]) mod n + 1)"),
        };
        writeln!(out, "base_blocks := [\n{blocks}\n];;")?;
        writeln!(out, "group := Group({});;", self.generators.iter().map(permutation).join(", "))?;
        let mut action = "OnSetsTuples";
        if self.generators.iter().any(|motion| matches!(motion, Motion::Reflection { .. })) {
            action = "OnBlocks";
            writeln!(out, "# A reflection also swaps the ends of each request.")?;
            writeln!(out, "OnBlocks := function(block, g)")?;
            writeln!(out, "    if 2^g = 1^g mod n + 1 then return OnSetsTuples(block, g); fi;")?;
            writeln!(out, "    return Set(OnSetsTuples(block, g), Reversed);\nend;;")?;
        }
        writeln!(
            out,
            "blocks := Concatenation(List(base_blocks, b -> Orbit(group, Set(b), {action})));;"
        )
    }

    fn latex(&self, out: &mut dyn Write) -> io::Result<()> {
        let n = self.instance.nodes();
        writeln!(out, "{}", self.summary.replace('_', r"\_"))?;
        write!(out, r"The nodes are $0, \ldots, {}$, ", n - 1)?;
        writeln!(out, "and $(u,v)$ is carried from $u$ to $v$.")?;
        let map = |motion: &Motion| match motion {
            Motion::Rotation { step } => format!(r"$(u,v) \mapsto (u+{step}, v+{step})$"),
            Motion::Reflection { sum } => format!(r"$(u,v) \mapsto ({sum}-v, {sum}-u)$"),
        };
        match self.generators.iter().map(map).join(" and ") {
            maps if maps.is_empty() => writeln!(out, "The blocks are:"),
            maps => writeln!(
                out,
                "The blocks are the images of these base blocks under {maps}, modulo ${n}$:"
            ),
        }?;
        writeln!(out, r"\begin{{itemize}}\raggedright")?;
        for (block, &images) in self.base.blocks().zip(&self.images) {
            let trips =
                block.trips.iter().map(|trip| format!("$({})$", numbers(trip, 0))).join(", ");
            let note = match (self.instance.routing().is_directed(), images) {
                (true, _) => format!(" ({})", block.direction),
                (false, 1) => String::new(),
                (false, _) => format!(" ({images} blocks)"),
            };
            writeln!(out, r"\item {trips}{note}")?;
        }
        writeln!(out, r"\end{{itemize}}")
    }
}
