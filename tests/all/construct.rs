//! `ringgroom construct`, and its use by `solve`.

use crate::common::Sandbox;
use fastrand::Rng;
use itertools::Itertools;
use serde_json::json;

fn adms(sandbox: &Sandbox, line: &str) -> usize {
    sandbox.ok(&format!("{line} --json")).json()["adms"].as_u64().unwrap() as usize
}

#[test]
fn the_result_has_its_recipe_and_gap_and_verifies() {
    let sandbox = Sandbox::new();
    (sandbox.ok("construct -n 18 -c 3 --no-library -o ring.json"))
        .prints("84 ADMs")
        .prints("The gap is 3.")
        .prints(
            "T_18: 3 parts of 2 (one wavelength) on each block of a TD(3,3), and T_6 on groups",
        );
    sandbox.ok("verify ring.json");
    let document = sandbox.read_json("ring.json");
    assert_eq!((&document["status"], &document["lower_bound"]), (&"feasible".into(), &81.into()));
    assert!(document["recipe"][0].as_str().unwrap().starts_with("T_18: "));
}

#[test]
fn c2_meets_its_bound_for_17_mod_48_and_stays_near_it() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(1));
    sandbox.ok("solve --parts 4,4,4,4 -c 2 --save");
    sandbox.ok("solve -n 17 -c 2 --save");
    let bound = |n: usize| (11 * n * n - 8 * n - 3).div_ceil(32);
    for n in [17, 65, 113, 161, 17 + 48 * rng.usize(4..10)] {
        let result = sandbox.ok(&format!("construct -n {n} -c 2 --json")).json();
        assert_eq!((&result["adms"], &result["status"]), (&bound(n).into(), &"optimal".into()));
    }
    for n in (0..10).map(|_| rng.usize(4..400)) {
        assert!(adms(&sandbox, &format!("construct -n {n} -c 2")) <= bound(n) + n, "N={n}");
    }
}

#[test]
fn stored_small_cases_carry_through_for_c3() {
    let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(2));
    sandbox.ok("solve -n 8 -c 3 --save");
    sandbox.run("decide -n 10 -c 3 --max-adms 27 --save").exits(10);
    for round in [2, 3, rng.usize(4..30)] {
        let (n, other) = (12 * round + 8, 12 * round + 10);
        assert_eq!(adms(&sandbox, &format!("construct -n {n} -c 3")), n * n / 4);
        let reported = other * other / 4 + (other + 8) / 6;
        assert!(adms(&sandbox, &format!("construct -n {other} -c 3")) < reported, "N={other}");
    }
}

#[test]
fn every_method_works_with_no_library() {
    let sandbox = Sandbox::new();
    for (line, expected) in [
        ("-n 10 -c 1 --method cycles", 50),
        ("-n 13 -c 2 --method 12/11", 60),
        ("-n 29 -c 2 --method 34/33", 294),
        ("-n 23 -c 3 --method triples", 132),
        ("-n 25 -c 6 --method bibd", 100),
        ("-n 25 -c 7 --method bibd", 100),
    ] {
        assert_eq!(adms(&sandbox, &format!("construct {line} --no-library")), expected, "{line}");
    }
}

#[test]
fn bad_input_and_a_method_that_does_not_apply_say_why() {
    let sandbox = Sandbox::new();
    for (line, cause) in [
        ("-n 1 -c 3", "at least 2 nodes"),
        ("-n 9 -c 0", "grooming factor"),
        ("-n -4 -c 3", "-4"),
        ("-n 1000000000 -c 3", "beyond the limit"),
        ("-n 9 -c 3 --method magic", "magic"),
        ("-n 9 -c 3 -o missing/ring.json", "cannot write"),
        ("-n 20 -c 2 --method triples", "needs C of at least 3"),
        ("-n 11 -c 2 --method 34/33", "at least 12 nodes"),
        ("-n 27 -c 6 --method bibd", "(14,4,1)-BIBD does not exist"),
        ("-n 71 -c 15 --method bibd", "Bruck-Ryser"),
        ("-n 101 -c 15 --method bibd", "(51,6,1)-BIBD is not available here"),
    ] {
        sandbox.run(&format!("construct {line}")).refused_with(cause);
    }
}

/// The blocks of a gadget for C=13 with 27 parts of 2. Six residues mod 27 have all 13 differences,
/// and each turn of them is a wavelength.
fn cyclic_gadget() -> Vec<Vec<[usize; 2]>> {
    let edges_on = |residues: Vec<usize>| {
        let edges = residues.into_iter().tuple_combinations();
        edges.unique_by(|&(a, b)| usize::min(b - a, 27 + a - b)).collect_vec()
    };
    let edges = (0..27).combinations(6).map(edges_on).find(|edges| edges.len() == 13).unwrap();
    let square = |a: usize, b: usize| {
        let corners = [a.min(b), a.max(b), a.min(b) + 27, a.max(b) + 27];
        corners.into_iter().circular_tuple_windows().map(|(from, to)| [from, to])
    };
    let turned =
        |by| edges.iter().flat_map(|&(a, b)| square((a + by) % 27, (b + by) % 27)).collect();
    (0..27).map(turned).collect()
}

#[test]
fn a_gadget_that_the_user_adds_is_used_at_once() {
    let (sandbox, line) = (Sandbox::new(), "construct -n 379 -c 13");
    assert!(!sandbox.ok(line).out.contains("c13-k2x27"));
    sandbox.ok("solve --parts 2^27 -c 13 --time-limit 0 -o gadget.json");
    sandbox.edit_json("gadget.json", |document| {
        document["blocks"] = json!(cyclic_gadget());
        document["adms"] = json!(27 * 12);
    });
    sandbox.ok("gadget add gadget.json");
    sandbox.ok(line).prints("(c13-k2x27, 324 ADMs) inflated by a TD(4,7)");
}

#[test]
fn solve_starts_from_the_constructed_design() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 97 -c 21 --no-library --time-limit 20").prints("A(21,97) = 776");
    let constructed = adms(&sandbox, "construct -n 150 -c 4");
    assert!(adms(&sandbox, "solve -n 150 -c 4 --time-limit 0") <= constructed);
}
