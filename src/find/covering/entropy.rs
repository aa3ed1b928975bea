//! The entropy bound, which estimates in how many ways a partial cover can be completed.
//!
//! Give each open item a weight, and each unit of a budget a weight of at most 1. The *share* of a
//! choice is the product of the weights of all that it holds and spends. The completions are terms
//! of the series of exp(Σ shares), so the logarithm of their number is at most Σ shares, less the
//! logarithms of the weights of all open items and all units left. Scaling each weight in turn,
//! until the shares hold each item once, makes that least (iterative scaling). Below 0 there is no completion.

use super::cover::{CoverProblem, Items, Spending};
use crate::run::{Halt, WorkMeter};

/// Room for the rounding of the shares.
const LEAST_BOUND: f64 = -0.05;

/// What is left to do after some choices.
pub(super) struct Rest {
    pub open: Items,
    pub left: Spending,
    /// Those that may still be taken.
    pub choices: Vec<u32>,
    pub weights: Weights,
}

#[derive(Clone)]
pub(super) struct Weights {
    items: Vec<f32>,
    budgets: [f32; 2],
}

impl Weights {
    pub fn even(cover: &CoverProblem) -> Self {
        Self { items: vec![0.3; cover.items.len() as usize], budgets: [1.0; 2] }
    }
}

/// The shares of the choices of the rest that was weighed last, by their places in its list.
#[derive(Default)]
pub(super) struct Scaling {
    shares: Vec<f32>,
    spending: Vec<Spending>,
    /// For each item, the places of the choices that hold it.
    holders: Vec<Vec<u32>>,
    open: Vec<usize>,
}

impl Scaling {
    /// Improves the weights, and gives about the logarithm of the number of completions; or `None`
    /// if there are none.
    pub fn entropy(
        &mut self,
        cover: &CoverProblem,
        rest: &mut Rest,
        sweeps: usize,
        meter: &WorkMeter,
    ) -> Result<Option<f64>, Halt> {
        self.load(cover, rest);
        let entries: usize = self.open.iter().map(|&item| self.holders[item].len()).sum();
        let sweep_work = 2 * entries + 20 * self.open.len();
        meter.spend(200 + 2 * sweep_work)?;
        if self.open.iter().any(|&item| self.holders[item].is_empty()) {
            return Ok(None);
        }
        let Weights { items, budgets } = &mut rest.weights;
        for _ in 0..sweeps {
            meter.spend(sweep_work)?;
            for (kind, weight) in budgets.iter_mut().enumerate() {
                self.keep_within(kind, rest.left[kind], weight);
            }
            self.open
                .iter()
                .for_each(|&it| items[it] *= hold_once(&self.holders[it], &mut self.shares));
        }
        let shares: f64 = self.shares.iter().map(|&share| f64::from(share)).sum();
        let of_items: f32 = self.open.iter().map(|&item| items[item].ln()).sum();
        let of_budgets: f32 = (0..2).map(|kind| rest.left[kind] as f32 * budgets[kind].ln()).sum();
        let bound = shares - f64::from(of_items + of_budgets);
        // Weights overflow only where no shares can hold each item once.
        let may_be_completed = bound.is_finite() && bound > LEAST_BOUND;
        // The bound also counts choices that overlap, which adds about 1 for each open item.
        Ok(may_be_completed.then_some(bound - self.open.len() as f64))
    }

    /// The places and shares of the holders of the item that has the clearest favourites.
    pub fn branches(&self) -> impl Iterator<Item = (usize, f32)> {
        let shares = |item: usize| {
            self.holders[item].iter().map(|&place| (place as usize, self.shares[place as usize]))
        };
        let clarity = |&item: &usize| (shares(item).map(|(_, it)| it * it).sum::<f32>(), item);
        let clearest = self.open.iter().map(clarity).max_by(|a, b| a.0.total_cmp(&b.0));
        clearest.into_iter().flat_map(move |(_, item)| shares(item))
    }

    fn load(&mut self, cover: &CoverProblem, rest: &Rest) {
        let Weights { items, budgets } = &rest.weights;
        self.holders.resize(items.len(), Vec::new());
        self.open.clear();
        rest.open.for_each(|item| {
            self.open.push(item);
            self.holders[item].clear();
        });
        self.shares.clear();
        self.spending.clear();
        for (place, &choice) in (0..).zip(&rest.choices) {
            let spending = cover.spending(choice, &rest.open).unwrap_or_default();
            let mut share = power(budgets[0], spending[0]) * power(budgets[1], spending[1]);
            cover.choices[choice as usize].items.among(&rest.open).for_each(|item| {
                share *= items[item];
                self.holders[item].push(place);
            });
            self.shares.push(share);
            self.spending.push(spending);
        }
    }

    /// One of Newton's steps towards shares that spend just what is left, or less at the weight 1.
    fn keep_within(&mut self, kind: usize, left: u32, weight: &mut f32) {
        let (mut spent, mut squares) = (0.0, 0.0);
        for (&share, spending) in self.shares.iter().zip(&self.spending) {
            let each = f64::from(spending[kind]);
            (spent, squares) =
                (spent + each * f64::from(share), squares + each * each * f64::from(share));
        }
        if spent > 0.0 {
            let factor =
                ((f64::from(left) / spent).powf(spent / squares) as f32).min(1.0 / *weight);
            *weight *= factor;
            let shares = self.shares.iter_mut().zip(&self.spending);
            shares.for_each(|(share, spending)| *share *= power(factor, spending[kind]));
        }
    }
}

/// Scaling the shares at these places to a sum of 1, and returns the factor.
fn hold_once(places: &[u32], shares: &mut [f32]) -> f32 {
    let factor = 1.0 / places.iter().map(|&place| shares[place as usize]).sum::<f32>();
    places.iter().for_each(|&place| shares[place as usize] *= factor);
    factor
}

/// Nearly all exponents are 0 or 1, and `powi` is a call.
fn power(base: f32, exponent: u32) -> f32 {
    match exponent {
        0 => 1.0,
        1 => base,
        _ => base.powi(exponent as i32),
    }
}
