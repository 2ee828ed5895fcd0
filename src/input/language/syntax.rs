//! Statements as written, before names are resolved.

use crate::input::text::diagnostic::Span;
use crate::plant::{Changeover, TimeWindow};

#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub enum Selection {
    All,
    Named(Vec<Word>),
}

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    Plant(Word),
    Time(Word),
    Preemptive(bool),
    Split(bool),
    Machines(Vec<Word>),
    Product(ProductLine),
    Tech(TechLine),
    Family { name: Word, members: Vec<Word> },
    Setup { machines: Selection, source: SetupSource },
    Initial { machines: Selection, label: Word },
    Available { machines: Selection, time: f64 },
}

#[derive(Debug)]
pub struct ProductLine {
    pub name: Word,
    pub volume: f64,
    pub may_split: Option<bool>,
    pub window: TimeWindow,
}

#[derive(Debug)]
pub struct TechLine {
    pub name: Option<Word>,
    pub rate: f64,
    pub min_volume: f64,
    pub machines: Vec<Word>,
}

#[derive(Debug)]
pub enum SetupSource {
    Pairs { from: Selection, to: Selection, both_ways: bool, changeover: Changeover },
    Matrix(Matrix),
    File(Word),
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
    pub cells: Vec<Option<Changeover>>,
}

/// What a number in a plant stands for.
#[derive(Debug, Clone, Copy)]
pub enum Quantity {
    Volume,
    Rate,
    Setup,
    Time,
}

impl Quantity {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Volume => "a volume",
            Self::Rate => "a rate",
            Self::Setup => "a setup time",
            Self::Time => "a time",
        }
    }

    /// The range keeps every sum and quotient of a plant's numbers finite.
    pub fn check(self, value: f64) -> Result<f64, String> {
        let noun = self.noun();
        match self {
            Self::Rate if value <= 0.0 => Err(format!("{noun} must be positive")),
            _ if value < 0.0 => Err(format!("{noun} cannot be negative")),
            _ if value != 0.0 && !(1e-30..=1e30).contains(&value) => {
                Err(format!("{noun} must lie between 1e-30 and 1e30; use another unit"))
            }
            _ => Ok(value),
        }
    }
}
