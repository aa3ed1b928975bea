//! The certificate of a limit.

use std::io::{self, BufRead, Write};
use std::path::Path;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::json::{MAX_MEGABYTES, TEXT, parse_json};
use super::text::excerpt;
use super::{ToJson, open, require_format, write_line, write_output};
use crate::bounds::{ExactRatio, Limit, WeightedBlock};
use crate::model::{Error, Result, Routing};

const FORMAT: u32 = 1;
/// The program's own fractions have a few hundred digits at most, and arithmetic is quadratic.
const MAX_FRACTION_LENGTH: usize = 2000;
/// Sums have the weights' common denominator, so that is limited too.
const MAX_DENOMINATOR_BITS: u64 = 3000;
/// An optimal fractional gadget has no more blocks than lengths.
const MAX_BLOCKS: usize = 6000;

#[derive(Serialize, Deserialize)]
#[serde(expecting = "the certificate of a limit")]
struct LimitFile {
    format: u32,
    c: usize,
    #[serde(default)]
    routing: Routing,
    lower: String,
    upper: String,
    nodes: usize,
    blocks: Vec<BlockFile>,
}

#[derive(Serialize, Deserialize)]
struct BlockFile {
    weight: String,
    arcs: Vec<[usize; 2]>,
}

fn fraction(text: &str) -> Result<BigRational> {
    let modest = Some(text.trim()).filter(|text| text.len() <= MAX_FRACTION_LENGTH);
    let fault = || format!("{} is not an exact fraction such as 7/16", excerpt(text));
    modest.and_then(|text| text.parse().ok()).ok_or_else(|| Error::Invalid(fault()))
}

impl LimitFile {
    fn check(self) -> Result<Limit> {
        require_format(self.format, FORMAT)?;
        let invalid = |fault: String| Err(Error::Invalid(fault));
        if self.blocks.len() > MAX_BLOCKS {
            return invalid(format!("it has more than {MAX_BLOCKS} blocks"));
        }
        let block =
            |it: BlockFile| Ok(WeightedBlock { weight: fraction(&it.weight)?, arcs: it.arcs });
        let blocks = self.blocks.into_iter().map(block).collect::<Result<Vec<_>>>()?;
        let with_next = |common: BigInt, it: &WeightedBlock| {
            Some(common.lcm(it.weight.denom()))
                .filter(|common| common.bits() <= MAX_DENOMINATOR_BITS)
        };
        if blocks.iter().try_fold(BigInt::from(1), with_next).is_none() {
            return invalid(format!(
                "the weights have no common denominator of at most {MAX_DENOMINATOR_BITS} bits"
            ));
        }
        let limit = Limit::checked(self.c, self.routing, self.nodes, blocks)?;
        let (lower, upper) = (fraction(&self.lower)?, fraction(&self.upper)?);
        let (by_formula, by_blocks) = (limit.lower(), limit.upper());
        if lower > by_formula.0 {
            return invalid(format!(
                "lower is stated as {lower}, but the formula gives {by_formula}"
            ));
        }
        if upper != by_blocks.0 {
            return invalid(format!("upper is stated as {upper}, but the blocks give {by_blocks}"));
        }
        Ok(limit)
    }
}

/// Whether a document that starts like this is a certificate, and not a result: by the first field
/// that only one of them has.
pub(crate) fn is_limit(start: &[u8]) -> bool {
    let mut strings = start.split(|&byte| byte == b'"').skip(1).step_by(2);
    let kind = strings.find_map(|word| match word {
        b"lower" | b"upper" | b"weight" | b"arcs" => Some(true),
        b"instance" | b"status" | b"adms" => Some(false),
        _ => None,
    });
    kind == Some(true)
}

pub(crate) fn parse_limit(mut reader: impl BufRead, path: &Path) -> Result<Limit> {
    let file: LimitFile = parse_json(MAX_MEGABYTES, &mut reader, path, FORMAT)?;
    file.check().map_err(|error| error.within(path.display()))
}

/// The certificate.
impl ToJson for Limit {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let block = |(weight, arcs): (ExactRatio, &[[usize; 2]])| BlockFile {
            weight: weight.to_string(),
            arcs: arcs.to_vec(),
        };
        let file = LimitFile {
            format: FORMAT,
            c: self.capacity(),
            routing: self.routing(),
            lower: self.lower().to_string(),
            upper: self.upper().to_string(),
            nodes: self.nodes(),
            blocks: self.blocks().map(block).collect(),
        };
        write_line(out, &file)
    }
}

impl Limit {
    /// As [`read_limit`], from the text of a certificate.
    pub fn from_json(text: &str) -> Result<Self> {
        parse_limit(text.as_bytes(), Path::new(TEXT))
    }
}

/// Writes the certificate of a limit. [`limit`](crate::limit()) has an example.
pub fn write_limit(path: impl AsRef<Path>, limit: &Limit) -> Result<()> {
    write_output(path.as_ref(), |out| limit.write_json(out))
}

/// Reads the certificate of a limit, and checks it in exact arithmetic.
///
/// ```
/// let limit = ringgroom::read_limit("tests/samples/limit-1.json")?;
/// assert_eq!((limit.capacity(), limit.upper().to_string()), (4, "7/16".into()));
/// # Ok::<(), ringgroom::Error>(())
/// ```
pub fn read_limit(path: impl AsRef<Path>) -> Result<Limit> {
    parse_limit(open(path.as_ref())?, path.as_ref())
}
