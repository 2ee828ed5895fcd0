//! A first pass over a workbook's archive, which holds it to the input limit before it is parsed.

use std::io::{Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::layout::CELL_BYTES;
use super::{damaged, too_large, xls};
use crate::input::InputOptions;

#[derive(Debug, Clone, Copy, Default)]
pub enum Format {
    Xlsx,
    #[default]
    Xls,
    Ods,
}

/// A hint that is set needlessly only costs a pass over a sheet.
#[derive(Debug, Default)]
pub struct Survey {
    pub format: Format,
    pub has_formulas: bool,
    pub has_merged_cells: bool,
    pub asks_to_recompute: bool,
    /// For each sheet of an .ods file, whose reader does not tell them, the cells that span rows.
    pub merged: Vec<Vec<Dimensions>>,
}

pub fn survey(bytes: &[u8], options: &InputOptions) -> Result<Survey, String> {
    if !bytes.starts_with(b"PK") {
        return xls::check_size(bytes, options).map(|()| Survey::default());
    }
    let mut survey = Survey { format: Format::Xlsx, ..Survey::default() };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = options.max_bytes();
    for position in 0..archive.len() {
        let mut content = Vec::new();
        // The sizes that an archive claims for its parts may be false.
        let part = archive.by_index(position).map_err(damaged)?;
        part.take(allowance.saturating_add(1)).read_to_end(&mut content).map_err(damaged)?;
        allowance = allowance.checked_sub(content.len() as u64).ok_or_else(|| too_large(options))?;
        survey.take_in(&String::from_utf8_lossy(&content), options)?;
    }
    Ok(survey)
}

impl Survey {
    fn take_in(&mut self, part: &str, options: &InputOptions) -> Result<(), String> {
        self.has_formulas |= part.contains("</f>") || part.contains(":f>");
        self.has_merged_cells |= part.contains("mergeCell");
        self.asks_to_recompute |= part.contains("fullCalcOnLoad=\"1\"");
        if claimed_strings(part).is_some_and(|strings| strings > part.len() as u64) {
            return Err(damaged("it claims more strings than it holds"));
        }
        if part.contains("<office:spreadsheet") {
            self.format = Format::Ods;
            if expanded_size(part, &mut self.merged)? > options.max_bytes() {
                return Err(too_large(options));
            }
        }
        Ok(())
    }
}

/// The reader sets aside room for that many.
fn claimed_strings(part: &str) -> Option<u64> {
    part.split_once(" uniqueCount=")?.1.get(1..)?.split(['"', '\'']).next()?.parse().ok()
}

/// How far the filled cells of an .ods sheet reach. The reader lays out that whole rectangle.
#[derive(Default)]
struct Extent {
    /// Up to and including the current row and cell, with their repeats.
    row: u64,
    column: u64,
    row_repeats: u64,
    cell_repeats: u64,
    last_row: u64,
    last_column: u64,
}

/// The memory that an .ods file takes once its repeated rows and cells are laid out. Also finds its merged cells.
fn expanded_size(content: &str, merged: &mut Vec<Vec<Dimensions>>) -> Result<u64, String> {
    let mut reader = quick_xml::Reader::from_str(content);
    let (mut extent, mut size) = (Extent::default(), 0u64);
    loop {
        let more = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) | Event::Empty(tag) => extent.enter(&tag, merged),
            Event::Text(text) => extent.repeated(text.len()),
            Event::Eof => return Ok(size.saturating_add(extent.area())),
            _ => 0,
        };
        size = size.saturating_add(more);
    }
}

impl Extent {
    /// Returns the bytes that this tag adds.
    fn enter(&mut self, tag: &BytesStart<'_>, merged: &mut Vec<Vec<Dimensions>>) -> u64 {
        let attribute = |name| tag.try_get_attribute(name).ok().flatten();
        let count = |name| attribute(name).and_then(|found| found.value.parse().ok()).unwrap_or(1u64);
        match tag.name().as_ref() {
            "table:table" => {
                merged.push(Vec::new());
                return std::mem::take(self).area();
            }
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated");
                (self.row, self.column) = (self.row.saturating_add(self.row_repeats), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                if let Some(sheet) = merged.last_mut() {
                    sheet.extend(self.spanning(count("table:number-rows-spanned")));
                }
                self.cell_repeats = count("table:number-columns-repeated");
                self.column = self.column.saturating_add(self.cell_repeats);
                if attribute("office:value-type").or_else(|| attribute("table:formula")).is_some() {
                    (self.last_row, self.last_column) = (self.row, self.last_column.max(self.column));
                }
            }
            "text:s" => return self.repeated(1).saturating_mul(count("text:c")),
            _ => {}
        }
        0
    }

    /// The cell that begins here, if it spans several rows.
    fn spanning(&self, rows: u64) -> Option<Dimensions> {
        let (top, column) = (u32::try_from(self.row.checked_sub(1)?).ok()?, u32::try_from(self.column).ok()?);
        let below = u32::try_from(rows.checked_sub(1)?).ok().filter(|&below| below > 0)?;
        Some(Dimensions { start: (top, column), end: (top.checked_add(below)?, column) })
    }

    fn repeated(&self, bytes: usize) -> u64 {
        let is_in_filled_cell = self.row == self.last_row && self.column <= self.last_column;
        if is_in_filled_cell {
            (bytes as u64).saturating_mul(self.row_repeats).saturating_mul(self.cell_repeats)
        } else {
            0
        }
    }

    fn area(&self) -> u64 {
        self.last_row.saturating_mul(self.last_column).saturating_mul(CELL_BYTES)
    }
}
