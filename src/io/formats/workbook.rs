//! An xlsx workbook. Its one sheet with a table is read as CSV would be, and a row is a line.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use itertools::Itertools;

use super::delimited;
use crate::io::text::{at_line, excerpt};
use crate::io::traffic::rows::{self, Row};
use crate::io::traffic::{Rules, TrafficTable, from_rows, header_fault};
use crate::model::{Error, Result, bad_input};

/// A full matrix at the limit on sites takes under half of this.
const MAX_UNPACKED_MEGABYTES: u64 = 128;
/// With the empty ones to the left of others.
const MAX_CELLS: usize = 8_000_000;
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_recognised(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_EXCEL)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("this is a workbook or an archive, but no readable xlsx ({cause})"))
}

pub(super) fn parse(bytes: &[u8], rules: &Rules) -> Result<TrafficTable> {
    if bytes.starts_with(OLD_EXCEL) {
        return Err(unreadable("an xls file, or one with a password: save it as xlsx or CSV"));
    }
    require_modest_size(bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = workbook.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet);
    let names = sheets.map(|sheet| sheet.name.clone()).collect_vec();
    let listed = |names: &[String]| names.iter().map(|name| excerpt(name)).join(", ");
    let name = match (&rules.sheet, &names[..]) {
        (Some(name), _) if names.contains(name) => name.clone(),
        (None, [only]) => only.clone(),
        (Some(name), _) => {
            bad_input!("there is no sheet {}, only {}", excerpt(name), listed(&names))
        }
        (None, _) => {
            // A sheet with a fault may well be the one that is meant.
            let is_table = |rows: Vec<Row>| {
                header_fault(&rows, rules).is_some() || from_rows(rows, rules).is_some()
            };
            let tables =
                names.iter().filter(|name| rows_of(&mut workbook, name).map_or(true, is_table));
            match tables.exactly_one() {
                Ok(name) => name.clone(),
                Err(_) => bad_input!("choose a sheet with --sheet: {}", listed(&names)),
            }
        }
    };
    let place = format!("sheet {}", excerpt(&name));
    let table = rows_of(&mut workbook, &name).and_then(|rows| delimited::required(rows, rules));
    let table = table.map_err(|fault| fault.within(&place))?;
    let is_chosen = names.len() > 1 && rules.sheet.is_none();
    Ok(if is_chosen { table.with_note(format!("only {place} holds a table")) } else { table })
}

/// The sizes that an archive states need not be true, so it is unpacked to find out.
fn require_modest_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut left = MAX_UNPACKED_MEGABYTES << 20;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(unreadable)?;
        left -= io::copy(&mut file.take(left), &mut io::sink()).map_err(unreadable)?;
        if left == 0 {
            bad_input!("unpacked, the workbook is beyond the limit of {MAX_UNPACKED_MEGABYTES} MB");
        }
    }
    Ok(())
}

fn rows_of(workbook: &mut Workbook<'_>, sheet: &str) -> Result<Vec<Row>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let mut cells = BTreeMap::new();
    while let Some(cell) = reader.next_cell_with_formula().map_err(unreadable)? {
        let (line, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        match (text_of(cell.value), cell.formula) {
            (Some(text), _) => drop(cells.insert((line, column), text)),
            (None, None) => {}
            (None, Some(_)) => {
                return Err(at_line(line)("a formula has no value: open the workbook and save it"));
            }
        }
    }
    let columns = cells.keys().map(|&(_, column)| column).minmax().into_option();
    let (left, right) = columns.unwrap_or_default();
    let lines = cells.keys().map(|&(line, _)| line).dedup().collect_vec();
    if lines.len().saturating_mul(right - left + 1) > MAX_CELLS {
        bad_input!("the sheet is beyond the limit of {MAX_CELLS} cells");
    }
    rows::gather(lines.into_iter().map(|line| {
        let cell = |column| cells.get(&(line, column)).map_or("", String::as_str);
        Ok(Row::new(line, (left..=right).map(cell)))
    }))
}

fn text_of(value: DataRef<'_>) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            // A spreadsheet shows 15 digits: beyond them, 0.1 + 0.2 is not 0.3.
            let shown = format!("{number:.14e}").parse().unwrap_or(number).to_string();
            // With a fourth decimal, the point cannot be taken for a mark between thousands.
            let has_three = shown.split_once('.').is_some_and(|(_, rest)| rest.len() == 3);
            if has_three { shown + "0" } else { shown }
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        DataRef::SharedString(text) => text.to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(_) => "a date".to_owned(),
        DataRef::Error(calamine::CellErrorType::NA) => "N/A".to_owned(),
        DataRef::Error(error) => format!("the error {error}"),
    })
}
