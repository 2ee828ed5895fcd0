//! A table's rows of data, without its units, totals and what `where` leaves out.

use std::path::PathBuf;

use super::OpenTable;
use super::columns::{self, Column};
use super::fields::Field;
use super::heading::{self, Heading};
use super::record::{Record, flag, says_nothing};
use super::units::{Amount, is_among};
use crate::input::statement::{TableKind, TableLine, Word};
use crate::input::text::date::WrittenDate;
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content, Row, Table};
use crate::wording::{count, excerpt};

pub struct Records {
    pub line: TableLine,
    pub name: String,
    pub path: PathBuf,
    pub table: Table,
    columns: Vec<Column>,
    /// The positions of the columns that have a heading, and that nothing reads or ignores.
    pub unused: Vec<usize>,
    pub style: NumberStyle,
}

impl Records {
    /// `None` after a fault.
    pub fn new(source: &OpenTable, mut table: Table, reporter: &mut Reporter) -> Option<Self> {
        let errors_before = reporter.error_count();
        let mut remarks: Vec<String> = Vec::new();
        table.rows.retain(|row| !repeats(row, &table.header));
        take_units_row(&mut table);
        let columns = columns::find(&table, source);
        let columns = columns.map_err(|faults| faults.into_iter().for_each(|fault| reporter.error(fault))).ok()?;
        check_widths(&table, source, reporter);
        let filtered = reporter.ok(filter(&mut table, source, &mut remarks))?;
        let unused = columns::unused(&columns, &filtered, &table.header, &source.line);
        remarks.splice(0..0, columns::account(&columns, &unused, &table.header));
        table.rows.retain(|row| {
            columns.iter().any(|column| filled(row, column.position).is_some_and(|cell| !says_nothing(cell)))
        });
        let numeric: Vec<usize> = columns.iter().filter(|c| c.field.is_numeric()).map(|c| c.position).collect();
        let (line, style) = (source.line.clone(), table.number_style(&numeric));
        let mut records =
            Self { line, name: source.name().into(), path: source.path.clone(), table, columns, unused, style };
        remarks.extend(records.drop_totals());
        remarks.extend(records.priority_remark(source));
        if !remarks.is_empty() {
            reporter.note(&format!("{}: {}", records.name, remarks.join("; ")));
        }
        (reporter.error_count() == errors_before).then_some(records)
    }

    pub fn kind(&self) -> TableKind {
        self.line.kind
    }

    /// Whether `with` names the field's column.
    pub fn is_chosen(&self, field: Field) -> bool {
        self.line.columns.iter().any(|(word, _)| field.is_called(&heading::words(&word.text).concat()))
    }

    pub fn column(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
    }

    pub fn iter(&self) -> impl Iterator<Item = Record<'_>> {
        self.table.rows.iter().map(|row| Record { row, records: self })
    }

    /// What the heading of the volumes, or of the rates, counts in.
    pub fn amount(&self) -> Option<Amount> {
        let of_time = || self.column(Field::TimePerUnit)?.heading.per.as_ref().map(|(_, measure)| measure);
        let column = self.column(Field::Volume).or(self.column(Field::Rate));
        column.and_then(|column| column.heading.unit.as_ref()).or_else(of_time)?.amount()
    }

    /// The filled cells of a field.
    pub fn cells(&self, field: Field) -> impl Iterator<Item = &Cell> {
        let position = self.column(field).map(|column| column.position);
        position.into_iter().flat_map(|position| self.table.column(position)).filter(|cell| !cell.is_empty())
    }

    /// Those written as text, in any column.
    pub fn dates(&self) -> impl Iterator<Item = WrittenDate> {
        let cells = self.table.title.iter().chain(&self.table.rows).flatten();
        let could_be = |cell: &&Cell| cell.content == Content::Text && cell.text.contains(['/', '-']);
        cells.filter(could_be).filter_map(|cell| WrittenDate::parse(cell.bare()))
    }

    fn drop_totals(&mut self) -> Option<String> {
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
        let names = self.columns.iter().filter(|column| column.field.is_name());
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

    fn priority_remark(&self, source: &OpenTable) -> Option<String> {
        let is_priority = |cell: &Cell| Heading::parse(cell.bare()).has_word("priority");
        let is_open = self.kind() == TableKind::Orders && self.column(Field::Weight).is_none();
        let cell = self.unused.iter().map(|&at| &self.table.header[at]).find(|cell| is_open && is_priority(cell))?;
        let clause = format!("with weight = \"{}\"", excerpt(cell.bare()));
        Some(format!("a priority is no weight unless a higher one matters more: then {}", source.advice(&clause)))
    }
}

fn filled(row: &Row, position: usize) -> Option<&Cell> {
    row.get(position).filter(|cell| !cell.is_empty())
}

/// A printed report has its header again on each page.
fn repeats(row: &Row, header: &Row) -> bool {
    row.len() == header.len() && row.iter().zip(header).all(|(cell, heading)| cell.text == heading.text)
}

/// Adds a row of units below the header to the headings.
fn take_units_row(table: &mut Table) {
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
fn check_widths(table: &Table, source: &OpenTable, reporter: &mut Reporter) {
    if source.sheet.file.layout.is_some() {
        return;
    }
    let headed = table.header.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    for row in table.rows.iter().filter(|row| row.len() > table.header.len()) {
        if let Some(extra) = row[headed..].iter().find(|cell| !cell.is_empty()) {
            let help = "a cell with a comma in it, such as a decimal comma, needs quotes";
            reporter.error(Fault::new(&extra.span, "this row has more cells than the header").help(help));
        }
    }
    if let [.., before, last] = &table.rows[..]
        && last.len() < headed.min(before.len())
        && last[last.len() - 1].span.end == source.end()
    {
        reporter.error(Fault::new(&last[0].span, "the file ends in the middle of this row").help("was it cut off?"));
    }
}

/// Keeps the rows that meet every `where`. Returns the columns that it looked at.
pub fn filter(table: &mut Table, source: &OpenTable, remarks: &mut Vec<String>) -> Result<Vec<usize>, Fault> {
    let rows = table.rows.len();
    let mut positions = Vec::new();
    for (name, value) in &source.line.filters {
        let position = columns::named(&table.header, name, source)?;
        if let Some((cell, defect)) = table.column(position).find_map(|cell| Some(cell).zip(cell.defect())) {
            return Err(Fault::new(&cell.span, defect));
        }
        table.rows.retain(|row| row.get(position).is_some_and(|cell| equals(cell, value)));
        if table.rows.is_empty() && rows > 0 {
            return Err(Fault::new(&value.span, format!("no row of {} has this value", source.name())));
        }
        positions.push(position);
    }
    remarks.extend((!positions.is_empty()).then(|| format!("`where` keeps {} of {rows} rows", table.rows.len())));
    Ok(positions)
}

/// `1` is also `1.0`, `yes` and `TRUE`, but `007` is not `7`.
fn equals(cell: &Cell, value: &Word) -> bool {
    let number = |text: &str| {
        let is_code = text.starts_with('0') && text[1..].starts_with(|c: char| c.is_ascii_digit());
        NumberStyle::default().parse(text).ok().filter(|_| !is_code)
    };
    let (own, wanted) = (cell.bare(), value.text.trim());
    own.to_lowercase() == wanted.to_lowercase()
        || number(own).is_some_and(|own| Some(own) == number(wanted))
        || flag(own).is_some_and(|own| Some(own) == flag(wanted))
}
