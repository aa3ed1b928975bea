//! Graphs as NetworkX, igraph, Gephi, yEd, Sage and nauty write them.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{COL, GML, has_note, instance, read, twin};
use crate::common::Sandbox;

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
 <key id="v" for="node" attr.name="name"/><key id="s" for="node" attr.name="size"><default>9</default></key>
 <key id="w" for="edge" attr.name="weight"><default>2.000</default></key>
 <graph edgedefault="undirected">
  <edge source="n2" target="n0"><data key="w">3</data></edge>
  <node id="n0"><data key="v">Ash</data></node><node id="n1"><data key="v">&#79;ak</data></node>
  <node id="n2"><data key="v">Elm</data></node><edge source="n1" target="n2"/>
 </graph>
</graphml>"#;
pub const YED: &str = r#"<graphml xmlns:y="urn:sample"><key for="node" id="d6"/><key for="edge" id="d9"/>
<graph edgedefault="directed">
 <node id="n0"><data key="d6"><y:ShapeNode><y:NodeLabel>Ash<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
 <node id="n1"><data key="d6"><y:GenericNode><y:NodeLabel>Oak</y:NodeLabel></y:GenericNode></data></node>
 <edge source="n1" target="n0"><data key="d9"><y:Arc><y:EdgeLabel>7</y:EdgeLabel></y:Arc></data></edge>
</graph></graphml>"#;
pub const NODE_LINK: &str = r#"{"directed": false, "multigraph": false, "graph": {"c": 1},
 "nodes": [{"id": "Ash"}, {"id": "Oak"}, {"id": "Elm"}],
 "links": [{"source": "Elm", "target": "Ash", "weight": 3.000},
  {"source": "Oak", "target": "Elm", "weight": 2, "colour": null}]}"#;
const GEPHI: &str = r#"{"options": {"type": "undirected"}, "nodes": [
 {"key": "0", "attributes": {"label": "Ash"}}, {"key": "1", "attributes": {"label": "Oak"}},
 {"key": "2", "attributes": {"label": "Elm"}}], "edges": [
 {"key": "0", "source": "0", "target": "2", "attributes": {"weight": 3.0}},
 {"key": "1", "source": "2", "target": "1", "attributes": {"weight": 2.0}}]}"#;
const D3: &str = r#"{"nodes": [{"name": "Ash"}, {"name": "Oak"}, {"name": "Elm"}],
 "links": [{"source": 0, "target": 2, "value": 3}, {"source": 1, "target": 2, "value": 2}]}"#;
pub const MULTILINE: &str = "Ash 1\nElm {'weight': 3}\nOak 1\nElm {'weight': 2}\nElm 0";
pub const SAGE: &str = "[('Ash', 'Oak', 0), ('Ash', 'Elm', 3),\n ('Oak', 'Elm', 2)]";
const NETWORKX_HEADER: &str = "#script.py\n# GMT Thu Jan  1 00:00:00 2026\n# \n";

fn demands(file: impl AsRef<[u8]>, flags: &str) -> Value {
    instance(file, &format!("-c 4 {flags}"))["demands"].take()
}

#[test]
fn each_graph_with_names_gives_its_twin() {
    for text in [
        GRAPHML,
        NODE_LINK,
        &NODE_LINK.replace("links", "edges"),
        GEPHI,
        D3,
        &D3.replace(": 0,", ": \"Ash\",")
            .replace(": 1,", ": \"Oak\",")
            .replace(": 2,", ": \"Elm\","),
        MULTILINE,
        &format!("{NETWORKX_HEADER}{MULTILINE}"),
        SAGE,
        &format!("E = {}", SAGE.replace("[(", "[('from', 'to', 'amount'), (")),
        "EdgeDataView([('Ash', 'Oak', {'weight': 0}), ('Ash', 'Elm', {'weight': np.int64(3)}),\n\
         ('Oak', 'Elm', {'at': [1, (2, 3)], 'weight': 2})])",
    ] {
        for text in [text.to_owned(), format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"))] {
            assert_eq!(instance(&text, "-c 4"), twin(), "{text}");
        }
    }
    let drawn = instance(YED, "-c 4 --routing free --amount-column label");
    assert_eq!([&drawn["names"], &drawn["demands"]], [&json!(["Ash", "Oak"]), &json!([[1, 0, 7]])]);
}

#[test]
fn a_node_may_be_of_any_type() {
    let by_lists = r#"{"nodes": [{"id": [0, 1]}, {"id": 2.5}, {"id": true}],
        "edges": [{"source": [0,
        1], "target": 2.5}]}"#;
    assert_eq!(instance(by_lists, "-c 4")["names"], json!(["[0,1]", "2.5", "true"]));
    let by_tuples = "[((0, 0), (0, 1), None), ((0, 0), (1, 0), None)]";
    assert_eq!(instance(by_tuples, "-c 4")["names"], json!(["(0, 0)", "(0, 1)", "(1, 0)"]));
}

#[test]
fn printed_edges_are_neither_a_matrix_nor_a_header() {
    let triangle = json!([[0, 1, 1], [0, 2, 1], [1, 2, 1]]);
    for (text, expected) in [
        ("[(0, 1, None), (0, 2, None), (1, 2, None)]", triangle.clone()),
        ("[(0, 1), (0, 2), (1, 2)]", triangle.clone()),
        ("[('u', 'v'), ('u', 'w'), ('v', 'w')]", triangle.clone()),
        ("[(0, 1, 'red'), (0, 2, 'blue'), (1, 2, None)]", triangle),
        ("[(0, 1, 2), (1, 2, 3), (2, 3, 4)]", json!([[0, 1, 2], [1, 2, 3], [2, 3, 4]])),
        ("MultiEdgeView([(0, 1, 0), (0, 1, 1), (1, 2, 0)])", json!([[0, 1, 2], [1, 2, 1]])),
        ("[(0, 0, 3), (0, 0, 2), (3, 2, 0)]", twin()["demands"].take()),
        ("[('A', 'B', 'C'), (0, 0, 3), (0, 0, 2), (3, 2, 0)]", twin()["demands"].take()),
    ] {
        assert_eq!(demands(text, ""), expected, "{text}");
    }
}

#[test]
fn an_adjacency_list_is_told_from_a_list_of_amounts() {
    let circulant = "0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1";
    let complete = json!((0..5).tuple_combinations().map(|(u, v)| [u, v, 1]).collect_vec());
    assert_eq!(demands(format!("{NETWORKX_HEADER}{circulant}"), ""), complete);
    let ragged = "0 1 2 3 4\n1 2 3 4\n2 3 4\n3 4\n4";
    assert_eq!(demands(format!("{NETWORKX_HEADER}{ragged}"), ""), complete);
    read(ragged, "-c 4").refused_with("give it the extension .adjlist");
    // A triangle, edges after a count of the nodes, and a matrix that lacks a cell.
    for table in ["0\n2 0\n1 3 0\n3 1 2 0", "3\n0 1\n1 2\n2 0", "0 2 3 1\n2 0 1\n3 1 0 2\n1 3 2 0"]
    {
        read(table, "-c 4").refused_with("line ");
    }
    let sandbox = Sandbox::new();
    sandbox.write("ring.adjlist", circulant);
    assert_eq!(
        sandbox.ok("bounds ring.adjlist -c 4 --json").json()["instance"]["demands"],
        complete
    );

    assert_eq!(demands(circulant, "")[0], json!([0, 1, 2]));
    has_note(circulant, "-c 4", "give it the extension .adjlist");
    for text in ["0 1 2\n1 2\n2 0 1", "1,2,3\n2,3,1\n3", "0 1 2 3\n1 0 3 2\n2 3 0 1\n3 2 1 0"] {
        read(text, "-c 4").refused_with("give it the extension .adjlist");
    }
}

/// The number of nodes and then these bits, in the letters of graph6, padded with `padding`.
fn in_letters(nodes: usize, mut bits: Vec<bool>, padding: bool) -> String {
    bits.resize(bits.len().next_multiple_of(6), padding);
    let size = if nodes < 63 { vec![nodes] } else { vec![63, 0, nodes / 64, nodes % 64] };
    let sixes =
        bits.chunks(6).map(|six| six.iter().fold(0, |sum, &bit| 2 * sum + usize::from(bit)));
    size.into_iter().chain(sixes).map(|six| char::from(63 + six as u8)).collect()
}

#[test]
fn the_formats_of_nauty_are_read_at_every_size() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(6));
    let options = ringgroom::ReadOptions::new().capacity(4);
    for nodes in 2..=66 {
        let pairs = (1..nodes).flat_map(|v| (0..v).map(move |u| (u, v))).collect_vec();
        let edges =
            pairs.iter().copied().filter(|&(u, v)| (u, v) == (0, nodes - 1) || random.bool());
        let edges = edges.sorted().collect_vec();
        let is_edge = |pair| edges.binary_search(&pair).is_ok();
        let dense = in_letters(nodes, pairs.iter().copied().map(is_edge).collect(), false);
        let arcs =
            in_letters(nodes, (0..nodes).cartesian_product(0..nodes).map(is_edge).collect(), false);
        let (width, mut current, mut listed) =
            (usize::BITS - (nodes - 1).leading_zeros(), 0, Vec::new());
        for (u, v) in pairs.iter().copied().filter(|&pair| is_edge(pair)) {
            for node in (v > current).then_some(v).into_iter().chain([u]) {
                listed.extend((0..=width).rev().map(|bit| node >> bit & 1 == 1));
            }
            current = v;
        }
        let sparse = in_letters(nodes, listed, true);
        for (header, code) in
            [("graph6", dense), ("digraph6", format!("&{arcs}")), ("sparse6", format!(":{sparse}"))]
        {
            for text in [format!(">>{header}<<{code}"), format!("{code}\n")] {
                sandbox.write("graph", &text);
                let ring =
                    ringgroom::read_instance(sandbox.path("graph"), &options).unwrap().instance;
                let found = ring.demands().map(|it| (it.from, it.to)).collect_vec();
                assert_eq!((ring.nodes(), &found), (nodes, &edges), "{text}");
            }
        }
    }
}

#[test]
fn each_edge_keeps_its_direction_and_its_count() {
    let both_ways = json!([[0, 2, 3], [1, 2, 2], [2, 0, 3], [2, 1, 2]]);
    let mixed = json!([[1, 2, 2], [2, 0, 3], [2, 1, 2]]);
    for (text, expected) in [
        (GRAPHML.into(), &both_ways),
        (NODE_LINK.into(), &both_ways),
        (GEPHI.into(), &both_ways),
        (GRAPHML.replace("undirected", "directed"), &json!([[1, 2, 2], [2, 0, 3]])),
        (NODE_LINK.replacen("false", "true", 1), &json!([[1, 2, 2], [2, 0, 3]])),
        (GRAPHML.replace("target=\"n0\"", "target=\"n0\" directed=\"true\""), &mixed),
        (GML.replace("source 9 target 4", "source 4 target 9 directed 1"), &mixed),
    ] {
        assert_eq!(&demands(&text, "--routing free"), expected, "{text}");
    }
    let parallel = NODE_LINK.replace("\"source\": \"Oak\"", "\"source\": \"Ash\"");
    read(&parallel, "-c 4")
        .refused_with("line 4: \"Ash\" to \"Elm\" is listed twice, first on line 3");
    for (text, flags, units) in [
        (parallel.replace("\"multigraph\": false", "\"multigraph\": true"), "", 5),
        (parallel, "--sum-repeats", 5),
        (GML.replace("target 2", "target 9").replace("# edges first", "multigraph 1"), "", 5),
        (COL.into(), "--sum-repeats", 1),
        ("p edge 3 2\ne 1 3 4\ne 3 1 4".into(), "--sum-repeats", 4),
        ("p edge 3 2\ne 1 3 4\ne 1 3 4".into(), "--sum-repeats", 8),
    ] {
        assert_eq!(demands(&text, flags)[0], json!([0, 2, units]), "{text}");
    }
}

#[test]
fn every_guess_about_a_graph_is_said() {
    let adjacency = format!("{NETWORKX_HEADER}0 1\n1");
    for text in [GRAPHML, YED, NODE_LINK, MULTILINE, SAGE, GML, COL, "CW", &adjacency] {
        has_note(text, "-c 4", "not as a fibre");
        has_note(text, "-c 4", "without --sites");
        let run = read(text, "-c 4 --routing unidirectional").exits(0);
        assert!(!run.err.contains("--sites"), "{run:?}");
    }
    for (text, flags, note) in [
        (YED.into(), "", "its \"label\" counts only with --amount-column"),
        (YED.into(), "", "a demand counts in both directions"),
        ("[(0, 2, 'VC4 x3')]".into(), "", "its \"label\" counts only with --amount-column"),
        (SAGE.into(), "--routing free", "no pair has a way back"),
        (GML.replace("Elm", "Ash"), "", "line 5: the site \"Ash\" is named twice"),
        (GML.replace("Elm", "Ash"), "", "not of their numbers: \"9\", \"2\", \"4\""),
        (GML.replace("label \"Elm\"", ""), "", "a site has no name"),
        (":A_".into(), "", "its parallel edges are added up"),
    ] {
        has_note(text, &format!("-c 4 {flags}"), note);
    }
}

#[test]
fn a_damaged_graph_is_refused_with_its_cause() {
    for (text, cause) in [
        (GRAPHML.replace("source=\"n1\"", "source=\"n7\""), "line 8: \"n7\" is no node"),
        (
            GRAPHML.replace("<default>2.000</default>", ""),
            "line 8: the edge has no attribute \"weight\"",
        ),
        ("[(0, 2, 9/2), (1, 3, 9/2)]".into(), "\"9/2\" is not a number"),
        (GRAPHML.replace("key=\"w\"", "key=\"x\""), "line 6: the key \"x\" is not declared"),
        (GRAPHML.replace("</graph>", "</graph><graph/>"), "line 9: a second graph begins"),
        (GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "a hyperedge is no pair"),
        (GRAPHML.replace("Ash</data>", "Ash</data><graph/>"), "ungroup its nodes"),
        (GRAPHML.replace("Ash", "&unknown;"), "line 7: broken XML"),
        (NODE_LINK.replace("\"source\": \"Oak\",", ""), "line 4: the edge has no source"),
        (
            NODE_LINK.replace("{\"id\": \"Oak\"}", "7"),
            "line 2: each entry of \"nodes\" must be an object",
        ),
        (NODE_LINK.replace("\"graph\"", "\"edges\""), "both \"links\" and \"edges\""),
        (
            NODE_LINK.replace("3.000", &format!("{}{}", "[".repeat(9999), "]".repeat(9999))),
            "is not a number",
        ),
        (NODE_LINK.replace("]}", "]"), "broken JSON"),
        (r#"{"nodes": 3, "edges": [], "c": 2}"#.into(), "unknown field `nodes`"),
        (MULTILINE.replace("Elm 0", "Elm 1"), "line 5: the file ends before these 1 neighbours"),
        (format!("{NETWORKX_HEADER}New York Bath\nBath"), "line 4: \"York\" is no node"),
        (SAGE.replace("3)", "None)"), "line 1: the edge has no attribute \"weight\""),
        (SAGE.replace("2)", "2, 1)"), "line 2: expected two nodes and perhaps a label"),
        (format!("{SAGE} + more"), "expected the end of the file"),
        (":Fa@x^\n:Fa@x^".into(), "line 2: a second graph begins"),
        (":AF".into(), "has a demand to itself"),
        (":~~~~~~~~".into(), "beyond the limit of 1000 sites"),
        (format!(":A{}", "?".repeat(700_000)), "beyond the limit of 2000000 edges"),
        ("p edge 99999999999 0".into(), "beyond the limit of 1000 sites"),
    ] {
        read(&text, "-c 4").refused_with(cause);
    }
}

#[test]
fn entities_and_declared_encodings_are_decoded() {
    let first_name = |file: &[u8]| instance(file, "-c 4")["names"][0].take();
    let mill = GML.replace("Ash", "M&uuml;hle &amp; R&D; &#x41;");
    assert_eq!(first_name(mill.as_bytes()), "Mühle & R&D; A");
    for text in [
        GRAPHML.lines().skip(1).join("\n"),
        super::NET2PLAN.into(),
        super::SNDLIB_XML.lines().skip(1).join("\n"),
    ] {
        assert_eq!(first_name(text.replace("Ash", "M&uuml;hle&amp;").as_bytes()), "Mühle&");
        for (name, encoding) in [
            ("Łódź", encoding_rs::ISO_8859_2),
            ("東京", encoding_rs::SHIFT_JIS),
            ("Åre", encoding_rs::WINDOWS_1252),
        ] {
            let declaration = format!("<?xml version='1.0' encoding='{}'?>", encoding.name());
            let text = declaration + &text.replace("Ash", name);
            let run = read(encoding.encode(&text).0, "-c 4").exits(0);
            assert_eq!(run.json()["instance"]["names"][0], name);
            assert!(!run.err.contains("Windows-1252"), "{run:?}");
            assert_eq!(first_name(text.as_bytes()), name, "saved again as UTF-8");
        }
    }
}
