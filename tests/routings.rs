//! The routings' known values, and `compare`.

mod common;

use common::Sandbox;
use serde_json::{Value, json};

#[test]
fn known_values_are_proved() {
    let sandbox = Sandbox::new();
    for (routing, n, c, adms) in [
        ("shortest", 4, 2, 8),
        ("free", 3, 3, 3),
        ("unidirectional", 7, 3, 21),
        ("unidirectional", 8, 4, 28),
    ] {
        let line = format!("solve -n {n} -c {c} --routing {routing} --no-library --json");
        let result = sandbox.ok(&line).json();
        assert_eq!(
            (&result["status"], &result["adms"]),
            (&json!("optimal"), &json!(adms)),
            "{line}"
        );
    }
}

fn column(comparison: &Value, field: &str) -> Value {
    comparison["routings"].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn compare_counts_the_whole_ring() {
    let sandbox = Sandbox::new();
    for (flags, adms) in [("-n 4 -c 2", [12, 8, 8, 9, 14]), ("-n 3 -c 3", [6, 6, 3, 3, 6])] {
        let comparison = sandbox.ok(&format!("compare {flags} --json")).json();
        let routings = ["symmetric-shortest", "shortest", "free", "unidirectional", "path"];
        assert_eq!(column(&comparison, "routing"), json!(routings));
        assert_eq!(column(&comparison, "adms"), json!(adms));
        assert_eq!(column(&comparison, "lower_bound"), json!(adms));
        assert_eq!(column(&comparison, "status"), json!(["optimal"; 5].to_vec()));
        for result in column(&comparison, "result").as_array().unwrap() {
            sandbox.write("r.json", result.to_string());
            sandbox.ok("verify r.json");
        }
    }
    sandbox.ok("compare -n 4 -c 2").prints("The least is 8 ADMs, under: shortest, free.");
}

#[test]
fn without_time_a_freer_routing_is_still_no_worse() {
    let sandbox = Sandbox::new();
    for flags in ["-n 14 -c 3", "-n 15 -c 8"] {
        let line = format!("compare {flags} --time-limit 0 --no-library");
        let adms = column(&sandbox.ok(&format!("{line} --json")).json(), "adms");
        let [symmetric, shortest, free, one_way, path]: [usize; 5] =
            serde_json::from_value(adms).unwrap();
        assert!(shortest <= symmetric && free <= shortest.min(one_way).min(path), "{line}");
        sandbox.ok(&line).prints("Fewer are not ruled out under:");
    }
}

#[test]
fn compare_refuses_nonsense() {
    let sandbox = Sandbox::new();
    sandbox.run("compare -n 1 -c 2").refused_with("at least 2 nodes");
    sandbox.run("compare -n 5 -c 0").refused_with("grooming factor");
    sandbox.run("compare -n 5000 -c 2").refused_with("beyond the search's limit");
}
