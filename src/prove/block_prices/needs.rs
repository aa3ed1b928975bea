//! The rows of the linear program: what every design needs, and what a block supplies of it. Their
//! dual values are the prices.

use itertools::{Itertools, izip};

use super::program::{ADM, BlockProgram, DirectedBlock, Gains};
use crate::lp::{Column, Simplex};
use crate::state::Context;

/// No row is priced above this many ADMs.
const MAX_PRICE: f64 = 64.0;

/// What each design has at least: the pieces of each request, then the ADMs at each node, then its
/// blocks, and last the negative of its blocks.
pub(super) struct Needs {
    amounts: Vec<i64>,
    /// What each need is divided by in the linear program: about what one block can supply.
    scales: Vec<f64>,
    requests: usize,
}

/// What the program knows a block by.
#[derive(Clone)]
pub(super) struct NodeSet {
    /// The number of its direction's [`BlockProgram`].
    pub program: usize,
    pub nodes: Vec<usize>,
}

/// One for each need. None is negative.
pub(super) struct Prices(Vec<i64>);

impl Prices {
    /// So many tenths of the way from these to the `other` prices.
    pub fn towards(&self, other: &Self, tenths: i64) -> Self {
        let step = |(own, other): (&i64, &i64)| own + (other - own) * tenths / 10;
        Self(self.0.iter().zip(&other.0).map(step).collect())
    }
}

impl Needs {
    pub fn new(context: &Context) -> Self {
        let Context { problem, counts, .. } = context;
        let pieces = problem.requests.iter().map(|request| request.copies);
        let needs =
            pieces.chain(counts.node_adms.iter().copied()).chain([counts.least_wavelengths]);
        let needs =
            needs.map(|it| it as i64).chain([-(counts.most_wavelengths as i64)]).collect_vec();
        let mut scales = vec![1.0; needs.len()];
        for (scale, request) in scales.iter_mut().zip(&problem.requests) {
            *scale = request.copies.min(problem.capacity) as f64;
        }
        Self { amounts: needs, scales, requests: problem.requests.len() }
    }

    /// The cheapest fractional design, with no block yet.
    pub fn program(&self) -> Simplex<NodeSet> {
        let mut lp = Simplex::new(MAX_PRICE);
        izip!(&self.amounts, &self.scales)
            .for_each(|(&need, scale)| lp.add_row(need as f64 / scale, |_| 0.0));
        lp
    }

    pub fn column(&self, programs: &[BlockProgram], block: DirectedBlock) -> Column<NodeSet> {
        let (number, last) = (block.program, self.amounts.len() - 1);
        let (program, block) = (&programs[number], block.point);
        let nodes = block[..program.nodes].iter().positions(|&it| it > 0).collect();
        let supplies = rows(self.requests, program).zip(block.iter().copied());
        let supplies = supplies.filter(|it| it.1 > 0).chain([(last - 1, 1), (last, -1)]);
        let entry = |(row, supply)| (row as u32, (supply as f64 / self.scales[row]) as f32);
        let label = Some(NodeSet { program: number, nodes });
        Column::new(label, program.adms(&block) as f64, supplies.map(entry).collect())
    }

    pub fn prices(&self, duals: &[f64]) -> Prices {
        let price =
            |(dual, scale): (&f64, _)| (dual.clamp(0.0, MAX_PRICE) / scale * ADM as f64) as i64;
        Prices(duals.iter().zip(&self.scales).map(price).collect())
    }

    pub fn no_prices(&self) -> Prices {
        Prices(vec![0; self.amounts.len()])
    }

    /// The blocks of any design earn at least this between them.
    pub fn paid(&self, prices: &Prices) -> i128 {
        izip!(&self.amounts, &prices.0)
            .map(|(&need, &price)| i128::from(need) * i128::from(price))
            .sum()
    }

    /// What a block earns, less `adm_cost` for each of its nodes.
    pub fn gains(&self, program: &BlockProgram, Prices(prices): &Prices, adm_cost: i64) -> Gains {
        let mut each = rows(self.requests, program).map(|row| prices[row]).collect_vec();
        each[..program.nodes].iter_mut().for_each(|gain| *gain -= adm_cost);
        Gains { base: prices[prices.len() - 2] - prices[prices.len() - 1], each }
    }
}

/// The need that each variable supplies.
fn rows(requests: usize, program: &BlockProgram) -> impl Iterator<Item = usize> {
    (requests..requests + program.nodes).chain(program.ways.iter().map(|way| way.request))
}
