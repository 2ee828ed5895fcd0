//! The rows of a table that are no data: repeated headers, units and totals.

use super::OpenTable;
use super::fields::Field;
use super::heading::{self, Heading};
use super::record::Record;
use super::rows::{Records, filled};
use super::units::is_among;
use crate::input::text::diagnostic::Fault;
use crate::input::text::table::{Cell, Row, Table};
use crate::wording::count;

impl Records {
    pub fn drop_totals(&mut self) -> Option<String> {
        let rows = self.table.rows.len();
        let is_total: Vec<bool> =
            self.iter().enumerate().map(|(at, record)| self.is_total(record, at + 1 == rows)).collect();
        let mut flags = is_total.into_iter();
        self.table.rows.retain(|_| flags.next() == Some(false));
        let dropped = rows - self.table.rows.len();
        (dropped > 0).then(|| format!("skipped {} of totals", count(dropped, "row")))
    }

    fn is_total(&self, record: Record<'_>, is_last: bool) -> bool {
        let Some(label) = record.row.iter().find(|cell| !cell.is_empty()) else { return false };
        let names = self.leading().filter(|column| column.field.is_name());
        let others =
            names.filter_map(|column| filled(record.row, column.position)).filter(|cell| cell.span != label.span);
        if others.count() > 0 {
            return false;
        }
        let words = heading::words(label.bare());
        let says_total = |word: &String| is_among(word, "total totals subtotal sum average summe gesamt");
        let is_quoted = label.bare().starts_with('"');
        let is_only_word = words.len() == 1 || words.first().is_some_and(|word| word == "grand");
        let is_labelled = words.iter().any(says_total) && (is_only_word || record.raw(Field::Product).is_none());
        (is_labelled && !is_quoted) || (is_last && self.sums_volumes(record))
    }

    /// Whether a row without a product holds the sum of the volumes above it.
    fn sums_volumes(&self, last: Record<'_>) -> bool {
        let volume = |cell: &Cell| cell.number(self.style).ok();
        let (None, Some(own)) = (last.raw(Field::Product), last.raw(Field::Volume).and_then(volume)) else {
            return false;
        };
        let all: f64 = self.cells(Field::Volume).filter_map(volume).sum();
        last.raw(Field::Order).is_none() && (all - 2.0 * own).abs() <= 1e-9 * all
    }
}

/// A printed report has its header again on each page.
pub fn repeats(row: &Row, header: &Row) -> bool {
    row.len() == header.len() && row.iter().zip(header).all(|(cell, heading)| cell.text == heading.text)
}

/// Adds a row of units below the header to the headings.
pub fn take_units_row(table: &mut Table) {
    let Some(row) = table.rows.first() else { return };
    let has_unit = |cell: &Cell| {
        let heading = Heading::parse(cell.bare());
        let is_unit = heading.stem.is_empty() || heading.is_per_time();
        is_unit && (heading.unit.is_some() || heading.per.is_some()) && !cell.bare().eq_ignore_ascii_case("n/a")
    };
    let is_data = |cell: &Cell| cell.bare().starts_with(|c: char| c.is_ascii_digit()) && !has_unit(cell);
    let is_name_column = |heading: &Cell| {
        let heading = Heading::parse(heading.bare());
        [Field::Product, Field::Machine, Field::FromProduct].iter().any(|field| field.fits(&heading))
    };
    let holds_name = |(cell, heading): (&Cell, &Cell)| {
        let is_blank = cell.is_empty() || cell.text == heading.text || cell.bare().starts_with(['-', '(', '[']);
        is_name_column(heading) && !is_blank && !is_among(&cell.bare().to_lowercase(), "unit units text id code name")
    };
    if !row.iter().any(has_unit) || row.iter().any(is_data) || row.iter().zip(&table.header).any(holds_name) {
        return;
    }
    for (unit, heading) in table.rows.remove(0).iter().zip(&mut table.header) {
        if has_unit(unit) && unit.text != heading.text && !heading.is_empty() {
            heading.text = format!("{} ({})", heading.bare(), unit.bare().trim_matches(['(', ')', '[', ']']));
        }
    }
}

/// In CSV, a row that is too long has its cells under the wrong headings.
pub fn check_widths(table: &Table, source: &OpenTable) -> Vec<Fault> {
    let mut faults = Vec::new();
    if source.sheet.file.layout.is_some() {
        return faults;
    }
    let headed = table.header.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    for row in table.rows.iter().filter(|row| row.len() > table.header.len()) {
        if let Some(extra) = row[headed..].iter().find(|cell| !cell.is_empty()) {
            let help = "a cell with a comma in it, such as a decimal comma, needs quotes";
            faults.push(Fault::new(&extra.span, "this row has more cells than the header").help(help));
        }
    }
    if let [.., before, last] = &table.rows[..]
        && last.len() < headed.min(before.len())
        && last[last.len() - 1].span.end == source.end()
    {
        faults.push(Fault::new(&last[0].span, "the file ends in the middle of this row").help("was it cut off?"));
    }
    faults
}
