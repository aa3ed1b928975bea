//! "Give each request a block and a route" as CNF.
//!
//! One variable says that a piece of a request rides a route in a block, and one that a block
//! has an ADM at a node. A block has an ADM exactly where one of its requests ends. Each cut
//! below is true of every design in the case, so adding it loses none.

use itertools::Itertools;

use super::cnf::Counter;
use super::{Formula, Lit, Meaning, symmetry_breaks};
use crate::bounds::ProfileTable;
use crate::model::{Direction, Routed};
use crate::run::{Halt, Technique, WorkMeter};
use crate::state::Context;
use crate::state::limits::MAX_FORMULA_LITERALS;

#[derive(Clone)]
pub(crate) struct Assignment<'a> {
    context: &'a Context,
    pub formula: Formula,
    /// `adms[block][node]`.
    pub adms: Vec<Vec<Lit>>,
    /// For each block, its variables, each as often as it has units.
    units: Vec<Vec<Lit>>,
}

impl<'a> Assignment<'a> {
    /// The designs with at most `max_adms` ADMs, over every number of wavelengths.
    pub fn up_to(context: &'a Context, max_adms: usize, meter: &WorkMeter) -> Result<Self, Halt> {
        let counts = &context.counts;
        let max_adms = max_adms.min(counts.most_adms);
        let mut blocks = counts.most_wavelengths.min(max_adms / 2);
        if context.techniques.has(Technique::Bounds) && ProfileTable::is_small(counts, max_adms) {
            // With no profile at all, the question keeps the blocks that its load needs.
            let mut table = ProfileTable::new(counts);
            let most = (0..=max_adms).flat_map(|adms| table.wavelengths(adms)).max();
            blocks = blocks.min(most.unwrap_or(counts.least_wavelengths));
        }
        let mut this = Self::with_blocks(context, blocks, meter)?;
        let cnf = &mut this.formula.cnf;
        cnf.at_most(&this.adms.concat(), max_adms, meter)?;
        for (adms, units) in this.adms.iter().zip(&this.units) {
            cnf.at_most(adms, counts.room.len() - 1, meter)?;
            if context.techniques.has(Technique::SpareRoom) {
                // More units than `p` nodes have room for need more than `p` nodes.
                let (mut size, mut carried) = (Counter::new(adms), Counter::new(units));
                for p in 2..counts.room.len() - 1 {
                    if let Some(fits) = carried.at_most(cnf, counts.room[p], meter)? {
                        let is_larger = size.at_least(cnf, p + 1, meter)?;
                        cnf.add(is_larger.into_iter().chain([fits]));
                    }
                }
            }
        }
        this.break_symmetry(&vec![0; blocks], meter)?;
        Ok(this)
    }

    /// The designs whose blocks have exactly these sizes, with no symmetry broken.
    pub fn with_sizes(
        context: &'a Context,
        sizes: &[usize],
        meter: &WorkMeter,
    ) -> Result<Self, Halt> {
        let room = &context.counts.room;
        let mut this = Self::with_blocks(context, sizes.len(), meter)?;
        let all_room: usize = sizes.iter().map(|&p| room[p]).sum();
        for (block, &p) in sizes.iter().enumerate() {
            this.formula.cnf.between(&this.adms[block], p, p, meter)?;
            if context.techniques.has(Technique::SpareRoom) {
                // A block carries what the others have no room for.
                let least = context.counts.units.saturating_sub(all_room - room[p]);
                this.formula.cnf.between(&this.units[block], least, room[p], meter)?;
            }
        }
        Ok(this)
    }

    /// Keeps at least one of each set of designs that differ only by symmetry.
    pub fn break_symmetry(&mut self, sizes: &[usize], meter: &WorkMeter) -> Result<(), Halt> {
        let Self { context, formula, adms, .. } = self;
        symmetry_breaks::break_symmetry(context, &mut formula.cnf, adms, sizes, meter)
    }

    /// Keeps the designs whose node sets are one of `choices`. A choice gives, for each node, the
    /// set of its blocks as a bit mask.
    pub fn restrict_to(&mut self, choices: &[Vec<u16>]) {
        let cnf = &mut self.formula.cnf;
        let selectors = choices.iter().map(|_| cnf.fresh()).collect_vec();
        for (choice, &selector) in choices.iter().zip(&selectors) {
            for (block, adms) in self.adms.iter().enumerate() {
                for (&adm, blocks) in adms.iter().zip(choice) {
                    cnf.add([-selector, if blocks >> block & 1 == 1 { adm } else { -adm }]);
                }
            }
        }
        cnf.add(selectors);
    }

    /// Keeps the designs in which each block has no ADM outside its set of nodes.
    pub fn confine_to(&mut self, node_sets: &[&[usize]]) {
        for (adms, nodes) in self.adms.iter().zip_eq(node_sets) {
            let outside = adms.iter().enumerate().filter(|(node, _)| !nodes.contains(node));
            outside.for_each(|(_, &adm)| self.formula.cnf.add([-adm]));
        }
    }

    /// The valid designs with at most `blocks` blocks.
    pub fn with_blocks(
        context: &'a Context,
        blocks: usize,
        meter: &WorkMeter,
    ) -> Result<Self, Halt> {
        let problem = &context.problem;
        let mut this = Self { context, formula: Formula::default(), adms: vec![], units: vec![] };
        // Each unit is an input of a counter on each link that it loads, in each block.
        let inputs = |routed: Routed| {
            problem.requests[routed.request].units().min(problem.capacity)
                * (problem.route(routed).length + 1)
        };
        let per_block: usize = problem.all_routed().map(inputs).sum();
        if per_block.saturating_mul(blocks) > MAX_FORMULA_LITERALS {
            return Err(Halt::TooLarge);
        }
        let mut carriers = vec![Vec::new(); problem.requests.len()];
        for _ in 0..blocks {
            this.add_block(blocks, &mut carriers, meter)?;
        }
        let cnf = &mut this.formula.cnf;
        for (request, carriers) in problem.requests.iter().zip(&carriers) {
            cnf.between(carriers, request.copies, request.copies, meter)?;
        }
        if context.techniques.has(Technique::NodeDegrees) {
            for (node, &least) in context.counts.node_adms.iter().enumerate() {
                let at_node = this.adms.iter().map(|adms| adms[node]).collect_vec();
                cnf.between(&at_node, least, blocks, meter)?;
            }
        }
        Ok(this)
    }

    fn add_block(
        &mut self,
        of: usize,
        carriers: &mut [Vec<Lit>],
        meter: &WorkMeter,
    ) -> Result<(), Halt> {
        let Context { problem, counts, techniques, .. } = self.context;
        let (n, c) = (problem.nodes, problem.capacity);
        let Formula { cnf, meanings } = &mut self.formula;
        let block = self.adms.len();
        let adms = (0..n).map(|_| cnf.fresh()).collect_vec();
        let clockwise = (problem.directions().len() > 1).then(|| cnf.fresh());
        let (mut on_link, mut at_node, mut units) = (vec![vec![]; n], vec![vec![]; n], vec![]);
        for routed in problem.all_routed() {
            let (request, route) = (&problem.requests[routed.request], problem.route(routed));
            let copies = request.copies.min(c / request.size);
            cnf.reserve(copies * (10 + request.size * route.length), meter)?;
            // The k-th variable says that at least k pieces ride here.
            let pieces = (0..copies).map(|_| cnf.fresh()).collect_vec();
            pieces.iter().tuple_windows().for_each(|(&fewer, &more)| cnf.add([fewer, -more]));
            let Some(&is_used) = pieces.first() else { continue };
            for end in request.ends {
                cnf.add([-is_used, adms[end]]);
                at_node[end].push(is_used);
            }
            if let Some(clockwise) = clockwise {
                let is_clockwise = route.direction == Direction::Clockwise;
                cnf.add([-is_used, if is_clockwise { clockwise } else { -clockwise }]);
            }
            let weighted = || pieces.iter().flat_map(|&p| std::iter::repeat_n(p, request.size));
            route.links(n).for_each(|link| on_link[link].extend(weighted()));
            units.extend(weighted());
            carriers[routed.request].extend(&pieces);
            let meaning = |&variable| Meaning { variable, block, route, units: request.size };
            meanings.extend(pieces.iter().map(meaning));
        }
        for (&adm, users) in adms.iter().zip(at_node) {
            cnf.add(users.into_iter().chain([-adm]));
        }
        // Links with the same users, as on a unidirectional ring, need one constraint.
        for (link, users) in on_link.iter().enumerate().unique_by(|(_, users)| *users) {
            // A block carries the load that the others, even when full, leave over.
            let least = match techniques.has(Technique::SpareLoad) {
                true => counts.link_loads[link].saturating_sub(c * (of - 1)),
                false => 0,
            };
            cnf.between(users, least, c, meter)?;
        }
        self.adms.push(adms);
        self.units.push(units);
        Ok(())
    }
}
