//! The files of other tools. Each sample is made up, and holds the traffic of a plain twin.

mod foreign;
mod graphs;
mod networks;
mod samples;
mod workbooks;

use std::io::Write;

use crate::common::{Run, Sandbox};
use flate2::write::GzEncoder;
use serde_json::{Value, json};

const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
# demands first (and a bracket in a comment
DEMANDS (
  D1 ( Ash Elm ) 2 1.500 UNLIMITED
  D2 ( Oak Elm ) 1 2.00 4 # two
)
META ( granularity = 5min )
NODES (
  Ash ( 1.0 2.0 ) () ()
  Oak
  Elm ( 3.0 1.0 )
)
LINKS ( L1 ( Ash Oak ) 0.00 0.00 0.00 9.00 ( 4.00 2.00 ) )
ADMISSIBLE_PATHS ( D1 ( P0 ( L1 ) ) )
";
const SNDLIB_XML: &str = r#"<?xml version="1.0"?>
<s:network xmlns:s="urn:sample"><!-- <demand> -->
 <s:demands>
  <s:demand id="1"><s:target>Elm</s:target><s:source> Ash </s:source>
   <s:routingUnit>2</s:routingUnit><s:demandValue>1.500</s:demandValue></s:demand>
  <s:demand id="2"><s:source>&#79;ak</s:source><s:target><![CDATA[Elm]]></s:target>
   <s:demandValue>2</s:demandValue></s:demand>
 </s:demands>
 <s:networkStructure><s:nodes><s:node id="Ash"/><s:node id="Oak"/><s:node id="Elm"/></s:nodes>
  <s:links><s:link><s:source>Ash</s:source><s:target>Oak</s:target></s:link></s:links>
 </s:networkStructure>
</s:network>"#;
const NET2PLAN: &str = r#"<network version="6">
 <node id="7" xCoord="0" name="Ash"/><node id="3" name="Oak"/><node id="5" name="Elm"/>
 <layer id="1" name="fibre"><link originNodeId="7" destinationNodeId="3"/></layer>
 <layer id="2" name="packets">
  <demand ingressNodeId="7" egressNodeId="5" offeredTraffic="3.000"/>
  <demand ingressNodeId="5" egressNodeId="3" offeredTraffic="2.0"><tag value="x"/></demand>
 </layer>
</network>"#;
const OLD_NET2PLAN: &str = r#"<network><physicalTopology>
 <node name="Ash"/><node name="Oak"/><node name="Elm"/></physicalTopology><demandSet>
 <demandEntry egressNodeId="2" ingressNodeId="0" offeredTrafficInErlangs="3"/>
 <demandEntry egressNodeId="2" ingressNodeId="1" offeredTrafficInErlangs="2"/>
</demandSet></network>"#;
const GML: &str = r#"Creator "a [test]"
graph [ # edges first
 edge [ source 9 target 4 weight 3 graphics [ weight 8 ] ]
 edge [ target 2 source 4 weight 2.0 ]
 node [ id 9 label "Ash" ] node [ id 2 label "&#79;ak" ] node [ label "Elm" id 4 ]
]"#;
const MARKDOWN: &str = "# Traffic, by site\n\nfrom | to | amount\n:--|---|--:\n\
    **Ash** | Oak | 0\nAsh | Elm | 3\nOak | Elm | 2\n\nThat is all.";
const NETWORKX: &str = "Ash Oak {'weight': 0}\nAsh Elm {'at': (1, 2), 'weight': np.int64(3)}\n\
    Oak Elm {'note': 'a, b', 'weight': 2.0}";
const MINIZINC: &str = "/* rings */ capacity_nodes = [2, 2]; n = 3; % nodes\n\
    demand = [| 0, 0, 1 | 0, 0, 1 | 1, 1, 0 |];\nr = 2";
const ESSENCE: &str = "$ sample\nlanguage Essence 1.3\nletting demand be {{3, 1}, {2, 3}}\n\
    letting nrings be 2 letting capacity be 2\nletting nnodes be 3$ nodes";
const COL: &str = "c both ends list an edge\np edge 4 4\ne 1 3\ne 3 1\nn 1 7\ne 2 3\ne 3 2\n";

fn read(file: impl AsRef<[u8]>, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("file", file);
    sandbox.run(&format!("bounds file --json {flags}"))
}

#[track_caller]
fn instance(file: impl AsRef<[u8]>, flags: &str) -> Value {
    read(file, flags).exits(0).json()["instance"].take()
}

#[track_caller]
fn has_note(file: impl AsRef<[u8]>, flags: &str, note: &str) {
    let run = read(file, flags).exits(0);
    let mut notes = run.err.lines().filter(|line| line.starts_with("note: "));
    assert!(notes.any(|line| line.contains(note)), "expected {note:?} in {run:#?}");
}

fn zipped(members: &[(impl AsRef<str>, impl AsRef<str>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in members {
        archive.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_ref().as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn twin() -> Value {
    instance(",Ash,Oak,Elm\nAsh,,0,3\nOak,,,2\nElm,,,", "-c 4")
}

#[test]
fn each_format_with_names_gives_its_twin() {
    for text in [SNDLIB, SNDLIB_XML, NET2PLAN, OLD_NET2PLAN, GML, MARKDOWN, NETWORKX] {
        for text in [text.to_owned(), format!("\u{feff}{}", text.replace('\n', "\r\n"))] {
            assert_eq!(instance(&text, "-c 4"), twin(), "{text}");
        }
    }
}

#[test]
fn an_array_is_a_matrix_or_a_list() {
    for text in [
        "[[0. 0. 3.]\n [0. 0. 2.]\n [3. 2. 0.]]",
        "array([[0, 0, 3],\n  [0, 0, 2],\n  [3, 2, 0]], dtype=int32)",
        "% traffic\nT = [0 0 3; 0, 0, 2\n3 2 0];",
        "[(0, 2, 3), (1, 2, 2)]",
    ] {
        assert_eq!(instance(text, "-c 4")["demands"], twin()["demands"], "{text}");
    }
    read("T = [0 1; 1 0] * 2;", "-c 4").refused_with("expected the end of the file");
}

#[test]
fn a_graph_keeps_its_idle_nodes_and_its_kind_of_edge() {
    for text in [COL, "CW", ">>graph6<<CW\n"] {
        let ring = instance(text, "-c 4");
        assert_eq!([&ring["n"], &ring["demands"]], [&json!(4), &json!([[0, 2, 1], [1, 2, 1]])]);
        assert_eq!(instance(text, "-c 4 --routing free")["demands"].as_array().unwrap().len(), 4);
    }
    let arcs = |text: &str| instance(text, "-c 4 --routing free")["demands"].take();
    assert_eq!(arcs("&BOO"), json!([[0, 1, 1], [2, 1, 1]]));
    assert_eq!(arcs(&GML.replace("# edges first", "directed 1")), json!([[0, 2, 3], [2, 1, 2]]));
    let large = format!("~??~_{}", "?".repeat(325));
    assert_eq!([&instance(&large, "-c 4")["n"], &arcs(&large)[0]], [&json!(63), &json!([0, 1, 1])]);
    assert_eq!(instance(GML.replace("Elm", "Ash"), "-c 4")["names"], json!(["9", "2", "4"]));
}

#[test]
fn the_files_of_csplib_limit_rings_and_adms_but_not_traffic() {
    let whole = json!({
        "n": 3, "c": 2, "routing": "unidirectional", "names": ["1", "2", "3"],
        "demands": [[0, 2, 1], [1, 2, 1]], "wavelengths": 2, "adms_per_wavelength": 2,
    });
    let by_call = MINIZINC.replace("[|", "array2d(1..n, 1..n, [").replace("|]", "])");
    for text in [MINIZINC, &by_call.replace('|', ","), ESSENCE] {
        assert_eq!(instance(text, ""), whole, "{text}");
    }
}

#[test]
fn json_may_have_whole_floats_and_gzip_may_be_padded_or_in_pieces() {
    let text = r#"{"n": 3.0, "c": 4e0, "names": ["Ash", "Oak", "Elm"], "demands": [[0, 2.0, 3.0], [1, 2, 2]]}"#;
    assert_eq!(instance(text, ""), twin());
    read(text.replace("4e0", "4.5"), "").refused_with("expected a whole number");
    let member = |part: &str| {
        let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(part.as_bytes()).unwrap();
        [packer.finish().unwrap(), vec![0; 700]].concat()
    };
    let packed = [member(&text[..1]), member(&text[1..])].concat();
    assert_eq!(instance(&packed, ""), twin());
    read([&packed[..], b"junk"].concat(), "").refused_with("file");
}

#[test]
fn a_damaged_file_is_refused_with_its_cause() {
    let two_layers = NET2PLAN.replace("<link ", "<demand ");
    assert_eq!(instance(&two_layers, "-c 4 --layer packets"), twin());
    for (text, cause) in [
        (SNDLIB.replace("( Oak Elm )", "( Oak Yew )"), "line 5: \"Yew\" is no node"),
        (SNDLIB.replace(" UNLIMITED", ""), "line 5: expected a whole number"),
        (SNDLIB.replace("DEMANDS", "OTHER"), "has no DEMANDS"),
        (SNDLIB_XML.replace("</s:network>", ""), "the XML is cut short"),
        (
            SNDLIB_XML.replace("<s:demandValue>2</s:demandValue>", ""),
            "line 6: the element \"demand\" has no demandValue",
        ),
        (format!("<network><networkStructure>{}", "<a>".repeat(100_000)), "the XML is cut short"),
        (NET2PLAN.replace("id=\"3\"", "id=\"7\""), "two nodes have the id \"7\""),
        (
            NET2PLAN.replace("<tag value=\"x\"/></demand>", "</demand><multicastDemand/>"),
            "multicast",
        ),
        (two_layers, "choose a layer with --layer: \"fibre\", \"packets\""),
        (GML.replace("target 2", "target 9"), "line 4: \"Ash\" to \"Elm\" is listed twice"),
        (format!("{GML}\ngraph [ ]"), "line 7: the graph has ended"),
        (COL.replace("4 4", "4 9"), "the header says 9 edges, but there are 4"),
        (COL.replace("e 2 3", "e 0 3"), "line 6: \"0\" is no node"),
        ("CW\nCW".into(), "line 2: a second graph begins"),
        (format!("{MARKDOWN}\n\n{MARKDOWN}"), "a second table begins"),
        (MINIZINC.replace("[2, 2]", "[2, 3]"), "must give every ring the same cap"),
        (MINIZINC.replace("n = 3", "n = 4"), "4 rows of 4 entries"),
        (ESSENCE.replace("{3, 1}", "{4, 1}"), "the demand 1-4 does not join"),
        (ESSENCE.replace("nrings", "capacity"), "line 4: capacity is given twice"),
        ("<reply><p>Not found</p></reply>".into(), "These are read: a list"),
        ("Minutes of 12 May\nNothing was decided".into(), "SNDlib XML; Net2Plan"),
    ] {
        read(&text, "-c 4").refused_with(cause);
    }
}

#[test]
fn no_beginning_of_a_file_causes_a_panic() {
    let (sandbox, options) = (Sandbox::new(), ringgroom::ReadOptions::new().capacity(4));
    let texts = [SNDLIB, SNDLIB_XML, NET2PLAN, GML, MARKDOWN, NETWORKX, MINIZINC, ESSENCE, COL];
    for text in
        texts.into_iter().chain([graphs::YED, graphs::NODE_LINK, graphs::MULTILINE, graphs::SAGE])
    {
        let is_read = |end: usize| {
            sandbox.write("file", &text[..end]);
            ringgroom::read_instance(sandbox.path("file"), &options).is_ok()
        };
        let refused = (0..text.len()).filter(|&end| !is_read(end)).count();
        assert!(is_read(text.len()) && 2 * refused > text.len(), "{text}");
    }
}
