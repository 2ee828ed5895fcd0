//! A changeover matrix as a spreadsheet saves it.

use super::scope::{Reporter, Scope};
use super::syntax::{Matrix, MatrixRow, Word, WrittenSetup};
use crate::input::text::diagnostic::Fault;
use crate::input::text::duration::Duration;
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Row, Table};
use crate::plant::Plant;
use crate::plant::builder::Quantity;

pub fn parse(plant: &Plant, scope: &Scope, reporter: &mut Reporter<'_>) -> Option<Matrix> {
    let is_label = |cell: &Cell| scope.labels.get(&word(cell, scope).text).is_some();
    // The first cell is the corner, or in other rows their own label.
    let Some(table) =
        Table::parse(&reporter.file.text, |row: &Row| row[1..].iter().filter(|cell| is_label(cell)).count())
    else {
        let help = "the header has a corner cell and then technologies, products or families, separated by comma, semicolon or tab";
        reporter.error(Fault::new(&(0..0), "found no header with names from the plant").help(help));
        return None;
    };
    let labels_in = |&column: &usize| cells_of(&table, column).filter(|cell| is_label(cell)).count();
    let label_column = (0..table.header.len()).rev().max_by_key(labels_in).unwrap_or(0);
    if table.rows.is_empty() {
        reporter.error(Fault::new(&table.header[0].span, "the matrix has no rows below this header"));
        return None;
    }
    let headed: Vec<usize> =
        (0..table.header.len()).filter(|&column| column != label_column && !table.header[column].is_empty()).collect();
    // An unknown heading over setups is a misspelling, and over words alone it is a column of remarks.
    let (columns, remarks): (Vec<usize>, Vec<usize>) = headed
        .iter()
        .partition(|&&column| is_label(&table.header[column]) || cells_of(&table, column).any(looks_like_setup));
    for column in remarks {
        let fault = Fault::new(
            &table.header[column].span,
            "this column is ignored: it has no name from the plant, and no setups",
        );
        reporter.diagnostics.warning(reporter.file, fault);
    }
    let last_column = columns.last().copied().unwrap_or(0).max(label_column);
    let style = NumberStyle::of(columns.iter().flat_map(|&column| cells_of(&table, column)).map(Cell::bare))
        .expecting_commas(table.delimiter == b';');
    let headings: Vec<Word> = columns.iter().map(|&column| word(&table.header[column], scope)).collect();
    let mut rows = Vec::new();
    for row in &table.rows {
        let is_homeless = |&(column, cell): &(usize, &Cell)| {
            column != label_column && !cell.is_empty() && headed.binary_search(&column).is_err()
        };
        let Some(label) = row.get(label_column).filter(|label| !label.is_empty()) else {
            reporter.error(Fault::new(&row.get(label_column).unwrap_or(&row[0]).span, "this row has no label"));
            continue;
        };
        if let Some((_, cell)) = row.iter().enumerate().find(is_homeless) {
            let help = "the header needs a corner cell, and a decimal comma needs quotes or semicolons";
            reporter.error(Fault::new(&cell.span, "this cell has no label above it").help(help));
        } else if row.len() <= last_column && is_cut_short(row, &table, reporter.file.text.len()) {
            reporter.error(Fault::new(&label.span, "the file ends in the middle of this row").help("was it cut off?"));
        } else {
            let cells = columns.iter().map(|&column| {
                let cell = row.get(column)?;
                changeover(cell, style).map_err(|message| reporter.error(Fault::new(&cell.span, message))).ok()?
            });
            let parsed = MatrixRow { label: word(label, scope), cells: cells.collect() };
            if row.get(last_column).is_none_or(Cell::is_empty) && fills_own_column(&parsed, &headings, plant, scope) {
                let fault = Fault::new(&label.span, "this row ends early and has a setup from a technology to itself");
                let help = "if it leaves out the diagonal, its setups are under the wrong labels; put `-` there";
                reporter.diagnostics.warning(reporter.file, fault.help(help));
            }
            rows.push(parsed);
        }
    }
    Some(Matrix { columns: headings, rows })
}

/// Whether the row of a single technology has a changeover on the diagonal, where it means nothing.
fn fills_own_column(row: &MatrixRow, headings: &[Word], plant: &Plant, scope: &Scope) -> bool {
    let label = scope.labels.get(&row.label.text).filter(|&label| scope.techs(label, plant).len() == 1);
    let own = label.and_then(|label| headings.iter().position(|word| scope.labels.get(&word.text) == Some(label)));
    own.and_then(|column| row.cells[column]).is_some_and(|setup| setup != WrittenSetup::Takes(Duration::plain(0.0)))
}

fn cells_of(table: &Table, column: usize) -> impl Iterator<Item = &Cell> {
    table.rows.iter().filter_map(move |row| row.get(column))
}

fn looks_like_setup(cell: &Cell) -> bool {
    let has_only_digits =
        cell.bare().contains(|c: char| c.is_ascii_digit()) && !cell.bare().contains(char::is_alphabetic);
    has_only_digits || matches!(changeover(cell, NumberStyle::default()), Ok(Some(_)))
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

fn changeover(cell: &Cell, style: NumberStyle) -> Result<Option<WrittenSetup>, String> {
    match cell.bare().to_lowercase().as_str() {
        "" | "-" | "–" | "—" => Ok(None),
        // The second x is Cyrillic.
        "x" | "х" | "×" | "forbidden" => Ok(Some(WrittenSetup::Forbidden)),
        _ => style
            .parse(cell.bare())
            .and_then(|time| Quantity::Setup.check(time))
            .map(|time| Some(WrittenSetup::Takes(Duration::plain(time)))),
    }
}
