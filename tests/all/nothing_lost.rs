//! Outputs, signals, time limits and shared libraries: no file and no result is lost.
#![cfg(target_os = "linux")]

use std::fs::{File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Child, Command, Stdio};

use crate::common::{Run, Sandbox, project_file, wait_until};

const TRAFFIC: &str = ",A,B\nA,0,1\nB,1,0\n";
const ENDLESS: &str = "solve -n 30 -c 4 --no-library --threads 1";

/// A shell script, in which `$0` is the program.
fn shell(sandbox: &Sandbox, script: &str) -> Command {
    let mut command = Command::new("bash");
    command.args(["-c", script, env!("CARGO_BIN_EXE_ringgroom")]).current_dir(sandbox.path(""));
    command.env("RINGGROOM_LIBRARY", sandbox.path("library"));
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run_shell(sandbox: &Sandbox, script: &str) -> Run {
    Run::of(&mut shell(sandbox, script))
}

fn send(signal: &str, child: &Child) {
    let status =
        Command::new("bash").args(["-c", &format!("kill -{signal} {}", child.id())]).status();
    assert!(status.unwrap().success());
}

/// The signals in a mask of the process, such as those that it catches.
fn has_signal(child: &Child, mask: &str, signal: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix(mask)).unwrap();
    u64::from_str_radix(mask.trim(), 16).unwrap() >> (signal - 1) & 1 == 1
}

#[test]
fn no_output_may_be_an_input_or_another_output() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", TRAFFIC);
    symlink("t.csv", sandbox.path("soft")).unwrap();
    symlink("new", sandbox.path("dangling")).unwrap();
    std::fs::hard_link(sandbox.path("t.csv"), sandbox.path("hard")).unwrap();
    sandbox.ok("solve t.csv -c 2 -o r.json");
    sandbox.ok("solve -n 5 -c 77 --save");
    sandbox.ok("encode t.csv -c 2 --max-adms 2 -o f.cnf");
    sandbox.ok("split -n 7 -c 3 --max-adms 11 --jobs 1 -o jobs");
    let result = sandbox.read("r.json");
    for line in [
        "solve t.csv -c 2 -o t.csv",
        "solve t.csv -c 2 --plan ./jobs/../t.csv",
        "decide soft -c 2 --max-adms 2 -o t.csv",
        "solve t.csv -c 2 -o hard",
        "solve t.csv -c 2 --checkpoint soft",
        "solve t.csv -c 2 -o new --plan dangling",
        "solve t.csv -c 2 -o new --checkpoint new",
        "solve t.csv -c 2 --proof new -o new/manifest.json",
        "solve t.csv -c 2 -o library/c77-t5.json",
        "encode t.csv -c 2 --max-adms 2 -o soft",
        "decode f.cnf -o f.cnf",
        "plan r.json -o r.json",
        "draw r.json --format svg -o r.json",
        "collect jobs -o jobs/job-0.json",
    ] {
        sandbox.run(line).refused_with("would overwrite");
    }
    run_shell(&sandbox, "$0 solve - -c 2 -o t.csv < t.csv").refused_with("would overwrite");
    sandbox.run("solve t.csv -c 2 --json --plan -").refused_with("both write to standard output");
    assert_eq!((sandbox.read("t.csv"), sandbox.read("r.json")), (TRAFFIC.into(), result));
    assert!(!sandbox.path("new").exists());
    sandbox.ok("solve t.csv -c 2 -o /dev/null --plan /dev/null");
}

#[test]
fn links_are_followed_and_a_read_only_file_is_kept() {
    let sandbox = Sandbox::new();
    symlink("real.json", sandbox.path("link")).unwrap();
    sandbox.ok("solve -n 5 -c 2 -o link");
    assert!(sandbox.path("link").is_symlink());
    std::fs::set_permissions(sandbox.path("real.json"), Permissions::from_mode(0o444)).unwrap();
    sandbox.run("solve -n 6 -c 2 -o link").refused_with("it is read-only");
    assert_eq!(sandbox.read_json("real.json")["adms"], 8);
    symlink("loop", sandbox.path("loop")).unwrap();
    sandbox.run("solve -n 5 -c 2 -o loop").refused_with("cannot write loop");
    sandbox
        .run(&format!("{ENDLESS} --save").replace("--no-library", "--library real.json/x"))
        .refused_with("cannot write to the library");
}

#[test]
fn a_pipe_or_a_descriptor_is_written_once_and_keeps_what_it_had() {
    let sandbox = Sandbox::new();
    let solve = "$0 solve -n 9 -c 3 --no-library";
    for script in [
        format!("mkfifo pipe; cat pipe >> log & {solve} -o pipe; wait"),
        format!("{solve} -o /dev/fd/3 3>> log"),
        format!("{solve} -o /dev/stdout >> log"),
        format!("{solve} -o - --json >> log"),
        format!("{solve} -o log >> log"),
    ] {
        sandbox.write("log", "before\n");
        run_shell(&sandbox, &script).exits(0);
        let log = sandbox.read("log");
        let result: serde_json::Value =
            serde_json::from_str(log.strip_prefix("before\n").unwrap()).unwrap();
        assert_eq!(result["status"], "optimal", "{script}");
    }
    assert!(sandbox.ok("solve -n 5 -c 2 --plan -").out.starts_with("wavelength,"));
    assert_eq!(sandbox.ok("limit -c 3 -o -").json()["upper"], "1/2");
    assert!(!sandbox.path("-").exists());
}

#[test]
fn a_name_in_gz_is_compressed() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 5 -c 2 -o r.json.gz");
    sandbox.ok("draw r.json.gz -o r.dot.gz");
    let mut text = String::new();
    flate2::read::GzDecoder::new(File::open(sandbox.path("r.dot.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!(text, sandbox.ok("draw r.json.gz --format dot").out);
}

#[test]
fn the_signals_of_terminals_and_schedulers_end_a_search_with_its_result() {
    for signal in ["HUP", "USR1", "USR2", "XCPU"] {
        let sandbox = Sandbox::new();
        let script = format!("exec env --default-signal $0 {ENDLESS} -o r.json");
        let child = shell(&sandbox, &script).spawn().unwrap();
        wait_until(|| sandbox.path("r.json").exists());
        send(signal, &child);
        Run::from(child).exits(0).prints("A checked design");
    }
    let sandbox = Sandbox::new();
    let child =
        shell(&sandbox, &format!("trap '' HUP; exec $0 {ENDLESS} -o r.json")).spawn().unwrap();
    wait_until(|| sandbox.path("r.json").exists());
    let is_still_ignored = has_signal(&child, "SigIgn:", 1);
    send("TERM", &child);
    Run::from(child).exits(0);
    assert!(is_still_ignored);
}

#[test]
fn a_signal_ends_a_wait_on_a_pipe() {
    let sandbox = Sandbox::new();
    run_shell(&sandbox, "mkfifo pipe").exits(0);
    for (line, awaited) in [
        ("solve - -c 2", "its input"),
        ("solve pipe -c 2", "its input"),
        ("solve -n 5 -c 2 -o pipe", "a reader"),
    ] {
        let mut child = sandbox.command(line).stdin(Stdio::piped()).spawn().unwrap();
        let _open_input = child.stdin.take();
        wait_until(|| has_signal(&child, "SigCgt:", 15));
        send("TERM", &child);
        let run = Run::from(child).exits(1);
        assert!(run.err.contains(&format!("stopped while waiting for {awaited}")), "{run:?}");
        assert_eq!(run.out.contains("A checked design"), line.contains("-o"));
    }
}

#[test]
fn a_library_without_its_lock_still_keeps_every_find() {
    let sandbox = Sandbox::new();
    sandbox.write("library/.lock", "");
    let holder = File::open(sandbox.path("library/.lock")).unwrap();
    holder.lock().unwrap();
    sandbox.write("dear.txt", "{0,1} {1,2} {0,2}");
    sandbox.ok("gadget add dear.txt -c 77");
    sandbox.ok("solve -n 3 -c 77 --save");
    assert!(sandbox.path("library/c77-t3.6-3.json").exists());
    assert_eq!(sandbox.ok("gadget show c77-t3 --json").json()["adms"], 3);
}

#[test]
fn what_a_time_limit_leaves_undone_is_still_true() {
    let sandbox = Sandbox::new();
    let run = sandbox.ok("table -c 2..10 -n 4,9000..9999 --time-limit 0 --json");
    assert!(run.err.contains("there was no time to construct designs"));
    let cells = run.json();
    let last = cells.as_array().unwrap().last().unwrap();
    assert_eq!((&last["upper_kind"], &last["upper"]), (&"trivial".into(), &(9999 * 9998).into()));
    let rings = sandbox.ok("compare -n 900..1000 -c 4..9 --time-limit 0");
    assert!(rings.out.lines().any(|line| line.starts_with("1000  -")), "{rings:?}");
}

#[test]
fn a_search_that_runs_short_of_memory_ends_with_its_best() {
    let script = "ulimit -v 150000; exec $0 solve -n 60 -c 8 --no-library --threads 2 --effort 3";
    run_shell(&Sandbox::new(), script).exits(0).prints("A checked design");
}

#[test]
fn a_short_slurm_array_runs_every_job() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("scripts/slurm_array.sh"), "array.sh");
    sandbox.ok("split -n 9 -c 3 --max-adms 20 --jobs 5 -o jobs");
    let task = |id, max| {
        let variables =
            format!("SLURM_ARRAY_TASK_ID={id} SLURM_ARRAY_TASK_COUNT=2 SLURM_ARRAY_TASK_MAX={max}");
        run_shell(&sandbox, &format!("{variables} RINGGROOM=$0 bash array.sh jobs"))
            .exits(0)
            .out
            .lines()
            .count()
    };
    assert_eq!([task(2, 4), task(0, 1), task(1, 1)], [1, 3, 2]);
    sandbox.run("collect jobs").exits(20);
}

#[test]
fn a_slurm_task_runs_its_own_job_or_none_and_no_array_runs_them_all() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("scripts/slurm_array.sh"), "array.sh");
    sandbox.ok("split -n 9 -c 3 --max-adms 20 --jobs 3 -o jobs");
    let script = |variables: &str, folder| {
        run_shell(&sandbox, &format!("{variables} RINGGROOM=$0 bash array.sh {folder}"))
    };
    let task = |id, count, max| {
        let array = format!("SLURM_ARRAY_TASK_COUNT={count} SLURM_ARRAY_TASK_MAX={max}");
        script(&format!("SLURM_ARRAY_TASK_ID={id} {array}"), "jobs")
    };
    assert_eq!(task(0, 1, 0).exits(0).prints("job 0 of 3").out.lines().count(), 1);
    assert!(task(7, 8, 7).exits(0).err.contains("nothing to do"));
    sandbox.ok("collect jobs").prints("Missing jobs (2 of 3): 1,2");
    assert_eq!(script("", "jobs").exits(0).out.lines().count(), 3);
    sandbox.run("collect jobs").exits(20);
    std::fs::remove_file(sandbox.path("jobs/job-2.json")).unwrap();
    task(2, 3, 2).refused_with("job-2.json");
    script("", "nowhere").refused_with("holds no job");
}

#[test]
fn a_need_of_memory_that_is_foreseen_is_refused_or_done_without() {
    let sandbox = Sandbox::new();
    let limited = |line: &str| run_shell(&sandbox, &format!("ulimit -v 130000; exec $0 {line}"));
    sandbox.write("far.txt", "{0,11999}");
    for line in ["limit -c 1000000", "construct -n 10001 -c 3", "verify far.txt -c 3"] {
        limited(line).refused_with("MB of memory");
    }
    limited("solve -n 1000 -c 7 --routing free").exits(0).prints("A checked design");
    let cells = limited("table -c 3 -n 9,9000 --json").exits(0).json();
    assert_eq!([&cells[0]["upper_kind"], &cells[1]["upper_kind"]], ["stored", "trivial"]);
}

#[test]
fn an_allocation_that_fails_unforeseen_is_a_failure_and_no_abort() {
    let script = r#"ulimit -v 100000
        (echo '{"format": 1, "status": "feasible", "blocks": [['; yes '[0,1],') | $0 verify -"#;
    let run = run_shell(&Sandbox::new(), script).exits(1);
    assert!(run.err.contains("memory allocation"), "{run:?}");
}

#[test]
fn a_signal_ends_a_comparison_of_many_rings_with_what_it_has() {
    let sandbox = Sandbox::new();
    let child = sandbox.command("compare -n 30..1000 -c 4..9").spawn().unwrap();
    wait_until(|| has_signal(&child, "SigCgt:", 15));
    send("TERM", &child);
    Run::from(child).exits(0).prints("Some searches are open");
}

#[test]
fn a_check_that_runs_out_of_time_claims_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 9 -c 3 --proof p");
    // Nobody writes to the pipe, so only the limit can end the last one.
    run_shell(&sandbox, "mkfifo pipe").exits(0);
    sandbox.write("sets.txt", "{0,1,2} {0,1,3} {2,3}");
    for input in ["p", "p/argument.gz", "sets.txt -c 2", "pipe"] {
        let run = sandbox.run(&format!("verify {input} --time-limit 0"));
        assert!(run.err.starts_with("error: "), "{run:?}");
        run.invalid_with("shows nothing either way");
    }
}
