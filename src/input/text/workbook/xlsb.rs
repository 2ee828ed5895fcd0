//! A first pass over an .xlsb file, for what its reader does not tell.

use std::collections::HashMap;

use calamine::Dimensions;
use encoding_rs::UTF_16LE;
use quick_xml::events::Event;

use super::archive::SheetSurvey;
use super::damaged;
use super::look::{Look, Styles};
use super::xls::number;

pub const WORKBOOK: &str = "xl/workbook.bin";

const ROW: u32 = 0x00;
/// A short number, a number, and a formula that gives one.
const NUMBERS: [u32; 3] = [0x02, 0x05, 0x09];
const FAILED_FORMULA: u32 = 0x0b;
const FORMAT: u32 = 0x2c;
const STYLE: u32 = 0x2f;
const SHEET: u32 = 0x9c;
const MERGED_CELLS: u32 = 0xb0;
const CELL_STYLES: u32 = 0x269;

/// `parts` are the archive's, by name.
pub fn survey(parts: &HashMap<String, Vec<u8>>) -> Result<Vec<SheetSurvey>, String> {
    let part = |name: &str| parts.get(name).map_or(&[][..], Vec::as_slice);
    // The reader sets aside room for all that a record claims.
    let is_cut = |name: &str| {
        let mut rest = part(name);
        while next_record(&mut rest).is_some() {}
        !rest.is_empty()
    };
    let targets = targets(&String::from_utf8_lossy(part("xl/_rels/workbook.bin.rels")));
    let sheets = records(part(WORKBOOK)).filter(|(kind, _)| *kind == SHEET);
    let sheets: Vec<&str> =
        sheets.filter_map(|(_, data)| Some(targets.get(&text(data.get(8..)?)?)?.as_str())).collect();
    if sheets.iter().chain(&[WORKBOOK, "xl/styles.bin", "xl/sharedStrings.bin"]).any(|name| is_cut(name)) {
        return Err(damaged("a part ends in the middle of a record"));
    }
    let styles = styles(part("xl/styles.bin"));
    Ok(sheets.into_iter().map(|name| sheet(part(name), &styles)).collect())
}

/// The parts' names, by the id of their relationship.
fn targets(relationships: &str) -> HashMap<String, String> {
    let mut reader = quick_xml::Reader::from_str(relationships);
    let events = std::iter::from_fn(|| reader.read_event().ok().filter(|event| *event != Event::Eof));
    let target = |event: Event<'_>| {
        let (Event::Start(tag) | Event::Empty(tag)) = event else { return None };
        let attribute = |name| Some(tag.try_get_attribute(name).ok()??.value.into_owned());
        Some((attribute("Id")?, format!("xl/{}", attribute("Target")?)))
    };
    events.filter_map(target).collect()
}

fn styles(part: &[u8]) -> Styles {
    let (mut styles, mut is_of_cells) = (Styles::default(), false);
    for (kind, data) in records(part).filter(|(_, data)| data.len() >= 4) {
        match kind {
            FORMAT => styles.add_format(number(&data[..2]) as u16, &text(&data[2..]).unwrap_or_default()),
            CELL_STYLES => is_of_cells = true,
            STYLE if is_of_cells => styles.add_style(number(&data[2..4]) as u16),
            _ => {}
        }
    }
    styles
}

fn sheet(part: &[u8], styles: &Styles) -> SheetSurvey {
    let (mut sheet, mut row) = (SheetSurvey::default(), 0);
    for (kind, data) in records(part).filter(|(_, data)| data.len() >= 8) {
        let word = |position: usize| data.get(4 * position..4 * position + 4).map_or(0, number) as u32;
        match kind {
            ROW => row = word(0),
            FAILED_FORMULA => Look::Error.note((row, word(0)), &mut sheet.looks),
            MERGED_CELLS => sheet.merged.push(Dimensions { start: (word(0), word(2)), end: (word(1), word(3)) }),
            _ if NUMBERS.contains(&kind) => styles.look(number(&data[4..7])).note((row, word(0)), &mut sheet.looks),
            _ => {}
        }
    }
    sheet
}

fn records(mut part: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || next_record(&mut part))
}

/// Takes a record's kind and data off `part`.
fn next_record<'a>(part: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    let (kind, rest) = short_number(part)?;
    let (length, rest) = short_number(rest)?;
    let data;
    (data, *part) = rest.split_at_checked(length as usize)?;
    Some((kind, data))
}

/// Seven bits in each byte. The eighth says that more follow.
fn short_number(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (own, rest) = bytes.split_at(bytes.iter().take(4).position(|byte| byte & 0x80 == 0)? + 1);
    Some((own.iter().rev().fold(0, |number, byte| number << 7 | u32::from(byte & 0x7f)), rest))
}

fn text(data: &[u8]) -> Option<String> {
    let (length, rest) = data.split_at_checked(4)?;
    Some(UTF_16LE.decode_without_bom_handling(rest.get(..usize::try_from(2 * number(length)).ok()?)?).0.into_owned())
}
