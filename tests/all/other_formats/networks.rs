//! What the files of network planners have beside demands: links, layers and virtual nodes.

use itertools::Itertools;

use super::{ESSENCE, NET2PLAN, has_note, instance, read, twin};

/// Four nodes with these links, in each format that has links.
fn with_links(links: &str) -> [String; 3] {
    let nodes = |write: fn(char) -> String| ('A'..='D').map(write).join("\n");
    let links = |write: fn((char, char)) -> String| {
        links.replace(' ', "").chars().tuples().map(write).join("\n")
    };
    [
        format!(
            "NODES (\n{}\n)\nLINKS (\n{}\n)\nDEMANDS ( D1 ( A C ) 1 2 UNLIMITED )",
            nodes(String::from),
            links(|(u, v)| format!("L ( {u} {v} ) 0 0 0 0 ( A C )")),
        ),
        format!(
            "<network><networkStructure><nodes>{}</nodes><links>{}</links></networkStructure><demands>\
             <demand><source>A</source><target>C</target><demandValue>2</demandValue></demand>\
             </demands></network>",
            nodes(|node| format!("<node id='{node}'/>")),
            links(|(u, v)| format!("<link><source>{u}</source><target>{v}</target></link>")),
        ),
        format!(
            "<network>{}<layer>{}<demand ingressNodeId='A' egressNodeId='C' offeredTraffic='2'/>\
             </layer></network>",
            nodes(|node| format!("<node id='{node}'/>")),
            links(|(u, v)| format!("<link originNodeId='{u}' destinationNodeId='{v}'/>")),
        ),
    ]
}

#[test]
fn links_get_a_note_unless_they_are_the_ring_that_is_used() {
    for (links, flags, note) in [
        ("AB BC CD DA", "", None),
        ("AD DC CB BA AB", "", None),
        ("AB BD DC CA", "--sites C,D,Idle,B,A", None),
        ("AB BD DC CA", "--routing unidirectional", None),
        (
            "AB BD DC CA",
            "",
            Some("another ring, which --sites can give: \"A\", \"B\", \"D\", \"C\""),
        ),
        ("AB BC CD DA", "--sites A,C,B,D", Some("another ring")),
        ("AB BC CD DA AC", "", Some("are not one ring")),
    ] {
        for text in with_links(links) {
            let run = read(&text, &format!("-c 4 {flags}")).exits(0);
            let is_right = note.map_or(!run.err.contains("links"), |note| run.err.contains(note));
            assert!(is_right, "{text} {flags}: {run:?}");
        }
    }
}

#[test]
fn the_layer_the_order_and_the_direction_are_said() {
    has_note(NET2PLAN, "-c 4", "the layer \"packets\" is read");
    for text in with_links("") {
        has_note(&text, "-c 4", "that of the file's nodes: \"A\", \"B\", \"C\", \"D\"");
        has_note(&text, "-c 4", "a demand counts in both directions");
        has_note(&text, "-c 4 --routing shortest", "no pair has a way back");
    }
    has_note(ESSENCE, "--routing shortest", "each demand counts in both directions");
}

#[test]
fn virtual_nodes_are_no_sites() {
    let node =
        r#"<node id="9" name="Any"><tag value="$$$TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node>"#;
    let text = NET2PLAN.replacen("<node ", &format!("{node}<node "), 1);
    assert_eq!(instance(&text, "-c 4"), twin());
    has_note(&text, "-c 4", "are left out: \"Any\"");
    let anycast = text.replace("ingressNodeId=\"7\"", "ingressNodeId=\"9\"");
    read(anycast, "-c 4").refused_with("line 5: an anycast demand is no pair of sites");
}
