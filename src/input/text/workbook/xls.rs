//! A first pass over an .xls file. Its reader sets aside room for all that a sheet claims, and lays out the
//! whole rectangle of its filled cells.

use std::io::{Cursor, Read};

use super::layout::CELL_BYTES;
use super::{damaged, too_large};
use crate::input::InputOptions;

const END_OF_SHEET: u16 = 0x000a;
const DIMENSIONS: u16 = 0x0200;
/// A formula, a run of numbers, three kinds of text, two kinds of number, and a truth value or an error.
const FILLED_CELLS: [u16; 8] = [0x0006, 0x00bd, 0x00d6, 0x00fd, 0x0204, 0x0203, 0x027e, 0x0205];
/// Twice what the format allows, as some writers count one too far.
const MOST_CLAIMED_CELLS: u64 = 2 * 65_536 * 256;

pub fn check_size(bytes: &[u8], options: &InputOptions) -> Result<(), String> {
    // The reader is more lenient about the container, and has its own messages.
    let Some(stream) = workbook_stream(bytes) else { return Ok(()) };
    let (mut rows, mut columns, mut earlier_sheets) = (0, 0, 0);
    for (kind, data) in records(&stream) {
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

fn number(little_endian: &[u8]) -> u64 {
    little_endian.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
