//! The demands of a traffic file as they are met, and their amounts in units.

use std::collections::HashMap;

use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::amount::{self, Amount};
use super::sites::Sites;
use crate::io::text::excerpt;
use crate::model::{Demand, MAX_UNITS, Result, bad_input};

/// How the user wants a traffic file read.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadRules {
    pub unit: Option<Amount>,
    pub sums_repeats: bool,
    pub amount_column: Option<String>,
    pub sheet: Option<String>,
}

/// One ordered pair, and the line on which it first stands.
pub(super) struct StatedDemand {
    pub line: usize,
    pub demand: Demand,
    pub amount: Amount,
}

#[derive(Default)]
pub(super) struct Demands {
    rules: ReadRules,
    /// No ordered pair is here twice.
    pub stated: Vec<StatedDemand>,
    /// Where each ordered pair is in `stated`.
    pub by_ends: HashMap<(usize, usize), usize>,
    /// The marks that some amount shows to be decimal marks.
    pub decimal_marks: Vec<char>,
    /// For each mark, the first amount in which it may stand between thousands.
    doubts: Vec<(char, usize, String)>,
}

impl Demands {
    pub fn new(rules: &ReadRules) -> Self {
        Self { rules: rules.clone(), ..Self::default() }
    }

    /// Takes `cell`, times `factor` if there is one, as traffic between two of the `sites`.
    pub fn add(
        &mut self,
        line: usize,
        (sites, from, to): (&Sites, usize, usize),
        (cell, factor): (&str, Option<&Amount>),
    ) -> Result<(), String> {
        let fault = |cause: &str| format!("the amount {} {cause}", excerpt(cell));
        let mut amount = amount::value(cell).map_err(fault)?;
        factor.into_iter().for_each(|factor| amount *= factor);
        let is_doubtful = self.note_mark(line, cell);
        if self.rules.unit.is_none() && !amount.is_integer() {
            let thousands = if is_doubtful { ", or remove a mark between thousands" } else { "" };
            let what = if is_doubtful { "may have decimals or thousands" } else { "is fractional" };
            return Err(fault(&format!(
                "{what}: give the size of a unit with the option `unit`{thousands}"
            )));
        }
        if from == to && !amount.is_zero() {
            return Err(format!("{} has a demand to itself", excerpt(sites.name(from))));
        }
        let index = *self.by_ends.entry((from, to)).or_insert(self.stated.len());
        match self.stated.get_mut(index) {
            None => {
                self.stated.push(StatedDemand { line, demand: Demand::new(from, to, 0), amount })
            }
            Some(known) if self.rules.sums_repeats => known.amount += amount,
            Some(StatedDemand { line: first, .. }) => {
                let [from, to] = [from, to].map(|site| excerpt(sites.name(site)));
                return Err(format!(
                    "{from} to {to} is listed twice, first on line {first}: the option `sum_repeats` adds them"
                ));
            }
        }
        let StatedDemand { demand, amount, .. } = &mut self.stated[index];
        let units = match &self.rules.unit {
            Some(unit) => {
                (amount.numer() * unit.denom()).div_ceil(&(amount.denom() * unit.numer()))
            }
            None => amount.to_integer(),
        };
        demand.units = units.to_usize().filter(|&units| units <= MAX_UNITS).ok_or_else(|| {
            fault(&format!("is beyond the limit of {MAX_UNITS} units: raise the option `unit`"))
        })?;
        Ok(())
    }

    pub fn nonzero(&self) -> impl Iterator<Item = Demand> {
        self.stated.iter().map(|entry| entry.demand).filter(|demand| demand.units > 0)
    }

    /// Says whether the cell's mark is in doubt so far.
    fn note_mark(&mut self, line: usize, cell: &str) -> bool {
        let mark = amount::mark_in(cell).filter(|(mark, _)| !self.decimal_marks.contains(mark));
        match mark {
            Some((mark, false)) => self.decimal_marks.push(mark),
            Some((mark, true)) if self.doubts.iter().all(|doubt| doubt.0 != mark) => {
                self.doubts.push((mark, line, excerpt(cell)));
            }
            _ => {}
        }
        matches!(mark, Some((_, true)))
    }

    /// `1.200` has decimals if another amount of the file, such as `0.5`, has them.
    pub fn require_clear_marks(&self) -> Result<()> {
        match self.doubts.iter().find(|(mark, ..)| !self.decimal_marks.contains(mark)) {
            Some((_, line, cell)) => bad_input!(
                "line {line}: the amount {cell} may have decimals or thousands: write it without \
                 the mark, or with a fourth decimal"
            ),
            None => Ok(()),
        }
    }
}
