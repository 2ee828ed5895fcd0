//! A solver-neutral MILP and its file formats. Nothing here knows of scheduling.

mod lp;
mod mps;
pub mod solution;
pub mod start;
mod text;

use std::borrow::Cow;
use std::io::{self, Write};

use index_vec::{IndexVec, define_index_type};

use text::{TextOut, Word};

define_index_type! { pub struct ColumnId = u32; }

/// A file format for models.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// Free MPS.
    Mps,
    /// Fixed MPS: names of 8 characters and numbers of 12.
    FixedMps,
    /// CPLEX LP.
    Lp,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Domain {
    Binary,
    Between(f64, f64),
}

impl Domain {
    pub const NON_NEGATIVE: Self = Self::Between(0.0, f64::INFINITY);
    pub const FREE: Self = Self::Between(f64::NEG_INFINITY, f64::INFINITY);
}

#[derive(Debug, Clone)]
pub struct Column {
    /// Matches `[a-z][a-z0-9_]*`, and has at most 32 characters.
    pub name: String,
    pub domain: Domain,
}

pub type Columns = IndexVec<ColumnId, Column>;
type Names = IndexVec<ColumnId, Word>;
pub type Term = (ColumnId, f64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    /// The start of the row's name; its position in the model is the rest.
    pub family: &'static str,
    /// No column twice, and no zero.
    pub terms: &'a [Term],
    pub sense: Sense,
    pub limit: f64,
}

/// Rows are produced on demand, as often as a writer needs them, so a large model is never stored.
pub trait Milp {
    fn columns(&self) -> &Columns;

    /// The column to minimise.
    fn objective(&self) -> ColumnId {
        self.columns().last_idx()
    }

    /// Gives the same rows in the same order each time. Fails only if `rows` does.
    fn rows(&self, rows: &mut Rows<'_>) -> io::Result<()>;
}

pub fn for_each_row(milp: &dyn Milp, mut visit: impl FnMut(Row<'_>) -> io::Result<()>) -> io::Result<()> {
    milp.rows(&mut Rows { terms: Vec::new(), visit: &mut visit })
}

/// Where a model puts its rows.
pub struct Rows<'a> {
    terms: Vec<Term>,
    visit: &'a mut dyn FnMut(Row<'_>) -> io::Result<()>,
}

impl Rows<'_> {
    /// `at_least` without a copy of the terms, for a family with millions of short rows.
    pub fn short_at_least(&mut self, family: &'static str, terms: &[Term], limit: f64) -> io::Result<()> {
        if terms.iter().any(|&(_, coefficient)| coefficient == 0.0) {
            return self.at_least(family, terms.iter().copied(), limit);
        }
        (self.visit)(Row { family, terms, sense: Sense::AtLeast, limit })
    }

    pub fn at_most(
        &mut self,
        family: &'static str,
        terms: impl IntoIterator<Item = Term>,
        limit: f64,
    ) -> io::Result<()> {
        self.add(family, terms, Sense::AtMost, limit)
    }

    pub fn at_least(
        &mut self,
        family: &'static str,
        terms: impl IntoIterator<Item = Term>,
        limit: f64,
    ) -> io::Result<()> {
        self.add(family, terms, Sense::AtLeast, limit)
    }

    pub fn add(
        &mut self,
        family: &'static str,
        terms: impl IntoIterator<Item = Term>,
        sense: Sense,
        limit: f64,
    ) -> io::Result<()> {
        self.terms.clear();
        terms.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).for_each(|term| self.terms.push(term));
        (self.visit)(Row { family, terms: &self.terms, sense, limit })
    }
}

/// What a file says about its model.
#[derive(Debug)]
pub struct Title {
    /// ASCII, at most 78 characters each.
    pub comments: Vec<String>,
    /// The name of the problem, of its objective row and of its last column. Every solution format
    /// that has any name repeats one of the three. That column is never 0, so its absence exposes a
    /// cut-off solution even in a format that leaves zeros out.
    pub tag: String,
}

/// The name of a column other than the last in fixed MPS.
pub fn compact_name(column: ColumnId) -> String {
    format!("x{}", column.index())
}

/// What a column is called in a file of this format.
pub fn column_name<'a>(milp: &'a dyn Milp, id: ColumnId, title: &'a Title, format: ModelFormat) -> Cow<'a, str> {
    match format {
        _ if id == milp.columns().last_idx() => Cow::from(&title.tag),
        ModelFormat::FixedMps => compact_name(id).into(),
        ModelFormat::Mps | ModelFormat::Lp => Cow::from(&milp.columns()[id].name),
    }
}

fn column_names(milp: &dyn Milp, title: &Title, format: ModelFormat) -> Names {
    milp.columns().indices().map(|id| Word::new(&column_name(milp, id, title, format))).collect()
}

pub fn write(milp: &dyn Milp, title: &Title, format: ModelFormat, out: &mut dyn Write) -> io::Result<()> {
    let names = column_names(milp, title, format);
    let mut text = TextOut::new(out);
    match format {
        ModelFormat::Mps => mps::write::<mps::Free>(milp, title, &names, &mut text)?,
        ModelFormat::FixedMps => mps::write::<mps::Fixed>(milp, title, &names, &mut text)?,
        ModelFormat::Lp => lp::write(milp, title, &names, &mut text)?,
    }
    text.flush()
}
