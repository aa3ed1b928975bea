//! Suggests prices: the dual values of a linear program that grows.
//!
//! Nothing here is trusted. It is a dense revised simplex of our own, because the searches need
//! dual values, new columns and copies of a basis, and `microlp` has only the copies.

use itertools::{Itertools, izip};

use crate::run::{Halt, WorkMeter, accelerated};

const LEAST_PIVOT: f64 = 1e-7;
const LEAST_GAIN: f64 = 1e-5;
/// Each row is eased by about this much, and each differently, so that the simplex does not circle.
const EASING: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct Column {
    /// What the caller knows it by. A surplus or a shortfall has none.
    pub label: Option<usize>,
    pub cost: f64,
    pub entries: Vec<(u32, f32)>,
}

impl Column {
    #[inline(always)]
    fn times(&self, vector: &[f64]) -> f64 {
        self.entries.iter().map(|&(row, entry)| vector[row as usize] * f64::from(entry)).sum()
    }
}

#[inline(always)]
fn product(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// Every row says "at least", and may fall short at a penalty.
#[derive(Clone)]
pub(super) struct Simplex {
    penalty: f64,
    basis: Vec<Column>,
    waiting: Vec<Column>,
    /// The inverse of the basis, column by column.
    inverse: Vec<Vec<f64>>,
    values: Vec<f64>,
    duals: Vec<f64>,
}

impl Simplex {
    pub fn new(penalty: f64) -> Self {
        let (basis, waiting) = (vec![], vec![]);
        Self { penalty, basis, waiting, inverse: vec![], values: vec![], duals: vec![] }
    }

    /// `entry_of` gives the entry of each column that is there already, by its label.
    pub fn add_row(&mut self, least: f64, entry_of: impl Fn(usize) -> f32) {
        let row = self.basis.len();
        let entry = |column: &Column| column.label.map_or(0.0, &entry_of);
        let entries = self.basis.iter().map(|column| entry(column).into()).collect_vec();
        for column in self.basis.iter_mut().chain(&mut self.waiting) {
            let entry = entry(column);
            column.entries.extend((entry != 0.0).then_some((row as u32, entry)));
        }
        let eased = least - EASING * (1.0 + (row as f64 * 0.618).fract());
        let shortfall = eased - product(&entries, &self.values);
        let unit = |sign: f64| Column {
            label: None,
            cost: if sign > 0.0 { self.penalty } else { 0.0 },
            entries: vec![(row as u32, sign as f32)],
        };
        let sign = shortfall.signum();
        self.basis.push(unit(sign));
        self.waiting.push(unit(-sign));
        self.inverse.iter_mut().for_each(|column| column.push(-sign * product(&entries, column)));
        self.inverse.push([vec![0.0; row], vec![sign]].concat());
        self.values.push(shortfall.abs());
    }

    pub fn add_column(&mut self, column: Column) {
        self.waiting.push(column);
    }

    /// Adds columns. Of those that wait already, it keeps the `kept` that are nearest to entering.
    pub fn offer(&mut self, columns: impl Iterator<Item = Column>, kept: usize) {
        let loss = |it: &Column| it.label.map(|_| (1e6 * (it.cost - it.times(&self.duals))) as i64);
        self.waiting.sort_by_cached_key(loss);
        self.waiting.truncate(kept + self.waiting.partition_point(|it| it.label.is_none()));
        self.waiting.extend(columns);
    }

    /// Drops the columns of other labels, or makes them too dear to stay.
    pub fn keep_labels(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.waiting.retain(|column| column.label.is_none_or(&is_kept));
        for column in self.basis.iter_mut().filter(|it| !it.label.is_none_or(&is_kept)) {
            column.cost = self.penalty;
        }
    }

    pub fn cost(&self) -> f64 {
        self.basis.iter().zip(&self.values).map(|(column, value)| column.cost * value).sum()
    }

    /// One for each row, as of the last call of [`Self::improve`].
    pub fn duals(&self) -> &[f64] {
        &self.duals
    }

    /// The labels of the columns in use, each with its share.
    pub fn in_use(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().zip(&self.values).filter_map(|(it, &value)| Some((it.label?, value)))
    }

    pub fn improve(&mut self, meter: &WorkMeter) -> Result<(), Halt> {
        self.improve_to(f64::NEG_INFINITY, meter)
    }

    /// Pivots until the cost is `enough`, no waiting column gains, or for too long. It chooses by
    /// Harris's Devex rule.
    pub fn improve_to(&mut self, enough: f64, meter: &WorkMeter) -> Result<(), Halt> {
        accelerated(
            #[inline(always)]
            || {
                let rows = self.basis.len();
                let work = 200 + rows * rows / 3 + 10 * self.waiting.len();
                let costs = self.basis.iter().map(|column| column.cost).collect_vec();
                self.duals = self.inverse.iter().map(|column| product(column, &costs)).collect();
                let gain = |column: &Column| column.times(&self.duals) - column.cost;
                let mut gains = self.waiting.iter().map(gain).collect_vec();
                let mut weights = vec![1.0; gains.len()];
                let (mut direction, mut pivot_row) = (vec![0.0; rows], vec![0.0; rows]);
                meter.spend(4 * work)?;
                for _ in 0..20 * rows {
                    let (mut steepest, mut entering) = (0.0, None);
                    for (index, (&gain, &weight)) in gains.iter().zip(&weights).enumerate() {
                        if gain > LEAST_GAIN && gain * gain > steepest * weight {
                            (steepest, entering) = (gain * gain / weight, Some(index));
                        }
                    }
                    let Some(entering) = entering.filter(|_| self.cost() > enough) else { break };
                    let Some(leaving) = self.first_to_leave(entering, &mut direction) else {
                        break;
                    };
                    self.pivot(leaving, &direction, &mut pivot_row);
                    std::mem::swap(&mut self.basis[leaving], &mut self.waiting[entering]);
                    let gain = std::mem::take(&mut gains[entering]);
                    let reference = std::mem::replace(&mut weights[entering], 1.0);
                    self.duals.iter_mut().zip(&pivot_row).for_each(|(it, by)| *it -= gain * by);
                    for (column, own, weight) in izip!(&self.waiting, &mut gains, &mut weights) {
                        let entry = column.times(&pivot_row);
                        *own -= gain * entry;
                        *weight = f64::max(*weight, entry * entry * reference);
                    }
                    meter.spend(work)?;
                }
                Ok(())
            },
        )
    }

    /// `direction` becomes the entering column in terms of the basis.
    #[inline(always)]
    fn first_to_leave(&self, entering: usize, direction: &mut [f64]) -> Option<usize> {
        direction.fill(0.0);
        for &(row, entry) in &self.waiting[entering].entries {
            let column = direction.iter_mut().zip(&self.inverse[row as usize]);
            column.for_each(|(sum, term)| *sum += term * f64::from(entry));
        }
        let (mut least, mut leaving) = (f64::INFINITY, None);
        for (row, (&fall, &value)) in direction.iter().zip(&self.values).enumerate() {
            // Of the rows at zero, that with the largest pivot wins.
            if fall > LEAST_PIVOT && value + 1e-10 < least * fall {
                (least, leaving) = ((value + 1e-10) / fall, Some(row));
            }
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
            if factor.abs() > 1e-13 {
                column.iter_mut().zip(direction).for_each(|(entry, fall)| *entry -= *factor * fall);
            }
            column[leaving] = *factor;
        }
    }
}
