//! A sheet's filled cells as rows, and as text that messages can quote.

use std::collections::BTreeMap;

use calamine::Dimensions;

use super::too_large;
use crate::input::text::sheet::Sheet;
use crate::input::text::table::{Cell, Row};
use crate::input::{InputOptions, TextFile};

/// What a cell counts for against the input limit, besides its text.
pub const CELL_BYTES: u64 = 32;
/// Between the cells of a row, in a sheet's text.
pub const SEPARATOR: char = '│';

/// Where the lines and cells of a sheet's text stand in the sheet. Empty rows and columns are left out.
#[derive(Debug, Clone)]
pub struct SheetLayout {
    rows: Vec<u32>,
    columns: Vec<u32>,
}

impl SheetLayout {
    /// `line` counts from 0.
    pub fn row_number(&self, line: usize) -> usize {
        self.rows.get(line).map_or(1, |&row| row as usize + 1)
    }

    /// As in `C7`, for what follows `before` on its line.
    pub fn cell_name(&self, line: usize, before: &str) -> String {
        let mut column = self.columns.get(before.matches(SEPARATOR).count()).map_or(1, |&column| u64::from(column) + 1);
        let mut name = self.row_number(line).to_string();
        while column > 0 {
            name.insert(0, char::from(b'A' + ((column - 1) % 26) as u8));
            column = (column - 1) / 26;
        }
        name
    }
}

pub struct Cells {
    rows: BTreeMap<u32, Vec<(u32, Cell)>>,
    options: InputOptions,
    allowance: u64,
}

impl Cells {
    pub fn new(options: &InputOptions) -> Self {
        Self { rows: BTreeMap::new(), options: *options, allowance: options.max_bytes() }
    }

    /// A shared string is stored once and may fill every cell, so the archive's size says too little.
    fn spend(&mut self, bytes: u64) -> Result<(), String> {
        self.allowance = self.allowance.checked_sub(bytes).ok_or_else(|| too_large(&self.options))?;
        Ok(())
    }

    pub fn add(&mut self, (row, column): (u32, u32), value: Cell) -> Result<(), String> {
        self.spend(CELL_BYTES + value.text.len() as u64)?;
        self.rows.entry(row).or_default().push((column, value));
        Ok(())
    }

    /// A cell that is merged over several rows belongs to each.
    fn fill_down(&mut self, merged: &Dimensions) -> Result<(), String> {
        let (top, column) = merged.start;
        let value = self.rows.get(&top).and_then(|row| row.iter().find(|cell| cell.0 == column));
        let Some((_, value)) = value.filter(|_| top < merged.end.0).cloned() else { return Ok(()) };
        let below: Vec<u32> = self.rows.range(top + 1..=merged.end.0).map(|(&row, _)| row).collect();
        below.into_iter().try_for_each(|row| self.add((row, column), value.clone()))
    }

    pub fn into_sheet(mut self, name: String, merged: &[Dimensions]) -> Result<Sheet, String> {
        merged.iter().try_for_each(|merged| self.fill_down(merged))?;
        let mut columns: Vec<u32> = self.rows.values().flatten().map(|cell| cell.0).collect();
        let filled = columns.len();
        columns.sort_unstable();
        columns.dedup();
        let width = |row: &Vec<(u32, Cell)>| {
            row.iter().map(|cell| cell.0).max().map_or(0, |last| columns.partition_point(|&column| column <= last))
        };
        let blanks = self.rows.values().map(width).sum::<usize>().saturating_sub(filled);
        self.spend(blanks as u64 * CELL_BYTES)?;
        let row_numbers = self.rows.keys().copied().collect();
        let mut text = String::new();
        let rows = self.rows.into_values().map(|row| lay_out(width(&row), row, &columns, &mut text)).collect();
        let layout = Some(SheetLayout { rows: row_numbers, columns });
        Ok(Sheet { file: TextFile { name, text, note: None, layout }.into(), rows: Some(rows) })
    }
}

/// Adds the row to `text`, as one line.
fn lay_out(width: usize, filled: Vec<(u32, Cell)>, columns: &[u32], text: &mut String) -> Row {
    let mut row = vec![Cell::of_text("", 0..0); width];
    for (column, cell) in filled {
        row[columns.partition_point(|&other| other < column)] = cell;
    }
    for (position, cell) in row.iter_mut().enumerate() {
        if position > 0 {
            text.extend([' ', SEPARATOR, ' ']);
        }
        let start = text.len();
        text.extend(cell.text.chars().map(|c| if c == SEPARATOR || c == '\n' { '|' } else { c }));
        cell.span = start..text.len();
    }
    text.push('\n');
    row
}
