//! What a `setup` statement gives.

use super::{OpenTable, Selection, TableLine, Word, WrittenNeed};
use crate::input::text::duration::Duration;

#[derive(Debug)]
pub enum SetupSource {
    Pairs(Change),
    /// Between the values of an attribute. `by bottle 45` is from `*` to `*`.
    By {
        /// The word `by`, where it and the attribute could be machines.
        keyword: Option<Word>,
        attribute: Word,
        change: Change,
    },
    /// The times of the attributes and the ordinary setup add up.
    Adds,
    /// What each setup holds. Statements on one machine add up.
    Needs(Vec<WrittenNeed>),
    Matrix(Matrix),
    File(Box<TableLine>),
    /// A `File` once it is open. Only the plant's names tell its header from its title, so it is read last.
    Sheet(Box<OpenTable>),
}

#[derive(Debug, Clone)]
pub struct Change {
    pub from: Selection,
    pub to: Selection,
    pub both_ways: bool,
    pub setup: WrittenSetup,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WrittenSetup {
    Takes(Duration),
    Forbidden,
}

#[derive(Debug, Default)]
pub struct Matrix {
    pub columns: Vec<Word>,
    pub rows: Vec<MatrixRow>,
}

#[derive(Debug)]
pub struct MatrixRow {
    pub label: Word,
    /// One for each column; `None` sets nothing.
    pub cells: Vec<Option<WrittenSetup>>,
}
