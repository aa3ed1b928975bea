//! The sheets of an xlsx workbook.
//!
//! calamine gives the values of cells. It does not tell what is hidden, which row holds a table's
//! totals, or whether formulas were calculated, so the workbook's XML is read for the rest.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx};

use super::archive::{Archive, unreadable};
use super::budget::Budget;
use super::cell::{Address, Range, SheetCell};
use super::sheet::Sheet;
use crate::io::formats::xml::{Element, Stream, XmlPiece};
use crate::io::traffic::ReadRules;
use crate::model::Result;

/// The parts of one kind that `part` refers to, by the ids of the references.
fn related(archive: &mut Archive<'_>, part: &str, kind: &str) -> Result<HashMap<String, String>> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |at| at + 1));
    let (list, mut found) = (format!("{folder}_rels/{file}.rels"), HashMap::new());
    if !archive.has(&list) {
        return Ok(found);
    }
    let document = archive.document(&list)?;
    for reference in document.below(document.root(), &["Relationship"]) {
        let field = |name| reference.attribute(name).unwrap_or_default();
        if field("Type").rsplit('/').next() == Some(kind) {
            found.insert(field("Id").to_owned(), resolved(folder, field("Target")));
        }
    }
    Ok(found)
}

fn resolved(folder: &str, target: &str) -> String {
    let start = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in start.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/")
}

/// The part that lists the sheets. `None` if the archive is no xlsx workbook.
pub(super) fn main_part(archive: &mut Archive<'_>) -> Result<Option<String>> {
    let main = related(archive, "", "officeDocument")?.into_values().min();
    let is_other = |part: &String| {
        part.ends_with(".bin") || part.starts_with("word/") || part.starts_with("ppt/")
    };
    Ok(main.filter(|part| !is_other(part)))
}

/// A sheet that the rules do not ask for is left empty.
pub(super) fn sheets(
    archive: &mut Archive<'_>,
    main_part: &str,
    rules: &ReadRules,
    budget: &mut Budget,
) -> Result<Vec<Sheet>> {
    archive.require_modest_size()?;
    let mut values = Xlsx::new(Cursor::new(archive.bytes)).map_err(unreadable)?;
    let workbook = archive.document(main_part)?;
    let may_be_stale = workbook
        .below(workbook.root(), &["calcPr"])
        .iter()
        .any(|it| it.flag("fullCalcOnLoad") == Some(true) || it.flag("calcOnSave") == Some(false));
    let (parts, mut sheets) = (related(archive, main_part, "worksheet")?, Vec::new());
    for entry in workbook.below(workbook.root(), &["sheets", "sheet"]) {
        // Charts and macros have sheets too.
        let Some(part) = entry.attribute("id").and_then(|id| parts.get(id)) else { continue };
        let mut sheet = Sheet {
            name: entry.exact_attributes("name").next().unwrap_or_default().to_owned(),
            is_hidden: entry.attribute("state").is_some_and(|state| state != "visible"),
            may_be_stale,
            ..Sheet::default()
        };
        if sheet.is_wanted(rules) {
            let formulas = read_layout(&archive.text(part)?, &mut sheet).map_err(unreadable)?;
            read_values(&mut values, &mut sheet, formulas, budget)?;
            for table in related(archive, part, "table")?.values() {
                let table = archive.document(table)?;
                if table.root().number("totalsRowCount")?.is_some_and(|count| count > 0) {
                    sheet.totals.push(range_of(table.root())?);
                }
            }
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

fn range_of(element: &Element) -> Result<Range> {
    Range::parse(element.needed("ref")?).ok_or_else(|| element.lacks("range of cells"))
}

/// Records what is hidden or merged, and returns the addresses of the formulas.
fn read_layout(text: &str, sheet: &mut Sheet) -> Result<HashSet<Address>> {
    let (mut stream, mut formulas) = (Stream::new(text), HashSet::new());
    // A row or a cell that does not state its place comes after the one before it.
    let (mut next_row, mut next) = (0, Address::default());
    while let Some(element) = stream.next_element()? {
        let index = |name| element.number(name).map(|it| it.map(|count| count.saturating_sub(1)));
        let is_hidden =
            |size| element.flag("hidden") == Some(true) || element.attribute(size) == Some("0");
        match &*element.name {
            "col" if is_hidden("width") => {
                let ends = index("min")?.zip(index("max")?);
                sheet.hidden_columns.extend(ends.map(|(min, max)| min..=max));
            }
            "row" => {
                next = Address { row: index("r")?.unwrap_or(next_row), column: 0 };
                next_row = next.row.saturating_add(1);
                sheet.hidden_rows.extend(is_hidden("ht").then_some(next.row..=next.row));
            }
            "c" => {
                let address = element.attribute("r").and_then(Address::parse).unwrap_or(next);
                next.column = address.column.saturating_add(1);
                stream.finish_element(|piece| {
                    if matches!(piece, XmlPiece::Open(child) if child.name == "f") {
                        formulas.insert(address);
                    }
                })?;
            }
            "mergeCell" => sheet.merged.push(range_of(&element)?),
            _ => {}
        }
    }
    Ok(formulas)
}

fn read_values(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    sheet: &mut Sheet,
    formulas: HashSet<Address>,
    budget: &mut Budget,
) -> Result<()> {
    let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(unreadable)?;
    while let Some((read, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        let (row, column) = read.get_position();
        let address = Address { row: row as usize, column: column as usize };
        let (is_formula, is_percentage) =
            (formulas.contains(&address), reader.styles().get(style).is_some_and(shows_percent));
        let cell = match read.get_value() {
            DataRef::Empty if is_formula => SheetCell::unset_formula(),
            DataRef::Empty => continue,
            DataRef::Int(number) => SheetCell::text(number.to_string()),
            DataRef::Float(number) => SheetCell::number(*number, is_percentage),
            DataRef::String(text) => SheetCell::text(text),
            DataRef::SharedString(text) => SheetCell::text(*text),
            DataRef::Bool(is_true) => SheetCell::truth(*is_true),
            DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => {
                SheetCell::date()
            }
            DataRef::Error(error) => SheetCell::error(&error.to_string()),
        };
        budget.spend_on_cells(1, &cell.text)?;
        sheet.cells.insert(address, SheetCell { is_formula, ..cell });
    }
    Ok(())
}

/// A sign in quotes or after a backslash is mere text, and does not scale the number.
fn shows_percent(style: &Style) -> bool {
    let Some(format) = &style.number_format else { return false };
    let mut unquoted = format.format_code.split('"').step_by(2);
    unquoted.any(|it| it.matches('%').count() > it.matches("\\%").count())
}
