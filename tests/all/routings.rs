//! The routings' known values, and `compare`.

use crate::common::Sandbox;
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

#[test]
fn compare_takes_ranges_and_names_the_winners() {
    let sandbox = Sandbox::new();
    let comparison = sandbox.ok("compare -n 2..8 -c 1..6 --json").json();
    let rings = comparison["rings"].as_array().unwrap();
    assert_eq!((rings.len(), &rings[13]["n"], &rings[13]["c"]), (42, &json!(4), &json!(2)));
    assert!(rings.iter().all(|ring| column(ring, "status") == json!(["optimal"; 5].to_vec())));
    let table = sandbox.ok("compare -n 4..8 -c 1..6").out;
    assert!(table.contains("8 SF") && !table.contains("open"), "{table}");
    let manual = std::fs::read_to_string(crate::common::project_file("docs/routings.md")).unwrap();
    assert!(manual.contains(&table), "{table}");
    sandbox.ok("compare -n 13,14 -c 3 --time-limit 0").prints("78 DSFU").prints("are open");
    sandbox.run("compare -n 8..4 -c 2").refused_with("is empty");
    sandbox.run("compare -n 4,5000 -c 2").refused_with("beyond the search's limit");
}

#[test]
fn construct_and_table_take_every_routing() {
    let sandbox = Sandbox::new();
    for (routing, n, c, adms) in [
        ("unidirectional", 57, 5, 1278),
        ("path", 51, 2, 1175),
        ("free", 100, 2, 6600),
        ("shortest", 65, 2, 2872),
    ] {
        let ring = format!("-n {n} -c {c} --routing {routing}");
        sandbox.ok(&format!("construct {ring} -o r.json"));
        assert_eq!(sandbox.read_json("r.json")["adms"], json!(adms), "{ring}");
        sandbox.ok("verify r.json");
        assert_eq!(sandbox.ok(&format!("table {ring} --json")).json()[0]["upper"], json!(adms));
    }
    let by_method = sandbox.run("construct -n 20 -c 3 --routing path --method triples");
    by_method.refused_with("for the default routing");
}

#[test]
fn instances_on_which_one_split_stalls_are_settled() {
    let sandbox = Sandbox::new();
    let lines =
        std::fs::read_to_string(crate::common::project_file("tests/samples/stalls.jsonl")).unwrap();
    let solve = |line| {
        sandbox.write("tiny.json", line);
        sandbox.run("solve tiny.json --no-library --json").json()["adms"].clone()
    };
    assert_eq!(lines.lines().map(solve).collect::<Value>(), json!([13, 12, 11, 14, 20, null]));
}

#[test]
fn a_split_that_leaves_no_proof_is_checkpointed_but_never_part_of_one() {
    let sandbox = Sandbox::new();
    for (ring, kind) in
        [("-n 6 -c 3 --routing shortest", "frames"), ("-n 8 -c 4 --routing path", "patterns")]
    {
        let line = format!("solve {ring} --no-library --threads 1 --without bounds --json");
        let plain = sandbox.ok(&format!("{line} --checkpoint {kind}.log")).json();
        assert!(sandbox.read(&format!("{kind}.log")).contains(&format!("{{\"{kind}\":")), "{ring}");
        let resumed = sandbox.ok(&format!("{line} --checkpoint {kind}.log")).json();
        let proved = sandbox.ok(&format!("{line} --certify --proof {kind}")).json();
        assert_eq!([&resumed["lower_bound"], &proved["lower_bound"]], [&plain["adms"]; 2]);
        assert_eq!((&plain["certified"], &proved["checked_by"]), (&json!(false), &json!("lrat")));
        sandbox.ok(&format!("verify {kind}"));
    }
    let log = sandbox.read("frames.log");
    let record = |line: &str| serde_json::from_str::<Value>(line.rsplit_once(' ')?.0).ok();
    let cases = log.lines().filter_map(record).map(|it| it["refuted"]["case"].clone());
    let cases: Value = cases.filter(Value::is_object).collect();
    sandbox.edit_json("frames/manifest.json", |it| it["arguments"][0]["cases"] = cases);
    sandbox.run("verify frames").invalid_with("of a kind that has no proof");
}
