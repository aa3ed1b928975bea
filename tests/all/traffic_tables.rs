//! Traffic tables in CSV, as people save them and as they get them wrong.

use crate::common::{Run, Sandbox, project_file};
use itertools::Itertools;
use serde_json::{Value, json};

const MATRIX: &str = ",Åre,Bö,Cim,Dal\nÅre,0,4,0,1\nBö,4,0,2,0\nCim,0,2,0,3\nDal,1,0,3,0\n";
const LIST: &str = "from,to,amount\nÅre,Bö,4\nBö,Cim,2\nCim,Dal,3\nDal,Åre,1\n";
const TRIANGLES: [&str; 3] = [
    ",Åre,Bö,Cim,Dal\nÅre,,4,0,1\nBö,,,2,\nCim,,,,3\nDal,,,,\n",
    ",Åre,Bö,Cim,Dal\nÅre,-,-,-,-\nBö,4,-,-,-\nCim,0,2,-,-\nDal,1,0,3,-\n",
    ",Åre,Bö,Cim,Dal\nÅre\nBö,4\nCim,0,2\nDal,1,0,3,0\n",
];

fn read(file: impl AsRef<[u8]>, flags: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("traffic", file);
    sandbox.run(&format!("bounds traffic -c 4 --json {flags}"))
}

#[track_caller]
fn instance(file: impl AsRef<[u8]>, flags: &str) -> Value {
    read(file, flags).exits(0).json()["instance"].take()
}

fn clean() -> Value {
    json!({
        "n": 4, "c": 4, "routing": "symmetric-shortest", "names": ["Åre", "Bö", "Cim", "Dal"],
        "demands": [[0, 1, 4], [0, 3, 1], [1, 2, 2], [2, 3, 3]],
    })
}

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(change).join("\n")
}

fn ways_to_type(text: &str) -> Vec<String> {
    let (header, body) = text.split_once('\n').unwrap();
    vec![
        text.into(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("# 5\" ducts, north\n{header}\n% draft\n{body}// end\n"),
        text.replace(',', ";").replace('4', "4,0"),
        text.replace(',', "\t"),
        format!("Ring traffic, third quarter, 2031\n{text}"),
        format!("sep=;\n{}", text.replace(',', ";")),
        format!("{}\n{body}", header.to_uppercase()),
        format!("Traffic; north, 2031\n\"Draft\" 2,,,\n\n{text}"),
        text.replace('\n', "\n\n,,,\n  \n"),
        text.replace(',', " ,\u{a0} "),
        text.replace('4', "4.0").replace('2', "\"2,00\"").replace('3', "3.000e+00"),
        each_line(text, |line| line.split(',').map(|cell| format!(" \"{cell}\" ")).join(",")),
        each_line(text, |line| format!(",{line},,")),
    ]
}

fn ways_to_encode(text: &str) -> [Vec<u8>; 5] {
    let marked = format!("\u{feff}{text}");
    [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_instance() {
    for table in [MATRIX, LIST].into_iter().chain(TRIANGLES) {
        for text in ways_to_type(table) {
            assert_eq!(instance(&text, ""), clean(), "{text}");
        }
        for bytes in ways_to_encode(table) {
            assert_eq!(instance(&bytes, ""), clean(), "{bytes:?}");
        }
    }
}

#[test]
fn every_layout_gives_the_same_instance() {
    for text in [
        &format!("From/To{MATRIX}"),
        &MATRIX[1..],
        ",Åre,Bö,Cim,Dal\nÅre,,4,,1\nBö,4,\u{2014},2,-\nCim,0,2,x,3\nDal,1,0,3\n",
        LIST.split_once('\n').unwrap().1,
        &format!("{LIST}Bö,Åre,4\nA\u{30a}re,Cim\u{200b},0\n"),
        "Units (VC-4),Z end,A-End\n4,Bö,Åre\n2,Cim,Bö\n3,Dal,Cim\n1,Åre,Dal\n",
    ] {
        assert_eq!(instance(text, ""), clean(), "{text}");
    }
}

#[test]
fn a_matrix_needs_names_on_one_side_or_none() {
    let bare = "0,4,0,1\n4,0,2,0\n0,2,0,3\n1,0,3,0\n";
    for text in [
        format!("Åre,Bö,Cim,Dal\n{bare}"),
        format!("# Åre Bö Cim Dal\n{}", bare.replace(',', " ")),
        MATRIX.split_once('\n').unwrap().1.into(),
        MATRIX.replace(',', "   "),
        format!("#{MATRIX}"),
    ] {
        assert_eq!(instance(&text, ""), clean(), "{text}");
    }
    for text in [
        bare.into(),
        format!("0,1,2,3\n{bare}"),
        format!("# type: matrix\n# rows: 4\n {}", bare.replace(',', ".000 ")),
        format!("A =\n\n{}", bare.replace(',', "\t")),
        "NaN,4,0,1\n4,NaN,2,0\n0,2,NaN,3\n1,0,3,NaN".into(),
    ] {
        let ring = instance(&text, "");
        assert_eq!(
            [&ring["names"], &ring["demands"]],
            [&json!(["0", "1", "2", "3"]), &clean()["demands"]]
        );
    }
    let five = "0 1 0 0 0\n1 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0";
    assert_eq!(instance(five, "")["demands"], json!([[0, 1, 1]]));
}

#[test]
fn numbered_sites_lie_in_numeric_order_however_they_are_written() {
    for text in [
        "from,to,amount\n10,2,1\n9,10,1",
        "from,to,amount\n10.0,2,1\n9,1.000e+01,1.0",
        "10,2,1\n9,10,1",
        "10 2\n9  10 # a remark",
        "source,target\n10,2\n9,10",
        "# from to amount\n10 2 1\n9 10 1",
    ] {
        let ring = instance(text, "");
        assert_eq!(ring["names"], json!(["2", "9", "10"]), "{text}");
        assert_eq!(ring["demands"], json!([[0, 2, 1], [1, 2, 1]]), "{text}");
        assert!(read(text, "").err.contains("no site has the number 3"));
    }
    assert_eq!(instance("N10,N2,1\nN9,N10,1", "")["names"], json!(["N2", "N9", "N10"]));
    assert_eq!(instance("B2,A10,1\nA9,A10,1", "")["names"], json!(["B2", "A10", "A9"]));
    assert_eq!(instance("from,to,amount\n1.1,1.10,1", "")["n"], 2);
}

#[test]
fn a_row_is_a_comment_unless_its_mark_is_part_of_a_name() {
    for row in ["#Dal,Bö,5", "# Dal,Bö,5", "  % Dal,Bö,5", "#,,5"] {
        assert_eq!(instance(format!("{LIST}{row}\n"), ""), clean());
        assert!(read(format!("{LIST}{row}\n"), "").err.contains("line 6 is a comment"));
    }
    for text in
        ["from,to,amount\n#1,#2,5", "from,to,amount\n\"#1\",A,5", "#,from,to,amount\n1,A,B,5"]
    {
        assert_eq!(instance(text, "")["demands"], json!([[0, 1, 5]]), "{text}");
    }
    assert_eq!(instance("from,to,amount\nA,#1,2\n#1,B,5", "")["n"], 3);
}

#[test]
fn a_matrix_without_names_may_have_a_title_or_an_empty_corner() {
    let square = "0,4,0,1\n4,0,2,0\n0,2,0,3\n1,0,3,0\n";
    let empty_diagonal = ",4,0,0\n4,,2,0\n0,2,,3\n0,0,3,\n";
    for top in ["Spring traffic,,,\n", "sep=,\n", "Spring\nDraft 2\nÅre,Bö,Cim,Dal\n"] {
        assert_eq!(instance(format!("{top}{square}"), "")["demands"], clean()["demands"], "{top}");
    }
    assert_eq!(instance(empty_diagonal, "")["demands"], json!([[0, 1, 4], [1, 2, 2], [2, 3, 3]]));
    read(format!("Åre,Bö,Cim\n{square}"), "").exits(2);
}

#[test]
fn what_only_looks_like_another_site_is_none() {
    assert_eq!(instance("from,to\n3E+00,1\n2,3\n", "")["names"], json!(["1", "2", "3"]));
    for (row, cause) in [
        ("NaN,Bö,1", "missing value"),
        ("#REF!,Bö,1", "missing value"),
        ("#SPILL!,Bö,1", "missing value"),
        ("Bö,Err:502,1", "missing value"),
        ("\"# Cim\",Åre,1", "is nearly"),
        ("Åre,# Cim,1", "is nearly"),
    ] {
        read(format!("{LIST}{row}\n"), "").refused_with(cause);
    }
}

#[test]
fn headers_sums_and_other_notations_never_pass_for_demands() {
    let sums = "A,,4,2,6\nB,4,,1,5\nC,2,1,,3\n";
    for (text, cause) in [
        ("0,1,2\n3,4,4\n4,0,3\n".to_owned(), "may be a demand or a header"),
        ("0,1\nA,B\nB,C\n".into(), "may be a demand or a header"),
        ("# id,source,target\n1,2,3\n2,3,4\n3,4,1\n4,1,2\n".into(), "--amount-column"),
        ("Demand #,Source,Target,Gbps\n1,A,B,8\n2,B,C,8\n3,A,C,8\n".into(), "only number the rows"),
        ("from to length (km) amount rank\nA B 12 8 1\n".into(), "ragged"),
        (format!(",A,B,C,Total traffic\n{sums}Total traffic,6,5,3,\n"), "remove the sums"),
        (",Sum,A,B\nSum,,4,4\nA,4,,4\nB,4,4,\n".into(), "remove the sums"),
        ("from,to\nA,B\nB,C\nTotal,2\n".into(), "remove the sums"),
        ("(0, 1)\n(0, 2)\n(1, 2)\n".into(), "hardly a site"),
        ("1 -> 2\n2 -> 3\n3 -> 4\n4 -> 1\n".into(), "hardly a site"),
        ("from,to\nA,B;\nB,C;\n".into(), "is nearly"),
        ("from,to\nA,C\nB,C # spare\n".into(), "a remark"),
        ("0 1 {'weight': 9, 'demand': 3}\n1 2 {'weight': 7}\n".into(), "no attribute \"demand\""),
    ] {
        read(&text, "").refused_with(cause);
    }
    for (text, note) in [
        ("In,Out,2031\nA,B,1\nB,C,1\n", "line 1 is read as a demand"),
        ("0 1 {'bandwidth': 8}\n", "\"bandwidth\" counts only with --amount-column"),
        ("from,to\nA,B\n#C,A\n", "line 3 is a comment"),
    ] {
        assert!(read(text, "").exits(0).err.contains(note), "{text}");
    }
    let one_demand = json!([[0, 1, 5]]);
    assert_eq!(instance("# amount from to\n# ------\n5 1 2\n", "")["demands"], one_demand);
    assert_eq!(instance("from,to\nA,B\nfrom,to\nB,C\n", "")["n"], 3);
}

#[test]
fn totals_are_refused_but_a_site_may_be_called_total() {
    let star = "from,to,amount\nA,B,1\nA,C,2\nB,C,4\n";
    for row in [
        "Total,All,99",
        "Total:,,7",
        ",Summe,7",
        "A Total,-,3",
        "Total,Total,7",
        "Sum,rows,7",
        "A,Total,3\nB,Total,4",
    ] {
        read(format!("{star}{row}"), "").refused_with("line 5: ");
        read(format!("{star}{row}"), "").refused_with("stands for totals");
    }
    read(format!("{MATRIX}Total,5,6,5,4"), "").refused_with("line 6: \"Total\" is no site");
    for (rows, note) in [
        ("Total,A,5", "\"Total\" is read as a site"),
        ("A,Total,3\nB,Total,1", "\"Total\" is read as a site"),
        ("Yhteensä,kaikki,7", "line 5 is read as a demand, though it has the sum"),
    ] {
        assert!(read(format!("{star}{rows}"), "").exits(0).err.contains(note), "{rows}");
    }
}

#[test]
fn flags_choose_add_and_divide_the_amounts_exactly() {
    let units = |rows: &str, flags| {
        instance(format!("from,to,km,weight\n{rows}"), flags)["demands"][0][2].take()
    };
    assert_eq!(units("A,B,9,2.1", "--unit 0.3"), 7);
    assert_eq!(units("A,B,9,2.100000000000000089e+00", "--unit 0.3"), 7);
    assert_eq!(units("A,B,9,2.1000001", "--unit 0.3"), 8);
    assert_eq!(units("A,B,9,1e9", "--unit 1e6"), 1000);
    assert_eq!(units("A,B,9,1.200\nA,C,9,0.5", "--unit 0.1"), 12);
    assert_eq!(units("A,B,9,1\nA,B,9,1\nB,A,9,2", "--unit 2 --sum-repeats"), 1);
    assert_eq!(units("A,B,9,1", "--amount-column KM"), 9);
    assert_eq!(instance("from,to,weight,units\nA,B,9,2", "")["demands"], json!([[0, 1, 2]]));
    for (text, flags, cause) in [
        ("A,B,0.5", "", "with --unit"),
        ("A,B,1.200", "--unit 1", "may have decimals or thousands"),
        ("A,B,1\nA,B,1", "", "--sum-repeats adds them"),
        ("from,to,km\nA,B,1", "", "with --amount-column"),
        (LIST, "--amount-column km", "the header has no column \"km\""),
        (MATRIX, "--amount-column km", "--amount-column is for lists"),
        (LIST, "--unit 0", "--unit must be a number above 0"),
        (LIST, "--unit -1", "--unit must be a number above 0"),
        (LIST, "--sheet x", "--sheet is for workbooks"),
        (r#"{"n": 4, "c": 2}"#, "--unit 2", "--unit is for traffic tables"),
    ] {
        read(text, flags).refused_with(cause);
    }
}

#[test]
fn the_content_tells_the_format() {
    let numbered =
        "\t1\t2\t3\t4\t5\n1\t\t7\t\t\t\n2\t\t\t\t\t\n3\t\t\t\t\t\n4\t\t\t\t\t\n5\t\t\t\t\t";
    assert_eq!(instance(numbered, "")["demands"], json!([[0, 1, 7]]));
    for bytes in &ways_to_encode(&format!("\n {}", clean()))[..3] {
        assert_eq!(instance(bytes, ""), clean());
    }
}

#[test]
fn a_directed_routing_takes_a_row_one_way_and_a_triangle_both_ways() {
    let demands = |text| instance(text, "--routing shortest")["demands"].take();
    assert_eq!(demands(LIST), json!([[0, 1, 4], [1, 2, 2], [2, 3, 3], [3, 0, 1]]));
    assert_eq!(demands(",A,B\nA,0,3\nB,0,0"), json!([[0, 1, 3]]));
    assert_eq!(demands(",A,B\nA,0,3\nB,,0"), json!([[0, 1, 3], [1, 0, 3]]));
    for triangle in TRIANGLES {
        assert_eq!(demands(triangle), demands(MATRIX));
    }
}

#[test]
fn sites_gives_the_ring_order_and_may_add_idle_sites() {
    let ring = instance(LIST, "--sites 'cim, \"Hut, upper\",Åre,Dal,Bö'");
    assert_eq!(ring["names"], json!(["Cim", "Hut, upper", "Åre", "Dal", "Bö"]));
    assert_eq!(ring["demands"], json!([[0, 3, 3], [0, 4, 2], [2, 3, 1], [2, 4, 4]]));
    let shuffled = ",A,B,C\nC,1,0,0\nA,0,2,1\nB,2,0,0";
    assert_eq!(instance(shuffled, "--sites B,C,A")["demands"], json!([[0, 2, 2], [1, 2, 1]]));
    read(shuffled, "").refused_with("line 2: the rows are not in the order of the columns");
    read(LIST, "--sites Åre,Bö,Dal")
        .refused_with("line 3: the site \"Cim\" is missing from --sites");
    read(LIST, "--sites Åre,Bö,Åre").refused_with("--sites: the site \"Åre\" is named twice");
}

#[test]
fn whatever_is_assumed_or_left_out_is_said() {
    for (file, flags, note) in [
        (&b"from,to,amount,km\nA,B,1,70"[..], "--sites A,B", "the column \"km\" is not used"),
        (b"from,to,amount\nB,A,1", "", "that of first mention: \"B\", \"A\""),
        (b",A,B\nA,,1\nB,,", "--routing free", "each amount counts in both directions"),
        (b"from,to,amount\nA,B,1", "--sites A,B --routing free", "no pair has a way back"),
        (b",A,B\nA,0,1\nB,0,0", "--routing shortest", "no pair has a way back"),
        (b"from,to,amount\nA,B,1\nB,A,1", "--sites A,B", "count as one, not as two"),
        (b"from,to\nA,B", "--sites A,B", "each row is read as one request"),
        (b"u,v,amount\nu,w,1", "--sites u,w", "line 1 is read as a header, though \"u\" is a site"),
        (b",\xc5,B\n\xc5,,1\nB,1,", "", "read as Windows-1252"),
    ] {
        let run = read(file, flags).exits(0);
        assert!(run.err.contains(note) && run.err.lines().count() == 1, "{run:?}");
    }
    assert_eq!(read(MATRIX, "").err, "");
}

#[test]
fn amounts_are_exact_or_refused() {
    let list = |amount| format!("from;to;amount\nA;B;{amount}\n");
    for (amount, units) in [("+7", 7), ("1 200", 1200), ("1200,000", 1200), ("6E7", 60_000_000)] {
        assert_eq!(instance(list(amount), "")["demands"], json!([[0, 1, units]]));
    }
    for (amount, cause) in [
        ("-1", "is negative"),
        ("\u{2212}2", "is negative"),
        ("2,5", "is fractional"),
        ("1e-1", "is fractional"),
        ("4.0000000000000000001", "is fractional"),
        ("1.000", "may have decimals or thousands"),
        ("1,200", "may have decimals or thousands"),
        ("100000001", "is beyond the limit of 100000000"),
        ("1e999", "is beyond the limit of 100000000"),
        ("99999999999999999999999", "is beyond the limit of 100000000"),
        ("1 2", "is not a number"),
        ("NaN", "is not a number"),
        ("3 Gb", "is not a number"),
    ] {
        read(list(amount), "").refused_with(&format!("line 2: the amount \"{amount}\" {cause}"));
    }
}

#[test]
fn a_wrong_table_is_refused_with_its_line_and_cause() {
    for (text, cause) in [
        (" \n", "the file is empty"),
        ("\nsome words\n", "line 2: no header was found"),
        ("from,to,km\nA,B,1", "line 1: the header has no column \"amount\""),
        ("from,to,units,amount\nA,B,1,1", "line 1: the columns \"units\" and \"amount\" mean"),
        ("A,C,2\nfrom,to,amount\nA,B,1", "line 1: this looks like a demand"),
        ("from,to,amount\n", "there is no demand to carry"),
        ("from,to,amount\n\n\nA,B\n", "line 4: the row is ragged: expected 3 cells, found 2"),
        ("from,to,amount\r\n\r\nA,B,4,5", "line 3: the row is ragged: expected 3 cells, found 4"),
        ("from,to,amount\n\"A\n1\",B,1\nA,B,", "line 4: the amount is missing"),
        ("from,to,amount\nA,,1", "line 2: a site has no name"),
        ("from,to,amount\nA,A,1", "line 2: \"A\" has a demand to itself"),
        ("from,to,amount\nA,B,1\nA,B,1", "line 3: \"A\" to \"B\" is listed twice, first on line 2"),
        ("from,to,amount\nA,B,1\nB,A,2", "line 3: \"B\" to \"A\" is 2, but the way back is 1"),
        ("from,to,amount\nAy,B,1\nAY,C,2", "line 3: \"AY\" is nearly \"Ay\" of line 2"),
        ("from,to,amount\nAy,B,1\nAy.,C,2", "line 3: \"Ay.\" is nearly \"Ay\" of line 2"),
        ("from,to,amount\nA,B,1\nA,\"C,2\nB,C,1", "line 3: a quote is opened and never closed"),
        ("from,to,amount\nA,B\0,1", "line 2: the character U+0000 is not text"),
        (",A,B\nA,0,1\nB,2,0", "line 3: \"B\" to \"A\" is 2, but the way back is 1 on line 2"),
        (",A,B\nA,0,1\nB,0,0", "or leave one triangle wholly empty"),
        (",A,B,C\nA,,1,2\nB,1,,2\nC,,2,", "line 4: \"C\" to \"A\" is 0, but the way back is 2"),
        (",A,B,a\nA,0,1,1\nB,1,0,1", "line 1: the site \"a\" is named twice"),
        (",A,B\nA,0,1\nB,1,0\nA,0,1", "line 4: the site \"A\" is named twice, first on line 2"),
        (",A,B\nA,0,1\nC,1,0", "line 3: \"C\" is not in the header on line 1"),
        (",A,B\nA,0,1\n,1,0", "line 3: the row has no site's name"),
        (",A,B,C\nA,0,1,1\nB,1,0,1", "line 1: the site \"C\" has a column but no row"),
        (",A,B,C\nA,0,1,1\nB,1,0\nC,1,0,0", "line 3: the row is ragged: expected 4 cells, found 3"),
        (",A,B\nA,0,1,1\nB,1,0", "line 2: the row is ragged: expected 3 cells, found 4"),
        (",A,B\nA,0,1\nB,1,5", "line 3: \"B\" has a demand to itself"),
        (",A,B\nA,0,0.5\nB,1,0", "line 2: under \"B\", the amount \"0.5\" is fractional"),
        (",A,B,Total\nA,,1,1\nB,1,,1\nTotal,1,1,", "line 1: \"Total\" is no site"),
        ("0,1,2,3\n1,0,4,4\n2,4,0,4\n3,4,4,0", "line 1: the first row and column may be"),
        ("1 2 2 2\n2 0 4 4\n2 4 0 4\n2 4 4 0", "line 1: \"0\" has a demand to itself"),
        ("3 2\n0 1\n1 2", "line 1: this may be an edge, or the numbers of nodes and edges"),
        ("here,there\nA,B\nB,C", "no header was found"),
        ("1.0e+03 *\n0 1 2 2\n1 0 3 2\n2 3 0 2\n2 2 2 0", "no header was found"),
        (",A,B\nA,0,NaN\nB,1,0", "line 2: under \"B\", the amount \"NaN\" is not a number"),
        ("PK\u{3}\u{4}", "this is a workbook"),
    ] {
        read(text, "").refused_with(cause);
    }
    read(b"from,to,amount\n\xe9,B,1\n\xc3\xa9,C,1", "").refused_with("line 2: the text is neither");
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", MATRIX);
    sandbox.run("solve t.csv").refused_with("add -c C");
}

#[test]
fn the_limits_are_kept() {
    let star =
        |sites| format!("from,to,amount\n{}", (1..sites).map(|v| format!("s0,s{v},1")).join("\n"));
    assert_eq!(instance(star(1000), "")["n"], 1000);
    read(star(1001), "").refused_with("line 1001: \"s1000\" is beyond the limit of 1000 sites");
    read(",s".repeat(5000), "").refused_with("line 1: the table is beyond the limit of 1000 sites");
    read(vec![b','; 17 << 20], "").refused_with("beyond the limit of 16 MB");
}

#[test]
fn the_examples_get_checked_designs() {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("instances"), ".");
    for (line, verdict) in [
        ("valley-matrix.csv -c 8", "optimal. A checked design has 8 ADMs"),
        ("studio-list.csv -c 4 --routing shortest", "optimal. A checked design has 14 ADMs"),
        ("metro-30.csv -c 16 --threads 1 --effort 0.05", "The gap is"),
    ] {
        sandbox.ok(&format!("solve {line} -o result.json")).prints(verdict);
        sandbox.ok("verify result.json");
    }
    let far_above_counting = "decide metro-30.csv -c 16 --max-adms 48 --threads 1 --effort 2";
    sandbox.run(far_above_counting).exits(20).prints("not certified");
}

#[test]
fn the_totals_of_a_small_matrix_are_known_by_their_short_headings_too() {
    for word in ["Σ", "∑", "Tot"] {
        let matrix = format!(",A,B,C,{word}\nA,0,1,2,3\nB,1,0,3,4\nC,2,3,0,5\n{word},3,4,5,\n");
        read(matrix, "").refused_with("stands for totals");
    }
}
