//! A dense revised simplex, for programs that grow.
//!
//! It is our own because the searches need dual values, new columns, new costs and copies of a
//! basis, and no crate in pure Rust has them all.

use itertools::izip;

use crate::run::{Halt, WorkMeter, accelerated};

/// Dividing by less would spoil the inverse.
const LEAST_PIVOT: f64 = 1e-7;
/// Enough for prices that are rounded and checked afterwards.
const USUAL_TOLERANCE: f64 = 1e-5;
/// A few pivots for each row are the rule, so this many show that it is going round in circles.
const MAX_PIVOTS_PER_ROW: usize = 20;
/// Its multiples have fractional parts that are all different and well spread.
const GOLDEN_SECTION: f64 = 0.618;

/// A variable, which is not negative.
#[derive(Clone)]
pub(crate) struct Column<Label> {
    /// What the caller knows it by. A surplus or a shortfall has none.
    label: Option<Label>,
    cost: f64,
    /// Rows, and its factors in them.
    entries: Vec<(u32, f32)>,
    most: f64,
    /// Whether the column now stands for `most` less the variable. That way every column outside
    /// the basis is at 0.
    is_complemented: bool,
}

impl<Label> Column<Label> {
    pub fn new(label: Option<Label>, cost: f64, entries: Vec<(u32, f32)>) -> Self {
        Self { label, cost, entries, most: f64::INFINITY, is_complemented: false }
    }

    /// With an upper bound. No row may be added to a program that has such a column.
    pub fn at_most(self, most: f64) -> Self {
        Self { most, ..self }
    }

    #[inline(always)]
    fn times(&self, vector: &[f64]) -> f64 {
        self.entries.iter().map(|&(row, entry)| vector[row as usize] * f64::from(entry)).sum()
    }

    fn complement(&mut self) {
        (self.cost, self.is_complemented) = (-self.cost, !self.is_complemented);
        self.entries.iter_mut().for_each(|(_, entry)| *entry = -*entry);
    }
}

#[inline(always)]
fn product(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// The least cost at which every row is at least its right-hand side.
#[derive(Clone)]
pub(crate) struct Simplex<Label> {
    penalty: f64,
    tolerance: f64,
    basis: Vec<Column<Label>>,
    waiting: Vec<Column<Label>>,
    /// The inverse of the basis, column by column.
    inverse: Vec<Vec<f64>>,
    values: Vec<f64>,
    duals: Vec<f64>,
}

impl<Label> Simplex<Label> {
    /// A row may fall short at this cost for each unit, so that there is always a first solution.
    /// Where 0 is one, the penalty may be infinite.
    pub fn new(penalty: f64) -> Self {
        let (basis, waiting, tolerance) = (vec![], vec![], USUAL_TOLERANCE);
        Self { penalty, tolerance, basis, waiting, inverse: vec![], values: vec![], duals: vec![] }
    }

    /// A column that gains less than this does not enter. Each row is also eased by about as much,
    /// and each differently, which keeps the simplex from circling.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// `entry_of` gives the entry of each column that is there already, by its label.
    pub fn add_row(&mut self, least: f64, entry_of: impl Fn(&Label) -> f32) {
        let row = self.basis.len();
        let entry = |column: &Column<Label>| column.label.as_ref().map_or(0.0, &entry_of);
        let entries: Vec<f64> = self.basis.iter().map(|column| entry(column).into()).collect();
        for column in self.basis.iter_mut().chain(&mut self.waiting) {
            let entry = entry(column);
            column.entries.extend((entry != 0.0).then_some((row as u32, entry)));
        }
        let eased = least - self.tolerance * (1.0 + (row as f64 * GOLDEN_SECTION).fract());
        let shortfall = eased - product(&entries, &self.values);
        let unit = |sign: f64| {
            let cost = if sign > 0.0 { self.penalty } else { 0.0 };
            Column::new(None, cost, vec![(row as u32, sign as f32)])
        };
        let sign = shortfall.signum();
        self.basis.push(unit(sign));
        self.waiting.extend(Some(unit(-sign)).filter(|column| column.cost.is_finite()));
        self.inverse.iter_mut().for_each(|column| column.push(-sign * product(&entries, column)));
        self.inverse.push([vec![0.0; row], vec![sign]].concat());
        self.values.push(shortfall.abs());
    }

    pub fn add_column(&mut self, column: Column<Label>) {
        self.waiting.push(column);
    }

    pub fn set_costs(&mut self, cost_of: impl Fn(&Label) -> f64) {
        for column in self.basis.iter_mut().chain(&mut self.waiting) {
            if let Some(cost) = column.label.as_ref().map(&cost_of) {
                column.cost = if column.is_complemented { -cost } else { cost };
            }
        }
    }

    /// Of the labelled columns outside the basis, keeps so many that are nearest to entering.
    pub(super) fn keep_best(&mut self, kept: usize) {
        let loss = |it: &Column<Label>| (1e6 * (it.cost - it.times(&self.duals))) as i64;
        self.waiting.sort_by_cached_key(|it| it.label.as_ref().map(|_| loss(it)));
        self.waiting.truncate(kept + self.waiting.partition_point(|it| it.label.is_none()));
    }

    /// Drops the columns of other labels, or makes them too dear to stay.
    pub fn keep_labels(&mut self, is_kept: impl Fn(&Label) -> bool) {
        let stays = |column: &Column<Label>| column.label.as_ref().is_none_or(&is_kept);
        self.waiting.retain(stays);
        self.basis.iter_mut().filter(|it| !stays(it)).for_each(|it| it.cost = self.penalty);
    }

    /// That of the solution, if no column has an upper bound.
    pub fn cost(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(column, value)| column.cost * value).sum()
    }

    /// One for each row, as of the last call of [`Self::improve`].
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The labels of the columns in the basis or at their upper bounds, each with its value.
    pub fn in_use(&self) -> impl Iterator<Item = (&Label, f64)> {
        let at_most = self.waiting.iter().filter(|it| it.is_complemented).map(|it| (it, &0.0));
        self.basis.iter().zip(&self.values).chain(at_most).filter_map(|(it, &value)| {
            Some((it.label.as_ref()?, if it.is_complemented { it.most - value } else { value }))
        })
    }

    /// The labels of all columns.
    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        self.basis.iter().chain(&self.waiting).filter_map(|column| column.label.as_ref())
    }

    /// Whether the basis holds this row as an equation.
    pub fn is_tight(&self, row: usize) -> bool {
        !self.basis.iter().any(|it| it.label.is_none() && it.entries[0].0 as usize == row)
    }

    pub fn improve(&mut self, meter: &WorkMeter) -> Result<(), Halt> {
        self.improve_to(None, meter)
    }

    /// Pivots until the cost is `enough`, no waiting column gains, or for too long. It chooses by
    /// Harris's Devex rule.
    pub fn improve_to(&mut self, enough: Option<f64>, meter: &WorkMeter) -> Result<(), Halt> {
        accelerated(
            #[inline(always)]
            || {
                let (rows, columns) = (self.basis.len(), self.waiting.len());
                let work = (10 * rows).min(200) + rows * rows / 3 + 10 * columns;
                let mut scratch = vec![1.0; 2 * (rows + columns)];
                let (of_rows, of_columns) = scratch.split_at_mut(2 * rows);
                let (direction, pivot_row) = of_rows.split_at_mut(rows);
                let (gains, weights) = of_columns.split_at_mut(columns);
                izip!(&mut *direction, &self.basis).for_each(|(cost, column)| *cost = column.cost);
                self.duals.clear();
                self.duals.extend(self.inverse.iter().map(|column| product(column, direction)));
                for (gain, column) in gains.iter_mut().zip(&self.waiting) {
                    *gain = column.times(&self.duals) - column.cost;
                }
                meter.spend(if rows > 16 { 4 * work } else { work })?;
                for _ in 0..MAX_PIVOTS_PER_ROW * rows {
                    let (mut steepest, mut entering) = (0.0, None);
                    for (index, (&gain, &weight)) in gains.iter().zip(&*weights).enumerate() {
                        if gain > self.tolerance && gain * gain > steepest * weight {
                            (steepest, entering) = (gain * gain / weight, Some(index));
                        }
                    }
                    let is_enough = enough.is_some_and(|enough| self.cost() <= enough);
                    let Some(entering) = entering.filter(|_| !is_enough) else { break };
                    let Some(leaving) = self.first_to_leave(entering, direction) else {
                        let column = &mut self.waiting[entering];
                        if column.most.is_infinite() {
                            break;
                        }
                        // It reaches its own upper bound first, and the basis stays.
                        for (value, fall) in self.values.iter_mut().zip(&*direction) {
                            *value = (*value - column.most * fall).max(0.0);
                        }
                        column.complement();
                        gains[entering] = -gains[entering];
                        continue;
                    };
                    self.pivot(leaving, direction, pivot_row);
                    std::mem::swap(&mut self.basis[leaving], &mut self.waiting[entering]);
                    let gain = std::mem::take(&mut gains[entering]);
                    let reference = std::mem::replace(&mut weights[entering], 1.0);
                    self.duals.iter_mut().zip(&*pivot_row).for_each(|(it, by)| *it -= gain * by);
                    for (column, own, weight) in izip!(&self.waiting, &mut *gains, &mut *weights) {
                        let entry = column.times(pivot_row);
                        *own -= gain * entry;
                        *weight = f64::max(*weight, entry * entry * reference);
                    }
                    meter.spend(work)?;
                }
                Ok(())
            },
        )
    }

    /// The row whose column reaches a bound before the entering one does. If that is its upper
    /// bound, it is complemented. `direction` becomes the entering column in terms of the basis.
    #[inline(always)]
    fn first_to_leave(&mut self, entering: usize, direction: &mut [f64]) -> Option<usize> {
        direction.fill(0.0);
        for &(row, entry) in &self.waiting[entering].entries {
            let column = direction.iter_mut().zip(&self.inverse[row as usize]);
            column.for_each(|(sum, term)| *sum += term * f64::from(entry));
        }
        let (mut least, mut leaving) = (self.waiting[entering].most, None);
        for (row, (&fall, &value, column)) in
            izip!(&*direction, &self.values, &self.basis).enumerate()
        {
            // With a little added, of the rows that have no room that with the largest pivot wins.
            let room = if fall > 0.0 { value } else { column.most - value } + 1e-10;
            if fall.abs() > LEAST_PIVOT && room < least * fall.abs() {
                (least, leaving) = (room / fall.abs(), Some(row));
            }
        }
        if let Some(row) = leaving.filter(|&row| direction[row] < 0.0) {
            self.basis[row].complement();
            self.values[row] = (self.basis[row].most - self.values[row]).max(0.0);
            direction[row] = -direction[row];
            self.inverse.iter_mut().for_each(|column| column[row] = -column[row]);
        }
        leaving
    }

    #[inline(always)]
    fn pivot(&mut self, leaving: usize, direction: &[f64], pivot_row: &mut [f64]) {
        let step = self.values[leaving] / direction[leaving];
        for (value, fall) in self.values.iter_mut().zip(direction) {
            *value = (*value - step * fall).max(0.0);
        }
        self.values[leaving] = step;
        for (column, factor) in self.inverse.iter_mut().zip(pivot_row) {
            *factor = column[leaving] / direction[leaving];
            // Most factors are 0 but for rounding.
            if factor.abs() > 1e-13 {
                column.iter_mut().zip(direction).for_each(|(entry, fall)| *entry -= *factor * fall);
            }
            column[leaving] = *factor;
        }
    }
}
