//! Dealing requests to blocks with room for them, which is a maximum flow in a bipartite graph.
//!
//! Each request looks for an augmenting path in turn. Most have one block only, so the whole takes
//! about linear time. petgraph's general algorithms take time in the size of the graph for each path.

use std::collections::VecDeque;

use crate::run::{Halt, WorkMeter};

/// A request that could enter a block, and the block that it would leave for that.
#[derive(Clone, Copy)]
struct FlowStep {
    request: usize,
    from: Option<usize>,
}

/// The requests of each block, as many as possible in all. Request `r` may ride any block of
/// `choices[r]`, and block `b` takes at most `room[b]`. Requests are given by their place in `choices`.
pub(super) fn deal(
    choices: &[&[usize]],
    room: &[usize],
    meter: &WorkMeter,
) -> Result<Vec<Vec<usize>>, Halt> {
    let mut held: Vec<Vec<usize>> = vec![vec![]; room.len()];
    // How the search reached each block. After a search that fails, the blocks that it reached are
    // full and lead only to one another. That stays so, and no later search need enter them.
    let mut reached_by: Vec<Option<FlowStep>> = vec![None; room.len()];
    for request in 0..choices.len() {
        let mut steps = VecDeque::from([FlowStep { request, from: None }]);
        let (mut reached, mut with_room) = (Vec::new(), None);
        while let Some(step) = steps.pop_front().filter(|_| with_room.is_none()) {
            meter.spend(10 * choices[step.request].len())?;
            for &block in choices[step.request] {
                if reached_by[block].is_some() {
                    continue;
                }
                reached_by[block] = Some(step);
                reached.push(block);
                if held[block].len() < room[block] {
                    with_room = Some(block);
                    break;
                }
                steps.extend(
                    held[block].iter().map(|&request| FlowStep { request, from: Some(block) }),
                );
            }
        }
        let mut target = with_room;
        while let Some((block, step)) = target.and_then(|it| Some((it, reached_by[it]?))) {
            held[block].push(step.request);
            if let Some(left) = step.from {
                held[left].retain(|&other| other != step.request);
            }
            target = step.from;
        }
        if with_room.is_some() {
            reached.into_iter().for_each(|block| reached_by[block] = None);
        }
    }
    Ok(held)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::run::Stop;

    /// By the max-flow min-cut theorem: some set of blocks is full, and the others have every
    /// request that they could take.
    fn least_cut(choices: &[&[usize]], room: &[usize]) -> Option<usize> {
        let cut = |full: Vec<usize>| {
            let is_outside = |blocks: &&&[usize]| blocks.iter().any(|block| !full.contains(block));
            full.iter().map(|&block| room[block]).sum::<usize>()
                + choices.iter().filter(is_outside).count()
        };
        (0..room.len()).powerset().map(cut).min()
    }

    #[test]
    fn it_deals_as_many_requests_as_the_least_cut_allows() {
        let (mut random, meter) = (fastrand::Rng::with_seed(1), WorkMeter::new(Stop::new()));
        for _ in 0..2000 {
            let room = (0..random.usize(1..8)).map(|_| random.usize(..4)).collect_vec();
            let count = random.usize(..14);
            let mut some_blocks = || (0..room.len()).filter(|_| random.u8(..3) == 0).collect_vec();
            let choices = (0..count).map(|_| some_blocks()).collect_vec();
            let choices = choices.iter().map(Vec::as_slice).collect_vec();
            let held = deal(&choices, &room, &meter).unwrap();
            assert!(held.iter().flatten().all_unique());
            for (block, requests) in held.iter().enumerate() {
                assert!(requests.len() <= room[block]);
                assert!(requests.iter().all(|&request| choices[request].contains(&block)));
            }
            assert_eq!(Some(held.iter().flatten().count()), least_cut(&choices, &room));
        }
    }
}
