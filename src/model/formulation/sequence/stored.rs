//! A MILP held in memory, with each column's value in a known schedule.

use std::io;

use index_vec::IndexVec;

use crate::milp::{Column, ColumnId, Columns, Domain, Milp, Rows, Sense, Term};

/// Stands for the objective's column, whose position is not known until it is added.
pub const OBJECTIVE: ColumnId = ColumnId::from_raw_unchecked(u32::MAX);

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
    objective: Option<ColumnId>,
}

/// The same sum with each column once.
pub fn merged(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by_key(|&(column, _)| column);
    terms.chunk_by(|a, b| a.0 == b.0).map(|alike| (alike[0].0, alike.iter().map(|term| term.1).sum())).collect()
}

impl StoredMilp {
    pub fn binary(&mut self, name: String, start: bool) -> ColumnId {
        self.start.push(f64::from(start));
        self.columns.push(Column { name, domain: Domain::Binary })
    }

    /// A column from 0 to `upper`.
    pub fn real(&mut self, name: String, upper: f64, start: f64) -> ColumnId {
        self.start.push(start.min(upper).max(0.0));
        self.columns.push(Column { name, domain: Domain::Between(0.0, upper) })
    }

    /// A column that is fixed at 1.
    pub fn one(&mut self, name: &str) -> ColumnId {
        self.start.push(1.0);
        self.columns.push(Column { name: name.into(), domain: Domain::Between(1.0, 1.0) })
    }

    /// A column that equals the sum of `terms`.
    pub fn define(&mut self, name: String, upper: f64, terms: Vec<Term>) -> ColumnId {
        let column = self.real(name, upper, self.start_value(&terms));
        self.equal("sum", terms.into_iter().chain([(column, -1.0)]), 0.0);
        column
    }

    /// The column that [`OBJECTIVE`] stands for.
    pub fn add_objective(&mut self, name: &str, upper: f64, start: f64) -> ColumnId {
        let column = self.real(name.into(), upper, start);
        *self.objective.insert(column)
    }

    pub fn start_value(&self, terms: &[Term]) -> f64 {
        terms.iter().map(|&(column, coefficient)| coefficient * self.start[column]).sum()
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

    fn objective(&self) -> ColumnId {
        self.objective.expect("a finished model has an objective")
    }

    fn rows(&self, rows: &mut Rows<'_>) -> io::Result<()> {
        let objective = self.objective();
        let mut terms = self.terms.iter().map(|&(column, coefficient)| (column.min(objective), coefficient));
        self.rows
            .iter()
            .try_for_each(|row| rows.add(row.family, terms.by_ref().take(row.term_count), row.sense, row.limit))
    }
}
