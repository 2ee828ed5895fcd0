//! A dense dual simplex for a few variables and rows that arrive one at a time.
//!
//! It minimises `costs . x` from x = 0, and keeps only the rows that hold the current vertex in
//! place. Callers trust none of its numbers: they compute their bounds anew from the duals.

/// A smaller pivot is noise.
const LEAST_PIVOT: f64 = 1e-10;
/// How far a dual may fall below zero for the sake of a larger pivot.
const DUAL_SLACK: f64 = 1e-13;

#[derive(Clone)]
pub struct Simplex<Row> {
    /// The vertex.
    pub values: Vec<f64>,
    /// As many as there are variables.
    pub rows: Vec<Row>,
    duals: Vec<f64>,
    /// How each variable moves with the slack of each row, row by row for each variable.
    slopes: Vec<f64>,
    /// How the row being added moves with the slack of each row.
    entering: Vec<f64>,
}

impl<Row> Simplex<Row> {
    /// No cost is negative. `floor` names the row that keeps a variable from falling below zero.
    pub fn new(costs: Vec<f64>, floor: impl Fn(usize) -> Row) -> Self {
        let size = costs.len();
        let mut slopes = vec![0.0; size * size];
        slopes.iter_mut().step_by(size + 1).for_each(|slope| *slope = 1.0);
        let rows = (0..size).map(floor).collect();
        Self { values: vec![0.0; size], rows, duals: costs, slopes, entering: vec![0.0; size] }
    }

    pub fn duals(&self) -> impl Iterator<Item = (&Row, f64)> {
        self.rows.iter().zip(self.duals.iter().copied()).filter(|&(_, dual)| dual > 0.0)
    }

    /// After a failed `add`: how to weigh the other rows so that they contradict that one.
    pub fn ray(&self) -> impl Iterator<Item = (&Row, f64)> {
        self.rows.iter().zip(self.entering.iter().map(|slope| -slope)).filter(|&(_, weight)| weight > 0.0)
    }

    /// Moves to the best vertex at which `terms . x` is greater by `shortfall`, and gives the
    /// position of the new row. `None` if the rows allow no such vertex.
    pub fn add(&mut self, row: Row, terms: impl Iterator<Item = (usize, f64)>, shortfall: f64) -> Option<usize> {
        let size = self.values.len();
        self.entering.fill(0.0);
        for (variable, factor) in terms {
            add_multiple(&mut self.entering, factor, &self.slopes[variable * size..][..size]);
        }
        let leaving = self.leaving_row()?;
        let pivot = self.entering[leaving];
        for (value, slopes) in self.values.iter_mut().zip(self.slopes.chunks_exact_mut(size)) {
            let slope = slopes[leaving] / pivot;
            if slope != 0.0 {
                *value += slope * shortfall;
                add_multiple(slopes, -slope, &self.entering);
                slopes[leaving] = slope;
            }
        }
        let dual = (self.duals[leaving] / pivot).max(0.0);
        add_multiple(&mut self.duals, -dual, &self.entering);
        self.duals[leaving] = dual;
        self.rows[leaving] = row;
        Some(leaving)
    }

    /// Keeps the row at `position` tight for good.
    pub fn hold(&mut self, position: usize) {
        let size = self.values.len();
        self.slopes.iter_mut().skip(position).step_by(size).for_each(|slope| *slope = 0.0);
    }

    /// Harris's ratio test: the largest pivot among the nearly least ratios.
    fn leaving_row(&self) -> Option<usize> {
        let candidates = || self.entering.iter().zip(&self.duals).enumerate().filter(|(_, pair)| *pair.0 > LEAST_PIVOT);
        let ratios = candidates().map(|(_, (pivot, dual))| (dual.max(0.0) + DUAL_SLACK) / pivot);
        let most = ratios.fold(f64::INFINITY, f64::min);
        let nearly_least = candidates().filter(|&(_, (pivot, dual))| *dual <= most * pivot);
        nearly_least.max_by(|a, b| a.1.0.total_cmp(b.1.0)).map(|(position, _)| position)
    }
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}
