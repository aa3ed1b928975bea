//! The limit for large rings, and its certificate.

use crate::common::{Sandbox, project_file};
use serde_json::{Value, json};

#[test]
fn the_fractional_gadget_meets_the_formula_and_verifies() {
    let sandbox = Sandbox::new();
    for (flags, value) in [
        ("-c 1", "1"),
        ("-c 2", "11/16"),
        ("-c 5", "23/60"),
        ("-c 6", "1/3"),
        ("-c 8", "37/128"),
        ("-c 2 --routing free", "2/3"),
        ("-c 4 --routing free", "3/7"),
    ] {
        let limit = sandbox.ok(&format!("limit {flags} --json -o l.json")).json();
        assert_eq!([&limit["lower"], &limit["upper"]], [value; 2], "{flags}");
        sandbox
            .ok("verify l.json")
            .prints(&format!("exactly {value}."))
            .prints("not machine-checked");
    }
    sandbox.ok("limit -c 4").prints("7/16 = 0.4375, by the real gadget c4-");
}

#[test]
fn a_small_ring_a_large_c_and_a_stopped_search_still_give_two_checked_bounds() {
    let sandbox = Sandbox::new();
    for flags in [
        "-c 7 --nodes 24",
        "-c 7 --nodes 4",
        "-c 50 --nodes 6",
        "-c 7 --time-limit 0",
        "-c 1000",
        "-c 1000 --nodes 200",
    ] {
        sandbox.ok(&format!("limit {flags} -o l.json")).prints("the limit is from");
        sandbox.ok("verify l.json").prints("the limit is from");
    }
}

#[test]
fn a_master_has_equal_weights_and_verifies_however_its_search_ends() {
    let sandbox = Sandbox::new();
    for (flags, weight, upper) in [
        ("-c 9 --nodes 30 --index 5", "1/5", Some("19/70")),
        ("-c 9 --nodes 30 --index 5 --time-limit 0", "1/5", None),
        ("-c 1 --nodes 4 --index 1", "1", Some("2")),
        ("-c 3 --nodes 4 --index 32 --time-limit 0.2", "1/32", None),
        ("-c 1000 --nodes 256 --index 32 --time-limit 0.2", "1/32", None),
    ] {
        let limit = sandbox.ok(&format!("limit {flags} --json -o l.json")).json();
        assert!(limit["blocks"].as_array().unwrap().iter().all(|it| it["weight"] == weight));
        assert!(upper.is_none_or(|upper| limit["upper"] == upper), "{flags}: {limit}");
        sandbox.ok("verify l.json").prints("the limit is from");
    }
}

#[test]
fn a_larger_ring_comes_closer() {
    let sandbox = Sandbox::new();
    let upper = |nodes: usize| {
        let limit = sandbox.ok(&format!("limit -c 7 --nodes {nodes} --json")).json();
        let (above, below) = limit["upper"].as_str().unwrap().split_once('/').unwrap();
        above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
    };
    let uppers = [24, 48, 80].map(upper);
    assert!(uppers.is_sorted_by(|a, b| a > b) && uppers[0] < 5.0 / 16.0 + 0.0004, "{uppers:?}");
}

#[test]
fn every_kind_of_false_certificate_is_refused() {
    type Damage = fn(&mut Value);
    fn add_arcs(limit: &mut Value, arcs: Value) {
        limit["blocks"].as_array_mut().unwrap().push(json!({"weight": "0", "arcs": arcs}));
    }
    let cases: [(Damage, &str); 14] = [
        (|it| it["lower"] = json!("11/25"), "the formula gives 7/16"),
        (|it| it["upper"] = json!("3/7"), "the blocks give 7/16"),
        (|it| it["routing"] = json!("free"), "the formula gives 3/7"),
        (
            |it| it["blocks"][0]["weight"] = json!(format!("1/{}", "7".repeat(1500))),
            "no common denominator",
        ),
        (|it| it["c"] = json!(3), "overloaded"),
        (|it| it["nodes"] = json!(100), "the long way"),
        (|it| it["blocks"][0]["weight"] = json!("1/1000000"), "less than 1"),
        (|it| it["blocks"][0]["weight"] = json!("-1/2"), "negative"),
        (|it| it["blocks"][0]["weight"] = json!("1/0"), "not an exact fraction"),
        (|it| it["blocks"][0]["weight"] = json!("0.5"), "not an exact fraction"),
        (|it| add_arcs(it, json!([[0, 1], [0, 1]])), "twice"),
        (|it| add_arcs(it, json!([[1, 0]])), "the long way"),
        (|it| add_arcs(it, json!([[0, 999]])), "no arc of the ring"),
        (
            |it| add_arcs(it, json!([[11, 0], [11, 1], [11, 2], [11, 3], [10, 0]])),
            "overloaded after node 11",
        ),
    ];
    for (damage, fault) in cases {
        let sandbox = Sandbox::new();
        sandbox.copy(&project_file("tests/samples/limit-1.json"), "l.json");
        sandbox.ok("verify l.json").prints("on 12 nodes");
        sandbox.edit_json("l.json", damage);
        sandbox.run("verify l.json").invalid_with(fault);
    }
}

#[test]
fn bad_questions_are_refused_and_bounds_names_the_finite_form() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("-c 0", "C must be from 1"),
        ("-c 4 --nodes 7", "even number of nodes"),
        ("-c 4 --nodes 2", "even number of nodes"),
        ("-c 4 --nodes 258", "limit of 256"),
        ("-c 4 --index 2", "--nodes"),
        ("-c 4 --nodes 12 --index 0", "from 1 to 32"),
        ("-c 4 --nodes 12 --index 2 --routing free", "for the default routing"),
        ("-c 4 --routing path", "not for path"),
        ("-c 4 -o nowhere/l.json", "cannot write"),
    ] {
        sandbox.run(&format!("limit {flags}")).refused_with(cause);
    }
    let bounds = sandbox.ok("bounds -n 1001 -c 7 --json").json();
    let limit = bounds["bounds"].as_array().unwrap().iter().find(|bound| bound["name"] == "limit");
    assert_eq!(limit.unwrap()["adms"], bounds["lower_bound"]);
}
