//! The blocks of one direction, as the whole-number points of a system of inequalities.

use itertools::Itertools;

use crate::model::{Direction, Problem, Route};

/// A route of a request, and the most pieces of it that one block can carry.
pub(super) struct RouteVariable {
    pub request: usize,
    pub route: Route,
    pub size: i64,
    pub most: i64,
}

/// The sum of the terms, each a variable and its factor, is at most `limit`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Inequality {
    pub terms: Vec<(usize, i64)>,
    pub limit: i64,
}

/// A block. It has one variable for each node, which is 1 if the block has it, and then the pieces on each way.
pub(super) type BlockVector = Vec<i64>;

/// A block, with the number of its direction's program.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct DirectedBlock {
    pub program: usize,
    pub point: BlockVector,
}

/// Every block of the direction keeps all rules. So may one with idle ADMs, which does no harm.
pub(super) struct BlockProgram {
    pub nodes: usize,
    pub ways: Vec<RouteVariable>,
    /// Each variable lies between 0 and this.
    pub most: Vec<i64>,
    pub rules: Vec<Inequality>,
}

impl BlockProgram {
    pub fn new(problem: &Problem, direction: Direction) -> Self {
        let (nodes, capacity) = (problem.nodes, problem.capacity as i64);
        let way = |routed| {
            let (route, request) = (problem.route(routed), &problem.requests[routed.request]);
            let most = request.copies.min(problem.capacity / request.size) as i64;
            let way =
                RouteVariable { request: routed.request, route, size: request.size as i64, most };
            (route.direction == direction && most > 0).then_some(way)
        };
        let ways = problem.all_routed().filter_map(way).collect_vec();
        let numbered = || (nodes..).zip(&ways);

        let on_nodes = |factor, limit| Inequality {
            terms: (0..nodes).map(|node| (node, factor)).collect(),
            limit,
        };
        let mut rules =
            vec![on_nodes(-1, -2), on_nodes(1, problem.instance.largest_block() as i64)];
        // A piece needs both of its ends. The two ways of a diameter share its pieces.
        for (request, own) in &numbered().chunk_by(|(_, way)| way.request) {
            let (request, own) = (&problem.requests[request], own.collect_vec());
            let most = own.iter().map(|(_, way)| way.most).sum::<i64>().min(request.copies as i64);
            for end in request.ends {
                let terms = own.iter().map(|&(variable, _)| (variable, 1)).chain([(end, -most)]);
                rules.push(Inequality { terms: terms.collect(), limit: 0 });
            }
        }
        // A link bears at most C. Of that, nothing ends at a node beside it that has no ADM.
        for link in 0..nodes {
            for end in [None, Some(link), Some((link + 1) % nodes)] {
                let counts = |route: Route| {
                    route.loads(link, nodes)
                        && end.is_none_or(|it| it == route.from || it == route.to)
                };
                let load = || numbered().filter(|(_, way)| counts(way.route));
                if load().map(|(_, way)| way.size * way.most).sum::<i64>() > capacity {
                    let terms = load().map(|(variable, way)| (variable, way.size));
                    let terms = terms.chain(end.map(|node| (node, -capacity))).collect();
                    let limit = if end.is_some() { 0 } else { capacity };
                    rules.push(Inequality { terms, limit });
                }
            }
        }
        rules.sort_unstable();
        rules.dedup();
        let most = std::iter::repeat_n(1, nodes).chain(ways.iter().map(|way| way.most)).collect();
        Self { nodes, ways, most, rules }
    }

    /// The block that carries as much as it can on this way, and nothing else.
    pub fn block_of(&self, way: usize) -> BlockVector {
        let (RouteVariable { route, most, .. }, mut block) =
            (&self.ways[way], vec![0; self.most.len()]);
        (block[route.from], block[route.to], block[self.nodes + way]) = (1, 1, *most);
        block
    }

    pub fn adms(&self, block: &BlockVector) -> i64 {
        block[..self.nodes].iter().sum()
    }
}

impl Inequality {
    /// Whether some point between `least` and `most` keeps it.
    pub fn can_hold(&self, least: &[i64], most: &[i64]) -> bool {
        let term =
            |&(it, factor): &(usize, i64)| factor * if factor > 0 { least[it] } else { most[it] };
        self.terms.iter().map(term).sum::<i64>() <= self.limit
    }
}

/// What a block gains: `base`, and so much for each unit of each variable.
pub(super) struct Gains {
    pub base: i64,
    pub each: Vec<i64>,
}

/// The price of one ADM. A price for a whole block's worth of anything stays below 2^50.
pub(super) const ADM: i64 = 1 << 40;

impl Gains {
    pub fn of(&self, block: &BlockVector) -> i64 {
        self.base + self.each.iter().zip(block).map(|(gain, value)| gain * value).sum::<i64>()
    }
}
