//! Suggests prices: the dual values of the cheapest fractional choice among the blocks met so far.

use itertools::{Itertools, izip};

use super::program::{ADM, Block, BlockProgram, Gains};
use crate::encode::Context;
use crate::prove::simplex::{Column, Simplex};
use crate::run::{Halt, WorkMeter};

/// No row is priced above this many ADMs.
const MAX_PRICE: f64 = 64.0;

/// What each design has at least: the pieces of each request, then the ADMs at each node, then its
/// blocks, and last the negative of its blocks.
pub(super) struct Market {
    needs: Vec<i64>,
    /// What each need is divided by in the linear program: about what one block can supply.
    scales: Vec<f64>,
    requests: usize,
    simplex: Simplex,
    /// By their labels: the number of the program, and the nodes.
    met: Vec<(usize, Vec<usize>)>,
}

/// One for each need. None is negative.
pub(super) struct Prices(Vec<i64>);

impl Prices {
    /// So many tenths of the way from these to the `other` prices.
    pub fn towards(&self, other: &Self, tenths: i64) -> Self {
        Self(
            izip!(&self.0, &other.0)
                .map(|(own, other)| own + (other - own) * tenths / 10)
                .collect(),
        )
    }
}

impl Market {
    /// It starts with a block for each way alone.
    pub fn new(context: &Context, programs: &[BlockProgram]) -> Self {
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
        let mut simplex = Simplex::new(MAX_PRICE);
        for (&need, scale) in needs.iter().zip(&scales) {
            simplex.add_row(need as f64 / scale, |_| 0.0);
        }
        let mut market =
            Self { needs, scales, requests: problem.requests.len(), simplex, met: vec![] };
        let of_program = |(number, program): (usize, &BlockProgram)| {
            (0..program.ways.len()).map(|way| (number, program.block_of(way))).collect_vec()
        };
        market.offer(programs, programs.iter().enumerate().flat_map(of_program).collect());
        market
    }

    /// Each block comes with the number of its program.
    pub fn offer(&mut self, programs: &[BlockProgram], blocks: Vec<(usize, Block)>) {
        let column = |(number, block): (usize, Block)| {
            let program = &programs[number];
            let nodes = block[..program.nodes].iter().positions(|&it| it > 0);
            self.met.push((number, nodes.collect()));
            let last = self.needs.len() - 1;
            let supplies = rows(self.requests, program).zip(block.iter().copied());
            let supplies = supplies.filter(|it| it.1 > 0).chain([(last - 1, 1), (last, -1)]);
            let entry = |(row, supply)| (row as u32, (supply as f64 / self.scales[row]) as f32);
            let (label, cost) = (Some(self.met.len() - 1), program.adms(&block) as f64);
            Column { label, cost, entries: supplies.map(entry).collect() }
        };
        self.simplex.offer(blocks.into_iter().map(column), 2 * self.needs.len());
    }

    pub fn prices(&mut self, meter: &WorkMeter) -> Result<Prices, Halt> {
        self.simplex.improve(meter)?;
        let price =
            |(dual, scale): (&f64, _)| (dual.clamp(0.0, MAX_PRICE) / scale * ADM as f64) as i64;
        Ok(Prices(self.simplex.duals().iter().zip(&self.scales).map(price).collect()))
    }

    pub fn no_prices(&self) -> Prices {
        Prices(vec![0; self.needs.len()])
    }

    /// The blocks in use, each as the number of its program and its nodes.
    pub fn in_use(&self) -> Vec<&(usize, Vec<usize>)> {
        self.simplex.in_use().map(|(label, _)| &self.met[label]).collect()
    }

    /// The blocks of any design earn at least this between them.
    pub fn paid(&self, prices: &Prices) -> i128 {
        izip!(&self.needs, &prices.0)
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
