//! A design from any file that holds one: a result document, or a researcher's own list of blocks.

use std::io::BufRead;
use std::path::Path;

use super::Options;
use super::outline::complete;
use crate::io::open;
use crate::io::outline::{DesignFile, read_design_file};
use crate::io::stated_result::StatedResult;
use crate::model::{Error, InstanceSpec, Outline, Result};

/// Reads and checks a result document, or blocks as Sage, GAP or a paper lists them: by their arcs,
/// or by their nodes alone. A list needs the grooming factor in `spec`, and is about T_N unless that
/// names another graph. [`Error::Invalid`] names the first fault of the design.
///
/// Node sets may take a search, which the options can stop and watch.
pub fn read_design(
    path: impl AsRef<Path>,
    spec: &InstanceSpec,
    options: &Options,
) -> Result<StatedResult> {
    design_in(&mut open(path.as_ref())?, path.as_ref(), spec, options)
}

/// As [`read_design`], from the text of such a file.
///
/// ```
/// use ringgroom::{InstanceSpec, Options, parse_design};
///
/// let mut spec = InstanceSpec::default();
/// spec.capacity = Some(2);
/// let read = parse_design("{1, 3, 4}, {0, 1, 2, 3, 4}", &spec, &Options::new())?;
/// assert_eq!(read.design().map(|design| design.adms()), Some(8));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn parse_design(text: &str, spec: &InstanceSpec, options: &Options) -> Result<StatedResult> {
    design_in(&mut text.as_bytes(), Path::new(crate::io::TEXT), spec, options)
}

pub(super) fn design_in(
    reader: &mut dyn BufRead,
    path: &Path,
    spec: &InstanceSpec,
    options: &Options,
) -> Result<StatedResult> {
    let (list, instance, adms) = match read_design_file(reader, path)? {
        DesignFile::Blocks(list, instance, adms) => (list, instance, adms),
        DesignFile::Result(stated) => {
            return spec.require_agreement(stated.instance()).map(|()| *stated);
        }
    };
    let read = || {
        let instance = match instance {
            Some(instance) => spec.require_agreement(&instance).map(|()| instance)?,
            None => spec.instance_or_ring(list.ring_size())?,
        };
        let outline = list.outline(instance.nodes())?;
        let from_one = (list.first_node(instance.nodes()) == 1)
            .then_some("the file counts nodes from 1, and all output counts them from 0");
        let adms_of_node_sets = match &outline {
            Outline::NodeSets(sets) => Some(sets.iter().map(Vec::len).sum()),
            Outline::Requests(_) => None,
        };
        let checked = complete(&instance, &outline, options).and_then(|design| match adms {
            Some(stated) if adms != adms_of_node_sets => design.costing(stated),
            _ => Ok(design),
        });
        // A fault names nodes too, so it comes with the note.
        let design = checked.map_err(|fault| match (fault, from_one) {
            (Error::Invalid(fault), Some(note)) => Error::Invalid(format!("{fault} ({note})")),
            (other, _) => other,
        })?;
        let notes = from_one.map(String::from).into_iter().collect();
        Ok(StatedResult { adms_of_node_sets, notes, ..StatedResult::bare(design, adms) })
    };
    read().map_err(|error: Error| error.within(path.display()))
}
