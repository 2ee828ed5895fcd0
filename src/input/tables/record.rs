//! One row of a table, read by field.

use super::cell_names;
use super::fields::Field;
use super::rows::Records;
use super::units::is_among;
use crate::input::statement::{Placed, Statement, StatementKind, Word};
use crate::input::text::diagnostic::{Fault, Span};
use crate::input::text::table::{Cell, Row};
use crate::plant::builder::Quantity;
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
        first.span.start..filled.next_back().unwrap_or(first).span.end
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
        cell.defect().map_or(Ok(Some(cell)), |defect| Err(Fault::new(&cell.span, defect)))
    }

    /// For a field that every row must fill.
    pub fn needed(self, field: Field) -> Result<&'a Cell, Fault> {
        self.cell(field)?.ok_or_else(|| self.lacks(field))
    }

    pub fn lacks(self, field: Field) -> Fault {
        let own = self.records.column(field).and_then(|column| self.row.get(column.position));
        let span = own.map_or_else(|| self.span(), |cell| cell.span.clone());
        Fault::new(&span, format!("this row has no {}", field.name())).help("fill it in, or delete the row")
    }

    pub fn name(self, field: Field) -> Result<Option<Word>, Fault> {
        Ok(self.cell(field)?.map(cell_names::whole))
    }

    pub fn number(self, field: Field, quantity: Quantity) -> Result<Option<Placed<f64>>, Fault> {
        let Some(cell) = self.cell(field)? else { return Ok(None) };
        let value = cell.number(self.records.style).and_then(|value| quantity.check(value));
        value.map(|value| Some(Placed { value, span: cell.span.clone() })).map_err(|why| Fault::new(&cell.span, why))
    }

    pub fn flag(self, field: Field) -> Result<Option<bool>, Fault> {
        let Some(cell) = self.cell(field)? else { return Ok(None) };
        let unclear = || Fault::new(&cell.span, format!("`{}` is neither yes nor no", excerpt(cell.bare())));
        flag(cell.bare()).map(Some).ok_or_else(unclear)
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
