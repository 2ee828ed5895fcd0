//! One row of a table, read by field.

use super::cell_names;
use super::fields::Field;
use super::rows::Records;
use super::units::is_among;
use crate::input::statement::{Placed, Statement, StatementKind, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::number::NumberStyle;
use crate::input::text::table::{Cell, Row};
use crate::plant::builder::Quantity;
use crate::spelling::spelling;
use crate::wording::excerpt;

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub row: &'a Row,
    pub records: &'a Records,
}

impl<'a> Record<'a> {
    pub fn span(self) -> Span {
        let mut filled = self.row.iter().filter(|cell| !cell.is_empty());
        let first = filled.next().unwrap_or(&self.row[0]);
        first.span.start..filled.map(|cell| cell.span.end).fold(first.span.end, usize::max)
    }

    pub fn statement(self, kind: StatementKind) -> Statement {
        Statement { span: self.span(), kind }
    }

    /// The cell, if it is filled at all.
    pub fn raw(self, field: Field) -> Option<&'a Cell> {
        self.row.get(self.records.column(field)?.position).filter(|cell| !cell.is_empty())
    }

    /// `None` also for `-` and `n/a`.
    pub fn cell(self, field: Field) -> Result<Option<&'a Cell>, Fault> {
        let Some(cell) = self.raw(field).filter(|cell| !says_nothing(cell)) else { return Ok(None) };
        self.excuse(field, cell.defect().map_or(Ok(Some(cell)), |defect| Err(Fault::new(&cell.span, defect))))
    }

    pub fn is_quoted(self, field: Field) -> bool {
        self.raw(field).is_some_and(|cell| cell.bare().starts_with('"'))
    }

    pub fn is_guessed(self, field: Field) -> bool {
        self.records.column(field).is_some_and(|column| column.is_guessed)
    }

    pub fn style(self, field: Field) -> NumberStyle {
        if self.is_guessed(field) { self.records.style_with_guesses } else { self.records.style }
    }

    /// An error, unless the field's column is only a guess: then the cell is left out, with a caution.
    pub fn reject(self, field: Field, fault: Fault) -> Result<(), Fault> {
        let column = self.records.column(field).filter(|column| column.is_guessed && !self.records.line.is_guessed());
        let Some(column) = column else { return Err(fault) };
        let title = self.records.first_title(column);
        let ignore = format!("mend it; or to leave the whole column out, {}", self.records.line.how_to_ignore(title));
        let fault = fault.note(format!("this cell of `{}` is not used", excerpt(title))).or_help(&ignore);
        self.records.excused.borrow_mut().push(fault);
        Ok(())
    }

    pub fn excuse<T>(self, field: Field, outcome: Result<Option<T>, Fault>) -> Result<Option<T>, Fault> {
        outcome.or_else(|fault| self.reject(field, fault).map(|()| None))
    }

    /// For a field that every row must fill.
    pub fn needed(self, field: Field) -> Result<&'a Cell, Fault> {
        self.cell(field)?.ok_or_else(|| self.lacks(field))
    }

    pub fn lacks(self, field: Field) -> Fault {
        let own = self.records.column(field).and_then(|column| self.row.get(column.position));
        let span = own.map_or_else(|| self.span(), |cell| cell.span.clone());
        let fault = Fault::new(&span, format!("this row has no {}", field.name()));
        let Some(column) = self.records.column(field) else { return fault.help("fill it in, or delete the row") };
        let clause = format!("where {} is not empty", excerpt(&spelling(self.records.first_title(column))));
        fault.help(format!("fill it in; or to leave such rows out, {}", self.records.line.how_to_add(&clause)))
    }

    pub fn needed_name(self, field: Field) -> Result<Word, Fault> {
        self.needed(field).map(cell_names::whole)
    }

    pub fn name(self, field: Field) -> Result<Option<Word>, Fault> {
        Ok(self.cell(field)?.map(cell_names::whole))
    }

    pub fn number(self, field: Field, quantity: Quantity) -> Result<Option<Placed<f64>>, Fault> {
        let Some(cell) = self.cell(field)? else { return Ok(None) };
        let value = cell.number(self.style(field)).and_then(|value| quantity.check(value));
        let placed = value.map(|value| Some(Placed { value, span: cell.span.clone() }));
        self.excuse(field, placed.map_err(|why| Fault::new(&cell.span, why)))
    }

    pub fn flag(self, field: Field) -> Result<Option<bool>, Fault> {
        let Some(cell) = self.cell(field)? else { return Ok(None) };
        let unclear = || Fault::new(&cell.span, format!("`{}` is neither yes nor no", excerpt(cell.bare())));
        self.excuse(field, flag(cell.bare()).map(Some).ok_or_else(unclear))
    }
}

pub fn says_nothing(cell: &Cell) -> bool {
    cell.bare().len() <= 4 && is_among(&cell.bare().to_lowercase(), " - – — n/a n.a. null nan")
}

pub fn flag(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}
