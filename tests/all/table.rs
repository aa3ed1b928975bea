//! `ringgroom table`.

use std::time::{Duration, Instant};

use crate::common::Sandbox;
use itertools::Itertools;
use serde_json::Value;

fn cells(sandbox: &Sandbox, flags: &str) -> Vec<Value> {
    sandbox.ok(&format!("table {flags} --format json")).json().as_array().unwrap().clone()
}

fn number(cell: &Value, field: &str) -> u64 {
    cell[field].as_u64().unwrap()
}

#[test]
fn csv_and_json_hold_the_same_cells_with_both_ends_of_each_range() {
    let (sandbox, flags) = (Sandbox::new(), "-c 3..5,1 -n 4..20");
    let json = cells(&sandbox, flags);
    let csv = sandbox.ok(&format!("table {flags} --format csv")).out;
    assert!(csv.starts_with("c,n,lower,upper,"));
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let header = reader.headers().unwrap().clone();
    for (row, cell) in reader.records().zip_eq(&json) {
        for (name, text) in header.iter().zip_eq(&row.unwrap()) {
            let value = if cell[name].is_null() { String::new() } else { cell[name].to_string() };
            assert_eq!(value.trim_matches('"'), text);
        }
    }
    let places = json.iter().map(|cell| (number(cell, "c"), number(cell, "n"))).collect_vec();
    assert_eq!(places, [1, 3, 4, 5].into_iter().cartesian_product(4..=20).collect_vec());
}

#[test]
fn markdown_and_latex_name_the_sources() {
    let (sandbox, line) = (Sandbox::new(), "table -c 3 -n 17,18 --no-library");
    sandbox.ok(line).prints("| 17  | 68 (").prints("| 18  | 81–84 (").prints("R recipe");
    sandbox.ok(&format!("{line} --details")).prints("3-GDD of type 2^4").prints("| counting (");
    let latex = sandbox.ok(&format!("{line} --format latex")).prints("\\begin{tabular}{rl}");
    latex.prints("18 & 81--84 (");
    sandbox.ok(&format!("{line} --format latex --details -o table.tex"));
    assert!(sandbox.read("table.tex").contains(r"type 2\^{}4, and T\_5"));
}

#[test]
fn under_every_routing_no_cell_is_worse_than_the_one_before_it() {
    let sandbox = Sandbox::new();
    for routing in ["symmetric-shortest", "shortest", "free", "unidirectional", "path"] {
        let table = cells(&sandbox, &format!("-c 1..9 -n 3..14 --routing {routing}"));
        for (cell, next) in table.iter().zip(&table[12..]) {
            assert!(number(next, "upper") <= number(cell, "upper"), "{next}");
        }
        for cell in &table {
            assert_eq!(cell["routing"], routing);
            assert!(number(cell, "lower") <= number(cell, "upper"), "{cell}");
            assert_eq!(cell["status"] == "optimal", cell["lower"] == cell["upper"], "{cell}");
        }
    }
}

#[test]
fn a_search_is_kept_and_its_bound_is_then_a_record() {
    let (sandbox, flags) = (Sandbox::new(), "-c 7 -n 6 --routing path");
    let kinds = |cell: &Value| (cell["status"].clone(), cell["lower_kind"].clone());
    assert_eq!(kinds(&cells(&sandbox, flags)[0]), ("feasible".into(), "counting".into()));
    let searched = cells(&sandbox, &format!("{flags} --time-limit 600")).remove(0);
    assert_eq!(kinds(&searched), ("optimal".into(), "refutation".into()));
    let later = cells(&sandbox, flags).remove(0);
    assert_eq!(kinds(&later), ("optimal".into(), "recorded".into()));
    assert_eq!((&later["upper"], &later["upper_kind"]), (&searched["upper"], &"stored".into()));
    assert_eq!(cells(&sandbox, &format!("{flags} --no-library"))[0]["lower_kind"], "counting");
}

#[test]
fn an_improved_small_case_improves_a_large_one() {
    let (sandbox, flags) = (Sandbox::new(), "-c 3 -n 8,1004 --no-library");
    assert_eq!(cells(&sandbox, flags)[1]["upper"], 1004 * 1004 / 4 + 2);
    let table = cells(&sandbox, &format!("{flags} --time-limit 600"));
    assert_eq!((&table[0]["upper"], &table[0]["upper_kind"]), (&16.into(), &"search".into()));
    assert_eq!(table[1]["upper"], 1004 * 1004 / 4);
    assert!(!sandbox.path("library").exists());
}

#[test]
fn a_ring_too_large_to_search_is_constructed_under_any_routing() {
    let table = cells(&Sandbox::new(), "-c 3 -n 1001 --routing free --time-limit 600");
    assert_eq!((&table[0]["upper"], &table[0]["status"]), (&500_500.into(), &"optimal".into()));
}

#[test]
fn the_time_limit_ends_a_search_that_cannot_finish() {
    let began = Instant::now();
    let table = cells(&Sandbox::new(), "-c 5 -n 40..45 --time-limit 0.5");
    assert!(table.iter().all(|cell| cell["status"] == "feasible"));
    assert!(began.elapsed() < Duration::from_secs(20));
}

#[test]
fn bad_input_refused_with_before_any_work() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("-c 3 -n 9..4", "is empty"),
        ("-c 3 -n 4..", "expected a number or a range"),
        ("-c -3 -n 4", "expected a number or a range"),
        ("-c 0..3 -n 4", "grooming factor"),
        ("-c 3 -n 1..4", "at least 2 nodes"),
        ("-c 3 -n 4..20000", "beyond the limit"),
        ("-c 3 -n 4..18446744073709551615", "beyond the limit"),
        ("-c 1..1000 -n 2..1000", "cells are beyond the limit"),
        ("-c 3 -n 4 --format html", "html"),
        ("-c 3 -n 4 -o missing/table.md", "cannot write"),
    ] {
        sandbox.run(&format!("table {flags}")).refused_with(cause);
    }
}
