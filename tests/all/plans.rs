//! The CSV plan.

use std::collections::BTreeSet;

use crate::common::Sandbox;
use serde_json::json;

fn rows(plan: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(plan.as_bytes()).into_records().map(Result::unwrap).collect()
}

#[test]
fn a_plan_lists_the_adms_and_the_demands_of_each_wavelength() {
    let sandbox = Sandbox::new();
    let result = json!({
        "format": 1, "status": "feasible", "adms": 5,
        "instance": {
            "c": 3, "routing": "free", "names": ["A", "B, west", "C"],
            "demands": [[0, 1, 4], [1, 0, 1], [2, 1, 2]],
        },
        "directions": ["clockwise", "counterclockwise"],
        "blocks": [[[0, 1, 3], [1, 0]], [[0, 1], [2, 1, 2]]],
    });
    sandbox.write("r.json", result.to_string());
    let expected = "wavelength,direction,item,site,from,to,units,demand_units
0,clockwise,adm,A,,,,
0,clockwise,adm,\"B, west\",,,,
0,clockwise,demand,,A,\"B, west\",3,4
0,clockwise,demand,,\"B, west\",A,1,1
1,counterclockwise,adm,A,,,,
1,counterclockwise,adm,\"B, west\",,,,
1,counterclockwise,adm,C,,,,
1,counterclockwise,demand,,A,\"B, west\",1,4
1,counterclockwise,demand,,C,\"B, west\",2,2
";
    assert_eq!(sandbox.ok("plan r.json").out, expected);
    sandbox.edit_json("r.json", |result| result["instance"]["c"] = json!(2));
    sandbox.run("plan r.json").refused_with("overloaded");
}

#[test]
fn solve_and_decide_write_the_plan_of_their_result() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", ",A,B,C\nA,,1,5\nB,,,2\nC,,,");
    for (command, code) in [("solve", 0), ("decide --max-adms 9", 10)] {
        sandbox.run(&format!("{command} t.csv -c 4 -o r.json --plan p.csv")).exits(code);
        sandbox.ok("plan r.json -o again.csv");
        assert_eq!(sandbox.read("p.csv"), sandbox.read("again.csv"));
        let rows = rows(&sandbox.read("p.csv"));
        let adms = rows.iter().filter(|row| &row[2] == "adm").count();
        assert_eq!(sandbox.read_json("r.json")["adms"], adms);
        // The short way between A and C starts at C.
        let pieces = rows.iter().filter(|row| (&row[4], &row[5], &row[7]) == ("C", "A", "5"));
        assert_eq!(pieces.map(|row| row[6].parse::<usize>().unwrap()).sum::<usize>(), 5);
    }
}

#[test]
fn no_name_becomes_a_formula() {
    let sandbox = Sandbox::new();
    let names = ["=1+1", "+x", "-y", "@z", " =2", "'q", "a;=3", "two\nlines \"x\""];
    sandbox.write("i.json", json!({"c": 40, "names": names}).to_string());
    sandbox.ok("solve i.json --plan p.csv");
    let plan = sandbox.read("p.csv");
    let rows = rows(&plan);
    let written: BTreeSet<_> = rows.iter().flat_map(|row| [&row[3], &row[4], &row[5]]).collect();
    let expected = ["", "'=1+1", "'+x", "'-y", "'@z", "' =2", "''q", "a;=3", "two\nlines \"x\""];
    assert_eq!(written, expected.into());
    assert!(plan.contains("\"a;=3\""), "a reader that splits at semicolons would see =3");
}

#[test]
fn no_name_reaches_the_terminal_as_a_control_code() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "i.json",
        json!({"c": 4, "names": ["a\u{1b}[2J", "b\r\u{7}", "c\u{9b}"]}).to_string(),
    );
    for line in ["solve i.json -o r.json", "plan r.json", "draw r.json"] {
        assert!(!sandbox.ok(line).out.contains(|c: char| c.is_control() && c != '\n'), "{line}");
    }
}

#[test]
fn without_a_design_there_is_no_plan() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("decide -n 5 -c 2 --max-adms 5 --plan p.csv -o r.json").exits(20);
    assert!(run.err.contains("p.csv was not written") && !sandbox.path("p.csv").exists());
    sandbox.run("plan r.json").refused_with("holds no design");
    sandbox.run("solve -n 5 -c 2 --plan nowhere/p.csv").refused_with("cannot write");
}
