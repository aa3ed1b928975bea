use itertools::{Itertools, iproduct};

use super::*;
use crate::model::brute_force::brute_force;
use crate::model::random_instances::{seeded_instances, seeded_up_to};
use crate::model::{Demand, Motion, Problem};
use crate::prove::cases::cases_behind;
use crate::prove::proof::Evidence;
use crate::run::Techniques;
use crate::sat::Solver;
use crate::state::Status;

const SPLITS_OFF: [&[Technique]; 4] = [
    &[],
    &[Technique::Prices],
    &[Technique::Prices, Technique::Cover],
    &[Technique::NodeSets, Technique::Cover],
];

fn one_thread() -> Settings {
    Settings { threads: 1, ..Settings::default() }
}

fn run(instance: &Instance, target: Option<usize>, settings: &Settings) -> (Outcome, Vec<Case>) {
    Search { max_adms: target, ..Search::new(instance, settings) }
        .run(Start::default())
        .unwrap_or_else(|error| panic!("{instance:?}: {error}"))
}

fn solvers() -> Vec<Solver> {
    [Solver::default(), Solver::Varisat].into_iter().dedup().collect()
}

/// The least cost as the engine proves it, or `None` if it proves that there is no design.
fn least_cost(instance: &Instance, settings: &Settings) -> Option<usize> {
    let outcome = run(instance, None, settings).0;
    assert!(matches!(outcome.status(), Status::Optimal | Status::Infeasible), "{instance:?}");
    outcome.design().map(CheckedDesign::adms)
}

/// Without the finders, a cut that loses a design shows as a cost that is too high.
fn provers_alone(techniques: Techniques, solver: Solver) -> Settings {
    let techniques = techniques.without(Technique::LocalSearch);
    Settings { techniques, solver, evidence: Evidence::Checked, ..one_thread() }
}

#[test]
fn agrees_with_brute_force() {
    for (instance, threads) in seeded_instances(2, 300).zip([1, 2, 3].into_iter().cycle()) {
        let settings = Settings { threads, ..Settings::default() };
        assert_eq!(least_cost(&instance, &settings), brute_force(&instance), "{instance:?}");
    }
}

#[test]
fn agrees_with_brute_force_with_each_technique_off_and_with_each_alone() {
    // The finders are off here in any case.
    let (all, cuts) = (&Technique::ALL[..Technique::Greedy as usize], Vec::from(Techniques::all()));
    let off = all.iter().flat_map(|&t| {
        [Techniques::all().without(t), Techniques::all().without(t).without(Technique::Cover)]
    });
    let alone = cuts.iter().flat_map(|&t| [vec![t].into(), vec![t, Technique::Profiles].into()]);
    for (seed, (techniques, solver)) in (100..).zip(iproduct!(off.chain(alone), solvers())) {
        let settings = provers_alone(techniques, solver);
        for instance in seeded_up_to(6, seed, 5) {
            let context = format!("{instance:?} {:?} {solver:?}", Vec::from(techniques));
            assert_eq!(least_cost(&instance, &settings), brute_force(&instance), "{context}");
        }
    }
}

#[test]
fn exact_cover_and_profile_formulas_agree_with_brute_force() {
    let by_cover = Techniques::all().without(Technique::NodeSets);
    let mut covers = 0;
    for instance in seeded_up_to(8, 3, 200) {
        let expected = brute_force(&instance);
        for techniques in [by_cover, by_cover.without(Technique::Cover)] {
            let settings = provers_alone(techniques.without(Technique::Bounds), Solver::default());
            let (outcome, refuted) = run(&instance, None, &settings);
            assert_eq!(outcome.design().map(CheckedDesign::adms), expected, "{instance:?}");
            covers += refuted
                .iter()
                .filter(|c| matches!(c.family, crate::prove::cases::Family::Cover { .. }))
                .count();
        }
    }
    assert!(covers > 20, "only {covers} covers were refuted");
}

/// With no evidence wanted, prices and the patterns of a path take part too.
#[test]
fn whichever_split_wins_the_answer_is_right_and_its_cases_are_complete() {
    let techniques = Techniques::all().without(Technique::LocalSearch);
    let mut winners = std::collections::HashSet::new();
    for (instance, off) in seeded_instances(5, 300).zip(SPLITS_OFF.iter().cycle()) {
        let techniques =
            off.iter().fold(techniques.without(Technique::Bounds), |all, &it| all.without(it));
        let (outcome, refuted) =
            run(&instance, None, &Settings { techniques, threads: 2, ..one_thread() });
        assert_eq!(
            outcome.design().map(CheckedDesign::adms),
            brute_force(&instance),
            "{instance:?}"
        );
        let lower = outcome.lower_bound().adms();
        let cases = cases_behind(&instance, techniques, lower, &refuted).unwrap();
        winners.extend(cases.iter().map(|case| std::mem::discriminant(&case.family)));
    }
    assert!(winners.len() >= 5, "{winners:?}");
}

#[test]
fn decide_answers_on_both_sides_of_the_optimum() {
    for instance in seeded_instances(4, 60) {
        let Some(least) = brute_force(&instance) else { continue };
        for (budget, status) in [
            (0, Status::Infeasible),
            (least - 1, Status::Infeasible),
            (least, Status::Feasible),
            (usize::MAX, Status::Feasible),
        ] {
            assert_eq!(run(&instance, Some(budget), &one_thread()).0.status(), status);
        }
    }
}

#[test]
fn finds_the_known_values_with_both_solvers() {
    let c1 = (2..=9).map(|n: usize| (1, n, if n % 2 == 1 { n * (n - 1) / 2 } else { n * n / 2 }));
    let others = [(2, 4, 6), (2, 5, 8), (3, 8, 16), (3, 9, 21)];
    for ((c, n, cost), solver) in iproduct!(c1.chain(others), solvers()) {
        let settings = Settings { solver, ..Settings::default() };
        assert_eq!(least_cost(&Instance::all_to_all(n, c).unwrap(), &settings), Some(cost));
    }
    let k444 = Instance::multipartite(&[4, 4, 4], 2).unwrap();
    assert_eq!(least_cost(&k444, &Settings::default()), Some(34));
}

#[test]
fn one_thread_and_one_seed_repeat_exactly() {
    for (n, c, effort) in [(9, 3, None), (9, 2, None), (19, 4, Some(60_000_000))] {
        let (instance, settings) =
            (Instance::all_to_all(n, c).unwrap(), Settings { seed: 7, effort, ..one_thread() });
        let [first, second] = [(); 2].map(|()| run(&instance, None, &settings));
        assert_eq!(
            (first.0.design(), first.0.lower_bound(), first.1),
            (second.0.design(), second.0.lower_bound(), second.1)
        );
    }
}

#[test]
fn a_stopped_search_keeps_its_design_and_claims_nothing() {
    let instance = Instance::all_to_all(11, 3).unwrap();
    let settings = one_thread();
    settings.stop.stop();
    let outcome = run(&instance, None, &settings).0;
    assert_eq!((outcome.status(), outcome.lower_bound().adms()), (Status::Feasible, 30));
}

#[test]
fn a_search_under_symmetry_gives_symmetric_designs_and_never_refutes() {
    let pairs = |blocks: Vec<Vec<[usize; 2]>>| -> Vec<Vec<[usize; 2]>> {
        let sorted = |block: Vec<[usize; 2]>| {
            block.into_iter().map(|[u, v]| [u.min(v), u.max(v)]).sorted().collect()
        };
        blocks.into_iter().map(sorted).sorted().collect()
    };
    for instance in
        [Instance::all_to_all(9, 3), Instance::all_to_all(8, 2), Instance::multipartite(&[2; 5], 4)]
    {
        let (instance, n) = instance.map(|instance| (instance.clone(), instance.nodes())).unwrap();
        for motion in Motion::symmetries(&Problem::new(&instance)).into_iter().step_by(3) {
            let settings =
                Settings { symmetry: Some(motion), effort: Some(10_000_000), ..one_thread() };
            let (outcome, _) = run(&instance, None, &settings);
            assert_eq!(*outcome.lower_bound(), crate::lower_bound(&instance));
            let design = outcome.design().unwrap_or_else(|| panic!("{instance} {motion}"));
            let moved = |motion: Motion| {
                let image =
                    |trip: &crate::Trip| [trip.from(), trip.to()].map(|v| motion.node(n, v));
                pairs(
                    design
                        .design()
                        .blocks()
                        .map(|block| block.trips.iter().map(image).collect())
                        .collect(),
                )
            };
            assert_eq!(moved(motion), moved(Motion::IDENTITY), "{instance} {motion}");
        }
    }
}

/// Idle nodes make the ring large enough that the blocks are priced beside the other provers.
#[test]
fn priced_blocks_raise_the_bound_of_a_search_and_never_above_brute_force() {
    let mut raised = 0;
    for (small, threads) in seeded_instances(6, 80).zip([1, 2].into_iter().cycle()) {
        let spread = small.demands().map(|it| Demand::new(7 * it.from, 7 * it.to, it.units));
        let instance =
            Instance::from_demands(7 * small.nodes(), small.capacity(), small.routing(), spread)
                .and_then(|it| {
                    it.with_caps(small.max_wavelengths(), small.max_adms_per_wavelength())
                })
                .unwrap()
                .with_whole_demands(small.whole_demands());
        let (settings, least) = (Settings { threads, ..Settings::default() }, brute_force(&small));
        assert_eq!(least_cost(&instance, &settings), least, "{instance:?}");

        // Prices leave no case behind, so a bound that the cases do not reach is theirs.
        let techniques = Techniques::all().without(Technique::Profiles);
        let is_by_prices = |techniques| {
            let (outcome, refuted) = run(
                &instance,
                None,
                &Settings { techniques, effort: Some(3_000_000), ..one_thread() },
            );
            let bound = outcome.lower_bound().adms();
            assert!(least.is_none_or(|least| bound <= least), "{instance:?}");
            cases_behind(&instance, techniques, bound, &refuted).is_err()
        };
        assert!(!is_by_prices(techniques.without(Technique::BlockPrices)));
        raised += usize::from(is_by_prices(techniques));
    }
    assert!(raised >= 5, "{raised}");
}
