//! Branching on the number of blocks that have each frame, and the bound that ends a branch.

use std::ops::ControlFlow::{Break, Continue};

use itertools::Itertools;

use super::frame::{self, Frame};
use crate::bounds::Level;
use crate::lp::{Column, Simplex, generate_columns};
use crate::run::{Halt, Visited, WorkMeter, go_on};
use crate::state::Context;

/// The price of one ADM.
const ADM: i64 = 1 << 22;
/// Prices stay below this many ADMs, so that sums of them cannot overflow.
const MAX_PRICE: f64 = 1000.0;
/// A block is worth a column if it gains this much.
const LEAST_GAIN: i64 = ADM / 10_000;
/// A branch is split after this many rounds, which it takes only where floating point misleads.
const MAX_ROUNDS: usize = 200;
/// More columns at once slow the program down more than they save rounds.
const COLUMNS_PER_ROUND: usize = 60;
/// A row may fall short at the whole budget and this many ADMs more, which is never worth it.
const PENALTY: f64 = 64.0;
/// Once the program costs this much less than the budget, it is clear that prices will not pass it.
const CLEARLY_CHEAPER: f64 = 0.5;
/// Below the budget, more rounds only close frames. That stops paying when the bound is this near the program's cost.
const NEAR_ENOUGH: f64 = 0.3;

/// Receives the node sets of all blocks.
pub(crate) type ChoiceVisit<'a> = &'a mut dyn FnMut(&[&[usize]]) -> Visited;

/// Visits choices of node sets for exactly `blocks` blocks with at most `adms` ADMs. If such a
/// design exists, then one has the node sets of a choice that is visited.
pub(crate) fn each_choice(
    context: &Context,
    Level { adms, blocks }: Level,
    meter: &WorkMeter,
    visit: ChoiceVisit<'_>,
) -> Visited {
    let problem = &context.problem;
    let largest = (adms + 2).saturating_sub(2 * blocks).min(problem.instance.largest_block());
    let frames = frame::list(problem, largest, meter)?;
    let images = frame::symmetries(context, &frames);
    meter.spend(40 * frames.len() * images.len())?;
    let mut root = FrameBranch {
        counts: FrameCounts(vec![[0, blocks]; frames.len()]),
        rows: vec![],
        lp: Simplex::new(PENALTY + adms as f64),
        group: images.iter().map(Vec::as_slice).collect(),
    };
    let pieces = problem.requests.iter().map(|request| request.copies as i64).collect_vec();
    pieces.iter().for_each(|&pieces| root.lp.add_row(pieces as f64, |_| 0.0));
    for sign in [1, -1] {
        root.add_row(CountRow { frame: None, sign, least: sign * blocks as i64 });
    }
    BranchAndPrice { frames, pieces, adms, blocks, meter, visit }.search(root)
}

/// `sign` times the number of blocks, in all or with one frame, is at least `least`.
#[derive(Clone, Copy)]
struct CountRow {
    frame: Option<usize>,
    sign: i64,
    least: i64,
}

impl CountRow {
    fn entry(self, frame: usize) -> i64 {
        if self.frame.is_none_or(|own| own == frame) { self.sign } else { 0 }
    }
}

/// Some of the designs.
#[derive(Clone)]
struct FrameBranch<'a> {
    counts: FrameCounts,
    /// Those of the program that follow the requests. They hold for each design of the branch.
    rows: Vec<CountRow>,
    /// The cheapest fractional design by the blocks met so far, each labelled with its frame.
    lp: Simplex<usize>,
    /// Symmetries that map the designs of the branch to one another.
    group: Vec<&'a [usize]>,
}

impl FrameBranch<'_> {
    fn add_row(&mut self, row: CountRow) {
        self.lp.add_row(row.least as f64, |&frame| row.entry(frame) as f32);
        self.rows.push(row);
    }

    fn require(&mut self, frame: usize, least: usize) {
        self.counts.0[frame][0] = least;
        self.add_row(CountRow { frame: Some(frame), sign: 1, least: least as i64 });
        self.group.retain(|images| images[frame] == frame);
    }

    /// Limits the frame and all its images.
    fn limit(&mut self, frame: usize, most: usize) {
        for image in self.group.iter().map(|images| images[frame]).unique().collect_vec() {
            self.counts.0[image][1] = self.counts.0[image][1].min(most);
            if self.counts.0[image][1] > 0 {
                self.add_row(CountRow { frame: Some(image), sign: -1, least: -(most as i64) });
            }
        }
    }
}

/// The least and the most blocks with each frame.
#[derive(Clone)]
struct FrameCounts(Vec<[usize; 2]>);

impl FrameCounts {
    fn allows(&self, frame: usize) -> bool {
        self.0[frame][1] > 0
    }

    /// The frame of each block that is required.
    fn required(&self) -> impl Iterator<Item = usize> {
        let each = |(frame, &[least, _]): (usize, &[usize; 2])| std::iter::repeat_n(frame, least);
        self.0.iter().enumerate().flat_map(each)
    }

    fn is_open(&self, frame: usize) -> bool {
        self.0[frame][0] < self.0[frame][1]
    }

    /// Allows no blocks beyond the required ones with these frames.
    fn close(&mut self, is_closed: impl Fn(usize) -> bool) {
        for (frame, [least, most]) in self.0.iter_mut().enumerate() {
            if least < most && is_closed(frame) {
                *most = *least;
            }
        }
    }
}

struct BranchAndPrice<'a> {
    frames: Vec<Frame>,
    /// Of each request.
    pieces: Vec<i64>,
    adms: usize,
    blocks: usize,
    meter: &'a WorkMeter,
    visit: ChoiceVisit<'a>,
}

/// What one set of prices says. A design costs at least `paid` and the losses of its blocks.
struct Pricing {
    paid: i128,
    /// For each frame that may be used: its ADMs, less the most that a block with it earns.
    losses: Vec<i128>,
    gainful: Vec<Gainful>,
}

/// A block that earns more than it costs.
struct Gainful {
    loss_per_adm: i64,
    frame: usize,
    block: Vec<(usize, i64)>,
}

impl BranchAndPrice<'_> {
    /// Either some image of a frame has so many blocks, and then by symmetry the frame itself has
    /// in some design, or all images have fewer.
    fn search(&mut self, mut branch: FrameBranch<'_>) -> Visited {
        let required = branch.counts.required().collect_vec();
        let spent: usize = required.iter().map(|&frame| self.frames[frame].nodes.len()).sum();
        let missing = self.blocks - required.len();
        // Each block that is missing has two nodes at least.
        let Some(spare) = self.adms.checked_sub(spent + 2 * missing) else {
            return Ok(Continue(()));
        };
        branch.counts.close(|frame| missing == 0 || self.frames[frame].nodes.len() > 2 + spare);
        while !self.is_too_dear(&mut branch, &required)? {
            if missing == 0 {
                let node_sets = required.iter().map(|&frame| &self.frames[frame].nodes[..]);
                return (self.visit)(&node_sets.collect_vec());
            }
            let Some((frame, wanted)) = self.next_frame(&branch) else { break };
            let [least, most] = branch.counts.0[frame];
            let count = wanted.clamp(least + 1, most.min(least + missing));
            let mut with_it = branch.clone();
            with_it.require(frame, count);
            go_on!(self.search(with_it));
            branch.limit(frame, count - 1);
        }
        Ok(Continue(()))
    }

    /// An open frame, and how many blocks to ask of it: a large one of which the program uses
    /// a number that is far from whole.
    fn next_frame(&self, branch: &FrameBranch<'_>) -> Option<(usize, usize)> {
        let mut shares = vec![-1e-3; self.frames.len()];
        branch.lp.in_use().for_each(|(&frame, share)| shares[frame] += share);
        let rank = |&frame: &usize| {
            let is_used = shares[frame] > branch.counts.0[frame][0] as f64;
            let evenness = -(1e6 * (shares[frame].fract() - 0.5).abs()) as i64;
            (is_used, self.frames[frame].nodes.len(), evenness)
        };
        let frame =
            (0..shares.len()).filter(|&frame| branch.counts.is_open(frame)).max_by_key(rank)?;
        Some((frame, shares[frame].ceil() as usize))
    }

    /// Whether prices show that each design of the branch costs too much. On the way it closes the
    /// frames of which one more block would.
    fn is_too_dear(
        &mut self,
        branch: &mut FrameBranch<'_>,
        required: &[usize],
    ) -> Result<bool, Halt> {
        let (budget, missing) = (self.adms as i128 * i128::from(ADM), self.blocks - required.len());
        self.meter.spend(40_000 + 30 * self.frames.len())?;
        let (FrameBranch { counts, rows, lp, .. }, mut rounds) = (branch, 0..MAX_ROUNDS);
        lp.keep_labels(|&frame| counts.allows(frame));
        generate_columns(lp, COLUMNS_PER_ROUND + self.pieces.len(), self.meter, |lp| {
            // More blocks can only lower the program's cost, so no prices would do.
            let cost = lp.cost();
            if cost < self.adms as f64 - CLEARLY_CHEAPER || rounds.next().is_none() {
                return Ok(Break(false));
            }
            let Pricing { paid, losses, mut gainful } = self.price(lp.duals(), rows, counts)?;
            let open = (0..losses.len()).filter(|&frame| counts.is_open(frame));
            let least_loss = match open.map(|frame| losses[frame]).min() {
                None if missing > 0 => return Ok(Break(true)),
                least => least.unwrap_or(0),
            };
            let of_required: i128 = required.iter().map(|&frame| losses[frame]).sum();
            let bound = paid + of_required + missing as i128 * least_loss;
            if bound > budget {
                return Ok(Break(true));
            }
            counts.close(|frame| bound - least_loss + losses[frame] > budget);
            let is_settled =
                cost < self.adms as f64 && cost - bound as f64 / (ADM as f64) < NEAR_ENOUGH;
            gainful.retain(|it| counts.allows(it.frame));
            if gainful.is_empty() || is_settled {
                return Ok(Break(false));
            }
            lp.keep_labels(|&frame| counts.allows(frame));
            gainful.sort_by_cached_key(|it| it.loss_per_adm);
            let best = gainful.into_iter().take(COLUMNS_PER_ROUND);
            Ok(Continue(best.map(|it| self.column(rows, it.frame, it.block)).collect()))
        })
    }

    /// A block earns the prices of its pieces, and those of the rows that count it. Each request is
    /// carried and each row is kept, so with no price negative a design earns at least `paid`.
    fn price(
        &mut self,
        duals: &[f64],
        rows: &[CountRow],
        counts: &FrameCounts,
    ) -> Result<Pricing, Halt> {
        let whole = |dual: &f64| (dual.clamp(0.0, MAX_PRICE) * ADM as f64) as i64;
        let prices = duals.iter().map(whole).collect_vec();
        let amounts = self.pieces.iter().copied().chain(rows.iter().map(|row| row.least));
        let paid = amounts.zip_eq(&prices).map(|(amount, &price)| i128::from(amount * price)).sum();
        let mut pricing = Pricing { paid, losses: vec![0; self.frames.len()], gainful: vec![] };
        let rows = rows.iter().zip(&prices[self.pieces.len()..]);
        for (index, frame) in self.frames.iter_mut().enumerate() {
            if counts.allows(index) {
                let size = frame.nodes.len() as i64;
                let by_rows: i64 = rows.clone().map(|(row, price)| row.entry(index) * price).sum();
                let cost = size * ADM - by_rows;
                let earnings = frame.pricer.earnings(&prices, cost + LEAST_GAIN, self.meter)?;
                let loss = cost - earnings.most;
                pricing.losses[index] = loss.into();
                let gainful = |block| Gainful { loss_per_adm: loss / size, frame: index, block };
                pricing.gainful.extend(earnings.block.map(gainful));
            }
        }
        Ok(pricing)
    }

    fn column(&self, rows: &[CountRow], frame: usize, block: Vec<(usize, i64)>) -> Column<usize> {
        let in_rows = (self.pieces.len()..).zip(rows.iter().map(|row| row.entry(frame)));
        let entries = block.into_iter().chain(in_rows.filter(|&(_, entry)| entry != 0));
        let entries = entries.map(|(row, entry)| (row as u32, entry as f32)).collect();
        Column::new(Some(frame), self.frames[frame].nodes.len() as f64, entries)
    }
}
