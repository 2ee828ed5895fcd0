//! Where a matrix stands in its sheet: its header, its labels and its setups.

use std::collections::HashSet;

use super::labels::{self, Meaning};
use super::{Verdict, verdict};
use crate::input::resolve::Declared;
use crate::input::tables::fields::{self, Field};
use crate::input::tables::heading::{Heading, words};
use crate::input::tables::{OpenTable, columns, filter, strangers};
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Row, Table};
use crate::wording::excerpt;

/// Positions of columns.
pub struct Shape {
    labels: usize,
    pub machines: Option<usize>,
    /// In order.
    pub setups: Vec<usize>,
}

/// `None` after a fault.
pub fn find(source: &OpenTable, declared: &Declared, reporter: &mut Reporter) -> Option<(Table, Shape)> {
    // The first cell is the corner, or in other rows their own label.
    let found = source.find_header(|row: &Row| distinct_labels(row[1..].iter(), declared));
    let no_header = || Fault::new(&source.start(), "found no header with names from the plant");
    let mut table = reporter.ok(found.ok_or_else(|| no_header().help(fields::needs(source.line.kind))))?;
    if table.rows.is_empty() {
        reporter.error(Fault::new(&table.header[0].span, "the matrix has no rows below this header"));
        return None;
    }
    let filtered = reporter.ok(filter::apply(&mut table, source, &mut Vec::new()))?;
    let labels =
        (0..table.header.len()).rev().max_by_key(|&at| distinct_labels(table.column(at), declared)).unwrap_or(0);
    take_second_corner(&mut table, labels, declared);
    let machines = reporter.ok(machine_column(&table, labels, source, declared))?;
    let is_other = |at: &usize| *at != labels && Some(*at) != machines && !filtered.contains(at);
    let mut setups = Vec::new();
    for position in (0..table.header.len()).filter(is_other).filter(|&at| !table.header[at].is_empty()) {
        let heading = &table.header[position];
        let is_label = labels::meaning(heading, declared).is_some();
        if !is_label && source.line.ignores(heading.bare()) {
            continue;
        } else if is_label || table.column(position).any(looks_like_setup) {
            setups.push(position);
        } else {
            let message = "this column is ignored: it has no name from the plant, and no setups";
            reporter.warning(Fault::new(&heading.span, message));
        }
    }
    Some((table, Shape { labels, machines, setups }))
}

fn distinct_labels<'a>(cells: impl Iterator<Item = &'a Cell>, declared: &Declared) -> usize {
    let mut seen = HashSet::new();
    cells.filter(|cell| seen.insert(cell.bare()) && labels::meaning(cell, declared).is_some()).count()
}

fn is_direction(cell: &Cell) -> bool {
    matches!(&words(cell.bare())[..], [word] | [word, _] if word == "from" || word == "to")
}

/// In a corner of two rows, the lower word heads the rows and the upper one the columns.
fn take_second_corner(table: &mut Table, labels: usize, declared: &Declared) {
    let filled: Vec<&Cell> = table.rows[0].iter().filter(|cell| !cell.is_empty()).collect();
    if let [lower] = filled[..]
        && is_direction(lower)
        && labels::meaning(lower, declared).is_none()
    {
        let corner = &mut table.header[labels];
        corner.text = format!("{} \\ {}", lower.bare(), corner.bare());
        table.rows.remove(0);
    }
}

fn machine_column(
    table: &Table,
    labels: usize,
    source: &OpenTable,
    declared: &Declared,
) -> Result<Option<usize>, Fault> {
    match &source.line.columns[..] {
        [] => {}
        [(field, names)] if Field::Machine.is_called(&field.text.to_lowercase()) => {
            return columns::named(&table.header, &names[0], source).map(Some);
        }
        [.., (field, _)] => {
            let help = "a list of changeovers needs the columns `from` and `to`";
            return Err(Fault::new(&field.span, "in a matrix, `with` can only name the `machine`").help(help));
        }
    }
    let fits =
        |cell: &Cell| Field::Machine.fits(&Heading::parse(cell.bare())) && labels::meaning(cell, declared).is_none();
    Ok((0..table.header.len()).find(|&position| position != labels && fits(&table.header[position])))
}

fn looks_like_setup(cell: &Cell) -> bool {
    let has_only_digits =
        cell.bare().contains(|c: char| c.is_ascii_digit()) && !cell.bare().contains(char::is_alphabetic);
    has_only_digits || verdict(cell, NumberStyle::default()).is_ok_and(|verdict| verdict != Verdict::Nothing)
}

impl Shape {
    pub fn corner<'a>(&self, table: &'a Table) -> &'a Cell {
        &table.header[self.labels]
    }

    /// The cells that speak of the whole matrix.
    pub fn caption<'a>(&self, table: &'a Table) -> impl Iterator<Item = &'a Cell> {
        table.title.iter().flatten().chain([self.corner(table)])
    }

    fn last(&self) -> usize {
        self.setups.last().map_or(self.labels, |&last| last.max(self.labels))
    }

    pub fn ends_early(&self, row: &Row) -> bool {
        row.get(self.last()).is_none_or(Cell::is_empty)
    }

    /// The row's label, if its cells stand where they should.
    pub fn check<'a>(&self, row: &'a Row, table: &Table, source: &OpenTable) -> Result<&'a Cell, Fault> {
        let Some(label) = row.get(self.labels).filter(|label| !label.is_empty()) else {
            return Err(Fault::new(&row.get(self.labels).unwrap_or(&row[0]).span, "this row has no label"));
        };
        let is_stray = |&(position, cell): &(usize, &Cell)| {
            let is_headed = position == self.labels || table.header.get(position).is_some_and(|cell| !cell.is_empty());
            // In a workbook no cell can slip, so words beside the matrix are remarks.
            let is_remark = is_direction(cell) || (source.sheet.file.layout.is_some() && !looks_like_setup(cell));
            !is_headed && !cell.is_empty() && !is_remark
        };
        if let Some((_, cell)) = row.iter().enumerate().find(is_stray) {
            let help = "the header needs a corner cell, and a decimal comma needs quotes or semicolons";
            return Err(Fault::new(&cell.span, "this cell has no label above it").help(help));
        }
        // Some programs leave out empty cells at the end of a row, but then they end its line.
        let only_the_diagonal_is_missing = row.len() + 1 == table.header.len();
        if row.len() <= self.last() && row[row.len() - 1].span.end == source.end() && !only_the_diagonal_is_missing {
            return Err(Fault::new(&label.span, "the file ends in the middle of this row").help("was it cut off?"));
        }
        Ok(label)
    }

    /// An unknown name on one axis only, where that axis lacks a similar name that the other has.
    pub fn misspellings(&self, table: &Table, declared: &Declared) -> Vec<Fault> {
        let columns: Vec<&Cell> = self.setups.iter().map(|&position| &table.header[position]).collect();
        let rows: Vec<&Cell> = table.column(self.labels).filter(|cell| !cell.is_empty()).collect();
        [(&rows, &columns), (&columns, &rows)]
            .into_iter()
            .filter_map(|(own, other)| misspelling(own, other, declared))
            .collect()
    }
}

fn misspelling(axis: &[&Cell], other: &[&Cell], declared: &Declared) -> Option<Fault> {
    const MOST_COMPARED: usize = 100;
    let meaning = |cell: &Cell| labels::meaning(cell, declared);
    let present: HashSet<Meaning> = axis.iter().filter_map(|cell| meaning(cell)).collect();
    let absent = other.iter().filter(|cell| meaning(cell).is_some_and(|meaning| !present.contains(&meaning)));
    let on_other_axis: HashSet<&str> = other.iter().map(|cell| cell.bare()).collect();
    let unknown: Vec<_> =
        axis.iter().filter(|cell| meaning(cell).is_none() && !on_other_axis.contains(cell.bare())).collect();
    absent.take(MOST_COMPARED).find_map(|known| {
        let cell = unknown.iter().find(|cell| strangers::is_close(cell.bare(), known.bare()))?;
        Some(labels::unknown(cell).help(format!("did you mean `{}`?", excerpt(known.bare()))))
    })
}
