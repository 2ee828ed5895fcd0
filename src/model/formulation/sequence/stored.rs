//! A MILP held in memory, with each column's value in a known schedule.

use std::io;

use index_vec::IndexVec;

use crate::milp::{Column, ColumnId, Columns, Domain, Milp, Rows, Sense, Term};

/// Stands for the makespan column, whose position is not known until it is added last.
pub const MAKESPAN: ColumnId = ColumnId::from_raw_unchecked(u32::MAX);

struct StoredRow {
    family: &'static str,
    term_count: usize,
    sense: Sense,
    limit: f64,
}

#[derive(Default)]
pub struct StoredMilp {
    columns: Columns,
    /// Meaningless if no schedule is known.
    pub start: IndexVec<ColumnId, f64>,
    rows: Vec<StoredRow>,
    terms: Vec<Term>,
}

impl StoredMilp {
    pub fn binary(&mut self, name: String, start: bool) -> ColumnId {
        self.start.push(f64::from(start));
        self.columns.push(Column { name, domain: Domain::Binary })
    }

    /// A column from 0 to `upper`.
    pub fn real(&mut self, name: String, upper: f64, start: f64) -> ColumnId {
        self.start.push(start.min(upper));
        self.columns.push(Column { name, domain: Domain::Between(0.0, upper) })
    }

    pub fn at_most(&mut self, family: &'static str, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(family, terms, Sense::AtMost, limit);
    }

    pub fn at_least(&mut self, family: &'static str, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(family, terms, Sense::AtLeast, limit);
    }

    pub fn equal(&mut self, family: &'static str, terms: impl IntoIterator<Item = Term>, limit: f64) {
        self.row(family, terms, Sense::Equal, limit);
    }

    pub fn row(&mut self, family: &'static str, terms: impl IntoIterator<Item = Term>, sense: Sense, limit: f64) {
        let before = self.terms.len();
        self.terms.extend(terms);
        self.rows.push(StoredRow { family, term_count: self.terms.len() - before, sense, limit });
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }
}

impl Milp for StoredMilp {
    fn columns(&self) -> &Columns {
        &self.columns
    }

    fn rows(&self, rows: &mut Rows<'_>) -> io::Result<()> {
        let objective = self.objective();
        let mut terms = self.terms.iter().map(|&(column, coefficient)| (column.min(objective), coefficient));
        self.rows
            .iter()
            .try_for_each(|row| rows.add(row.family, terms.by_ref().take(row.term_count), row.sense, row.limit))
    }
}
