//! What a `setup` statement gives.

use super::{OpenTable, Selection, TableLine, Word};
use crate::input::text::duration::Duration;

#[derive(Debug)]
pub enum SetupSource {
    Pairs {
        from: Selection,
        to: Selection,
        both_ways: bool,
        setup: WrittenSetup,
    },
    Matrix(Matrix),
    File(Box<TableLine>),
    /// A `File` once it is open. Only the plant's names tell its header from its title, so it is read last.
    Sheet(Box<OpenTable>),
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
