//! Workbooks: xlsx, ods and flat ods. One of their sheets is read as CSV would be.

mod archive;
mod budget;
mod cell;
mod choice;
mod ods;
mod sheet;
mod xlsx;

use self::archive::Archive;
use self::budget::Budget;
use super::foreign;
use super::xml::root_name;
use crate::io::traffic::{ReadRules, TrafficTable};
use crate::model::{Result, bad_input};

pub(super) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(super) fn parse_archive(bytes: &[u8], rules: &ReadRules) -> Result<TrafficTable> {
    let (mut archive, mut budget) = (Archive::open(bytes)?, Budget::new());
    let sheets = if archive.has(ods::CONTENT) {
        ods::sheets_in(&mut archive, rules, &mut budget)?
    } else if let Some(main_part) = xlsx::main_part(&mut archive)? {
        xlsx::sheets(&mut archive, &main_part, rules, &mut budget)?
    } else {
        foreign::refuse_members(archive.names())?;
        bad_input!("the file is a zip archive, but no xlsx or ods workbook: unpack it first");
    };
    choice::read_one(sheets, rules, &mut budget)
}

pub(super) fn is_flat(text: &str) -> bool {
    root_name(text).is_some_and(|name| name == "document") && text.contains("opendocument")
}

pub(super) fn parse_flat(text: &str, rules: &ReadRules) -> Result<TrafficTable> {
    let mut budget = Budget::new();
    let sheets = ods::sheets(&[text], rules, &mut budget)?;
    choice::read_one(sheets, rules, &mut budget)
}
