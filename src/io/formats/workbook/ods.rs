//! The sheets of an OpenDocument spreadsheet.
//!
//! Its rows and cells have no addresses, but a count of how often each is repeated, and empty ones
//! fill the sheet to its edges. calamine does not tell which of them are hidden or merged.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use itertools::iproduct;

use super::archive::Archive;
use super::budget::Budget;
use super::cell::{Address, Range, SheetCell};
use super::sheet::Sheet;
use crate::io::formats::xml::{Element, Stream, XmlPiece};
use crate::io::traffic::ReadRules;
use crate::model::{Result, bad_input};

pub(super) const CONTENT: &str = "content.xml";
const META: &str = "meta.xml";
const MANIFEST: &str = "META-INF/manifest.xml";
/// A file that names one of these as its maker comes from a program that calculates formulas.
const SPREADSHEETS: [&str; 2] = ["Office", "Gnumeric"];
/// These may hold tables that are no sheets: the data of charts and links, and old versions.
const ASIDES: [&str; 3] = ["shapes", "dde-links", "tracked-changes"];

pub(super) fn sheets_in(
    archive: &mut Archive<'_>,
    rules: &ReadRules,
    budget: &mut Budget,
) -> Result<Vec<Sheet>> {
    if archive.has(MANIFEST) && archive.text(MANIFEST)?.contains("encryption-data") {
        bad_input!("the workbook has a password: save it without one");
    }
    match archive.has(META) {
        true => sheets(&[&archive.text(META)?, &archive.text(CONTENT)?], rules, budget),
        false => sheets(&[&archive.text(CONTENT)?], rules, budget),
    }
}

/// From the XML documents of a workbook. A sheet that the rules do not ask for is left empty.
pub(super) fn sheets(
    documents: &[&str],
    rules: &ReadRules,
    budget: &mut Budget,
) -> Result<Vec<Sheet>> {
    let (mut sheets, mut hiding_styles, mut style) = (Vec::new(), HashSet::new(), String::new());
    let (mut is_spreadsheet, mut may_be_stale) = (false, true);
    for mut stream in documents.iter().map(|text| Stream::new(text)) {
        while let Some(element) = stream.next_element()? {
            let name = || element.exact_attributes("name").next().unwrap_or_default().to_owned();
            match &*element.name {
                "generator" => {
                    let maker = text_within(&mut stream)?;
                    may_be_stale = !SPREADSHEETS.iter().any(|it| maker.contains(it));
                }
                "style" => style = name(),
                "table-properties" if element.flag("display") == Some(false) => {
                    hiding_styles.insert(style.clone());
                }
                "spreadsheet" => is_spreadsheet = true,
                "table" if is_spreadsheet => {
                    let own_style = element.attribute("style-name");
                    let is_hidden = own_style.is_some_and(|it| hiding_styles.contains(it));
                    let mut sheet =
                        Sheet { name: name(), is_hidden, may_be_stale, ..Sheet::default() };
                    match sheet.is_wanted(rules) {
                        true => read_table(&mut stream, &mut sheet, budget)?,
                        false => stream.finish_element(drop)?,
                    }
                    budget.spend(size_of::<Sheet>())?;
                    sheets.push(sheet);
                }
                aside if ASIDES.contains(&aside) => stream.finish_element(drop)?,
                _ => {}
            }
        }
    }
    if !is_spreadsheet {
        bad_input!("the file is an OpenDocument, but no spreadsheet: copy its table into one");
    }
    Ok(sheets)
}

/// The rows or columns from `first` on, as many as this attribute says.
fn extent(element: &Element, attribute: &str, first: usize) -> Result<RangeInclusive<usize>> {
    // pandas writes 0 for a cell that is merged in the other direction only.
    let count = element.number(attribute)?.unwrap_or(1).max(1);
    let end =
        first.checked_add(count).ok_or_else(|| element.lacks(&format!("possible {attribute}")))?;
    Ok(first..=end - 1)
}

fn read_table(stream: &mut Stream<'_>, sheet: &mut Sheet, budget: &mut Budget) -> Result<()> {
    // Rows and columns may lie in groups, and those in others.
    let (mut next, mut open) = (Address::default(), 1);
    while open > 0 {
        let Some(element) = stream.next_child()? else {
            open -= 1;
            continue;
        };
        let is_hidden = element.attribute("visibility").is_some_and(|it| it != "visible");
        match &*element.name {
            "table-column" => {
                let columns = extent(&element, "number-columns-repeated", next.column)?;
                next.column = columns.end() + 1;
                sheet.hidden_columns.extend(is_hidden.then_some(columns));
                stream.finish_element(drop)?;
            }
            "table-row" => {
                let rows = extent(&element, "number-rows-repeated", next.row)?;
                next.row = rows.end() + 1;
                read_row(stream, &rows, sheet, budget)?;
                sheet.hidden_rows.extend(is_hidden.then_some(rows));
            }
            aside if ASIDES.contains(&aside) => stream.finish_element(drop)?,
            _ => open += 1,
        }
    }
    Ok(())
}

fn read_row(
    stream: &mut Stream<'_>,
    rows: &RangeInclusive<usize>,
    sheet: &mut Sheet,
    budget: &mut Budget,
) -> Result<()> {
    let mut next_column = 0;
    while let Some(element) = stream.next_child()? {
        let columns = extent(&element, "number-columns-repeated", next_column)?;
        next_column = columns.end() + 1;
        let cell = read_cell(stream, &element)?;
        if element.name != "table-cell" || (cell.is_empty() && !cell.is_formula) {
            continue;
        }
        let count = rows.clone().count().saturating_mul(columns.clone().count());
        budget.spend_on_cells(count, &cell.text)?;
        // An ods file does not mark a table's row of totals, but that row has this function.
        let is_total = element.attribute("formula").is_some_and(|it| it.contains(":=SUBTOTAL("));
        for (row, column) in iproduct!(rows.clone(), columns) {
            let first = Address { row, column };
            let last = Address {
                row: *extent(&element, "number-rows-spanned", row)?.end(),
                column: *extent(&element, "number-columns-spanned", column)?.end(),
            };
            sheet.merged.extend((first != last).then_some(Range { first, last }));
            sheet.totals.extend(is_total.then_some(Range { first, last: first }));
            sheet.cells.insert(first, cell.clone());
        }
    }
    Ok(())
}

fn read_cell(stream: &mut Stream<'_>, element: &Element) -> Result<SheetCell> {
    let mut paragraphs = Vec::new();
    while let Some(child) = stream.next_child()? {
        // Comments and drawings lie in cells too, and have paragraphs of their own.
        let text = text_within(stream)?;
        paragraphs.extend((child.name == "p").then_some(text));
    }
    let (shown, is_formula) = (paragraphs.join("\n"), element.attribute("formula").is_some());
    let stored_text = element.attribute("string-value").filter(|text| !text.is_empty());
    let cell = match (element.attribute("value-type"), element.attribute("value")) {
        // LibreOffice says so in a second attribute of the same name.
        _ if element.exact_attributes("value-type").any(|kind| kind == "error") => {
            SheetCell::error(&shown)
        }
        // It also saves the truth values of an xlsx file as numbers.
        (Some("float"), Some(value)) if ["TRUE", "FALSE"].contains(&&*shown) => {
            SheetCell::truth(value != "0")
        }
        (Some(kind @ ("float" | "currency" | "percentage")), Some(value)) if !value.is_empty() => {
            let number = value.parse().map(|it| SheetCell::number(it, kind == "percentage"));
            number.unwrap_or_else(|_| SheetCell::text(value))
        }
        (Some("date" | "time"), _) => SheetCell::date(),
        (Some("boolean"), _) => SheetCell::truth(element.flag("boolean-value") == Some(true)),
        (Some("string") | None, _) if stored_text.is_some() || !paragraphs.is_empty() => {
            SheetCell::text(stored_text.unwrap_or(&shown))
        }
        _ if is_formula => SheetCell::unset_formula(),
        _ => SheetCell::text(shown),
    };
    Ok(SheetCell { is_formula, ..cell })
}

/// All the text up to the end of the open element.
fn text_within(stream: &mut Stream<'_>) -> Result<String> {
    let mut text = String::new();
    stream.finish_element(|piece| match piece {
        XmlPiece::Text(more) => text += &more,
        XmlPiece::Open(gap) if ["s", "tab", "line-break"].contains(&&*gap.name) => text.push(' '),
        _ => {}
    })?;
    Ok(text)
}
