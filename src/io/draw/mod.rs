//! Pictures of a design: a small ring for each wavelength.
//!
//! A [`Picture`] holds the facts. `layout` says where they go, `sheet` turns them into plain marks,
//! and each format writes those. Nothing is told by colour, so a picture survives grey print.

mod dot;
mod geometry;
mod layout;
mod marks;
mod picture;
mod sheet;
mod svg;
mod tikz;

use std::io::{self, Write};
use std::path::Path;

pub(crate) use picture::Picture;

/// The formats of a picture.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Format {
    Svg,
    #[value(alias = "tex")]
    Tikz,
    Dot,
}

impl Format {
    pub fn of_file(path: &Path) -> Option<Self> {
        let path = super::without_gz(path).unwrap_or_else(|| path.to_owned());
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "tex" => Some(Self::Tikz),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }

    pub fn write(self, out: &mut dyn Write, picture: &Picture<'_>) -> io::Result<()> {
        match self {
            Self::Svg => svg::write(out, &sheet::Sheet::new(picture)),
            Self::Tikz => tikz::write(out, &sheet::Sheet::new(picture)),
            Self::Dot => dot::write(out, picture),
        }
    }
}
