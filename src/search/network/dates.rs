//! The operations' due dates and deadlines, side by side so that summing over them is quick.

use crate::search::tables::{Tables, excess};

/// So many sums run at once.
const LANES: usize = 8;

#[derive(Default)]
pub struct Dates {
    dues: Vec<f64>,
    weights: Vec<f64>,
    deadlines: Vec<f64>,
}

impl Dates {
    pub fn new(tables: &Tables<'_>) -> Self {
        let mut dates = Self::default();
        if tables.has_dues {
            (dates.dues, dates.weights) =
                tables.operations.iter().map(|operation| (operation.due, operation.weight)).unzip();
        }
        if tables.operations.iter().any(|operation| operation.deadline.is_finite()) {
            dates.deadlines = tables
                .operations
                .iter()
                .map(|operation| tables.problem.precision.surely_kept_until(operation.deadline))
                .collect();
        }
        dates
    }

    pub fn len(&self) -> usize {
        self.dues.len() + self.deadlines.len()
    }

    pub fn lateness(&self, finishes: &[f64]) -> f64 {
        let mut sums = [0.0; LANES];
        for ((finishes, dues), weights) in
            finishes.chunks(LANES).zip(self.dues.chunks(LANES)).zip(self.weights.chunks(LANES))
        {
            for (((sum, &finish), &due), weight) in sums.iter_mut().zip(finishes).zip(dues).zip(weights) {
                *sum += weight * excess(finish, due);
            }
        }
        sums.iter().sum()
    }

    /// The sum of the times by which deadlines are missed.
    pub fn violation(&self, finishes: &[f64]) -> f64 {
        let missed = finishes.iter().zip(&self.deadlines).filter(|(finish, deadline)| finish > deadline);
        missed.fold(0.0, |sum, (finish, deadline)| sum + (finish - deadline))
    }
}
