//! A table's rows of data, without its units, totals and what `where` leaves out.

use std::cell::RefCell;
use std::path::PathBuf;

use super::columns::{self, Column, Found};
use super::fields::Field;
use super::heading::{self, Heading};
use super::record::{Record, says_nothing};
use super::units::{Amount, is_among};
use super::{OpenTable, derived, filter, tidy};
use crate::input::statement::{Statement, StatementKind, TableKind, TableLine};
use crate::input::text::date::WrittenDate;
use crate::input::text::diagnostic::Fault;
use crate::input::text::number::NumberStyle;
use crate::input::text::reporter::Reporter;
use crate::input::text::table::{Cell, Content, Row, Table};
use crate::wording::excerpt;

pub struct Records {
    pub line: TableLine,
    pub name: String,
    pub path: PathBuf,
    pub table: Table,
    pub columns: Vec<Column>,
    /// The positions of the columns that have a heading, and that nothing reads or ignores.
    pub unused: Vec<usize>,
    /// The needed fields that orders lack. The rates tell whether they can do without.
    pub missing: Vec<(Field, Fault)>,
    /// Whether its rows give the work of an order, and not of a product.
    pub is_by_order: bool,
    pub style: NumberStyle,
    /// A guessed column has no say on the decimal marks of the others.
    pub style_with_guesses: NumberStyle,
    /// The faults in guessed columns.
    pub excused: RefCell<Vec<Fault>>,
    remarks: Vec<String>,
}

impl Records {
    /// `None` after a fault.
    pub fn new(source: &OpenTable, mut table: Table, reporter: &mut Reporter) -> Option<Self> {
        let (line, mut remarks) = (source.line.clone(), Vec::new());
        table.rows.retain(|row| !tidy::repeats(row, &table.header));
        tidy::take_units_row(&mut table);
        let mut faults = tidy::check_widths(&table, source);
        if line.kind == TableKind::Rates && faults.is_empty() {
            super::rates::matrix::to_list(&mut table, source, reporter);
        }
        let Found { columns, spent, mut missing } = columns::find(&mut table, source).unwrap_or_else(|found| {
            faults = found;
            Found { columns: Vec::new(), spent: Vec::new(), missing: Vec::new() }
        });
        let can_wait = line.kind == TableKind::Orders && faults.is_empty();
        if !missing.is_empty() && !can_wait {
            faults = missing.drain(..).map(|(_, fault)| fault).collect();
        }
        let filtered =
            filter::apply(&mut table, source, &mut remarks).map_err(|fault| faults.push(fault)).unwrap_or_default();
        if !faults.is_empty() {
            faults.into_iter().for_each(|fault| super::refuse(source, fault, reporter));
            return None;
        }
        let unused = columns::unused(&columns, &[filtered, spent].concat(), &table.header, &line);
        let style = |with_guesses: bool| {
            let numeric = columns.iter().filter(|c| c.field.is_numeric() && (with_guesses || !c.is_guessed));
            table.number_style(&numeric.map(|column| column.position).collect::<Vec<_>>())
        };
        let (style, style_with_guesses) = (style(false), style(true));
        let (name, path, excused) = (source.name().into(), source.path.clone(), RefCell::default());
        let mut records = Self {
            line,
            name,
            path,
            table,
            columns,
            unused,
            missing,
            is_by_order: false,
            style,
            style_with_guesses,
            excused,
            remarks,
        };
        let leading: Vec<usize> = records.leading().map(|column| column.position).collect();
        records
            .table
            .rows
            .retain(|row| leading.iter().any(|&at| filled(row, at).is_some_and(|cell| !says_nothing(cell))));
        let more = [records.drop_totals(), records.priority_remark(source)];
        records.remarks.extend(more.into_iter().flatten());
        Some(records)
    }

    /// The columns that tell whether a row is one of data.
    pub fn leading(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| !column.is_constant && (!column.is_guessed || self.line.is_guessed()))
    }

    /// Says which columns were used, and which of their cells were not.
    pub fn account(&self, reporter: &mut Reporter) {
        let used = columns::account(&self.columns, &self.unused, &self.table.header);
        let remarks: Vec<String> = used.into_iter().chain(self.remarks.iter().cloned()).collect();
        if !remarks.is_empty() {
            reporter.note(&format!("{}: {}", self.name, remarks.join("; ")));
        }
        self.excused.take().into_iter().for_each(|fault| reporter.caution(fault));
    }

    /// Else the field's column is not read after all, unless `with` names it.
    pub fn keep_if(&mut self, field: Field, is_borne_out: bool) {
        if !is_borne_out && !self.is_chosen(field) {
            self.unused
                .extend(self.columns.extract_if(.., |column| column.field == field).map(|column| column.position));
            self.unused.sort_unstable();
        }
    }

    /// Reads the field from these columns too.
    pub fn extend(&mut self, field: Field, more: &[usize]) {
        let own = self.columns.extract_if(.., |column| column.field == field).next();
        let parts: Vec<usize> = own.iter().map(|column| column.position).chain(more.iter().copied()).collect();
        let is_guessed = own.is_none_or(|column| column.is_guessed);
        self.columns.push(Column { is_guessed, ..derived::joined(field, &parts, &mut self.table) });
        self.unused.retain(|at| !more.contains(at));
    }

    pub fn mostly(&self, field: Field, fits: impl Fn(&Cell) -> bool) -> bool {
        let cells = || self.cells(field).filter(|cell| !says_nothing(cell));
        cells().next().is_none() || 2 * cells().filter(|cell| fits(cell)).count() > cells().count()
    }

    pub fn title(&self, column: &Column) -> &str {
        self.table.header[column.position].bare()
    }

    /// Of `A + B`, that of `A`.
    pub fn first_title(&self, column: &Column) -> &str {
        self.table.header.iter().find(|cell| cell.span == column.span).map_or("", Cell::bare)
    }

    /// Whether its time per unit is that of a cycle, which may make several.
    pub fn is_timed_by_cycle(&self) -> bool {
        self.column(Field::TimePerUnit).is_some_and(|column| {
            let words = heading::words(self.title(column));
            let per = words.iter().skip_while(|word| *word != "per").nth(1);
            per.map_or(column.heading.has_word("cycle") || self.is_chosen(Field::BatchSize), |word| {
                is_among(word, "batch cycle shot stroke load")
            })
        })
    }

    /// The statements of each row. In a guessed table, a row with a fault is skipped with a caution.
    pub fn read_rows(
        &self,
        reporter: &mut Reporter,
        mut read: impl FnMut(Record<'_>) -> Result<Vec<StatementKind>, Fault>,
    ) -> Vec<Statement> {
        let mut statements = Vec::new();
        for record in self.iter() {
            match read(record) {
                Ok(kinds) => statements.extend(kinds.into_iter().map(|kind| record.statement(kind))),
                Err(fault) if self.line.is_guessed() => reporter.caution(fault.note("the row is skipped")),
                Err(fault) => reporter.error(fault),
            }
        }
        statements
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
        let column = [Field::Volume, Field::Rate, Field::Quantity].into_iter().find_map(|field| self.column(field));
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

    fn priority_remark(&self, source: &OpenTable) -> Option<String> {
        let is_priority = |cell: &Cell| Heading::parse(cell.bare()).has_word("priority");
        let is_open = self.kind() == TableKind::Orders && self.column(Field::Weight).is_none();
        let cell = self.unused.iter().map(|&at| &self.table.header[at]).find(|cell| is_open && is_priority(cell))?;
        let clause = format!("with weight = \"{}\"", excerpt(cell.bare()));
        Some(format!("a priority is no weight unless a higher one matters more: then {}", source.advice(&clause)))
    }
}

pub fn filled(row: &Row, position: usize) -> Option<&Cell> {
    row.get(position).filter(|cell| !cell.is_empty())
}
