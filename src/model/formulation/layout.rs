//! The way from a model's columns to runs. It is stored in the map, so reading needs no formulation.

use serde::{Deserialize, Serialize};

/// Columns are given by position.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    /// The largest big-M, which sets how far a solver's tolerance can move a time.
    pub big_m: f64,
    pub runs: Vec<RunColumns>,
    pub orders: Vec<OrderColumn>,
    /// Those whose value 0 means the opposite order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub either_way: Vec<OrderColumn>,
}

/// A run that a solution may or may not use.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RunColumns {
    /// A position among the plant's technologies.
    pub technology: usize,
    pub used: usize,
    /// `None` where the order alone decides when the run starts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<usize>,
    #[serde(flatten)]
    pub extent: Extent,
    /// Runs at an earlier event point come first.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<usize>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Extent {
    End(usize),
    Length(usize),
}

/// `(column, earlier, later)`: if the column is 1 and both runs are used, they come in that order.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct OrderColumn(pub usize, pub usize, pub usize);

impl Layout {
    pub fn fits(&self, columns: usize, technologies: usize) -> bool {
        let run_fits = |run: &RunColumns| {
            let (Extent::End(extent) | Extent::Length(extent)) = run.extent;
            run.technology < technologies && run.used.max(extent).max(run.start.unwrap_or(0)) < columns
        };
        let order_fits = |&OrderColumn(column, a, b): &OrderColumn| column < columns && a.max(b) < self.runs.len();
        self.runs.iter().all(run_fits) && self.orders.iter().chain(&self.either_way).all(order_fits)
    }
}
