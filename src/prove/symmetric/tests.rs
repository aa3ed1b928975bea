use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};

use super::cover::design_with;
use super::*;
use crate::bounds::{BaseSize, Counts};
use crate::model::brute_force::symmetric_blocks;
use crate::model::{Folding, Instance, check};
use crate::run::{Stop, WorkMeter};
use crate::sat::SeededSolver;

/// Graphs with no diameter, under each rotation that leaves few enough orbits for brute force.
fn small_foldings(most_orbits: usize) -> impl Iterator<Item = (Instance, Folding)> {
    let graphs =
        iproduct!([1, 2, 4], 2..=9).filter(|(w, k)| w * k <= 12 && (w % 2 == 0 || k % 2 == 1));
    let instances = iproduct!(graphs, [1, 2, 3, 4, 6])
        .map(|((weight, parts), c)| Instance::multipartite(&vec![weight; parts], c).unwrap());
    iproduct!(instances, 1..=4)
        .filter_map(|(instance, step)| Some((instance.clone(), Folding::new(&instance, step)?)))
        .filter(move |(_, folding)| folding.order() > 1 && folding.orbits.len() <= most_orbits)
}

#[test]
fn the_lister_meets_the_orbits_of_every_base_block() {
    let (meter, mut compared) = (WorkMeter::new(Stop::new()), 0);
    for (instance, folding) in small_foldings(5) {
        let (lister, mut open) =
            (BaseBlockLister::new(instance.capacity()), OpenOrbits::new(&folding).unwrap());
        let mut listed = BTreeSet::new();
        let sizes = BaseSize::all(&folding, &Counts::new(&instance), 2 * folding.orbits.len());
        for (size, orbits) in iproduct!(sizes, 1..=folding.orbits.len()) {
            let listing = Listing { size, orbits, spare_load: usize::MAX };
            let mut note = |chords: &[crate::model::Chord], _: &mut OpenOrbits, _| {
                let orbit =
                    |c: &crate::model::Chord| folding.orbit_of(c.start % folding.step, c.length);
                listed.insert((size.vertices, chords.iter().map(|c| 1 << orbit(c).unwrap()).sum()));
                Ok(std::ops::ControlFlow::Continue(()))
            };
            if size.vertices <= 5 && size.nodes() <= 8 {
                assert!(
                    lister
                        .each(listing, &mut open, compared, &meter, &mut note)
                        .unwrap()
                        .is_continue()
                );
            }
        }
        let all = symmetric_blocks(&instance, folding.step).into_iter();
        let expected = all
            .filter(|block| block.vertices <= 5 && block.nodes <= 8)
            .map(|it| (it.vertices, it.orbits));
        assert_eq!(listed, expected.collect(), "{instance}, step {}", folding.step);
        compared += 1;
    }
    assert!(compared > 50);
}

#[test]
fn the_least_symmetric_cost_is_that_of_brute_force() {
    let (meter, mut refuted) = (WorkMeter::new(Stop::new()), 0);
    for (instance, folding) in
        small_foldings(8).filter(|(it, f)| it.nodes() <= 10 || f.orbits.len() <= 5)
    {
        let blocks = symmetric_blocks(&instance, folding.step);
        let blocks =
            blocks.iter().map(|block| (block.orbits, block.vertices)).unique().collect_vec();
        let mut least = vec![0];
        for set in 1..1 << folding.orbits.len() {
            let within = blocks.iter().filter(|(orbits, _)| orbits & !set == 0);
            least.push(
                within.map(|(orbits, vertices)| vertices + least[set ^ orbits]).min().unwrap(),
            );
        }
        let (counts, lister) = (Counts::new(&instance), BaseBlockLister::new(instance.capacity()));
        let with = |vertices| {
            design_with(
                vertices,
                FoldedGraph { folding: &folding, counts: &counts, lister: &lister },
                SeededSolver::default(),
                &meter,
            )
        };
        let (vertices, design) =
            (1..).find_map(|vertices| Some((vertices, with(vertices).unwrap()?))).unwrap();
        assert_eq!(Some(&vertices), least.last(), "{instance}, step {}", folding.step);
        assert_eq!(check(&instance, design).unwrap().adms(), vertices * folding.order());
        refuted +=
            usize::from((vertices - 1) * folding.order() >= crate::lower_bound(&instance).adms());
    }
    assert!(refuted > 5, "only {refuted} refutations went beyond counting");
}
