//! `solve`, `decide`, `bounds` and `verify` as a user meets them.

use std::io::Read;

use crate::common::{Run, Sandbox, project_file, wait_for};
use serde_json::json;

#[test]
fn the_main_job_prints_a_checked_optimal_design() {
    let run =
        Sandbox::new().ok("solve -n 9 -c 3 --no-library").prints("optimal").prints("A(3,9) = 21");
    assert!(!run.out.contains('\x1b') && !run.err.contains('\x1b'));
}

#[test]
fn the_result_document_has_the_fixed_fields_and_verifies() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("solve -n 6 -c 3 --no-library --json -o r.json").json();
    assert_eq!(printed, sandbox.read_json("r.json"));
    let fields = ["format", "status", "adms", "lower_bound"].map(|field| printed[field].clone());
    assert_eq!(fields, [json!(1), json!("optimal"), json!(10), json!(10)]);
    sandbox
        .ok("verify r.json")
        .prints("A design alone does not prove a lower bound")
        .prints("10 is NOT checked");
}

#[test]
fn a_result_of_format_1_still_verifies() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/result-1.json"), "r.json");
    sandbox.ok("verify r.json").prints("with 21 ADMs");
}

#[test]
fn verify_names_the_fault_of_a_damaged_result() {
    type Edit = fn(&mut serde_json::Value);
    let cases: [(Edit, &str); 7] = [
        (|r| r["adms"] = json!(20), "stated as 20 ADMs, but is 21"),
        (|r| r["instance"]["c"] = json!(2), "is overloaded"),
        (|r| r["blocks"][0][0].as_array_mut().unwrap().reverse(), "wrong direction"),
        (|r| drop(r["blocks"][1].as_array_mut().unwrap().pop()), "is missing"),
        (|r| r["lower_bound"] = json!(22), "contradicts the stated lower bound"),
        (|r| r["lower_bound"] = json!(19), "contradicts the stated lower bound"),
        (|r| r["status"] = json!("infeasible"), "does not go with"),
    ];
    for (edit, fault) in cases {
        let sandbox = Sandbox::new();
        sandbox.copy(&project_file("tests/samples/result-1.json"), "r.json");
        sandbox.edit_json("r.json", edit);
        sandbox.run("verify r.json").invalid_with(fault);
    }
}

#[test]
fn decide_exits_as_sat_solvers_do() {
    let sandbox = Sandbox::new();
    let decide = |flags: &str| sandbox.run(&format!("decide -c 3 --no-library --json {flags}"));
    assert_eq!(decide("-n 9 --max-adms 21").exits(10).json()["status"], "feasible");
    let refuted = decide("-n 9 --max-adms 20 -o no.json").exits(20).json();
    assert_eq!(
        [&refuted["status"], &refuted["blocks"], &refuted["lower_bound"]],
        [&json!("infeasible"), &json!(null), &json!(21)]
    );
    assert_eq!(decide("-n 11 --max-adms 30 --time-limit 0").exits(0).json()["status"], "unknown");
    sandbox.run("verify no.json").invalid_with("holds no design");
}

#[test]
fn a_cap_on_wavelengths_is_kept_or_leaves_no_design() {
    let sandbox = Sandbox::new();
    let solve = |flags: &str| sandbox.ok(&format!("solve --no-library --json {flags}")).json();
    assert_eq!(solve("-n 9 -c 3 --wavelengths 3")["status"], "infeasible");
    let capped = solve("-n 8 -c 3 --wavelengths 3");
    assert_eq!(
        (&capped["status"], capped["blocks"].as_array().unwrap().len()),
        (&json!("optimal"), 3)
    );
}

#[test]
fn every_example_instance_is_described_and_has_a_bound() {
    let files = project_file("instances").read_dir().unwrap().map(|file| file.unwrap().path());
    let examples: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|e| e == "json")).collect();
    assert!(examples.len() >= 4);
    for path in examples {
        let sandbox = Sandbox::new();
        sandbox.copy(&path, "i.json");
        assert!(sandbox.read_json("i.json")["description"].is_string());
        assert!(sandbox.ok("bounds i.json --json").json()["lower_bound"].as_u64() > Some(2));
    }
}

#[test]
fn bounds_names_each_bound_and_compares_the_rings() {
    let sandbox = Sandbox::new();
    let bounds = sandbox.ok("bounds -n 17 -c 2 --json").json();
    let names: Vec<_> =
        bounds["bounds"].as_array().unwrap().iter().map(|b| b["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["chow-lin", "general", "c2", "nodes", "profile", "limit"]);
    assert_eq!(
        [&bounds["lower_bound"], &bounds["wavelengths"], &bounds["rho"]],
        [&json!(95), &json!(18), &json!("3/2")]
    );
    sandbox.ok("bounds -n 17 -c 2").prints("a unidirectional ring needs at least 204");
}

#[test]
fn a_ring_too_large_for_sat_gets_a_design_and_a_bound() {
    let result = Sandbox::new().ok("solve -n 302 -c 5 --no-library --time-limit 0 --json").json();
    assert_eq!(result["status"], "feasible");
    assert!(result["lower_bound"].as_u64() < result["adms"].as_u64());
}

#[test]
fn very_large_blocks_and_amounts_are_too_large_and_no_crash() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 150 -c 100000 --routing free --no-library --effort 0.2");
    let demands: Vec<_> = (0..60).flat_map(|u| (0..u).map(move |v| [u, v, 40_000])).collect();
    sandbox.write(
        "heavy.json",
        json!({"n": 60, "c": 1_000_000, "whole_demands": true, "demands": demands}).to_string(),
    );
    sandbox.run("encode heavy.json --max-adms 600").refused_with("beyond the limit");
    let demands: Vec<_> = (0..200).map(|u| [u, (u + 1) % 200]).collect();
    sandbox.write(
        "cycle.json",
        json!({"n": 200, "c": 2, "wavelengths": 10, "demands": demands}).to_string(),
    );
    sandbox.run("encode cycle.json --max-adms 200").refused_with("beyond the limit");
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_best_design_so_far() {
    for (signal, solver) in [("-INT", ""), ("-TERM", "--solver varisat")] {
        let sandbox = Sandbox::new();
        let line = format!("solve -n 26 -c 5 --no-library --json -o best.json {solver}");
        let mut child = sandbox.command(&line).spawn().unwrap();
        wait_for(&mut child, || sandbox.path("best.json").exists());
        let kill = format!("kill {signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let result = Run::from(child).exits(0).json();
        assert_eq!(
            (&result["status"], &result),
            (&json!("feasible"), &sandbox.read_json("best.json"))
        );
        sandbox.ok("verify best.json");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child =
        Sandbox::new().command("encode -n 12 -c 3 --max-adms 36").current_dir(".").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(Run::from(child).exits(0).err, "");
}

#[test]
fn bad_flags_get_one_line_that_names_the_cause() {
    let cases = [
        ("solve -n 9 -c 0", "C must be from 1"),
        ("solve -n 1 -c 2", "at least 2 nodes"),
        ("solve -n -3 -c 2", "invalid value '-3'"),
        ("solve -n 9", "add -c C"),
        ("solve -c 3", "name an instance"),
        ("solve -n 9 --parts 3,3 -c 2", "cannot be used with"),
        ("solve -n 1001 -c 3", "limit of 1000"),
        ("bounds -n 99999999999 -c 3", "limit of 12000"),
        ("solve --parts 4,0 -c 2", "at least one node"),
        ("solve --parts 4 -c 2", "at least 2 parts"),
        ("solve --parts 4,x -c 2", "\"x\""),
        ("solve --parts 2^99999999999 -c 2", "limit"),
        ("solve --parts 18446744073709551615,5 -c 2", "limit"),
        ("solve --order AB1C -c 2", "must be letters"),
        ("solve --order AAAA -c 2", "at least 2 parts"),
        ("solve --order ABab -c 2", "capital and small"),
        ("solve -n 9 -c 3 --wavelengths 0", "at least 1"),
        ("solve -n 9 -c 3 --threads 0", "--threads"),
        ("solve -n 9 -c 3 --time-limit nan", "number of seconds"),
        ("solve -n 9 -c 3 --time-limit -1", "number of seconds"),
        ("solve -n 9 -c 3 --routing long", "possible values"),
        ("solve -n 9 -c 3 -o nowhere/r.json", "cannot write nowhere/r.json"),
        ("solve -n 9 -c 3 --symmetry half-turn", "no half turn"),
        ("solve --order AABABB -c 3 --symmetry rotate:1", "not a symmetry"),
        ("decide -n 9 -c 3", "--max-adms"),
        ("decide --parts 6^6 -c 2 --max-adms 9 --all-orders", "too many ring orders"),
        (
            "decide --parts 4^4 -c 2 --routing path --max-adms 9 --all-orders",
            "too many ring orders",
        ),
        ("encode -n 200 -c 2 --max-adms 14000", "beyond the limit"),
        ("solve absent.json", "cannot read absent.json"),
        ("verify absent.json", "cannot read absent.json"),
    ];
    let sandbox = Sandbox::new();
    for (line, cause) in cases {
        sandbox.run(line).refused_with(cause);
    }
}

#[test]
fn bad_instance_files_get_one_line_that_names_the_cause() {
    let cases = [
        (r#"{"n": 5, "c""#, "broken JSON"),
        (r#"{"n": 5}"#, "missing field `c`"),
        (r#"{"c": 2}"#, "lacks n"),
        (r#"{"n": 5, "c": 2, "wavelenghts": 3}"#, "unknown field `wavelenghts`"),
        (r#"{"n": 5, "c": 2, "format": 2, "new": 1}"#, "format 2 is not known"),
        (r#"{"n": 5, "c": 2, "demands": [[0, 5]]}"#, "node 5 is out of range"),
        (r#"{"n": 5, "c": 2, "demands": [[1, 1]]}"#, "to itself"),
        (r#"{"n": 5, "c": 2, "demands": [[0, 1], [1, 0]]}"#, "listed twice"),
        (r#"{"n": 5, "c": 2, "demands": [[0, 1, 1.5]]}"#, "1.5"),
        (r#"{"n": 5, "c": 2, "demands": [[0, 1, 700000000]]}"#, "limit of 100000000"),
        (r#"{"n": 5, "c": 2, "demands": []}"#, "no demand"),
        (r#"{"n": 5, "c": 2, "parts": [2, 2]}"#, "the parts have 4 nodes"),
        (r#"{"c": 2, "names": ["a", "b\n", "b\n"]}"#, "named twice"),
    ];
    let sandbox = Sandbox::new();
    for (text, cause) in cases {
        sandbox.write("i.json", text);
        sandbox.run("solve i.json").refused_with(cause);
    }
    sandbox.write("i.json", b"{\"c\": 2, \"names\": [\"K\xf6ln\", \"Bonn\"]}");
    sandbox.run("solve i.json").refused_with("UTF-8");
}
