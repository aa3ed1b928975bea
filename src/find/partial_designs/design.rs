//! PairLists that hold some of the orbits, and changes to them that can be undone.
//!
//! No block is left overloaded and no orbit is held twice. The energy is the cost of the vertices, plus
//! a price for each orbit that is *open*.

use std::cmp::Ordering;

use fastrand::Rng;
use itertools::Itertools;

use super::block::{VERTICES, VertexBlock, members};
use super::pairs::{PairLists, PairOrbits, Points};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Placement {
    block: u16,
    vertices: [u8; 2],
}

impl Placement {
    pub fn block(self) -> usize {
        self.block.into()
    }

    pub fn vertices(self) -> [usize; 2] {
        self.vertices.map(|vertex| usize::from(vertex) % VERTICES)
    }
}

#[derive(Clone)]
pub(super) struct PartialDesign<'a> {
    pub graph: &'a PairOrbits,
    pub blocks: Vec<VertexBlock>,
    pub holders: Vec<Option<Placement>>,
    /// The open orbits at the last commit, and the place of each in that list.
    pub open: Vec<u16>,
    places: Vec<Option<u16>>,
    pub prices: Vec<f32>,
    /// A block keeps this many vertices even if they are idle, since an empty one would never fill again.
    pub least_vertices: u32,
    /// The energy added since the last commit, and the holders before it.
    pub rise: f32,
    trail: Vec<(u16, Option<Placement>)>,
    pub rng: Rng,
}

impl<'a> PartialDesign<'a> {
    fn empty(graph: &'a PairOrbits, blocks: usize, rng: &mut Rng) -> Self {
        let orbits = 0..graph.orbits.len() as u16;
        Self {
            graph,
            blocks: vec![VertexBlock::default(); blocks],
            holders: vec![None; orbits.len()],
            open: orbits.clone().collect(),
            places: orbits.clone().map(Some).collect(),
            prices: vec![1.0; orbits.len()],
            least_vertices: 0,
            rise: 0.0,
            trail: Vec::new(),
            rng: rng.fork(),
        }
    }

    /// So many blocks, each with its vertices spread over the points.
    pub fn random(graph: &'a PairOrbits, blocks: usize, vertices: usize, rng: &mut Rng) -> Self {
        let (mut this, vertices) = (Self::empty(graph, blocks, rng), vertices.min(graph.points));
        for block in 0..blocks {
            let border = |vertex: usize| vertex * graph.points / vertices;
            for vertex in 0..vertices.min(VERTICES) {
                this.admit(block, rng.usize(border(vertex)..border(vertex + 1)) as u8);
            }
            this.fill(block);
        }
        this.commit();
        this
    }

    /// As much of these blocks as is wanted, new and fits.
    pub fn copying(graph: &'a PairOrbits, blocks: &PairLists, rng: &mut Rng) -> Self {
        let mut this = Self::empty(graph, blocks.len(), rng);
        for (block, pairs) in blocks.iter().enumerate() {
            pairs.iter().for_each(|&pair| _ = this.place(block, pair));
        }
        this
    }

    /// Admits the pair's ends and takes it, if it is open and fits. A diameter starts at its first end.
    fn place(&mut self, block: usize, [u, v]: [u8; 2]) -> bool {
        let (Some(orbit), mut trial) = (self.open_orbit(u, v), self.blocks[block]) else {
            return false;
        };
        let mut vertex = |point: u8| match trial.vertex_of(point) {
            None if !trial.is_full() => Some(trial.admit(self.graph, point)),
            vertex => vertex,
        };
        let ends = if self.graph.way(u, v).is_gt() { [v, u] } else { [u, v] };
        let [Some(from), Some(to)] = ends.map(&mut vertex) else { return false };
        let fits = trial.fits(self.graph, [from, to]);
        if fits {
            self.blocks[block] = trial;
            self.take(block, [from, to], orbit);
            self.commit();
        }
        fits
    }

    /// Puts each open orbit where it needs the fewest new vertices, if need be on a new block.
    pub fn complete(&mut self) {
        while let Some(&orbit) = self.open.last() {
            let pair = self.graph.orbits[usize::from(orbit)];
            let missing = |&block: &usize| {
                pair.iter().filter(|&&point| self.blocks[block].vertex_of(point).is_none()).count()
            };
            let mut homes = (0..self.blocks.len()).sorted_by_cached_key(missing);
            match homes.find(|&block| self.place(block, pair)) {
                Some(block) => self.fill(block),
                None => self.blocks.push(VertexBlock::default()),
            }
            self.commit();
        }
    }

    pub fn cost(&self) -> f32 {
        self.blocks.iter().map(|block| block.cost(self.graph)).sum()
    }

    pub fn pairs(&self) -> PairLists {
        let pairs = |it: &VertexBlock| {
            it.requests().map(|vertices| vertices.map(|at| it.points[at])).collect()
        };
        self.blocks.iter().map(pairs).filter(|pairs: &Vec<_>| !pairs.is_empty()).collect()
    }

    #[inline]
    pub fn open_orbit(&self, u: u8, v: u8) -> Option<u16> {
        self.graph.orbit_of(u, v).filter(|&orbit| self.holders[usize::from(orbit)].is_none())
    }

    /// The two vertices, with that first from which their request starts.
    #[inline]
    pub fn oriented(&mut self, block: usize, [one, other]: [usize; 2]) -> [usize; 2] {
        let points = &self.blocks[block].points;
        match self.graph.way(points[one], points[other]) {
            Ordering::Less => [one, other],
            Ordering::Equal if self.rng.bool() => [one, other],
            _ => [other, one],
        }
    }

    #[inline]
    pub fn admit(&mut self, block: usize, point: u8) -> usize {
        self.rise += self.graph.cost(point);
        self.blocks[block].admit(self.graph, point)
    }

    /// Gives up the vertex and its requests.
    #[inline]
    pub fn dismiss(&mut self, block: usize, vertex: usize) {
        let VertexBlock { points, partners, .. } = self.blocks[block];
        let graph = self.graph;
        let orbits =
            members(partners[vertex]).flat_map(|at| graph.orbit_of(points[vertex], points[at]));
        orbits.for_each(|orbit| self.release(orbit));
        self.blocks[block].taken &= !(1 << vertex);
        self.rise -= graph.cost(points[vertex]);
    }

    #[inline]
    pub fn take(&mut self, block: usize, vertices: [usize; 2], orbit: u16) {
        self.blocks[block].toggle(self.graph, vertices);
        let holder =
            Placement { block: block as u16, vertices: vertices.map(|vertex| vertex as u8) };
        self.trail.push((orbit, self.holders[usize::from(orbit)].replace(holder)));
        self.rise -= self.prices[usize::from(orbit)];
    }

    #[inline]
    pub fn release(&mut self, orbit: u16) {
        if let Some(holder) = self.holders[usize::from(orbit)].take() {
            self.blocks[holder.block()].toggle(self.graph, holder.vertices());
            self.trail.push((orbit, Some(holder)));
            self.rise += self.prices[usize::from(orbit)];
        }
    }

    /// Takes the open orbits that fit, lightest first, and gives up the idle vertices.
    pub fn fill(&mut self, block: usize) {
        let (graph, it) = (self.graph, self.blocks[block]);
        let (mut choices, mut count) = ([0u32; VERTICES * VERTICES / 2], 0);
        for one in members(it.taken) {
            for other in members(it.taken & !it.partners[one] & ((1 << one) - 1)) {
                let Some(orbit) = self.open_orbit(it.points[one], it.points[other]) else {
                    continue;
                };
                let [from, to] = self.oriented(block, [one, other]);
                if it.fits(graph, [from, to]) {
                    let span = it.span(graph, [from, to]);
                    let is_ring = graph.kind == Points::Nodes;
                    let steps = members(it.taken).filter(|&at| is_ring && span[at] > 0).count();
                    let rank = 8 * steps + self.rng.usize(..8);
                    choices[count] = (rank << 24 | from << 20 | to << 16) as u32 | u32::from(orbit);
                    count += 1;
                }
            }
        }
        choices[..count].sort_unstable();
        for &choice in &choices[..count] {
            let (vertices, orbit) =
                ([20, 16].map(|at| (choice >> at) as usize % VERTICES), choice as u16);
            if self.holders[usize::from(orbit)].is_none()
                && self.blocks[block].fits(graph, vertices)
            {
                self.take(block, vertices, orbit);
            }
        }
        for vertex in members(it.taken) {
            let now = &self.blocks[block];
            if now.partners[vertex] == 0 && now.taken.count_ones() > self.least_vertices {
                self.dismiss(block, vertex);
            }
        }
    }

    pub fn commit(&mut self) {
        for (orbit, _) in self.trail.drain(..) {
            let place = &mut self.places[usize::from(orbit)];
            match (self.holders[usize::from(orbit)], *place) {
                (None, None) => {
                    *place = Some(self.open.len() as u16);
                    self.open.push(orbit);
                }
                (Some(_), Some(at)) => {
                    *place = None;
                    self.open.swap_remove(at.into());
                    if let Some(&moved) = self.open.get(usize::from(at)) {
                        self.places[usize::from(moved)] = Some(at);
                    }
                }
                _ => {}
            }
        }
        self.rise = 0.0;
    }

    /// Restores the holders. The caller restores the blocks that it changed.
    pub fn undo(&mut self) {
        while let Some((orbit, holder)) = self.trail.pop() {
            self.holders[usize::from(orbit)] = holder;
        }
        self.rise = 0.0;
    }
}
