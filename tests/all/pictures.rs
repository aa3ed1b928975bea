//! `draw`.

use crate::common::Sandbox;
use itertools::Itertools;
use serde_json::{Value, json};

/// A ring of five named sites with one wavelength, which carries 2 units and 3 units.
fn one_wavelength(routing: &str, direction: &str, trips: Value, names: [&str; 5]) -> Sandbox {
    let sandbox = Sandbox::new();
    let result = json!({
        "format": 1, "status": "feasible", "adms": 3,
        "instance": {"c": 5, "routing": routing, "names": names, "demands": trips},
        "directions": [direction], "blocks": [trips],
    });
    sandbox.write("r.json", result.to_string());
    sandbox
}

/// The texts of each wavelength's group. Parsing also shows that the SVG is well formed.
fn panel_texts(svg: &str) -> Vec<Vec<String>> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let panels = document.descendants().filter(|n| n.attribute("class") == Some("wavelength"));
    let texts = |panel: roxmltree::Node<'_, '_>| {
        panel
            .children()
            .filter(|n| n.has_tag_name("text"))
            .map(|n| n.text().unwrap().into())
            .collect()
    };
    panels.map(texts).collect()
}

#[test]
fn loads_follow_the_routing() {
    for (routing, direction, trips, loads, numbers) in [
        ("symmetric-shortest", "clockwise", json!([[4, 1, 2], [0, 1, 3]]), "5 0 0 0 2", "5 2"),
        ("shortest", "counterclockwise", json!([[1, 4, 2], [1, 0, 3]]), "5 0 0 0 2", "5 2"),
        ("free", "counterclockwise", json!([[4, 1, 2], [0, 1, 3]]), "0 5 5 5 3", "5 3"),
        ("unidirectional", "clockwise", json!([[4, 1, 2], [0, 1, 3]]), "5 5 5 5 5", "5 5 5"),
        ("path", "clockwise", json!([[1, 4, 2], [0, 1, 3]]), "3 2 2 2", "3 2"),
    ] {
        let sandbox = one_wavelength(routing, direction, trips, ["A", "B", "C", "D", "E"]);
        let dot = sandbox.ok("draw r.json --format dot").out;
        let values =
            |key| dot.split(key).skip(1).map(|rest| rest.split(',').next().unwrap()).join(" ");
        assert_eq!(values("load="), loads, "{routing}");
        assert_eq!(values("units="), "2 3");
        let adms = dot.lines().filter(|line| line.contains("class=adm"));
        assert_eq!(adms.map(|line| &line.trim()[..4]).join(" "), "w0n0 w0n1 w0n4");

        let svg = sandbox.ok("draw r.json").out;
        let texts = &panel_texts(&svg)[0];
        assert_eq!(texts[1..].join(" "), format!("{numbers} 2 3 A B C D E"), "{routing}");
        assert_eq!(texts[0].contains("counterclockwise"), direction == "counterclockwise");
        let arrows = if routing == "unidirectional" { 0 } else { 2 };
        assert_eq!(svg.matches("<polygon").count(), 3 + arrows);
    }
}

#[test]
fn names_stay_text_in_every_format() {
    let names = ["=A1<b>&amp;", r#"\N "q"\"#, "$x^2_{y}%#~", "東--é", "two\n\u{1}lines"];
    let sandbox = one_wavelength("path", "clockwise", json!([[1, 4], [0, 1]]), names);
    for file in ["p.svg", "p.TEX", "p.dot"] {
        sandbox.ok(&format!("draw r.json -o {file}"));
    }
    let texts = panel_texts(&sandbox.read("p.svg")).remove(0);
    assert_eq!(texts[3..], [&names[..4], &["two lines"]].concat());
    for (file, written) in [
        ("p.dot", r#"xlabel="=A1&lt;b&gt;&amp;amp;""#),
        ("p.dot", r#"xlabel="\\N &quot;q&quot;\\""#),
        ("p.TEX", r"{=A1<{}b>{}\&amp;}"),
        ("p.TEX", r"{\textbackslash{}N \textquotedbl{}q\textquotedbl{}\textbackslash{}}"),
        ("p.TEX", r"{\$x\textasciicircum{}2\_\{y\}\%\#\textasciitilde{}}"),
        ("p.TEX", "{東-{}-{}é}"),
        ("p.TEX", r"\DeclareUnicodeCharacter{6771}"),
    ] {
        assert!(sandbox.read(file).contains(written), "{written} is not in {file}");
    }
}

#[test]
fn every_size_of_ring_gets_a_panel_for_each_wavelength() {
    let sandbox = Sandbox::new();
    for flags in ["-n 2 -c 1", "-n 2 -c 2 --routing free", "-n 6 -c 3", "-n 30 -c 16"] {
        sandbox.ok(&format!("solve {flags} --time-limit 0 -o r.json"));
        let wavelengths = sandbox.read_json("r.json")["blocks"].as_array().unwrap().len();
        let svg = sandbox.ok("draw r.json --all-blocks").out;
        assert_eq!(panel_texts(&svg).len(), wavelengths);
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{flags}");
        let tikz = sandbox.ok("draw r.json --format tikz --all-blocks").out;
        assert_eq!(tikz.matches(r"\begin{tikzpicture}").count(), 1 + wavelengths);
    }
    let panels = panel_texts(&sandbox.ok("draw r.json --only 2..3").out);
    assert_eq!(panels.iter().map(|texts| &texts[0][..13]).join(" "), "Wavelength 2: Wavelength 3:");
}

#[test]
fn a_stored_design_is_drawn_by_its_name() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve --parts 1,2,2 -c 7 --save");
    let stored = sandbox.ok("gadget list -c 7 --json").json();
    let own = stored.as_array().unwrap().iter().find(|entry| entry["shipped"] == false).unwrap();
    sandbox.ok(&format!("draw {}", own["name"])).prints("with C=7: 5 ADMs on 1 wavelength<");
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve -n 3 -c 1 -o r.json");
    sandbox.run("decide -n 3 -c 1 --max-adms 2 -o none.json").exits(20);
    for (name, nodes, units) in [("wide", 257, 1), ("long", 3, 501)] {
        let result = json!({
            "format": 1, "status": "feasible", "adms": 2 * units,
            "instance": {"n": nodes, "c": 1, "demands": [[0, 1, units]]},
            "blocks": vec![[[0, 1]]; units],
        });
        sandbox.write(name, result.to_string());
    }
    for (arguments, cause) in [
        ("r.json -o p.png", "must end in .svg, .tex or .dot"),
        ("r.json -o nowhere/p.svg", "cannot write"),
        ("r.json --only 1", "there is no wavelength 1"),
        ("r.json --only 2..1", "a rising range"),
        ("r.json --columns 0", "--columns"),
        ("none.json", "holds no design"),
        ("missing", "neither a file nor a name"),
        ("wide", "257 nodes are beyond a picture's limit of 256"),
        ("long", "501 wavelengths are beyond a picture's limit of 500"),
    ] {
        sandbox.run(&format!("draw {arguments}")).refused_with(cause);
    }
    assert_eq!(panel_texts(&sandbox.ok("draw long --only 1..500").out).len(), 500);
}
