//! A changeover matrix as a spreadsheet saves it.

use super::scope::{Reporter, Scope};
use super::syntax::{Matrix, MatrixRow, Quantity, Word};
use crate::input::diagnostic::Fault;
use crate::input::number::NumberStyle;
use crate::input::table::{Cell, Row, Table};
use crate::plant::Changeover;

pub fn parse(scope: &Scope, reporter: &mut Reporter<'_>) -> Option<Matrix> {
    let is_label = |cell: &Cell| scope.labels.get(&word(cell, scope).text).is_some();
    // The first cell is the corner, or in other rows their own label.
    let Some(table) =
        Table::parse(&reporter.file.text, |row: &Row| row[1..].iter().filter(|cell| is_label(cell)).count())
    else {
        let help = "the header has a corner cell and then technologies, products or families, separated by comma, semicolon or tab";
        reporter.error(Fault::new(&(0..0), "found no header with names from the plant").help(help));
        return None;
    };
    let first_filled = |row: &Row| row.iter().position(|cell| !cell.is_empty());
    let Some(label_column) = table.rows.iter().filter_map(first_filled).min() else {
        reporter.error(Fault::new(&table.header[0].span, "the matrix has no rows below this header"));
        return None;
    };
    let columns: Vec<usize> =
        (label_column + 1..table.header.len()).filter(|&column| !table.header[column].is_empty()).collect();
    let last_column = columns.last().copied().unwrap_or(label_column);
    let style = NumberStyle::of(table.rows.iter().flat_map(|row| &row[label_column + 1..]).map(Cell::bare));
    let mut rows = Vec::new();
    for row in &table.rows {
        let label = &row[label_column];
        let is_homeless =
            |&(column, cell): &(usize, &Cell)| !cell.is_empty() && columns.binary_search(&column).is_err();
        if let Some((_, cell)) = row.iter().enumerate().skip(label_column + 1).find(is_homeless) {
            let help = "the header needs a corner cell, and a decimal comma needs quotes or semicolons";
            reporter.error(Fault::new(&cell.span, "this cell has no label above it").help(help));
        } else if label.is_empty() {
            reporter.error(Fault::new(&label.span, "this row has no label"));
        } else if row.len() <= last_column && is_cut_short(row, &table, reporter.file.text.len()) {
            reporter.error(Fault::new(&label.span, "the file ends in the middle of this row").help("was it cut off?"));
        } else {
            let cells = columns.iter().map(|&column| {
                let cell = row.get(column)?;
                changeover(cell, style).map_err(|message| reporter.error(Fault::new(&cell.span, message))).ok()?
            });
            rows.push(MatrixRow { label: word(label, scope), cells: cells.collect() });
        }
    }
    Some(Matrix { columns: columns.iter().map(|&column| word(&table.header[column], scope)).collect(), rows })
}

/// Some programs leave out empty cells at the end of a row, but then they end its line.
fn is_cut_short(row: &Row, table: &Table, file_length: usize) -> bool {
    let only_the_diagonal_is_missing = row.len() + 1 == table.header.len();
    row.last().is_some_and(|cell| cell.span.end == file_length) && !only_the_diagonal_is_missing
}

fn word(cell: &Cell, scope: &Scope) -> Word {
    let is_exact = scope.labels.get_exact(&cell.text).is_some();
    Word { text: if is_exact { cell.text.clone() } else { cell.bare().into() }, span: cell.span.clone() }
}

fn changeover(cell: &Cell, style: NumberStyle) -> Result<Option<Changeover>, String> {
    match cell.bare().to_lowercase().as_str() {
        "" | "-" | "–" | "—" => Ok(None),
        // The second x is Cyrillic.
        "x" | "х" | "×" | "forbidden" => Ok(Some(Changeover::Forbidden)),
        _ => style
            .parse(cell.bare())
            .and_then(|time| Quantity::Setup.check(time))
            .map(|time| Some(Changeover::Takes(time))),
    }
}
