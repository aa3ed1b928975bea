//! SONET files, in the format of CSPLib problem 56.

use crate::common::{Sandbox, project_file};
use serde_json::json;

const CLEAN: &str = "4 3 5 3 3\n1 2 4\n2 3 1\n7 2 1\n";

#[test]
fn every_field_is_read_however_the_file_is_named_or_spaced() {
    let sandbox = Sandbox::new();
    let expected = json!({
        "n": 4, "c": 5, "routing": "unidirectional", "names": ["1", "2", "3", "4"],
        "demands": [[0, 1, 7], [0, 3, 1], [1, 2, 2]], "wavelengths": 3, "adms_per_wavelength": 3,
    });
    for (name, text) in [
        ("ring.txt", CLEAN.to_owned()),
        ("ring", CLEAN.replace('\n', " \r\n")),
        ("ring.csv", CLEAN.replace(' ', "\t")),
        ("ring.json", format!("\u{feff}# a, b\n\n{}", CLEAN.replace(' ', "   "))),
    ] {
        sandbox.write(name, text);
        assert_eq!(sandbox.ok(&format!("bounds {name} --json")).json()["instance"], expected);
    }
}

#[test]
fn a_demand_may_be_split_and_the_caps_hold() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.txt", CLEAN);
    // Demand 1-2 needs two rings, and nodes 3 and 4 each join one of them.
    assert_eq!(sandbox.ok("solve ring.txt --json").json()["adms"], 6);
    for flags in ["--whole-demands", "--wavelengths 1", "--adms-per-wavelength 2"] {
        let result = sandbox.ok(&format!("solve ring.txt --json {flags}")).json();
        assert_eq!(result["status"], "infeasible", "{flags}");
    }
}

#[test]
fn the_example_is_solved_and_verifies() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("instances/eight-nodes.sonet"), "ring");
    sandbox.ok("solve ring -o r.json").prints("optimal. A checked design has 14 ADMs");
    sandbox.ok("verify r.json");
}

#[test]
fn damage_is_named_with_its_line() {
    let sandbox = Sandbox::new();
    for (text, cause) in [
        ("4 3 5 3\n1\n2\n1\n", "line 1: a SONET header has 5 numbers"),
        ("4 3 x 3 1\n1\n2\n1\n", "line 1: \"x\" is not a whole number"),
        ("4 3 5 3 1\n", "line 2: the SONET file ends before its origins"),
        ("4 3 5 3 1\n1\n2\n", "line 4: the SONET file ends before its sizes"),
        ("4 3 5 3 2\n1 2\n2\n1 1\n", "line 3: there are 1 destinations, but line 1 says 2"),
        ("4 3 5 3 1\n1\n2\n1\n\n9\n", "line 6: a SONET file ends after the sizes"),
        ("4 3 5 3 1\n0\n2\n1\n", "line 2: node 0 is out of range: nodes are 1 to 4"),
        ("4 3 5 3 1\n1\n5\n1\n", "line 3: node 5 is out of range"),
        ("4 3 5 3 1\n2\n2\n1\n", "line 3: demand 1 goes from node 2 to itself"),
        ("4 3 5 3 2\n1 2\n2 1\n1 1\n", "line 3: demands 1 and 2 both join 2 and 1"),
        ("4 3 5 3 1\n1\n2\n-1\n", "line 4: \"-1\" is not a whole number"),
        ("4 3 5 3 1\n1\n2\n1,5\n", "line 4: \"1,5\" is not a whole number"),
        ("4 3 5 3 1\n1\n2\n100000001\n", "line 4: 100000001 units are beyond the limit"),
        ("4 3 5 3 1\n1\n2\n99999999999999999999\n", "line 4: \"99999999999999999999\" is too"),
        ("4 3 5 3 1\n1\n2\n0\n", "line 4: there is no demand to carry"),
        ("4 3 5 3 0\n", "line 1: there is no demand to carry"),
        ("4000000000 3 5 3 1\n1\n2\n1\n", "line 1: 4000000000 nodes are beyond the limit"),
        ("4 0 5 3 1\n1\n2\n1\n", "line 1: the cap on wavelengths"),
        ("4 3 0 3 1\n1\n2\n1\n", "line 1: the grooming factor"),
        ("4 3 5 1 1\n1\n2\n1\n", "line 1: the cap on ADMs"),
    ] {
        sandbox.write("ring.txt", text);
        sandbox.run("solve ring.txt").refused_with(&format!("ring.txt: {cause}"));
    }
    sandbox.write("ring.txt", CLEAN);
    sandbox.run("solve ring.txt --sites 4,3,2,1").refused_with("--sites is for traffic tables");
}
