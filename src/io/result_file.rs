//! Reading a result document, of which only the design can be checked.

use std::fmt;
use std::io::{BufReader, Read};
use std::path::Path;

use itertools::Itertools;
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::blocks::BlocksIn;
use super::instance::InstanceFile;
use super::json::{MAX_MEGABYTES, TEXT, parse_json};
use super::result::{FORMAT, Statement};
use super::stated_result::StatedResult;
use super::whole::whole;
use crate::bounds::Checker;
use crate::model::{Design, Direction, Error, Instance, Motion, Result, check, develop};
use crate::run::memory;
use crate::state::Status;

/// A result document as it was read: nothing in it has been checked.
#[derive(Deserialize)]
#[serde(expecting = "a result document")]
pub(crate) struct ResultFile {
    format: u32,
    instance: InstanceFile,
    status: Status,
    #[serde(default, deserialize_with = "whole")]
    adms: Option<usize>,
    #[serde(default, deserialize_with = "whole")]
    lower_bound: Option<usize>,
    #[serde(default, deserialize_with = "whole")]
    max_adms: Option<usize>,
    directions: Option<Vec<Direction>>,
    blocks: Option<BlocksIn>,
    group: Option<Value>,
    base_blocks: Option<BlocksIn>,
    #[serde(default)]
    certified: bool,
    checked_by: Option<Checker>,
    /// Nothing rests on these three, so a file is not refused for what it has in them.
    lower_bound_source: Option<Value>,
    cases_on_trust: Option<Value>,
    under_symmetry: Option<Value>,
    command: Option<String>,
    bound_command: Option<String>,
    bound_seal: Option<String>,
}

/// The blocks as they are listed, or else as the base blocks give them. Where both are there, they
/// must agree.
fn blocks_of(
    instance: &Instance,
    listed: Option<BlocksIn>,
    group: Option<Value>,
    base_blocks: Option<BlocksIn>,
) -> Result<Option<Design>> {
    let listed = listed.map(|blocks| blocks.0);
    // Without base blocks, `group` is just another field that a user may have added.
    let Some(BlocksIn(base)) = base_blocks else { return Ok(listed) };
    let invalid = |fault: &str| Err(Error::Invalid(fault.into()));
    let texts =
        |list: &Value| list.as_array()?.iter().map(|it| Some(it.as_str()?.into())).collect();
    let Some(group): Option<Vec<String>> = group.as_ref().and_then(texts) else {
        return invalid("base_blocks need a group, which is a list of symmetries");
    };
    let generators = group.iter().map(|text| Motion::parse(text, instance.nodes()));
    let developed = develop(instance, &generators.collect::<Result<Vec<_>>>()?, &base)?;
    let as_sets = |design: &Design| {
        let sets =
            design.blocks().map(|it| it.trips.iter().copied().sorted_unstable().collect_vec());
        sets.sorted_unstable().collect_vec()
    };
    match listed {
        Some(listed) if as_sets(&listed) != as_sets(&developed) => {
            // A fault of the blocks themselves is the more useful one to name.
            check(instance, listed)?;
            invalid("the blocks are not the images of the base blocks")
        }
        listed => Ok(listed.or(Some(developed))),
    }
}

impl ResultFile {
    /// Its base blocks if it names a group, or else its blocks.
    pub fn supply_blocks(&mut self, blocks: Design) {
        let field = if self.group.is_some() { &mut self.base_blocks } else { &mut self.blocks };
        *field = Some(BlocksIn(blocks));
    }

    /// [`Error::Invalid`] if the design is not valid, or the document contradicts itself.
    pub fn check(self) -> Result<StatedResult> {
        super::require_format(self.format, FORMAT)?;
        let instance = self.instance.into_instance()?;
        if self.adms.is_some() {
            memory::require_to_check(&instance)?;
        }
        let invalid = |fault: String| Err(Error::Invalid(fault));
        let status = self.status;
        let blocks = blocks_of(&instance, self.blocks, self.group, self.base_blocks)?;
        let design = match (blocks, self.adms, status) {
            (None, None, Status::Infeasible | Status::Unknown) => None,
            (Some(mut design), Some(adms), Status::Optimal | Status::Feasible) => {
                match self.directions {
                    Some(all) if all.len() == design.wavelengths() => design.set_directions(all),
                    Some(_) => return invalid("there must be one direction for each block".into()),
                    None => {}
                }
                Some(check(&instance, design)?.costing(adms)?)
            }
            _ => {
                return invalid(format!(
                    "the status {status} does not go with its adms and blocks"
                ));
            }
        };
        if let Some(adms) = self.adms {
            let lower = self.lower_bound.unwrap_or(0);
            if lower > adms || (status == Status::Optimal && lower < adms) {
                return invalid(format!(
                    "{status} with {adms} ADMs contradicts the stated lower bound {lower}"
                ));
            }
            if let Some(most) = self.max_adms.filter(|&most| adms > most) {
                return invalid(format!("the design has {adms} ADMs, above max_adms {most}"));
            }
        }
        let statement = Statement {
            status,
            adms: self.adms,
            lower_bound: self.lower_bound,
            lower_bound_source: self.lower_bound_source.and_then(|it| Some(it.as_str()?.into())),
            certified: self.certified,
            checked_by: self.checked_by,
            cases_on_trust: self.cases_on_trust.and_then(|it| Some(it.as_u64()? as usize)),
            max_adms: self.max_adms,
            under_symmetry: self.under_symmetry,
        };
        Ok(StatedResult {
            instance,
            design,
            statement,
            command: self.command,
            bound_command: self.bound_command,
            bound_seal: self.bound_seal,
            adms_of_node_sets: None,
            notes: Vec::new(),
        })
    }
}

/// Reads a result document, and checks its design. [`Error::Invalid`] names the first fault.
///
/// ```
/// let result = ringgroom::read_result("tests/samples/result-1.json")?;
/// let design = result.design().expect("this file has a design");
/// assert!(result.stated_lower_bound() <= Some(design.adms()));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn read_result(path: impl AsRef<Path>) -> Result<StatedResult> {
    parse_result(&mut super::open(path.as_ref())?, path.as_ref())
}

pub(crate) fn parse_result(reader: &mut dyn Read, path: &Path) -> Result<StatedResult> {
    let file: ResultFile = parse_json(MAX_MEGABYTES, reader, path, FORMAT)?;
    file.check().map_err(|error| error.within(path.display()))
}

impl StatedResult {
    /// As [`read_result`], from the text of a result document.
    ///
    /// ```
    /// use ringgroom::{Instance, Options, StatedResult, ToJson, solve};
    ///
    /// let outcome = solve(&Instance::all_to_all(7, 3)?, &Options::new())?;
    /// let read = StatedResult::from_json(&outcome.to_json())?;
    /// assert_eq!((read.design(), read.to_json()), (outcome.design(), outcome.to_json()));
    /// # Ok::<(), ringgroom::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self> {
        parse_result(&mut text.as_bytes(), Path::new(TEXT))
    }
}

/// The instance that a result document names, read without the blocks that follow it.
pub(crate) fn stated_instance(reader: &mut dyn Read) -> Option<Instance> {
    struct UpToInstance<'a>(&'a mut Option<InstanceFile>);

    impl<'de> Visitor<'de> for UpToInstance<'_> {
        type Value = ();

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a result document")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
            while let Some(key) = fields.next_key::<String>()? {
                if key == "instance" {
                    return fields.next_value().map(|instance| *self.0 = Some(instance));
                }
                fields.next_value::<IgnoredAny>()?;
            }
            Ok(())
        }
    }
    let mut found = None;
    // The reader has the type that `parse_json` uses, so that the parser is compiled once.
    let mut reader = reader.take(MAX_MEGABYTES << 20);
    let mut parser = serde_json::Deserializer::from_reader(BufReader::new(&mut reader));
    // The parser reports an error for the fields that are left unread on purpose.
    drop(parser.deserialize_map(UpToInstance(&mut found)));
    found?.into_instance().ok()
}
