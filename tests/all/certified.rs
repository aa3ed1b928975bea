//! What is called certified: only a bound whose every case a checker saw in that run.

use std::hash::Hasher;

use crate::common::{Run, Sandbox};
use itertools::Itertools;
use serde_json::{Value, json};

const T9: &str = "-n 9 -c 3 --max-adms 20";
const BY_FORMULAS: &str = "-n 7 -c 4 --max-adms 11 --without node-sets,cover";

fn checksum(bytes: &[u8]) -> String {
    let mut hasher = fnv::FnvHasher::default();
    hasher.write(bytes);
    format!("{:016x}", hasher.finish())
}

/// Adds a line to a log, with the checksum that the program would give it.
fn forge(sandbox: &Sandbox, log: &str, line: Value) {
    let text = sandbox.read(log);
    let sum = checksum(format!("{}{line}", text.lines().next().unwrap()).as_bytes());
    sandbox.write(log, format!("{text}{line} {sum}\n"));
}

/// The cases that would show the false A(3,10) >= 28.
fn false_cases(sandbox: &Sandbox) -> Vec<Value> {
    sandbox.ok("split -n 10 -c 3 --max-adms 27 --jobs 1 --certify -o j");
    sandbox.read_json("j/job-0.json")["cases"].as_array().unwrap().clone()
}

fn evidence(result: &Value) -> Value {
    json!([result["certified"], result["checked_by"], result["cases_on_trust"]])
}

#[test]
fn a_forged_checkpoint_is_taken_on_trust_and_never_certified() {
    let sandbox = Sandbox::new();
    let decide = "decide -n 10 -c 3 --max-adms 27 --certify --no-library --checkpoint c.log \
                  --without local-search,descent";
    sandbox.ok(&format!("{decide} --time-limit 0"));
    let cases = false_cases(&sandbox);
    for case in &cases {
        forge(&sandbox, "c.log", json!({"refuted": {"order": null, "case": case}}));
    }
    let result = sandbox.run(&format!("{decide} --json")).exits(20).json();
    assert_eq!(evidence(&result), json!([false, null, cases.len()]));
    let text = sandbox.run(decide).prints("not certified").prints("--proof avoids that");
    let text = text.prints(&format!("{} cases taken on trust", cases.len())).out;
    assert!(!text.contains("certified by") && !text.contains("in this run"), "{text}");
}

#[test]
fn a_forged_case_in_a_proof_folder_is_done_again_or_refused() {
    let sandbox = Sandbox::new();
    let decide = "decide -n 10 -c 3 --max-adms 27 --certify --no-library --threads 1 \
                  --without local-search,descent --proof";
    let cases = false_cases(&sandbox);
    for folder in ["bare", "empty"] {
        sandbox.ok(&format!("{decide} {folder} --time-limit 0"));
    }
    sandbox.ok("work j/job-0.json --time-limit 600");
    let header = sandbox.read("j/job-0.log").lines().next().unwrap().to_owned();
    sandbox.write("j/job-0.log", header + "\n");
    sandbox.write("empty/blank", "\n");
    sandbox.write("j/proof/blank", "\n");
    for mut case in cases {
        forge(&sandbox, "bare/unfinished.log", json!({"refuted": {"order": null, "case": case}}));
        case["argument"] = json!("blank");
        let line = json!({"refuted": {"order": null, "case": case, "checksum": checksum(b"\n")}});
        forge(&sandbox, "empty/unfinished.log", line.clone());
        forge(&sandbox, "j/job-0.log", line);
    }
    sandbox.run(&format!("{decide} bare")).exits(10);
    sandbox.run(&format!("{decide} empty")).invalid_with("it is not the argument of");
    sandbox.run("collect j").invalid_with("it is not the argument of");
    assert!(!sandbox.path("empty/manifest.json").exists());
    assert!(!sandbox.path("j/proof/manifest.json").exists());
}

#[test]
fn a_resumed_run_is_certified_from_stored_files_and_not_from_its_log() {
    for (question, checker) in [(T9, "referee"), (BY_FORMULAS, "lrat")] {
        let sandbox = Sandbox::new();
        let decide = |flags: &str| {
            let line = format!("decide {question} --no-library --threads 1 --json {flags}");
            evidence(&sandbox.run(&line).exits(20).json())
        };
        let certified = json!([true, checker, null]);
        assert_eq!(decide("--certify --checkpoint c.log"), certified);
        let cases = sandbox.read("c.log").matches("{\"refuted").count();
        assert_eq!(decide("--certify --checkpoint c.log"), json!([false, null, cases]));
        assert_eq!(decide("--checkpoint plain.log"), json!([false, null, null]));
        assert!(decide("--checkpoint plain.log")[2].as_u64().unwrap() > 0);

        // A job's log and files are what a run that was killed at its very end would have left.
        sandbox.ok(&format!("split {question} --jobs 1 --certify -o j"));
        sandbox.ok("work j/job-0.json");
        let log = sandbox.read("j/job-0.log");
        sandbox.copy(&sandbox.path("j/proof"), "p");
        assert_eq!(decide("--certify --proof p --checkpoint j/job-0.log"), certified);
        assert_eq!(
            sandbox.read("j/job-0.log").matches("refuted").count(),
            log.matches("refuted").count()
        );
    }
}

#[test]
fn collect_certifies_only_what_it_has_checked_itself() {
    for (split, collect, is_certified) in [
        ("--certify", "", true),
        ("--certify", "--time-limit 0", false),
        ("--certify --no-proof", "", false),
        ("", "", false),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("split {T9} --jobs 1 {split} -o j"));
        sandbox.ok("work j/job-0.json");
        let cases = sandbox.read_json("j/job-0.json")["cases"].as_array().unwrap().len();
        let expected =
            if is_certified { json!([true, "referee", null]) } else { json!([false, null, cases]) };
        let result = sandbox.run(&format!("collect j --json {collect}")).exits(20).json();
        assert_eq!(evidence(&result), expected, "{split} {collect}");
    }
}

#[test]
fn the_cases_on_trust_of_all_ring_orders_are_counted() {
    let sandbox = Sandbox::new();
    let line = "decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders --certify --threads 1 \
                --without node-sets --checkpoint c.log --json";
    assert_eq!(evidence(&sandbox.run(line).exits(20).json()), json!([true, "lrat", null]));
    let cases = sandbox.read("c.log").matches("{\"refuted").count();
    assert_eq!(evidence(&sandbox.run(line).exits(20).json()), json!([false, null, cases]));
}

#[test]
fn a_bound_that_counting_gives_in_all_orders_gains_nothing_from_the_proofs_of_a_higher_one() {
    let sandbox = Sandbox::new();
    let line = "decide --parts 2,2,2 -c 2 --max-adms 9 --all-orders --certify --checkpoint c.log";
    for _ in 0..2 {
        let result = sandbox.run(&format!("{line} --json")).exits(10).json();
        assert_eq!(evidence(&result), json!([false, "engine", null]));
        assert!(result["lower_bound_source"].as_str().unwrap().starts_with("counting"));
    }
    assert!(sandbox.read("c.log").contains("refuted"));
}

#[test]
fn a_forged_line_with_a_case_that_cannot_be_is_named() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("split {T9} --jobs 1 -o j"));
    sandbox.run("work j/job-0.json --time-limit 0").exits(1);
    let (header, case) =
        (sandbox.read("j/job-0.log"), &sandbox.read_json("j/job-0.json")["cases"][0]);
    for (field, value) in [("/family/patterns/depth", 5000), ("/part/index", 7)] {
        let mut case = case.clone();
        *case.pointer_mut(field).unwrap() = json!(value);
        sandbox.write("j/job-0.log", &header);
        forge(&sandbox, "j/job-0.log", json!({"refuted": {"order": null, "case": case}}));
        sandbox.run("collect j").refused_with("job-0.log: line 2 is damaged");
    }
}

#[test]
fn every_command_says_the_same_of_a_recorded_bound() {
    let sandbox = Sandbox::new();
    for line in [
        "solve -n 14 -c 3",
        "decide -n 14 -c 3 --max-adms 50",
        "decide -n 14 -c 3 --max-adms 50 --all-orders",
        "construct -n 14 -c 3",
        "gadget show c3-t14",
    ] {
        let result = sandbox.run(&format!("{line} --json")).json();
        assert_eq!(evidence(&result), json!([false, "referee", null]), "{line}");
        let text = sandbox.run(line).prints("whose record says it was checked by the referee").out;
        assert!(!text.contains("certified"), "{text}");
    }
    let cell = &sandbox.ok("table -n 14 -c 3 --json").json()[0];
    assert_eq!(evidence(cell), json!([false, "referee", null]));
}

#[test]
fn a_bound_on_trust_is_recorded_with_no_checker_until_it_is_proved_again() {
    let sandbox = Sandbox::new();
    let ring = "-n 7 -c 11 --routing unidirectional";
    let shown = || sandbox.ok("gadget show c11-t7-unidirectional --json").json();
    sandbox.ok(&format!("solve {ring} --certify --without bounds --checkpoint c.log"));
    sandbox.ok(&format!("solve {ring} --certify --without bounds --checkpoint c.log --save"));
    let record = shown();
    assert!(record["bound_seal"].is_string() && record["checked_by"].is_null(), "{record}");
    let budget = record["lower_bound"].as_u64().unwrap() - 1;
    sandbox.run(&format!("decide {ring} --max-adms {budget} --certify --save")).exits(20);
    assert_eq!(evidence(&shown()), json!([false, "referee", null]));
}

#[test]
fn a_table_proves_its_records_again_or_names_those_that_it_did_not() {
    let sandbox = Sandbox::new();
    let kinds = |run: &Run| {
        let cells = run.json().as_array().unwrap().clone();
        cells.iter().map(|cell| json!([cell["lower_kind"], cell["certified"]])).collect_vec()
    };
    let whole = sandbox.ok("table -c 3 -n 8,9 --certify --json");
    assert_eq!(kinds(&whole), [json!(["counting", true]), json!(["refutation", true])]);
    assert!(!whole.err.contains("warning"));
    sandbox.ok("table -c 3 -n 9 --certify").prints("refutation in this run, certified");
    let large = sandbox.ok("table -c 1 -n 2001 --certify --json");
    assert_eq!(evidence(&large.json()[0]), json!([false, "engine", null]));
    let stopped = sandbox.ok("table -c 3 -n 14 --certify --time-limit 0.5 --json");
    assert_eq!(stopped.json()[0]["certified"], false);
    assert!(stopped.err.contains("not certified: (C,N) = (3,14)"), "{stopped:?}");
}
