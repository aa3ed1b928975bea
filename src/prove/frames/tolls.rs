//! Suggests tolls on the links of one frame: the dual values of its best fractional block.
//!
//! Nothing here is trusted. It is a simplex with bounded variables, which starts from its last
//! basis, since prices change little from call to call.

use super::way::{Laps, MAX_LINKS, Way};

/// Tolls stay below this, so that sums of them cannot overflow.
const MAX_TOLL: f64 = 1e10;
const NEGLIGIBLE: f64 = 1e-9;

pub(super) struct TollFinder {
    /// The pieces on each way, and then the spare capacity of each link.
    values: Vec<f64>,
    basis: Vec<usize>,
    /// The inverse of the basis, row by row.
    inverse: Vec<f64>,
}

impl TollFinder {
    pub fn new(ways: usize, links: usize, capacity: i64) -> Self {
        Self {
            values: [vec![0.0; ways], vec![capacity as f64; links]].concat(),
            basis: (ways..ways + links).collect(),
            inverse: (0..links * links).map(|at| f64::from(at % (links + 1) == 0)).collect(),
        }
    }

    /// The pieces on a way in the last fractional block, rounded down.
    pub fn pieces(&self, way: usize) -> i64 {
        (self.values[way] + 1e-6) as i64
    }

    /// Tolls that are not negative, and the number of steps that it took.
    pub fn tolls(&mut self, ways: &[Way], prices: &[i64]) -> ([i64; MAX_LINKS], usize) {
        let links = self.basis.len();
        let mut tolls = [0.0; MAX_LINKS];
        for (row, &variable) in self.inverse.chunks_exact(links).zip(&self.basis) {
            let price = ways.get(variable).map_or(0.0, |way| prices[way.request] as f64);
            tolls.iter_mut().zip(row).for_each(|(toll, entry)| *toll += price * entry);
        }
        let mut steps = 1;
        while steps < 4 * ways.len()
            && let Some((entering, margin)) = self.most_gainful(ways, prices, &tolls[..links])
        {
            steps += 1;
            if let Some(row) = self.bring_in(ways, entering, margin.signum()) {
                tolls.iter_mut().zip(row).for_each(|(toll, entry)| *toll += margin * entry);
            }
        }
        (tolls.map(|toll| toll.clamp(0.0, MAX_TOLL) as i64), steps)
    }

    fn most_gainful(&self, ways: &[Way], prices: &[i64], tolls: &[f64]) -> Option<(usize, f64)> {
        let (laps, mut best, mut most) = (Laps::new(tolls), None, 0.5);
        for (variable, (way, &value)) in ways.iter().zip(&self.values).enumerate() {
            let margin = prices[way.request] as f64 - way.size as f64 * laps.along(way);
            let gain = if value > 0.5 { -margin } else { margin };
            if gain > most {
                (best, most) = (Some((variable, margin)), gain);
            }
        }
        for (variable, &toll) in (ways.len()..).zip(tolls) {
            if -toll > most {
                (best, most) = (Some((variable, -toll)), -toll);
            }
        }
        best
    }

    /// Moves a variable as far as it goes. If it joins the basis, this is its row of the inverse.
    fn bring_in(&mut self, ways: &[Way], entering: usize, sign: f64) -> Option<[f64; MAX_LINKS]> {
        let links = self.basis.len();
        let way = ways.get(entering).copied().unwrap_or_else(|| {
            let first = entering - ways.len();
            Way { request: 0, first, steps: 1, size: 1, pieces: i32::MAX.into() }
        });
        let (mut column, mut step, mut leaving) = ([0.0; MAX_LINKS], way.pieces as f64, None);
        for (place, row) in self.inverse.chunks_exact(links).enumerate() {
            column[place] = way.size as f64 * way.links(links).map(|link| row[link]).sum::<f64>();
            let (fall, variable) = (sign * column[place], self.basis[place]);
            let limit = match ways.get(variable) {
                _ if fall > NEGLIGIBLE => 0.0,
                Some(way) if fall < -NEGLIGIBLE => way.pieces as f64,
                _ => continue,
            };
            let room = ((self.values[variable] - limit) / fall).max(0.0);
            if room < step - NEGLIGIBLE {
                (step, leaving) = (room, Some((place, limit)));
            }
        }
        self.values[entering] += sign * step;
        for (&variable, entry) in self.basis.iter().zip(column) {
            self.values[variable] -= sign * step * entry;
        }
        let (place, limit) = leaving?;
        self.values[std::mem::replace(&mut self.basis[place], entering)] = limit;
        let mut pivot_row = [0.0; MAX_LINKS];
        for (scaled, entry) in pivot_row.iter_mut().zip(&self.inverse[place * links..][..links]) {
            *scaled = entry / column[place];
        }
        column[place] -= 1.0;
        for (row, factor) in self.inverse.chunks_exact_mut(links).zip(column) {
            row.iter_mut().zip(pivot_row).for_each(|(entry, above)| *entry -= factor * above);
        }
        Some(pivot_row)
    }
}
