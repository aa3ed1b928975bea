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

use std::ops::RangeInclusive;
use std::path::Path;

use picture::Picture;

use crate::model::{BaseForm, CheckedDesign, Error, Result, bad_input, named};

/// The formats of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// SVG.
    #[default]
    Svg,
    /// TikZ, for LaTeX.
    Tikz,
    /// DOT, for Graphviz.
    Dot,
}

named!(PictureFormat, "format", [Svg: "svg", Tikz: "tikz", Dot: "dot"]);

impl PictureFormat {
    /// The format that a file's extension names.
    pub fn of_file(path: &Path) -> Option<Self> {
        let path = super::without_gz(path).unwrap_or_else(|| path.to_owned());
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "tex" => Some(Self::Tikz),
            "dot" | "gv" => Some(Self::Dot),
            _ => None,
        }
    }
}

/// What [`draw`] shows, and how. By default it is SVG of the base blocks, or else of all blocks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DrawOptions {
    /// The format.
    pub format: PictureFormat,
    /// Only these wavelengths, counted from 0.
    pub only: Option<RangeInclusive<usize>>,
    /// Every wavelength of a symmetric design, and not only its base blocks.
    pub all_blocks: bool,
    /// The number of rings in a row, from 1 to 10.
    pub columns: Option<usize>,
}

/// A picture of the design, as the text of its file: a small ring for each wavelength.
///
/// ```
/// use ringgroom::{DrawOptions, Library, draw};
///
/// let gadget = Library::shipped().best_gadget(2).expect("one is shipped for C=2");
/// assert!(draw(gadget.design(), &DrawOptions::default())?.contains("<svg"));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn draw(design: &CheckedDesign, options: &DrawOptions) -> Result<String> {
    let DrawOptions { format, only, all_blocks, columns } = options.clone();
    if let Some(columns) = columns.filter(|columns| !(1..=10).contains(columns)) {
        bad_input!("the option `columns` must be from 1 to 10, not {columns}");
    }
    if let Some(only) = only.as_ref().filter(|only| only.is_empty()) {
        bad_input!("the option `only` needs a rising range, not {only:?}");
    }
    let form = BaseForm::of(design).filter(|_| !all_blocks && only.is_none());
    let (picture, mut text) = (Picture::new(design, only, form.as_ref(), columns)?, String::new());
    let written = match format {
        PictureFormat::Svg => svg::write(&mut text, &sheet::Canvas::new(&picture)),
        PictureFormat::Tikz => tikz::write(&mut text, &sheet::Canvas::new(&picture)),
        PictureFormat::Dot => dot::write(&mut text, &picture),
    };
    written.map_err(|cause| Error::Failure(cause.to_string()))?;
    Ok(text)
}
