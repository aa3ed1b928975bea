//! Symmetric designs: finding and refuting them, and handing them over as base blocks.

use crate::common::{Sandbox, project_file};
use serde_json::{Value, json};

const GADGET: &str = "--parts 4^9 -c 4 --no-library";

/// The stored line of the 7/16 gadget, which has no `blocks`.
fn with_sample() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/base-blocks-1.json"), "g.json");
    sandbox
}

#[test]
fn solve_and_the_hunt_reach_7_16_unasked() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("solve {GADGET}")).prints("optimal").prints("252 ADMs").prints("order 36");
    let found =
        sandbox.ok("gadget find -c 4 --ratio 7/16 --max-parts 5 --no-library --json").json();
    assert_eq!([&found["ratio"], &found["status"]], [&json!("7/16"), &json!("optimal")]);
    assert!(found["name"].as_str().unwrap().ends_with("x5"));
    let command = found["command"].as_str().unwrap().trim_start_matches("ringgroom ");
    assert_eq!(sandbox.ok(&format!("{command} --json")).json()["blocks"], found["blocks"]);
}

#[test]
fn tournaments_of_both_parities_get_cyclic_designs() {
    let sandbox = Sandbox::new();
    for ring in ["-n 27 --max-adms 162", "-n 39 --max-adms 351", "-n 30 --max-adms 210"] {
        sandbox.run(&format!("decide {ring} -c 4 --no-library --threads 1 --effort 20")).exits(10);
    }
}

#[test]
fn a_symmetry_can_be_refuted_while_the_question_stays_open() {
    let sandbox = Sandbox::new();
    let decide = "decide --parts 8^5 -c 4 --max-adms 280 --no-library --symmetry rotate:3";
    sandbox.ok(decide).prints("unknown").prints("symmetry rotate:3 has fewer than 320");
    let result = sandbox.ok(&format!("{decide} --json")).json();
    assert_eq!(result["under_symmetry"], json!({"symmetry": "rotate:3", "lower_bound": 320}));
    assert_eq!([&result["status"], &result["lower_bound"]], [&json!("unknown"), &json!(280)]);
    assert_eq!(
        sandbox.ok(&format!("{decide} --json --time-limit 0")).json().get("under_symmetry"),
        None
    );
}

#[test]
fn prescribed_base_blocks_are_found_or_refused() {
    let sandbox = Sandbox::new();
    let short = "solve --parts 2^19 -c 9 --no-library --symmetry rotate:1 --base-blocks 10/2";
    sandbox.ok(short).prints("190 ADMs on 19 wavelengths");
    sandbox.run("solve -n 8 -c 3 --symmetry rotate:1 --base-blocks 4,3").refused_with("odd order");
    for (flags, cause) in [
        ("--base-blocks 7", "--symmetry"),
        ("--symmetry reflect:0 --base-blocks 7", "needs a rotation"),
        ("--symmetry rotate:1 --base-blocks 7 --routing free", "needs a rotation"),
        ("--symmetry rotate:1 --base-blocks 6", "cannot hold all 16 orbits"),
        ("--symmetry rotate:1 --base-blocks 10/5", "impossible in a group of 36"),
        ("--symmetry rotate:1 --base-blocks 17", "too large"),
        ("--symmetry rotate:1 --base-blocks 16,16,16", "more nodes than"),
        ("--symmetry rotate:1 --base-blocks 7/2", "not a size"),
        ("--symmetry rotate:1 --base-blocks 7,,0/0", "not a size"),
    ] {
        sandbox.run(&format!("solve {GADGET} {flags}")).refused_with(cause);
    }
}

#[test]
fn base_blocks_alone_are_a_design_and_a_result_has_all_its_blocks() {
    let sandbox = with_sample();
    sandbox.ok("verify g.json").prints("252 ADMs on 36 wavelengths");
    let shown = sandbox.ok("gadget show c4-k4x9 --json -o full.json").json();
    let lengths = ["blocks", "base_blocks"].map(|field| shown[field].as_array().unwrap().len());
    assert_eq!((lengths, &shown["group"]), ([36, 1], &json!(["rotate:1"])));
    sandbox.ok("verify full.json");
    sandbox.edit_json("full.json", |result| result["group"] = json!(["rotate:2"]));
    sandbox.run("verify full.json").invalid_with("not the images of the base blocks");
}

#[test]
fn damaged_base_blocks_are_refused() {
    type Damage = fn(&mut Value);
    let cases: [(Damage, &str); 6] = [
        (|it| it["group"] = json!(["rotate:2"]), "is missing"),
        (|it| it["group"] = json!(["rotate:1", "reflect:0"]), "too many requests"),
        (|it| it["group"] = json!(["spin"]), "a symmetry must be"),
        (|it| it["group"] = Value::Null, "need a group"),
        (|it| it["base_blocks"][0][0] = json!([0, 36]), "off the ring"),
        (|it| it["base_blocks"][0][0] = json!([0, 9]), "not in the instance"),
    ];
    for (damage, fault) in cases {
        let sandbox = with_sample();
        sandbox.edit_json("g.json", damage);
        let run = sandbox.run("verify g.json");
        assert!(run.code != 0 && run.err.contains(fault), "{fault}: {run:?}");
    }
}

#[test]
fn a_symmetric_design_is_shown_and_drawn_as_its_base_blocks() {
    let sandbox = with_sample();
    let rows =
        |flags: &str| sandbox.ok(&format!("gadget show c4-k4x9 {flags}")).out.matches('>').count();
    assert_eq!([rows(""), rows("--all-blocks")], [16, 576]);
    let rings = |flags: &str| {
        sandbox.ok(&format!("draw g.json {flags}")).out.matches("Wavelength ").count()
    };
    assert_eq!(
        [rings(""), rings("--all-blocks"), rings("--only 3..4")].map(|it| it / rings("--only 0")),
        [1, 36, 2]
    );
}

#[test]
fn each_export_has_the_base_block_in_its_own_numbering() {
    let sandbox = Sandbox::new();
    let shown = sandbox.ok("gadget show c4-k4x9 --json").json();
    let arcs: Vec<[usize; 2]> = serde_json::from_value(shown["base_blocks"][0].clone()).unwrap();
    for (format, first, [open, close], generator) in [
        ("sage", 0, ["(", ")"], "((u + 1) % n, (v + 1) % n)"),
        ("gap", 1, ["[", "]"], "PermList(([0 .. n - 1] + 1) mod n + 1)"),
        ("latex", 0, ["$(", ")$"], "(u+1, v+1)"),
    ] {
        let words: Vec<_> = arcs
            .iter()
            .map(|[u, v]| format!("{open}{}, {}{close}", u + first, v + first))
            .collect();
        sandbox
            .ok(&format!("gadget show c4-k4x9 --format {format}"))
            .prints(&words.join(", "))
            .prints(generator);
    }
}

#[test]
fn the_plain_list_fits_a_screen_and_filters_give_the_rest() {
    let sandbox = Sandbox::new();
    let plain = sandbox.ok("gadget list").prints("7/16").prints("23/60").out;
    assert!(plain.lines().count() <= 24 && plain.lines().all(|line| line.len() <= 100), "{plain}");
    let all = sandbox.ok("gadget list --json").json().as_array().unwrap().len();
    assert_eq!(sandbox.ok("gadget list --all").out.lines().count(), 1 + all);
    let few = sandbox.ok("gadget list -c 4 --max-parts 3 --json").json();
    let is_wanted = |it: &Value| {
        it["c"] == 4 && it["composes"] == true && it["parts"].as_array().unwrap().len() <= 3
    };
    assert!(few[0].is_object() && few.as_array().unwrap().iter().all(is_wanted));
    assert_eq!(sandbox.ok("gadget list --yours --json").json(), json!([]));
}

#[test]
fn large_rings_for_c4_are_near_the_bound() {
    let table = Sandbox::new().ok("table -c 4 -n 1001 --json").json();
    let [lower, upper] = ["lower", "upper"].map(|field| table[0][field].as_u64().unwrap());
    assert!(1000 * upper <= 1012 * lower, "{upper} against {lower}");
}
