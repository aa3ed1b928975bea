//! An amount as spreadsheets, programs and people write it. It is read as decimal digits, so
//! nothing is rounded.

use num_bigint::BigUint;
use num_rational::Ratio;
use num_traits::{ToPrimitive, Zero};

const DASHES: [char; 4] = ['-', '\u{2013}', '\u{2014}', '\u{2212}'];
/// Marks between thousands that no country uses for decimals.
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];
/// The most digits, and the largest exponent. Every double fits.
const MAX_DIGITS: usize = 1100;
/// So many digits tell every double from the next.
const DIGITS_OF_A_DOUBLE: usize = 17;

pub(crate) type Amount = Ratio<BigUint>;

/// Whether the cell is empty or dashed.
pub(crate) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| DASHES.contains(&c))
}

/// Whether the cell is a number of any kind, even one that is no valid amount.
pub(crate) fn is_number(cell: &str) -> bool {
    Decimal::parse(cell).is_some()
}

/// The value of a cell, 0 if it is blank, or else what is wrong with it.
pub(crate) fn value(cell: &str) -> Result<Amount, &'static str> {
    if is_blank(cell) {
        return Ok(Amount::zero());
    }
    let decimal = Decimal::parse(cell).ok_or("is not a number")?;
    // numpy saves 2.1 as 2.100000000000000089e+00, which is the double and not what was meant.
    let is_double = decimal.exponent.is_some() && decimal.fraction.len() + 1 >= DIGITS_OF_A_DOUBLE;
    let double = cell.parse::<f64>().ok().filter(|it| is_double && it.is_normal());
    let shortest = double.map(|double| format!("{double:e}"));
    shortest.as_deref().and_then(Decimal::parse).unwrap_or(decimal).value()
}

/// The number that the cell holds, if it is whole and is written with digits alone, with a point
/// or with a signed exponent. `1E5` may be a name.
pub(crate) fn whole_number(cell: &str) -> Option<usize> {
    let is_plain = cell.contains(['.', '+']) || cell.bytes().all(|byte| byte.is_ascii_digit());
    let is_numeral = is_plain && cell.starts_with(|c: char| c.is_ascii_digit());
    let number = is_numeral.then(|| value(cell).ok()).flatten().filter(Amount::is_integer)?;
    number.to_integer().to_usize()
}

/// Whether there are at least three cells, and they count up from 0 or from 1.
pub(super) fn are_counted(cells: &[&str]) -> bool {
    let from = |first| cells.iter().zip(first..).all(|(cell, at)| whole_number(cell) == Some(at));
    cells.len() >= 3 && (from(0) || from(1))
}

/// The point or comma in a number, and whether it may as well stand between thousands.
pub(super) fn mark_in(cell: &str) -> Option<(char, bool)> {
    let mark = cell.chars().find(|c| ".,".contains(*c))?;
    let Decimal { whole, fraction, exponent, .. } = Decimal::parse(cell)?;
    let may_be_thousands = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    Some((mark, may_be_thousands && fraction.len() == 3 && exponent.is_none()))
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

    fn value(self) -> Result<Amount, &'static str> {
        let Self { is_negative, whole, fraction, exponent } = self;
        let digits = format!("{whole}{fraction}");
        let significant = digits.trim_matches('0');
        if significant.is_empty() {
            return Ok(Amount::zero());
        }
        if is_negative {
            return Err("is negative");
        }
        let zeros = digits.len() - digits.trim_end_matches('0').len();
        let power = zeros as i64 - fraction.len() as i64 + i64::from(exponent.unwrap_or(0));
        if significant.len().max(power.unsigned_abs() as usize) > MAX_DIGITS {
            return Err("has too many digits");
        }
        let number: BigUint = significant.parse().map_err(|_| "is not a number")?;
        let scale = BigUint::from(10u8).pow(power.unsigned_abs() as u32);
        Ok(if power < 0 { Amount::new(number, scale) } else { (number * scale).into() })
    }
}
