//! A researcher's own list of blocks.

use std::collections::BTreeSet;

use crate::common::{Run, Sandbox};
use serde_json::json;

const FANO: &str = "-n 7 -c 3 --routing unidirectional";

fn verify(text: &str, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("design", text);
    sandbox.run(&format!("verify design {flags}"))
}

/// The Fano plane, with each line written by `block`.
fn fano(first: usize, block: impl Fn([usize; 3]) -> String) -> Vec<String> {
    (0..7).map(|shift| block([0, 1, 3].map(|point| (point + shift) % 7 + first))).collect()
}

#[test]
fn every_way_of_writing_the_fano_plane_is_valid() {
    for first in [0, 1] {
        let sets = fano(first, |[a, b, c]| format!("{{{a},{b},{c}}}"));
        let lists = fano(first, |[a, b, c]| format!("[ {a}, {b}, {c} ]")).join(",\n");
        let arcs = fano(first, |[a, b, c]| format!("({a}, {b}), ({b}, {c}), ({c}, {a})"));
        for text in [
            sets.join(", "),
            format!("{} and {}.", sets[..6].join(", "), sets[6]),
            format!("{{{}}}", sets.join(",")),
            format!("# Sage\nB = [{lists}]"),
            format!("[frozenset({})]", sets.join("), frozenset(")),
            format!("rec( v := 7, blocks := [ {lists} ], isBlockDesign := true );;"),
            fano(first, |[a, b, c]| format!("$B_{{{a}}} = \\{{{a}, {b}, {c}\\}}$ \\\\")).join("\n"),
            fano(first, |[a, b, c]| format!("{a} {b} {c}")).join("\r\n"),
            fano(first, |[a, b, c]| format!("B{a}: {a}->{b} {b}-{c} {c}>{a}")).join("\n"),
            format!("[[{}]]", arcs.join("], [")),
            arcs.join("\n"),
        ] {
            verify(&text, FANO).exits(0).prints("with 21 ADMs on 7 wavelengths");
        }
        let minimal = format!(
            r#"{{"instance": {{"n": 7, "c": 3, "routing": "unidirectional"}}, "blocks": [{lists}]}}"#
        );
        verify(&minimal, "").exits(0).prints("21 ADMs").prints("the cost is counted");
        verify(&minimal.replace("\"blocks", "\"adms\": 20, \"blocks"), FANO)
            .invalid_with("stated as 20");
        verify(&minimal, "-c 4").refused_with("the options say otherwise");
    }
}

#[test]
fn our_own_designs_are_found_again_from_their_arcs_edges_or_nodes() {
    let sandbox = Sandbox::new();
    for ring in [
        "-n 8 -c 3",
        "-n 10 -c 4",
        "--parts 4^4 -c 2",
        "-n 7 -c 2 --routing path",
        "-n 6 -c 3 --routing free",
        "-n 6 -c 2 --routing shortest",
    ] {
        let result = sandbox.ok(&format!("solve {ring} --json")).json();
        let arcs: Vec<Vec<[usize; 2]>> = serde_json::from_value(result["blocks"].clone()).unwrap();
        let nodes = |block: &Vec<[usize; 2]>| {
            block.concat().into_iter().collect::<std::collections::BTreeSet<_>>()
        };
        let edges = |block: &Vec<[usize; 2]>| {
            block.iter().map(|&[u, v]| [u.min(v), u.max(v)]).collect::<Vec<_>>()
        };
        let mut forms = vec![json!(arcs), json!(arcs.iter().map(nodes).collect::<Vec<_>>())];
        forms.extend(
            result["directions"]
                .is_null()
                .then(|| json!(arcs.iter().map(edges).collect::<Vec<_>>())),
        );
        for form in forms {
            verify(&form.to_string(), ring)
                .exits(0)
                .prints(&format!("with {} ADMs", result["adms"]));
        }
    }
}

#[test]
fn a_wrong_design_is_not_valid_and_a_wrong_file_is_bad_input() {
    let lines = fano(0, |[a, b, c]| format!("{a} {b} {c}"));
    verify(&lines[1..].join("\n"), FANO).invalid_with("no block has both nodes 0 and 1");
    verify(&lines.join("\n"), "-n 7 -c 2 --routing unidirectional")
        .invalid_with("room for 14 of the 21");
    verify(&lines.join("\n"), "-n 6 -c 3").invalid_with("node 6 is out of range");
    verify(&lines.join("\n"), &format!("{FANO} --wavelengths 6")).invalid_with("cap of 6");
    verify("{0,1,2,3}", "-c 3 --routing path").invalid_with("no assignment fits");
    verify("[[0,1,1,2]]", "-c 3").invalid_with("block 0 has node 1 twice");
    verify("[[(0,1),(2,1),(2,0)]]", "-n 3 -c 1").exits(1);
    verify("[[(0,1),(1,2),(2,0)],[(0,1)]]", "-n 3 -c 1").exits(1);
    verify("[[0,1,2]]", "").refused_with("add -c C");
    verify("[[0,1,2]", "-c 1").refused_with("the file ends before \"]\"");
    verify("{0,1,inf}", "-c 1").refused_with("found \"inf\"");
    verify("[[0,1],[[1,2]]]", "-c 1").refused_with("block 1 must be a list of nodes");
    verify(&"[".repeat(100_000), "-c 1").refused_with("expected a node's number");
}

#[test]
fn a_node_set_with_an_idle_node_is_valid_at_the_lower_cost() {
    verify("{0,1,2,3} {0,1}", "--order AABB -c 9").exits(0).prints("only 4 of their 6 ADMs");
}

#[test]
fn draw_plan_and_gadget_add_take_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("k.txt", "[[1, 2, 3, 4, 5, 6]]");
    sandbox.ok("draw k.txt --parts 3,3 -c 9").prints("<svg");
    assert_eq!(sandbox.ok("plan k.txt --parts 3,3 -c 9").out.matches(",demand,").count(), 9);
    sandbox.ok("gadget add k.txt --parts 3,3 -c 9").prints("Stored c9-k3x2, with 6 ADMs");
    assert!(
        sandbox
            .run("gadget add k.txt --parts 3,3 -c 1")
            .exits(2)
            .err
            .contains("no assignment fits")
    );
}

#[test]
fn a_line_break_does_not_turn_node_sets_into_arcs() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs", "{0,1}, {0,2}, {0,3},\n{1,2}, {1,3}, {2,3}\n");
    sandbox.ok("verify pairs -c 1").prints("12 ADMs");
}

#[test]
fn the_node_sets_of_a_large_construction_get_an_assignment() {
    let sandbox = Sandbox::new();
    for flags in ["-n 201 -c 4", "-n 60 -c 3 --routing unidirectional", "-n 60 -c 2 --routing path"]
    {
        let built = sandbox.ok(&format!("construct {flags} --json")).json();
        let blocks: Vec<Vec<[usize; 2]>> = serde_json::from_value(built["blocks"].clone()).unwrap();
        let nodes = |block: &Vec<[usize; 2]>| BTreeSet::from_iter(block.concat());
        sandbox.write("sets.txt", format!("{:?}", blocks.iter().map(nodes).collect::<Vec<_>>()));
        sandbox.ok(&format!("verify sets.txt {flags}")).prints("an assignment was found");
    }
}
