//! What a workbook shows and what its cells hold, in xlsx and in ods.

use itertools::Itertools;
use serde_json::json;

use super::{has_note, instance, read, twin, zipped};

const LIST: &str = "from,to,amount\nAsh,Oak,0\nAsh,Elm,3\nOak,Elm,2";
const SITES: &str = "site,height,hub,new\nAsh,1,yes,no\nOak,2,no,yes\nElm,3,no,no";
const UNKNOWN_HEADINGS: &str = "Start,End,Gbps\nAsh,Oak,1\nAsh,Elm,1\nAsh,Yew,1";

/// A sheet that can be written in either format. Its table is CSV that begins at B2, and a row or
/// a cell that begins with `!` is hidden, the cell with its column.
#[derive(Clone, Copy, Default)]
struct Sheet<'a> {
    name: &'a str,
    table: &'a str,
    /// xlsx's word for a sheet that is not visible.
    state: Option<&'a str>,
    /// The first and the last cell, each as its column and row.
    merged: &'a [[(char, u32); 2]],
}

fn sheet<'a>(name: &'a str, table: &'a str) -> Sheet<'a> {
    Sheet { name, table, ..Sheet::default() }
}

/// The attributes and the content of a cell, in xlsx and in ods. `=` is a formula and its value.
fn cell(text: &str) -> [(String, String); 2] {
    let typed = |kind: &str, value: &str| format!("o:value-type='{kind}' o:value='{value}'");
    let (xlsx, value, ods) = match text {
        "" => return Default::default(),
        "DATE" => ("s='1'", "47000", "o:value-type='date' o:date-value='2028-09-04'".into()),
        "HOURS" => ("s='2'", "1.25", "o:value-type='time' o:time-value='PT30H'".into()),
        "300%" => ("s='3'", "3", typed("percentage", "3")),
        "TRUE" => ("t='b'", "1", "o:value-type='boolean' o:boolean-value='true'".into()),
        "#NULL!" | "#N/A" => ("t='e'", text, "o:value-type='string' c:value-type='error'".into()),
        _ if text.parse::<f64>().is_ok() => ("", text, typed("float", text)),
        _ if text.starts_with('=') => {
            let ods = format!("t:formula='of:=1' {}", typed("float", &text[1..]));
            return [
                (String::new(), format!("<f>1</f><v>{}</v>", &text[1..])),
                (ods, String::new()),
            ];
        }
        _ => {
            let remark = "<o:annotation><x:p>a remark</x:p></o:annotation>";
            return [
                ("t='inlineStr'".into(), format!("<is><t>{text}</t></is>")),
                (
                    "o:value-type='string'".into(),
                    format!("{remark}<x:p><x:span>{text}</x:span></x:p>"),
                ),
            ];
        }
    };
    [(xlsx.into(), format!("<v>{value}</v>")), (ods, format!("<x:p>{text}</x:p>"))]
}

impl Sheet<'_> {
    /// The columns that are hidden, counted from 1.
    fn hidden_columns(&self) -> Vec<usize> {
        let marked =
            self.table.lines().flat_map(|line| line.split(',').positions(|it| it.starts_with('!')));
        marked.filter(|&at| at > 0).map(|at| at + 2).collect()
    }

    fn xlsx(&self) -> String {
        let hidden = |at| format!("<col min='{at}' max='{at}' hidden='1'/>");
        let mut xml = format!(
            "<cols>{}</cols><sheetData>",
            self.hidden_columns().into_iter().map(hidden).join("")
        );
        for (row, line) in (2..).zip(self.table.lines()) {
            xml += &format!("<row r='{row}' hidden='{}'>", line.starts_with('!'));
            for (column, text) in ('B'..).zip(line.split(',')) {
                let [(attributes, content), _] = cell(text.trim_start_matches('!'));
                xml += &format!("<c r='{column}{row}' {attributes}>{content}</c>");
            }
            xml += "</row>";
        }
        let range =
            |[(a, b), (c, d)]: &[(char, u32); 2]| format!("<mergeCell ref='{a}{b}:{c}{d}'/>");
        let merged = self.merged.iter().map(range).join("");
        format!("<worksheet>{xml}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
    }

    fn ods(&self) -> String {
        let mut xml = String::new();
        for column in 1..10 {
            let state =
                if self.hidden_columns().contains(&column) { "collapse" } else { "visible" };
            xml += &format!("<t:table-column t:visibility='{state}'/>");
        }
        xml += "<t:table-row/><t:table-row-group>";
        for (row, line) in (2..).zip(self.table.lines()) {
            let state = if line.starts_with('!') { "filter" } else { "visible" };
            xml += &format!("<t:table-row t:visibility='{state}'><t:table-cell/>");
            for (column, text) in ('B'..).zip(line.split(',')) {
                let [_, (mut attributes, content)] = cell(text.trim_start_matches('!'));
                let mut tag = "t:table-cell";
                for &[(left, top), (right, bottom)] in self.merged {
                    if (column, row) == (left, top) {
                        let (columns, rows) = ((left..=right).count(), bottom - top + 1);
                        attributes += &format!(
                            " t:number-columns-spanned='{columns}' t:number-rows-spanned='{rows}'"
                        );
                    } else if (left..=right).contains(&column) && (top..=bottom).contains(&row) {
                        tag = "t:covered-table-cell";
                    }
                }
                xml += &format!("<{tag} {attributes}>{content}</{tag}>");
            }
            xml += "<t:table-cell t:number-columns-repeated='16000'/></t:table-row>";
        }
        format!(
            "<t:table t:name='{}' t:style-name='{}'>{xml}</t:table-row-group>\
             <t:table-row t:number-rows-repeated='1048000' t:visibility='collapse'>\
             <t:table-cell t:number-columns-repeated='16384'/></t:table-row></t:table>",
            self.name,
            self.state.map_or("shown", |_| "unseen"),
        )
    }
}

/// The parts of an xlsx workbook.
fn xlsx(sheets: &[Sheet<'_>], is_calculated: bool) -> Vec<(String, String)> {
    let (mut parts, mut listed, mut related) = (Vec::new(), String::new(), String::new());
    for (index, sheet) in sheets.iter().enumerate() {
        parts.push((format!("xl/worksheets/{index}.xml"), sheet.xlsx()));
        let (name, state) = (sheet.name, sheet.state.unwrap_or("visible"));
        listed += &format!("<sheet name='{name}' state='{state}' r:id='s{index}'/>");
        related +=
            &reference(&format!("s{index}"), "worksheet", &format!("worksheets/{index}.xml"));
    }
    let calculation = format!("<calcPr fullCalcOnLoad='{}'/>", u8::from(!is_calculated));
    let formats = [0, 14, 46, 9].map(|id| format!("<xf numFmtId='{id}'/>")).concat();
    parts.extend(
        [
            ("_rels/.rels", references(&reference("w", "officeDocument", "xl/workbook.xml"))),
            ("xl/_rels/workbook.xml.rels", references(&related)),
            (
                "xl/workbook.xml",
                format!("<workbook><sheets>{listed}</sheets>{calculation}</workbook>"),
            ),
            ("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>")),
        ]
        .map(|(name, text)| (name.to_owned(), text)),
    );
    parts
}

fn reference(id: &str, kind: &str, target: &str) -> String {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    format!("<Relationship Id='{id}' Type='{kinds}/{kind}' Target='{target}'/>")
}

fn references(all: &str) -> String {
    format!("<Relationships>{all}</Relationships>")
}

/// A flat ods file. It does as the content of a packed one too.
fn ods(sheets: &[Sheet<'_>], is_calculated: bool) -> String {
    format!(
        "<o:document xmlns:o='urn:oasis:names:tc:opendocument:xmlns:office:1.0'>\
         <m:generator>{}</m:generator>\
         <s:style s:name='unseen'><s:table-properties t:display='false'/></s:style>\
         <o:spreadsheet>{}</o:spreadsheet></o:document>",
        if is_calculated { "LibreOffice" } else { "A script" },
        sheets.iter().map(Sheet::ods).join(""),
    )
}

fn saved(sheets: &[Sheet<'_>], is_calculated: bool) -> [Vec<u8>; 3] {
    let flat = ods(sheets, is_calculated);
    [zipped(&xlsx(sheets, is_calculated)), zipped(&[("content.xml", &flat)]), flat.into()]
}

#[derive(Clone, Copy)]
enum Expected<'a> {
    /// The traffic of the plain twin, with no note but that of the ring order.
    Twin,
    /// The same, and this note.
    Note(&'a str),
    Refusal(&'a str),
}
use Expected::{Note, Refusal, Twin};

#[track_caller]
fn check(files: impl IntoIterator<Item = Vec<u8>>, flags: &str, expected: Expected<'_>) {
    let flags = format!("-c 4 {flags}");
    for file in files {
        match expected {
            Refusal(cause) => read(file, &flags).refused_with(cause),
            Note(note) => {
                assert_eq!(instance(&file, &flags), twin());
                has_note(file, &flags, note);
            }
            Twin => {
                let run = read(file, &flags).exits(0);
                assert_eq!(run.json()["instance"], twin());
                assert!(run.err.lines().all(|line| line.contains("ring order")), "{run:?}");
            }
        }
    }
}

#[test]
fn a_workbook_is_read_from_its_one_table_or_from_the_named_sheet() {
    let table = ",Ash,Oak,Elm\nAsh,,0,=0.30000000000000004\nOak,,,0.125\nElm";
    let (about, may) = (sheet("About", "Made up"), sheet("May", table));
    check(
        saved(&[about, may], true),
        "--unit 0.1",
        Note("sheet \"May\" is read, and not \"About\""),
    );
    let two = saved(&[sheet("April", "from,to,amount\nA,B,1"), may], true);
    check(two.clone(), "--unit 0.1 --sheet May", Twin);
    check(two.clone(), "--unit 0.1", Refusal("choose a sheet with --sheet: \"April\", \"May\""));
    check(two.clone(), "--sheet June", Refusal("there is no sheet \"June\""));
    let [xlsx, ods, flat] = two.map(|file| file[..file.len() / 2].to_vec());
    check([xlsx, ods], "", Refusal("no readable xlsx"));
    check([flat], "", Refusal("XML"));
    let uncomputed = saved(&[sheet("May", &table.replace("0.30000000000000004", ""))], true);
    check(uncomputed, "--unit 0.1", Refusal("sheet \"May\": line 3: a formula has no value"));
}

#[test]
fn no_sheet_is_chosen_while_another_may_be_meant() {
    let (list, unknown) = (sheet("List", LIST), sheet("New", UNKNOWN_HEADINGS));
    let other_sites = sheet("New", "Start,End,Gbps\nP,Q,1\nQ,R,1\nR,S,1");
    for state in [Some("hidden"), Some("veryHidden")] {
        let hidden = Sheet { name: "Old", state, ..list };
        for (sheets, flags, expected) in [
            ([hidden, list], "", Note("sheet \"List\" is read, and not \"Old\" (hidden)")),
            ([hidden, unknown], "", Refusal("sheet \"New\": line 2: this is neither")),
            ([hidden, unknown], "--sheet Old", Note("sheet \"Old\" is hidden")),
            ([hidden, sheet("About", "Made up")], "", Note("sheet \"Old\" is hidden")),
        ] {
            check(saved(&sheets, true), flags, expected);
        }
    }
    for (other, flags, expected) in [
        (unknown, "", Refusal("sheet \"New\" looks like traffic too")),
        (other_sites, "", Refusal("sheet \"New\" looks like traffic too")),
        (sheet("Sites", SITES), "", Note("and not \"Sites\"")),
        (sheet("Blank", ""), "", Twin),
        (sheet("Blank", ""), "--sheet Blank", Refusal("sheet \"Blank\" is empty")),
    ] {
        check(saved(&[list, other], true), flags, expected);
    }
}

#[test]
fn a_cell_that_is_neither_text_nor_a_number_counts_only_where_it_is_not_used() {
    for (odd, what) in [
        ("DATE", "a date or a time"),
        ("HOURS", "a date or a time"),
        ("TRUE", "the truth value TRUE"),
        ("#NULL!", "the error #NULL!"),
    ] {
        for (table, address) in [
            ("from,to,amount\nAsh,Oak,?", "D3"),
            ("from,to,amount\n?,Oak,1", "B3"),
            (",Ash,Oak\nAsh,,?\nOak,,", "D3"),
            (",Ash,Oak,?\nAsh,,1,1\nOak,,,1\n?,,,", "E2"),
            ("Ash,Oak,?\n0,1,1\n1,0,1\n1,1,0", "D2"),
        ] {
            let files = saved(&[sheet("S", &table.replace('?', odd))], true);
            check(files, "", Refusal(&format!("{address} holds {what}")));
        }
        let aside = format!(
            "Plan,{odd}\n{}",
            LIST.replace("amount", "amount,due").replace('3', &format!("3,{odd}"))
        );
        check(saved(&[sheet("S", &aside)], true), "", Note("the column \"due\" is not used"));
    }
}

#[test]
fn what_is_hidden_or_shown_otherwise_is_said() {
    for (table, expected) in [
        (LIST.into(), Twin),
        (LIST.replace("\nAsh", "\n!Ash"), Note("hidden rows are read like the others: 3, 4")),
        (LIST.replace("amount", "!amount"), Note("hidden columns are read like the others: D")),
        (format!("{LIST}\n!,,,!"), Twin),
        (LIST.replace('3', "300%"), Note("50% is 0.5: D4")),
        (",Ash,Oak,Elm\nAsh,#N/A,0,3\nOak,,,2\nElm".into(), Twin),
        (LIST.replace("Oak,0", "#N/A,0"), Refusal("is a missing value")),
    ] {
        check(saved(&[sheet("S", &table)], true), "", expected);
    }
}

#[test]
fn a_formula_counts_only_if_it_may_have_been_calculated() {
    let (zero, both) = (LIST.replace('0', "=0"), LIST.replace('0', "=0").replace('3', "=3"));
    let aside = LIST.replace("amount", "amount,cost").replace('3', "3,=0").replace('2', "2,=");
    for (table, is_calculated, expected) in [
        (&zero, false, Refusal("the formula in D3 was never calculated")),
        (&zero, true, Note("every formula has the value 0")),
        (&both, false, Note("may not have been calculated: D3, D4")),
        (&both, true, Twin),
        (&aside, false, Note("the column \"cost\" is not used")),
    ] {
        check(saved(&[sheet("S", table)], is_calculated), "", expected);
    }
}

#[test]
fn a_merged_name_stands_for_each_row_but_a_merged_amount_is_refused() {
    let matrix = ",Ash,Oak,Elm\nAsh,,3,\nOak,,,2\nElm";
    let tall_row = LIST.replace("3\n", "3\n\n");
    let tall_cells = ['B', 'C', 'D'].map(|column| [(column, 4), (column, 5)]);
    for (table, merged, expected) in [
        (&*LIST.replace("Ash,Elm", ",Elm"), &[[('B', 3), ('B', 4)]][..], Twin),
        (&LIST.replace("Ash,Elm", "Covered,Elm"), &[[('B', 3), ('B', 4)]], Twin),
        (&format!("Title\n{LIST}"), &[[('B', 2), ('D', 2)]], Twin),
        (&tall_row, &tall_cells, Twin),
        (LIST, &[[('D', 4), ('D', 5)]], Refusal("the cells D4:D5 are merged")),
        (matrix, &[[('D', 3), ('E', 3)]], Refusal("the cells D3:E3 are merged")),
    ] {
        check(saved(&[Sheet { merged, ..sheet("S", table) }], true), "", expected);
    }
    let numbered =
        Sheet { merged: &[[('B', 3), ('B', 4)]], ..sheet("S", "from,to,amount\n1,2,4\n,3,5") };
    for file in saved(&[numbered], true) {
        assert_eq!(instance(file, "-c 4")["demands"], json!([[0, 1, 4], [0, 2, 5]]));
    }
}

#[test]
fn the_totals_row_of_a_table_is_refused_in_any_language() {
    let table = format!("{LIST}\nYhteensä,kaikki,=4");
    let mut parts = xlsx(&[sheet("S", &table)], true);
    let related = references(&reference("t", "table", "../tables/1.xml"));
    parts.push(("xl/worksheets/_rels/0.xml.rels".into(), related));
    parts.push(("xl/tables/1.xml".into(), "<table ref='B2:D6' totalsRowCount='1'/>".into()));
    let flat = ods(&[sheet("S", &table)], true).replace("of:=1", "of:=SUBTOTAL(109;[.D3:.D5])");
    check([zipped(&parts), flat.into()], "", Refusal("is in a table's row of totals"));
}

#[test]
fn the_repeats_of_ods_count_but_cannot_exhaust_memory() {
    let flat = ods(&[sheet("S", ",A,B,C\nA,,7\nB,,,1\nC")], true);
    let repeated = |count: &str| {
        flat.replace("o:value='7'", &format!("o:value='7' t:number-columns-repeated='{count}'"))
    };
    assert_eq!(
        instance(repeated("2"), "-c 4")["demands"],
        json!([[0, 1, 7], [0, 2, 7], [1, 2, 1]])
    );
    for (count, cause) in [
        ("1000000000000", "beyond the limit of 512 MB"),
        ("18446744073709551615", "has no possible number-columns-repeated"),
        ("-1", "has no whole number"),
    ] {
        read(repeated(count), "-c 4").refused_with(cause);
    }
    let far = flat.replacen(
        "<t:table-cell/>",
        "<t:table-cell t:number-columns-repeated='9999999999'/>",
        1,
    );
    read(far, "-c 4").refused_with("beyond the limit of 512 MB");
}
