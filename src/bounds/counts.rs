//! What counting alone says about every design of an instance, under any routing and traffic.

use std::sync::{Arc, Mutex};

use itertools::Itertools;

use super::closed_forms;
use crate::model::{Demand, Direction, Instance, Routing, Traffic};

#[derive(Clone, Debug, Default)]
pub(crate) struct Counts {
    /// The units to carry.
    pub units: usize,
    /// `room[p]`: no block of `p` nodes carries more units. It ends at the largest block.
    pub room: Vec<usize>,
    /// The units that load each link whichever routes are chosen, both directions together.
    pub link_loads: Vec<usize>,
    /// The least load, summed over all links.
    pub total_load: usize,
    /// The least number of ADMs at each node.
    pub node_adms: Vec<usize>,
    pub least_wavelengths: usize,
    /// No design has more: a block carries at least one unit, and there may be a cap.
    pub most_wavelengths: usize,
    /// No design costs more, so a higher lower bound means that there is none.
    pub most_adms: usize,
    /// The rows of the table of profiles that have been filled, which all workers share.
    pub profile_rows: Arc<Mutex<Vec<ProfileRow>>>,
}

/// For one cost and each number of blocks, the most room that such blocks have, if there are any.
pub(super) type ProfileRow = Arc<[Option<usize>]>;

/// The traffic at one node, in units.
#[derive(Clone, Default)]
struct NodeTraffic {
    /// What must leave, and what must arrive, in each direction.
    forced: [[usize; 2]; 2],
    units: usize,
    demands: usize,
}

impl Counts {
    pub fn new(instance: &Instance) -> Self {
        let (n, c, routing) = (instance.nodes(), instance.capacity(), instance.routing());
        let mut load_changes = [vec![0i64; 2 * n + 1], vec![0i64; 2 * n + 1]];
        let mut at_nodes = vec![NodeTraffic::default(); n];
        let mut total_load = 0;
        // Under all-to-all traffic, the demands at node 0 stand for all.
        let is_uniform = *instance.traffic() == Traffic::AllToAll;
        for demand in instance.demands().take_while(|demand| !is_uniform || demand.from == 0) {
            let routes = || routing.routes(n, demand.from, demand.to);
            total_load += demand.units * routes().map(|route| route.length).min().unwrap_or(0);
            if let Ok(route) = routes().exactly_one() {
                let way = usize::from(route.direction == Direction::Counterclockwise);
                load_changes[way][route.first_link] += demand.units as i64;
                load_changes[way][route.first_link + route.length] -= demand.units as i64;
                at_nodes[route.from].forced[way][0] += demand.units;
                at_nodes[route.to].forced[way][1] += demand.units;
            }
            for end in [demand.from, demand.to] {
                at_nodes[end].units += demand.units;
                at_nodes[end].demands += 1;
            }
        }
        let mut loads = load_changes.map(|changes| link_loads(&changes));
        if is_uniform && routing == Routing::Path {
            // A link carries a request for each node before it and each node after it.
            loads[0] = (0..n).map(|link| (link + 1) * (n - 1 - link)).collect();
            total_load = loads[0].iter().sum();
            let (units, demands) = (n - 1, n - 1);
            let at = |node| NodeTraffic { forced: [[n - 1 - node, node], [0, 0]], units, demands };
            at_nodes = (0..n).map(at).collect();
        } else if is_uniform {
            // Turning the ring makes N copies of these demands: each ordered pair once, and so
            // each unordered pair twice.
            let times = if routing.is_directed() { 1 } else { 2 };
            total_load = total_load * n / times;
            loads = loads.map(|loads| vec![loads.iter().sum::<usize>() / times; n]);
            let mut node = at_nodes.swap_remove(0);
            if routing.is_directed() {
                node.forced = node.forced.map(|[leaving, _]| [leaving; 2]);
                (node.units, node.demands) = (2 * node.units, 2 * node.demands);
            }
            at_nodes = vec![node; n];
        }

        let by_busiest_links = loads.iter().map(|l| l.iter().max().map_or(0, |l| l.div_ceil(c)));
        let by_load = total_load.div_ceil(n * c).max(by_busiest_links.sum());
        let by_closed_form =
            if instance.is_tournament() { closed_forms::wavelengths(c, n) } else { 0 };
        Self {
            units: instance.total_units(),
            room: room(instance),
            link_loads: (0..n).map(|link| loads[0][link] + loads[1][link]).collect(),
            total_load,
            node_adms: at_nodes.iter().map(|node| node.least_adms(instance)).collect(),
            least_wavelengths: by_load.max(by_closed_form),
            most_wavelengths: most_wavelengths(instance),
            most_adms: most_adms(instance),
            profile_rows: Arc::default(),
        }
    }

    /// The sizes that a block can have.
    pub fn sizes(&self) -> std::ops::Range<usize> {
        2..self.room.len()
    }
}

fn most_wavelengths(instance: &Instance) -> usize {
    let is_too_large = instance.whole_demands()
        && instance.demands().any(|demand| demand.units > instance.capacity());
    let cap = if is_too_large { 0 } else { instance.max_wavelengths().unwrap_or(usize::MAX) };
    instance.total_units().min(cap)
}

/// [`Counts::most_adms`], for a caller that needs no other count.
pub(crate) fn most_adms(instance: &Instance) -> usize {
    (2 * instance.total_units()).min(most_wavelengths(instance) * instance.largest_block())
}

/// Sums the changes along two laps of the ring, and folds the laps together.
fn link_loads(changes: &[i64]) -> Vec<usize> {
    let running = |load: &mut i64, change: &i64| {
        *load += change;
        Some(*load as usize)
    };
    let laps = changes.iter().scan(0, running).collect_vec();
    let n = changes.len() / 2;
    (0..n).map(|link| laps[link] + laps[link + n]).collect()
}

impl NodeTraffic {
    /// On one wavelength, all that leaves a node shares a link, and so does all that arrives. On
    /// a unidirectional ring both share every link.
    fn least_adms(&self, instance: &Instance) -> usize {
        let (c, routing) = (instance.capacity(), instance.routing());
        let by_side = self.forced.iter().map(|[out, into]| out.max(into).div_ceil(c)).sum();
        let sides = if routing == Routing::Unidirectional { 1 } else { 2 };
        let partners = (instance.largest_block() - 1) * if routing.is_directed() { 2 } else { 1 };
        self.units.div_ceil(sides * c).max(by_side).max(self.demands.div_ceil(partners))
    }
}

/// The room of each block size: the least of what its pairs offer and what its links can bear.
fn room(instance: &Instance) -> Vec<usize> {
    let (n, c, routing) = (instance.nodes(), instance.capacity(), instance.routing());
    let mut largest_first = Vec::new();
    if let Traffic::Listed(demands) = instance.traffic() {
        // A block carries at most C of a demand, except that a diameter can go both ways round.
        let is_diameter =
            |d: &Demand| routing == Routing::SymmetricShortest && 2 * (d.to - d.from) == n;
        let in_one_block = |d: &Demand| d.units.min(if is_diameter(d) { 2 * c } else { c });
        largest_first.extend(demands.iter().map(in_one_block).sorted().rev());
    }
    let largest = largest_first.first().copied().unwrap_or(1);
    // The most pairs of different parts come from dealing the nodes to the parts in turn.
    let part_sizes = instance.part_sizes().unwrap_or_else(|| vec![1; n]);
    let part_mates = part_sizes.iter().flat_map(|&size| 0..size).sorted().collect_vec();
    let mut totals = vec![0];
    largest_first.iter().for_each(|units| totals.push(totals[totals.len() - 1] + units));

    let mut pairs = 0;
    let mut room = vec![0];
    for p in 1..=instance.largest_block() {
        pairs += p - 1 - part_mates[p - 1];
        let requests = match routing {
            Routing::Free => 2 * pairs,
            Routing::Shortest if n % 2 == 0 => pairs + p / 2,
            _ => pairs,
        };
        let offered =
            if totals.len() > 1 { totals[requests.min(totals.len() - 1)] } else { requests };
        let borne = match routing {
            Routing::Unidirectional => c,
            Routing::SymmetricShortest if largest == 1 => closed_forms::gamma(c, p),
            Routing::Path => shortest_first(c * (p - 1), (1..p).map(|steps| largest * (p - steps))),
            _ => shortest_first(c * p, (1..p).map(|_| largest * p)),
        };
        room.push(offered.min(borne));
    }
    room
}

/// The most units whose lengths sum to at most `budget`, given how many there can be of one
/// step, two steps, and so on, where a step leads from one node of the block to the next.
fn shortest_first(mut budget: usize, supplies: impl Iterator<Item = usize>) -> usize {
    let mut units = 0;
    for (supply, steps) in supplies.zip(1..) {
        let taken = supply.min(budget / steps);
        budget -= taken * steps;
        units += taken;
        if taken < supply {
            break;
        }
    }
    units
}
