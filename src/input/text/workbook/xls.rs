//! A first pass over an .xls file. Its reader sets aside room for all that a sheet claims, and lays out the
//! whole rectangle of its filled cells. It does not tell their formats.

use std::io::{Cursor, Read};

use encoding_rs::{UTF_16LE, WINDOWS_1252};

use super::archive::SheetSurvey;
use super::layout::CELL_BYTES;
use super::look::Styles;
use super::{damaged, too_large};
use crate::input::InputOptions;

const END_OF_SHEET: u16 = 0x000a;
const BEGINNING: u16 = 0x0809;
const SHEET: u16 = 0x0085;
const FORMAT: u16 = 0x041e;
const STYLE: u16 = 0x00e0;
const RUN_OF_NUMBERS: u16 = 0x00bd;
const DIMENSIONS: u16 = 0x0200;
/// A formula, a run of numbers, three kinds of text, two kinds of number, and a truth value or an error.
const FILLED_CELLS: [u16; 8] = [0x0006, RUN_OF_NUMBERS, 0x00d6, 0x00fd, 0x0204, 0x0203, 0x027e, 0x0205];
/// Twice what the format allows, as some writers count one too far.
const MOST_CLAIMED_CELLS: u64 = 2 * 65_536 * 256;

pub fn survey(bytes: &[u8], options: &InputOptions) -> Result<Vec<SheetSurvey>, String> {
    // The reader is more lenient about the container, and has its own messages.
    let Some(stream) = workbook_stream(bytes) else { return Ok(Vec::new()) };
    check_size(&stream, options)?;
    let (mut styles, mut offsets, mut has_unicode) = (Styles::default(), Vec::new(), true);
    for (kind, data) in section(&stream) {
        match kind {
            BEGINNING => has_unicode = data[1] >= 6,
            FORMAT => styles.add_format(number(&data[..2]) as u16, &format_code(&data[2..], has_unicode)),
            STYLE => styles.add_style(number(&data[2..4]) as u16),
            SHEET => offsets.push(number(&data[..4]) as usize),
            _ => {}
        }
    }
    // Each sheet ends where the next begins, so that no record is read twice.
    let mut starts = offsets.clone();
    starts.sort_unstable();
    if starts.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(damaged("two sheets claim the same place"));
    }
    let own_records = |start: usize| {
        let end = starts.get(starts.partition_point(|&other| other <= start)).copied().unwrap_or(stream.len());
        stream.get(start..end).unwrap_or_default()
    };
    Ok(offsets.into_iter().map(|start| sheet(own_records(start), &styles)).collect())
}

/// The records of the workbook as a whole, or of one sheet, that hold anything of use here.
fn section(stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    records(stream).take_while(|(kind, _)| *kind != END_OF_SHEET).filter(|(_, data)| data.len() >= 6)
}

/// Behind its length, and since Excel 97 a flag for characters of two bytes.
fn format_code(data: &[u8], has_unicode: bool) -> String {
    let encoding = if has_unicode && data[2] & 1 == 1 { UTF_16LE } else { WINDOWS_1252 };
    encoding.decode_without_bom_handling(&data[if has_unicode { 3 } else { 1 }..]).0.into_owned()
}

fn sheet(stream: &[u8], styles: &Styles) -> SheetSurvey {
    let mut sheet = SheetSurvey::default();
    for (kind, data) in section(stream).filter(|(kind, _)| FILLED_CELLS.contains(kind)) {
        let cells = if kind == RUN_OF_NUMBERS { (data.len() - 6) / 6 } else { 1 };
        for (column, cell) in (number(&data[2..4]) as u32..).zip(data[4..].chunks(6).take(cells)) {
            styles.look(number(&cell[..2])).note((number(&data[..2]) as u32, column), &mut sheet.looks);
        }
    }
    sheet
}

fn check_size(stream: &[u8], options: &InputOptions) -> Result<(), String> {
    let (mut rows, mut columns, mut earlier_sheets) = (0, 0, 0);
    for (kind, data) in records(stream) {
        match kind {
            DIMENSIONS if !is_possible_extent(data) => return Err(damaged("a sheet claims an impossible size")),
            END_OF_SHEET => (rows, columns, earlier_sheets) = (0, 0, earlier_sheets + rows * columns),
            _ if FILLED_CELLS.contains(&kind) && data.len() >= 4 => {
                (rows, columns) = (rows.max(number(&data[..2]) + 1), columns.max(number(&data[2..4]) + 1));
            }
            _ => {}
        }
        if (earlier_sheets + rows * columns) * CELL_BYTES > options.max_bytes() {
            return Err(too_large(options));
        }
    }
    Ok(())
}

fn workbook_stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let stream = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).ok()?;
    let mut content = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut content).ok()?;
    Some(content)
}

/// Each record's kind and data.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (header, rest) = stream.split_at_checked(4)?;
        let data;
        (data, stream) = rest.split_at_checked(number(&header[2..]) as usize)?;
        Some((number(&header[..2]) as u16, data))
    })
}

fn is_possible_extent(data: &[u8]) -> bool {
    let row_bytes = if data.len() < 14 { 2 } else { 4 };
    let Some(data) = data.get(..2 * row_bytes + 4) else { return true };
    let (first_row, end_row) = (number(&data[..row_bytes]), number(&data[row_bytes..2 * row_bytes]));
    let end_column = number(&data[2 * row_bytes + 2..]);
    end_row * end_column == 0 || (first_row <= end_row && end_row * end_column <= MOST_CLAIMED_CELLS)
}

pub fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
