//! The ring orders of a complete multipartite graph, up to rotation, reflection and renaming.
//!
//! Turning or mirroring the ring maps the designs of one order to those of another, at the same
//! cost. A path can only be mirrored. Of each set of such orders the least is kept, with parts
//! numbered as they first appear.

use itertools::Itertools;

use crate::model::{Error, Instance, Routing, Traffic};
use crate::run::{Halt, WorkMeter};

/// K4,4,4,4 has a little over 80,000.
const MAX_ORDERS: f64 = 1e5;
const MAX_NODES: usize = 64;

/// The instance in each of its ring orders.
pub(crate) fn ring_orders(instance: &Instance, meter: &WorkMeter) -> Result<Vec<Instance>, Halt> {
    let refuse = |cause: String| Err(Error::Input(cause).into());
    let (Some(mut sizes), None) = (instance.part_sizes(), instance.names()) else {
        return refuse(
            "only a multipartite graph without names can be asked about in all orders".into(),
        );
    };
    if *instance.traffic() == Traffic::AllToAll {
        return Ok(vec![instance.clone()]);
    }
    sizes.sort_unstable();
    let log_factorial = |n: usize| (2..=n).map(|k| (k as f64).ln()).sum::<f64>();
    let alike = sizes.iter().dedup_with_count().map(|(count, _)| count);
    let log_words = log_factorial(instance.nodes())
        - sizes.iter().copied().chain(alike).map(log_factorial).sum::<f64>();
    let turns = if instance.routing() == Routing::Path { 1 } else { instance.nodes() };
    if log_words > (MAX_ORDERS * 2.0 * turns.min(16) as f64).ln() || instance.nodes() > MAX_NODES {
        return refuse(format!("{} has too many ring orders to list", instance.graph_name()));
    }
    let mut orders = Vec::new();
    each_word(&mut Vec::new(), &mut Vec::new(), &mut sizes, &mut |word| {
        if is_least(word, turns) {
            orders.push(word.to_vec());
        }
        meter.spend(300)
    })?;
    Ok(orders.iter().sorted().map(|order| instance.clone().with_order(order)).try_collect()?)
}

/// `free[part]` counts the nodes still to place of each part that has appeared, and `unopened`
/// holds the sorted sizes of the others.
fn each_word(
    word: &mut Vec<usize>,
    free: &mut Vec<usize>,
    unopened: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]) -> Result<(), Halt>,
) -> Result<(), Halt> {
    if unopened.is_empty() && free.iter().all(|&left| left == 0) {
        return visit(word);
    }
    for part in 0..free.len() {
        if free[part] > 0 {
            free[part] -= 1;
            word.push(part);
            each_word(word, free, unopened, visit)?;
            word.pop();
            free[part] += 1;
        }
    }
    for index in 0..unopened.len() {
        if index == 0 || unopened[index] != unopened[index - 1] {
            let size = unopened.remove(index);
            word.push(free.len());
            free.push(size - 1);
            each_word(word, free, unopened, visit)?;
            free.pop();
            word.pop();
            unopened.insert(index, size);
        }
    }
    Ok(())
}

fn is_least(word: &[usize], turns: usize) -> bool {
    let n = word.len();
    (0..turns).cartesian_product([false, true]).all(|(turn, is_mirrored)| {
        let (mut names, mut named) = ([None; MAX_NODES], 0..);
        let image = (0..n).filter_map(|at| {
            let part = word[(turn + if is_mirrored { n - 1 - at } else { at }) % n];
            names[part] = names[part].or_else(|| named.next());
            names[part]
        });
        image.ge(word.iter().copied())
    })
}
