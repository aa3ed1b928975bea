//! An amount as spreadsheets and people write it. It is read as decimal digits and never as a
//! float, so nothing is rounded.

use crate::io::text::excerpt;
use crate::model::MAX_UNITS;

const DASHES: [char; 4] = ['-', '\u{2013}', '\u{2014}', '\u{2212}'];
/// Marks between thousands that no country uses for decimals.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

/// Whether the cell is empty or dashed.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| DASHES.contains(&c))
}

/// Whether the cell is a number of any kind, even one that is no valid amount.
pub(super) fn is_number(cell: &str) -> bool {
    Decimal::parse(cell).is_some()
}

/// The units in a cell, 0 if it is blank, or else what is wrong with it.
pub(super) fn units(cell: &str) -> Result<usize, String> {
    if is_blank(cell) {
        return Ok(0);
    }
    let units =
        Decimal::parse(cell).ok_or_else(|| "is not a number".into()).and_then(Decimal::units);
    units.map_err(|cause| format!("the amount {} {cause}", excerpt(cell)))
}

struct Decimal<'a> {
    is_negative: bool,
    whole: String,
    fraction: &'a str,
    exponent: Option<i16>,
}

impl<'a> Decimal<'a> {
    fn parse(cell: &'a str) -> Option<Self> {
        let negated = cell.strip_prefix(DASHES);
        let unsigned = negated.or(cell.strip_prefix('+')).unwrap_or(cell);
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent.parse().ok()?)),
            None => (unsigned, None),
        };
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let is_grouped_well = whole.split(GROUP_MARKS).skip(1).all(|group| group.len() == 3);
        let whole = whole.replace(GROUP_MARKS, "");
        let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
        let is_valid = digits.peek().is_some() && digits.all(|digit| digit.is_ascii_digit());
        let is_negative = negated.is_some();
        (is_valid && is_grouped_well).then_some(Self { is_negative, whole, fraction, exponent })
    }

    fn units(self) -> Result<usize, String> {
        let Self { is_negative, whole, fraction, exponent } = self;
        let digits = format!("{whole}{fraction}");
        let significant = digits.trim_matches('0');
        if significant.is_empty() {
            return Ok(0);
        }
        if is_negative {
            return Err("is negative".into());
        }
        let may_be_thousands = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
        if may_be_thousands && fraction.len() == 3 && exponent.is_none() {
            return Err("may have decimals or thousands: write it without the mark".into());
        }
        let zeros = digits.len() - digits.trim_end_matches('0').len();
        let power = zeros as i64 - fraction.len() as i64 + i64::from(exponent.unwrap_or(0));
        let power = u32::try_from(power)
            .map_err(|_| "is fractional: use a smaller unit, and scale C to match")?;
        let value = || significant.parse::<usize>().ok()?.checked_mul(10usize.checked_pow(power)?);
        (value().filter(|&units| units <= MAX_UNITS))
            .ok_or_else(|| format!("is beyond the limit of {MAX_UNITS} units"))
    }
}
