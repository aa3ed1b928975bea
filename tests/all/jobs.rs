//! Checkpoints, and one question as jobs.

use crate::common::{Run, Sandbox, project_file, wait_for};
use itertools::Itertools;
use serde_json::json;

const T9: &str = "-n 9 -c 3 --max-adms 20";

fn refuted_lines(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(sandbox.path(name)).unwrap_or_default();
    text.lines().filter(|line| line.starts_with("{\"refuted")).map(String::from).collect()
}

#[test]
fn a_killed_search_goes_on_and_its_proof_verifies() {
    let sandbox = Sandbox::new();
    let line = "decide -n 15 -c 4 --max-adms 47 --no-library --threads 1 --proof p";
    let mut child = sandbox.command(line).spawn().unwrap();
    wait_for(&mut child, || !refuted_lines(&sandbox, "p/unfinished.log").is_empty());
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.run("verify p").invalid_with("cut short");
    sandbox.run(line).exits(20);
    sandbox.ok("verify p").prints("A(4,15) >= 48");
}

#[test]
fn a_checkpoint_keeps_the_cases_and_the_design_and_none_is_done_twice() {
    let sandbox = Sandbox::new();
    let solve = "solve -n 9 -c 3 --no-library --threads 1 --checkpoint c.log --json";
    sandbox.ok(solve);
    let (whole, cases) = (sandbox.read("c.log"), refuted_lines(&sandbox, "c.log"));
    assert!(cases.len() > 5);
    // As an editor might leave it.
    let edited = whole.replace(&cases[2], "").replace('\n', " \r\n");
    sandbox.write("c.log", format!("\u{feff}{}", edited.trim_end()));
    assert_eq!(sandbox.ok(&format!("{solve} --time-limit 0")).json()["adms"], 21);
    assert_eq!(sandbox.ok(solve).json()["status"], "optimal");
    assert_eq!(refuted_lines(&sandbox, "c.log").len(), cases.len());
    assert_eq!(sandbox.ok(solve).json()["status"], "optimal");
}

#[test]
fn a_checkpoint_neither_replaces_a_proof_nor_vouches_for_files_that_are_gone() {
    let sandbox = Sandbox::new();
    let solve = |folder: &str| {
        sandbox.run(&format!(
            "solve -n 6 -c 3 --without node-sets,cover --checkpoint c.log --proof {folder}"
        ))
    };
    sandbox.ok("solve -n 9 -c 3 --proof other");
    for folder in ["first", "second"] {
        solve(folder).exits(0);
        sandbox.ok(&format!("verify {folder}")).prints("A(3,6) = 10");
    }
    solve("other").refused_with("--overwrite");
    sandbox.ok("verify other").prints("A(3,9) = 21");
}

#[test]
fn a_case_whose_file_was_emptied_or_swapped_is_done_again() {
    let empty_gzip = flate2::write::GzEncoder::new(vec![], Default::default()).finish().unwrap();
    for question in [T9, "-n 7 -c 4 --max-adms 11 --without node-sets,cover"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("split {question} --jobs 1 -o j"));
        sandbox.ok("work j/job-0.json");
        let files = sandbox.path("j/proof").read_dir().unwrap().map(|file| file.unwrap().path());
        let files = files.sorted().collect_vec();
        for damage in [vec![], empty_gzip.clone(), std::fs::read(&files[0]).unwrap()] {
            std::fs::write(&files[1], damage).unwrap();
            sandbox.ok("collect j").prints("Missing jobs (1 of 1)");
            sandbox.ok("work j/job-0.json");
        }
        sandbox.run("collect j").exits(20);
        sandbox.ok("verify j/proof");
    }
}

#[test]
fn a_proof_begun_in_format_1_or_2_is_finished_and_verifies() {
    for (sample, question, theorem) in [
        ("unfinished-1/node-sets", "-n 10 -c 3 --max-adms 26", "A(3,10) >= 27"),
        (
            "unfinished-1/profiles",
            "-n 7 -c 4 --max-adms 11 --without node-sets,cover",
            "A(4,7) >= 12",
        ),
        ("unfinished-2", "-n 10 -c 3 --max-adms 26", "A(3,10) >= 27"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.copy(&project_file("tests/samples").join(sample), "p");
        let files = sandbox.path("p").read_dir().unwrap().map(|file| file.unwrap().path());
        if let Some(proof) = files.filter(|path| path.extension().unwrap() == "gz").max() {
            std::fs::write(proof, "").unwrap();
        }
        sandbox.run(&format!("decide {question} --proof p")).exits(20);
        sandbox.ok("verify p").prints(theorem);
        assert_eq!(sandbox.path("p/argument.gz").exists(), !question.contains("--without"));
    }
}

#[test]
fn jobs_of_format_1_with_evidence_end_in_a_proof_but_are_not_called_certified() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/jobs-with-proof-1"), "j");
    sandbox.ok("work j/job-1.json");
    let answer = sandbox.run("collect j --json").exits(20).json();
    assert_eq!([&answer["certified"], &answer["checked_by"]], [&json!(false), &json!("engine")]);
    sandbox
        .ok("verify j/proof")
        .prints("proved afresh")
        .prints("the whole bound")
        .prints("A(3,10) >= 27");
}

#[test]
fn jobs_of_format_2_still_run() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/jobs-2"), "j");
    sandbox.ok("work j/job-1.json");
    assert_eq!(sandbox.run("collect j --json").exits(20).json()["checked_by"], "referee");
    sandbox.ok("verify j/proof").prints("The referee checked the whole bound");
}

#[test]
fn all_orders_goes_on_from_a_checkpoint() {
    let sandbox = Sandbox::new();
    let line = "decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders --checkpoint c.log";
    for _ in 0..2 {
        sandbox.run(line).exits(20);
        assert_eq!(refuted_lines(&sandbox, "c.log").len(), 5);
    }
}

#[test]
fn a_checkpoint_of_another_question_or_a_damaged_one_is_refused_and_kept() {
    let sandbox = Sandbox::new();
    let decide =
        |question: &str| sandbox.run(&format!("decide {question} --no-library --checkpoint c.log"));
    decide(T9).exits(20);
    let whole = sandbox.read("c.log");
    decide("-n 9 -c 4 --max-adms 20").refused_with("another question: its instance is");
    decide("-n 9 -c 3 --max-adms 21").refused_with("another question: its max_adms is 20");
    decide(&format!("{T9} --certify")).refused_with("its certify is false");
    let cases = [
        (whole[..whole.len() - 5].to_owned(), "is damaged"),
        (whole.replacen("\"of\":1", "\"of\":2", 1), "is damaged"),
        (whole.replacen("\"format\":2", "\"format\":7", 1), "format 7"),
        ("my notes".into(), "no checkpoint"),
        (String::new(), "no checkpoint"),
    ];
    for (damaged, cause) in cases {
        sandbox.write("c.log", &damaged);
        decide(T9).refused_with(cause);
        assert_eq!(sandbox.read("c.log"), damaged);
    }
    sandbox.write("c.log", whole.replacen("\"c\":3", "\"c\":4", 1));
    decide("-n 9 -c 4 --max-adms 20").refused_with("line 2 is damaged");
}

#[test]
fn jobs_give_infeasible_only_when_all_have_run() {
    for (question, jobs) in [
        (T9, 4),
        ("-n 7 -c 4 --max-adms 11 --without node-sets,cover", 7),
        ("--parts 4,4,4 -c 2 --max-adms 33", 3),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("split {question} --jobs {jobs} -o j"));
        for job in 1..jobs {
            sandbox.ok(&format!("work j/job-{job}.json"));
        }
        sandbox.run("work j/job-0.json --time-limit 0").exits(1);
        let partial = sandbox.ok("collect j --json").json();
        assert_eq!(
            [&partial["status"], &partial["missing_jobs"]],
            [&json!("unknown"), &json!([0])]
        );
        sandbox.run("verify j/proof").invalid_with("cut short");

        let at_once = [(); 2].map(|()| sandbox.command("work j/job-0.json").spawn().unwrap());
        for child in at_once {
            Run::from(child).exits(0).prints("are refuted");
        }
        for _ in 0..2 {
            sandbox.run("collect j").exits(20);
            sandbox.ok("verify j/proof").prints("no design with fewer");
            sandbox.ok("work j/job-1.json");
        }
    }
}

#[test]
fn a_job_that_finds_a_design_settles_the_question() {
    let sandbox = Sandbox::new();
    sandbox.ok("split -n 8 -c 4 --max-adms 16 --jobs 2 -o j");
    for job in 0..2 {
        sandbox.ok(&format!("work j/job-{job}.json"));
    }
    assert_eq!(sandbox.run("collect j --json").exits(10).json()["adms"], 16);
    sandbox.ok("verify j/proof").prints("A(4,8) <= 16");
}

#[test]
fn a_job_with_a_case_removed_cannot_give_infeasible() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("split {T9} --jobs 1 --no-proof -o j"));
    sandbox.edit_json("j/job-0.json", |job| drop(job["cases"].as_array_mut().unwrap().pop()));
    sandbox.ok("work j/job-0.json");
    sandbox.run("collect j").refused_with("do not cover the question");
    assert!(!sandbox.path("j/proof").exists());
}

#[test]
fn bad_jobs_and_folders_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("split {T9} --jobs 2 -o j"));
    sandbox.run(&format!("split {T9} --jobs 2 -o j")).refused_with("not an empty folder");
    sandbox.run(&format!("split {T9} --jobs 0 -o k")).refused_with("--jobs");
    sandbox.run("collect nowhere").refused_with("holds no job");
    let whole = sandbox.read("j/job-0.json");
    let families = [
        json!({"node-sets": [99, 2]}),
        json!({"profile": []}),
        json!({"patterns": {"sizes": [4, 5], "by": "nodes", "depth": 0}}),
        json!({"patterns": {"sizes": [5, 5], "by": "blocks", "depth": u64::MAX}}),
        json!({"node-types": {"adms": 9, "blocks": 60}}),
    ];
    for family in families {
        sandbox.write("j/job-0.json", &whole);
        sandbox.edit_json("j/job-0.json", |job| job["cases"][0]["family"] = family);
        sandbox.run("work j/job-0.json").refused_with("no design has");
    }
    sandbox.write("j/job-0.json", &whole[..50]);
    sandbox.run("work j/job-0.json").refused_with("broken JSON");
}

#[test]
fn jobs_and_checkpoints_of_format_1_still_run() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/jobs-1"), "j");
    sandbox.ok("collect j").prints("Missing jobs (1 of 2): 1");
    sandbox.ok("work j/job-1.json");
    sandbox.run("collect j").exits(20);
    sandbox.copy(&project_file("tests/samples/checkpoint-1.log"), "c.log");
    let before = refuted_lines(&sandbox, "c.log");
    sandbox.ok("solve -n 9 -c 3 --no-library --checkpoint c.log").prints("A(3,9) = 21");
    assert_eq!(refuted_lines(&sandbox, "c.log"), before);
}

#[test]
fn a_second_run_on_a_checkpoint_or_a_proof_folder_is_refused_and_harms_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 6 -c 3 --proof kept");
    let endless = "solve -n 16 -c 4 --no-library --threads 1";
    let mut first =
        sandbox.command(&format!("{endless} --proof p --checkpoint c.log")).spawn().unwrap();
    // A design is logged only once both locks are held.
    let log = || std::fs::read_to_string(sandbox.path("c.log")).unwrap_or_default();
    wait_for(&mut first, || log().contains("design"));
    let others = ["--checkpoint c.log --proof kept --overwrite", "--proof p --overwrite"]
        .map(|flags| sandbox.run(&format!("{endless} --time-limit 0 {flags}")));
    first.kill().unwrap();
    first.wait().unwrap();
    let [on_checkpoint, on_folder] = others;
    on_checkpoint.refused_with("another run is using the checkpoint c.log");
    on_folder.refused_with("another run is writing to p");
    sandbox.ok("verify kept");
    sandbox.ok(&format!("{endless} --proof p --checkpoint c.log --time-limit 0"));
    assert!(!sandbox.path("p/.lock").exists());
}

#[test]
fn two_runs_on_a_proof_folder_that_has_no_lock_both_end_in_one_valid_proof() {
    let sandbox = Sandbox::new();
    // A folder of that name cannot be locked.
    sandbox.write("p/.lock/in-the-way", "");
    let lines = [1, 3].map(|threads| {
        format!("decide -n 15 -c 4 --max-adms 47 --no-library --proof p --checkpoint {threads}.log --threads {threads}")
    });
    lines.iter().for_each(|line| drop(sandbox.ok(&format!("{line} --time-limit 0"))));
    for child in lines.map(|line| sandbox.command(&line).spawn().unwrap()) {
        Run::from(child).exits(20);
    }
    sandbox.ok("verify p").prints("A(4,15) >= 48");
}

#[test]
fn a_checkpoint_that_two_runs_cut_differently_still_opens() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("tests/samples/checkpoint-2-two-writers.log"), "c.log");
    let decide = "decide -n 15 -c 4 --max-adms 48 --no-library --checkpoint c.log --json";
    let result = sandbox.run(decide).exits(20).json();
    assert!(result["cases_on_trust"].as_u64().unwrap() > 20, "{result}");
}
