//! The blocks that a cover may choose, stored tightly, since there can be a million.

use crate::bounds::{Level, Line};
use crate::encode::CoverBudget;
use crate::model::Routed;
use crate::prove::cases::candidates;
use crate::run::{Halt, WorkMeter};
use crate::state::Context;

/// Of blocks that waste nothing it takes more. This many admit T_28 at C=2, and take about 150 MB.
const MAX_TIGHT_BEAM_BLOCKS: usize = 1_200_000;
/// The beam takes longer lists than SAT does.
const MAX_BEAM_BLOCKS: usize = 300_000;
/// With more requests to spare, blocks that waste nothing are too small a part of the choice.
const MAX_SPARE_REQUESTS: usize = 2;

pub(super) struct BlockStore {
    pub budget: CoverBudget,
    /// What a block wastes by giving up a request.
    pub waste_per_request: usize,
    /// Twice the request, and the route, for one block after another.
    trips: Vec<u32>,
    /// Where each block's trips end, and its waste.
    ends: Vec<(u32, u32)>,
}

impl BlockStore {
    /// All that a design with so many ADMs and blocks can have. If those are too many and the design
    /// must be nearly tight, only the blocks that waste nothing.
    pub fn list(context: &Context, level: Level, meter: &WorkMeter) -> Result<Self, Halt> {
        let line = Line::best(&context.counts, level.blocks);
        let up_to = |most_waste, limit| {
            let (mut trips, mut ends) = (Vec::new(), Vec::new());
            let budget =
                candidates::each(context, level, most_waste, meter, &mut |block, waste| {
                    trips.extend(block.iter().map(|it| (2 * it.request + it.route) as u32));
                    ends.push((trips.len() as u32, u32::try_from(waste).or(Err(Halt::TooLarge))?));
                    if ends.len() > limit { Err(Halt::TooLarge) } else { Ok(()) }
                })?;
            Ok(Self { budget, waste_per_request: line.per_unit, trips, ends })
        };
        match line.waste(level.adms, context.counts.units, level.blocks).unwrap_or(0) {
            0 => up_to(0, MAX_TIGHT_BEAM_BLOCKS),
            waste => up_to(waste, MAX_BEAM_BLOCKS).or_else(|halt| match halt {
                Halt::TooLarge if waste <= MAX_SPARE_REQUESTS * line.per_unit => {
                    up_to(0, MAX_TIGHT_BEAM_BLOCKS)
                }
                _ => Err(halt),
            }),
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn waste(&self, block: usize) -> u32 {
        self.ends[block].1
    }

    pub fn trips(&self, block: usize) -> impl Iterator<Item = Routed> {
        let start = block.checked_sub(1).map_or(0, |before| self.ends[before].0);
        let packed = self.trips[start as usize..self.ends[block].0 as usize].iter();
        packed.map(|&it| Routed { request: it as usize / 2, route: it as usize % 2 })
    }
}
