//! The examples of the manual, run by a shell as they are printed.
#![cfg(unix)]

use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::common::{Run, Sandbox, project_file};

/// The text of each fenced block of this language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// A folder like a checkout, with `ringgroom` on the path and stand-ins for other people's tools.
fn checkout(tools: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["src/referee", "scripts/slurm_array.sh", "instances"] {
        sandbox.copy(&project_file(folder), folder);
    }
    for (name, script) in tools {
        sandbox.write(&format!("bin/{name}"), format!("#!/bin/bash\nset -e\n{script}\n"));
        let executable = std::fs::Permissions::from_mode(0o755);
        std::fs::set_permissions(sandbox.path(&format!("bin/{name}")), executable).unwrap();
    }
    std::fs::create_dir_all(sandbox.path("bin")).unwrap();
    symlink(env!("CARGO_BIN_EXE_ringgroom"), sandbox.path("bin/ringgroom")).unwrap();
    sandbox
}

/// Runs the page's shell blocks in order. Only the exit codes of `decide` may differ from 0.
fn run_examples(page: &str, sandbox: &Sandbox) -> Run {
    let stop_on_failure = "set -o pipefail; trap 's=$?; [ $s = 10 ] || [ $s = 20 ] || exit $s' ERR";
    let script = format!("{stop_on_failure}\n{}\ntrue", blocks(page, "sh").collect::<String>());
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("bash");
    shell.args(["-c", &script]).current_dir(sandbox.path("")).env("PATH", path);
    Run::of(shell.env("RINGGROOM_LIBRARY", sandbox.path("library"))).exits(0)
}

fn page(name: &str) -> String {
    std::fs::read_to_string(project_file("docs").join(name)).unwrap()
}

#[test]
fn the_examples_on_proofs_print_what_the_page_shows() {
    let lrat_check = r#"grep -q '^p cnf' "$1"; grep -q '^[0-9]* 0 ' "$2"; echo "given $2""#;
    let (page, sandbox) = (page("proofs.md"), checkout(&[("lrat-check", lrat_check)]));
    let run = run_examples(&page, &sandbox).prints("given ");
    assert_eq!(blocks(&page, "text").fold(run, Run::prints).err.matches("error").count(), 0);
}

#[test]
fn the_examples_on_long_runs_end_in_a_theorem() {
    let parallel = r#"for job in "${@:6}"; do "${@:1:4}" "$job"; done"#;
    let sbatch = r#"for job in $(seq 0 7); do SLURM_ARRAY_TASK_ID=$job bash "${@:2}"; done"#;
    let sandbox = checkout(&[("parallel", parallel), ("sbatch", sbatch)]);
    run_examples(&page("long-runs.md"), &sandbox).prints("Theorem: ");
}

#[test]
fn the_examples_on_traffic_and_pictures_run() {
    let sandbox = checkout(&[]);
    sandbox.write("traffic.csv", "from,to,units\nMill,Abbey,3\n\"Hut, upper\",Bridge,5\n");
    for (name, drawn) in [("traffic.md", "rings.svg"), ("pictures.md", "gadget.tex")] {
        run_examples(&page(name), &sandbox);
        assert!(sandbox.path(drawn).exists());
    }
}

#[test]
fn the_readme_opens_with_what_its_first_command_prints_and_its_picture() {
    let (readme, sandbox) = (page("../README.md"), Sandbox::new());
    let first = |language| blocks(&readme, language).next().unwrap();
    let command = first("sh").strip_prefix("cargo run --release -- ").unwrap();
    assert_eq!(sandbox.ok(command.trim()).out, first("text"));
    assert_eq!(sandbox.ok("draw c3-t9").out, page("t9-c3.svg"));
}
