//! Formats that are not read are named, and plain tables are not taken for them.

use super::{instance, read, zipped};
use crate::common::Sandbox;

#[test]
fn a_foreign_file_is_named_whatever_its_extension() {
    let sandbox = Sandbox::new();
    let files: &[(&[u8], &str)] = &[
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "an xls workbook"),
        (b"%PDF-1.7\n1 0 obj", "a PDF"),
        (b"\x89PNG\r\n", "a picture"),
        (b"\x93NUMPY\x01\0", "numpy.savetxt"),
        (b"MATLAB 5.0 MAT-file", "writematrix"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x80\x04\x95", "pickle"),
        (b"\x78\x9c\x6b", "a Sage object"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\xfd7zXZ\0", "xz"),
        (b"\x28\xb5\x2f\xfd", "zstd"),
        (b"<html><p>Not found</p></html>", "a web page"),
        (b"<?xml version='1.0'?>\n<gexf><graph/></gexf>", "GEXF"),
        (b"<?xml version='1.0'?>\n<Workbook/>", "Excel 2003"),
        (b"/* drawn */ strict graph \"a b\" {\n0 -- 1\n}", "DOT"),
        (b"graph {\ngraph [bb=1]\n0 -- 1\n}", "DOT"),
        (b"% made up\n*Vertices 2\n*Edges\n1 2", "Pajek"),
        (b"%%MatrixMarket matrix coordinate\n3 4 1\n1 2 5", "Matrix Market"),
        (b"LEDA.GRAPH\nvoid", "LEDA"),
        (b"1 0\n2 1\n3 2\n#\n1 3", "Trivial Graph Format"),
        (b"# 0\n1 3\n2 5\n# 1\n3 4", "LGL"),
        (b"1: 2 5\n2: 1 3\n3: 2 4\n4: 3 5\n5: 1 4", "an adjacency list with colons"),
        (b"c flow\np max 2 1\na 1 2 3", "a DIMACS problem"),
        (br#"{"data": [], "elements": {"nodes": []}}"#, "Cytoscape"),
        (br#"{"nodes": [], "adjacency": []}"#, "node_link_data"),
        (br#"[{"from": "A", "to": "B"}]"#, "a table in JSON"),
        (b"{0: [1, 2], 1: [2]}", "a Python dictionary"),
    ];
    for ((file, name), path) in itertools::iproduct!(files, ["file", "file.csv", "file.json"]) {
        sandbox.write(path, file);
        sandbox.run(&format!("bounds {path} -c 4")).refused_with(name);
    }
}

#[test]
fn an_archive_is_named_by_its_members() {
    for (member, text, name) in [
        ("xl/workbook.bin", "", "an xlsb workbook"),
        ("word/document.xml", "", "a Word document"),
        ("Index/Document.iwa", "", "a Numbers or Pages document"),
        ("arr_0.npy", "", "a numpy array"),
        ("content.xml", "<document-content><text/></document-content>", "no spreadsheet"),
        ("traffic.csv", "A,B,1", "a zip archive, but no xlsx or ods workbook: unpack it"),
    ] {
        let main = format!("<Relationship Id='1' Type='any/officeDocument' Target='{member}'/>");
        let references = format!(
            "<Relationships>{}</Relationships>",
            if member.contains('/') && !member.ends_with("iwa") { &main } else { "" }
        );
        read(zipped(&[(member, text), ("_rels/.rels", &references)]), "-c 4").refused_with(name);
    }
}

#[test]
fn a_table_may_begin_as_a_foreign_file_does() {
    for text in [
        "PAR1,LON1,3\nLON1,AMS1,2",
        "BZh,A,1\nA,B,1",
        "graph,A,1\nA,B,1",
        "1 2\n2 3\n#\n1 3",
        "# 1\n1 2\n1 3\n# 2\n2 3",
        "a:1,b:1,2\nb:1,a:2,1",
    ] {
        assert_eq!(instance(text, "-c 4")["n"], 3, "{text}");
    }
}
