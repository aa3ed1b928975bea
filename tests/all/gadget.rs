//! The hunt, the library, ring orders and prescribed symmetry.

use crate::common::{Run, Sandbox, project_file};
use serde_json::{Value, json};

fn listed(sandbox: &Sandbox, name: &str) -> Option<Value> {
    let all = sandbox.ok("gadget list --json").json();
    all.as_array().unwrap().iter().find(|entry| entry["name"] == name).cloned()
}

/// Writes a poor and an optimal design for one instance that is not shipped.
fn two_designs(sandbox: &Sandbox) -> &'static str {
    let solve = "solve -n 7 -c 11 --routing unidirectional --no-library";
    sandbox.ok(&format!("{solve} -o good.json"));
    let mut poor = sandbox.read_json("good.json");
    let trips =
        poor["blocks"].as_array().unwrap().iter().flat_map(|block| block.as_array().unwrap());
    poor["blocks"] = trips.map(|trip| json!([trip])).collect();
    (poor["adms"], poor["status"]) = (json!(42), json!("feasible"));
    sandbox.write("poor.json", poor.to_string());
    "c11-t7-unidirectional"
}

#[test]
fn the_search_finds_the_11_16_gadget() {
    let result = Sandbox::new().ok("solve --parts 4,4,4,4 -c 2 --no-library --json").json();
    assert_eq!([&result["status"], &result["adms"]], [&json!("optimal"), &json!(66)]);
}

#[test]
fn k444_with_33_is_infeasible_in_every_order() {
    let sandbox = Sandbox::new();
    let decide = "decide --parts 4,4,4 -c 2 --all-orders --no-library --max-adms 33";
    sandbox.run(decide).exits(20).prints("infeasible in all 297 ring orders");
}

#[test]
fn all_orders_reports_each_order() {
    let sandbox = Sandbox::new();
    let decide = "decide --parts 2,2,2 -c 3 --all-orders --no-library --json --max-adms 6";
    let result = sandbox.run(decide).exits(10).json();
    let feasible = |order: &&Value| order["status"] == "feasible";
    let orders = result["orders"].as_array().unwrap();
    assert_eq!(orders.len(), 5);
    assert_eq!(
        orders.iter().filter(feasible).map(|order| &order["order"]).collect::<Vec<_>>(),
        ["ABCABC"]
    );
    let stopped = sandbox.run(&format!("{decide} --time-limit 0")).exits(0).json();
    assert_eq!(stopped["status"], "unknown");
}

#[test]
fn failure_under_a_symmetry_is_unknown() {
    let sandbox = Sandbox::new();
    let decide =
        "decide -n 9 -c 3 --no-library --symmetry rotate:1 --effort 0.05 --json --max-adms";
    assert_eq!(sandbox.run(&format!("{decide} 21")).exits(0).json()["status"], "unknown");
    sandbox.run(&format!("{decide} 40")).exits(10);
}

#[test]
fn the_hunt_stops_at_its_ratio_and_its_command_repeats_the_find() {
    let sandbox = Sandbox::new();
    let found = sandbox.ok("gadget find -c 3 --ratio 1/2 --no-library --json").json();
    assert_eq!([&found["ratio"], &found["composes"]], [&json!("1/2"), &json!(true)]);
    let command = found["command"].as_str().unwrap().trim_start_matches("ringgroom ");
    assert_eq!(sandbox.ok(&format!("{command} --json")).json()["blocks"], found["blocks"]);
    assert!(!sandbox.path("library").exists());
    sandbox.ok("gadget find -c 3 --ratio 0.4 --no-library").prints("No gadget with ratio 2/5");
}

#[test]
fn a_second_hunt_goes_on_from_the_first() {
    let sandbox = Sandbox::new();
    let hunt = "gadget find -c 41 --max-nodes 8 --threads 1";
    sandbox.ok(hunt);
    let ledger = sandbox.read("library/hunt-c41.ledger");
    assert!(listed(&sandbox, "c41-k2x4").is_some());
    sandbox.ok(hunt).prints("closed");
    assert_eq!(sandbox.read("library/hunt-c41.ledger"), ledger, "a closed graph was tried again");
}

#[test]
fn a_library_of_format_1_still_opens() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/library-1"), "library");
    let run = sandbox.ok("gadget show c3-t6-unidirectional").prints("optimal").prints("Bound by");
    assert_eq!(run.err, "");
    sandbox.ok("gadget find -c 11 --max-nodes 6 --time-limit 0").prints("K2,2,2");
    sandbox.copy(&project_file("tests/samples/ledger-with-leads-1"), "library");
    sandbox.ok("gadget find -c 41 --time-limit 0").prints("tried 1 lead, and exhausted 1");
}

#[test]
fn a_worse_design_never_replaces_a_better_one_and_no_stated_bound_is_taken() {
    let sandbox = Sandbox::new();
    let name = two_designs(&sandbox);
    sandbox.ok("gadget add poor.json").prints("Stored");
    sandbox.ok("gadget add good.json").prints("Stored");
    sandbox.ok("gadget add poor.json").prints("no better");
    let entry = listed(&sandbox, name).unwrap();
    assert_eq!([&entry["adms"], &entry["arcs"], &entry["c"]], [&json!(12), &json!(21), &json!(11)]);
    assert_eq!(entry["parts"], json!([1, 1, 1, 1, 1, 1, 1]));
    let started =
        sandbox.ok("solve -n 7 -c 11 --routing unidirectional --time-limit 0 --json").json();
    assert_eq!([&started["adms"], &started["status"]], [&json!(12), &json!("feasible")]);
}

#[test]
fn processes_can_write_at_once() {
    let sandbox = Sandbox::new();
    let name = two_designs(&sandbox);
    let add = |file| sandbox.command(&format!("gadget add {file}.json")).spawn().unwrap();
    for child in ["poor", "poor", "good", "poor", "poor", "poor"].map(add) {
        assert_eq!(Run::from(child).exits(0).err, "");
    }
    assert_eq!(sandbox.read_json(&format!("library/{name}.json"))["adms"], 12);
}

#[test]
fn a_damaged_entry_is_named_skipped_and_left_alone() {
    type Damage = fn(String) -> String;
    let cases: [(Damage, &str); 4] = [
        (|text| text[..40].into(), "broken JSON"),
        (|text| text.replace("\"adms\":12", "\"adms\":13"), "stated as 13"),
        (|text| text.replace("\"c\":11", "\"c\":12"), "does not match its checksum"),
        (|text| text.replace("\"format\":1", "\"format\":9"), "format 9"),
    ];
    for (damage, cause) in cases {
        let sandbox = Sandbox::new();
        let name = two_designs(&sandbox);
        let file = format!("library/{name}.json");
        sandbox.ok("solve -n 7 -c 11 --routing unidirectional --save");
        let damaged = damage(sandbox.read(&file));
        sandbox.write(&file, &damaged);
        let run = sandbox.ok("gadget add good.json").prints("Stored");
        assert!(run.err.contains(&file) && run.err.contains(cause), "{run:?}");
        assert_eq!(sandbox.read(&file), damaged);
        assert_eq!(listed(&sandbox, name).unwrap()["adms"], 12);
    }
}

#[test]
fn the_shipped_gadgets_load_and_reach_their_ratios() {
    let sandbox = Sandbox::new();
    let run = sandbox.ok("gadget list --json");
    assert_eq!(run.err, "");
    let entries = run.json();
    let targets = [
        (2, 11, 16),
        (3, 1, 2),
        (4, 7, 16),
        (5, 23, 60),
        (6, 1, 3),
        (7, 17, 53),
        (8, 19, 64),
        (9, 5, 18),
        (10, 1, 4),
        (11, 1, 4),
        (12, 11, 45),
        (13, 3, 13),
        (14, 3, 14),
        (15, 1, 5),
        (16, 1, 5),
    ];
    for (c, adms, arcs) in targets {
        let reaches = |e: &Value| {
            e["c"] == c
                && e["composes"] == true
                && e["adms"].as_u64().unwrap() * arcs <= e["arcs"].as_u64().unwrap() * adms
        };
        assert!(entries.as_array().unwrap().iter().any(reaches), "C={c}");
    }
    assert!(
        entries
            .as_array()
            .unwrap()
            .iter()
            .all(|e| e["command"].as_str().unwrap().starts_with("ringgroom "))
    );
}

#[test]
fn show_groups_the_blocks_and_says_whether_they_compose() {
    let sandbox = Sandbox::new();
    sandbox.ok("gadget show c2-k4x4").prints("It composes").prints("with 6 nodes and 9 arcs");
    sandbox.ok("gadget show c2-k4x4 -o g.json");
    sandbox.ok("verify g.json");
    for graph in ["--parts 3,3", "--order AABB"] {
        sandbox.ok(&format!("solve {graph} -c 40 --save"));
    }
    let entries = sandbox.ok("gadget list -c 40 --json").json();
    assert_eq!(entries.as_array().unwrap().len(), 2);
    for entry in entries.as_array().unwrap() {
        sandbox.ok(&format!("gadget show {}", entry["name"])).prints("does not compose");
    }
    sandbox.run("gadget show nothing").refused_with("no stored design is named");
    sandbox.run("gadget find -c 2 --ratio 1/0").refused_with("positive fraction");
    sandbox.run("gadget find -c 0").refused_with("C must be from 1");
}
