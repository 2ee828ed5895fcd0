//! A first pass over an .ods file, for its size and for what its reader does not tell.

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::archive::SheetSurvey;
use super::layout::CELL_BYTES;
use super::look::Look;
use super::{damaged, too_large};
use crate::input::InputOptions;

/// How far the filled cells of a sheet reach. The reader lays out that whole rectangle.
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

/// The cell that is open. The file holds its text as it was shown.
struct Shown {
    kind: String,
    text: String,
}

/// Fails if the file is too large once its repeated rows and cells are laid out.
pub fn survey(content: &str, options: &InputOptions) -> Result<Vec<SheetSurvey>, String> {
    let mut reader = quick_xml::Reader::from_str(content);
    let (mut extent, mut size, mut sheets, mut cell) = (Extent::default(), 0u64, Vec::new(), None);
    loop {
        let more = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) if tag.name().as_ref() == "table:table-cell" => {
                cell = Shown::of(&tag);
                extent.enter(&tag, &mut sheets)
            }
            Event::Start(tag) | Event::Empty(tag) => extent.enter(&tag, &mut sheets),
            Event::Text(text) => {
                cell.iter_mut().for_each(|cell| cell.text.push_str(&text.xml10_content()));
                extent.repeated(text.len())
            }
            Event::End(tag) if tag.name().as_ref() == "office:annotation" => {
                cell.iter_mut().for_each(|cell| cell.text.clear());
                0
            }
            Event::End(tag) if tag.name().as_ref() == "table:table-cell" => {
                let look = cell.take().map(|cell| cell.look()).filter(|&look| look != Look::Plain);
                if let Some((look, sheet)) = look.zip(sheets.last_mut()).filter(|_| extent.is_in_filled_cell()) {
                    extent.places().for_each(|place| look.note(place, &mut sheet.looks));
                }
                0
            }
            Event::Eof => return Ok(sheets),
            _ => 0,
        };
        size = size.saturating_add(more);
        if size.saturating_add(extent.area()) > options.max_bytes() {
            return Err(too_large(options));
        }
    }
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.into_owned())
}

impl Shown {
    fn of(tag: &BytesStart<'_>) -> Option<Self> {
        let kind = attribute(tag, "office:value-type")?;
        Some(Self { kind: attribute(tag, "calcext:value-type").unwrap_or(kind), text: String::new() })
    }

    fn look(&self) -> Look {
        match self.kind.as_str() {
            "error" => Look::Error,
            "date" if self.text.contains(':') => Look::Time,
            "float" => Look::of_suffix(self.text.trim_start_matches(|c: char| !c.is_alphabetic() && c != '/')),
            _ => Look::Plain,
        }
    }
}

impl Extent {
    /// Returns the bytes that this tag adds.
    fn enter(&mut self, tag: &BytesStart<'_>, sheets: &mut Vec<SheetSurvey>) -> u64 {
        let count = |name| attribute(tag, name).and_then(|found| found.parse().ok()).unwrap_or(1u64);
        match tag.name().as_ref() {
            "table:table" => {
                sheets.push(SheetSurvey::default());
                return std::mem::take(self).area();
            }
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated");
                (self.row, self.column) = (self.row.saturating_add(self.row_repeats), 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                if let Some(sheet) = sheets.last_mut() {
                    sheet.merged.extend(self.spanning(count("table:number-rows-spanned")));
                }
                self.cell_repeats = count("table:number-columns-repeated");
                self.column = self.column.saturating_add(self.cell_repeats);
                if attribute(tag, "office:value-type").or_else(|| attribute(tag, "table:formula")).is_some() {
                    (self.last_row, self.last_column) = (self.row, self.last_column.max(self.column));
                }
            }
            "text:s" => return self.repeated(1).saturating_mul(count("text:c")),
            _ => {}
        }
        0
    }

    /// Those of the current cell and its repeats.
    fn places(&self) -> impl Iterator<Item = (u32, u32)> {
        let columns = self.column.saturating_sub(self.cell_repeats)..self.column;
        let rows = self.row - if columns.is_empty() { 0 } else { self.row_repeats }..self.row;
        rows.flat_map(move |row| columns.clone().map(move |column| (row as u32, column as u32)))
    }

    /// The cell that begins here, if it spans several rows.
    fn spanning(&self, rows: u64) -> Option<Dimensions> {
        let (top, column) = (u32::try_from(self.row.checked_sub(1)?).ok()?, u32::try_from(self.column).ok()?);
        let below = u32::try_from(rows.checked_sub(1)?).ok().filter(|&below| below > 0)?;
        Some(Dimensions { start: (top, column), end: (top.checked_add(below)?, column) })
    }

    fn is_in_filled_cell(&self) -> bool {
        self.row == self.last_row && self.column <= self.last_column
    }

    fn repeated(&self, bytes: usize) -> u64 {
        if self.is_in_filled_cell() {
            (bytes as u64).saturating_mul(self.row_repeats).saturating_mul(self.cell_repeats)
        } else {
            0
        }
    }

    fn area(&self) -> u64 {
        self.last_row.saturating_mul(self.last_column).saturating_mul(CELL_BYTES)
    }
}
