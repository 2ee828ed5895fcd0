//! How large a model would be, so that it can be refused before it is built.

use std::iter::Sum;
use std::ops::{Add, Mul};

use super::formulation::{Choice, ModelOptions, sequence};
use crate::Error;
use crate::problem::Problem;
use crate::schedule::Schedule;
use crate::wording::number;

/// A column has its name in the model, the map and the writer, and often an entry in the layout.
const BYTES_PER_COLUMN: f64 = 270.0;
const BYTES_PER_STORED_ROW: f64 = 50.0;
const BYTES_PER_STORED_NONZERO: f64 = 16.0;
/// MPS is written by columns, so its writer holds the whole matrix once.
const BYTES_PER_WRITTEN_NONZERO: f64 = 13.0;

#[derive(Debug, Clone, Copy, Default)]
pub struct Size {
    pub nonzeros: f64,
    /// The memory that it takes to build and write the model.
    pub bytes: f64,
}

impl Size {
    /// Of a model whose rows are produced as they are written.
    pub const fn streamed(columns: f64, rows: f64, nonzeros: f64) -> Self {
        Self { nonzeros, bytes: BYTES_PER_COLUMN * columns + rows + BYTES_PER_WRITTEN_NONZERO * nonzeros }
    }

    /// Of a model that is held in memory.
    pub const fn stored(columns: f64, rows: f64, nonzeros: f64) -> Self {
        let held = BYTES_PER_STORED_ROW * rows + BYTES_PER_STORED_NONZERO * nonzeros;
        Self { nonzeros, bytes: Self::streamed(columns, rows, nonzeros).bytes + held }
    }

    /// `way_out` says what to do if the model is too large.
    pub(super) fn check(self, choice: Choice, options: &ModelOptions, way_out: &str) -> Result<(), Error> {
        /// Columns are numbered in 32 bits.
        const HARD_LIMIT: u64 = u32::MAX as u64;
        let (Self { nonzeros, bytes }, limit) = (self, options.max_nonzeros.min(HARD_LIMIT));
        if nonzeros <= limit as f64 {
            return Ok(());
        }
        let raise = if nonzeros <= HARD_LIMIT as f64 {
            ", or raise the limit with --max-nonzeros"
        } else {
            "; --max-nonzeros cannot go that high"
        };
        Err(Error::TooLarge(format!(
            "the `{choice}` model with {} would have about {nonzeros:.0} nonzeros ({} GB), above the limit of {limit}; {way_out}{raise}",
            choice.restriction(),
            number(bytes / 1e9),
        )))
    }
}

/// Fails if the `sequence` model would be too large. It is cheap to ask.
pub fn check_sequence(problem: &Problem<'_>, options: &ModelOptions, known: Option<&Schedule>) -> Result<(), Error> {
    check_size_of_sequence(sequence::size(problem, known), problem, options)
}

/// Fails if it would be too large whatever schedule a search finds.
pub fn check_before_search(problem: &Problem<'_>, options: &ModelOptions) -> Result<(), Error> {
    check_size_of_sequence(sequence::size_without_stops(problem), problem, options)
}

fn check_size_of_sequence(size: Size, problem: &Problem<'_>, options: &ModelOptions) -> Result<(), Error> {
    let way_out =
        if problem.runs > 1 { "use fewer --runs or `solve --solver builtin`" } else { "use `solve --solver builtin`" };
    size.check(Choice::Sequence { runs: problem.runs }, options, way_out)
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { nonzeros: self.nonzeros + other.nonzeros, bytes: self.bytes + other.bytes }
    }
}

impl Mul<f64> for Size {
    type Output = Self;

    fn mul(self, count: f64) -> Self {
        Self { nonzeros: self.nonzeros * count, bytes: self.bytes * count }
    }
}

impl Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}
